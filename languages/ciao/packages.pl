% Packages. One that is not known here is a file to include, if the program has such a file.

:- module(packages, [use_package/1, translate_with/2]).
:- use_module([support, fsyntax]).
:- dynamic translation/3.

use_package(Packages) :- members(Packages, All), maplist(use_one, All).

use_one(Package) :-
    (   nonvar(Package), ( Package = library(Name) -> true ; Name = Package ), package(Name, Goal) -> call(Goal)
    ;   member(File, [Package, library(Package)]), exists_source(File, _) -> include(File)
    ;   lacks(use_package(Package), package(Package))
    ).

package(assertions, (op(975, xfx, =>), op(978, xfx, ::), op(1150, fx, [modedef, entry]), assertion_kinds(Kinds))) :-
    Kinds = [decl, pred, prop, calls, success, comp, exit, test, texec].
package(regtypes, assertion_kinds([regtype])).
package(isomodes, op(200, fy, [?, @])).
package(basicmodes, op(500, fx, [?, @])).
package(modes, op(500, fx, [?, @])).
package(fsyntax, (functional_operators, set_expander(translated), enable(fsyntax))).
package(functional, (use_one(fsyntax), op(650, xfy, ++), fun_eval(arith(true)), fun_eval(defined(true)), enable(functional))).
package(Name, true) :-
    memberchk(Name, [
        classic, default, prelude, nonpure, iso, dcg, dcg/dcg_phrase, dcg_phrase, hiord, datafacts, dynamic, dynamic_clauses,
        nativeprops, nortchecks, noprelude, pure, unittestdecls, doccomments, define_flag, condcomp, runtime_ops, indexer
    ]).

assertion_kinds(Kinds) :- op(1150, fx, Kinds), op(1150, xfx, Kinds).

translate_with(Predicate, Priority) :-
    prolog_load_context(module, Module), assertz(translation(Module, Priority, Predicate)), set_expander(translated).

% A module's own translations come first, then grammar rules, and then functional notation.
translated(Term, Clauses) :-
    prolog_load_context(module, Module), findall(Priority-Own, translation(Module, Priority, Own), Pairs), keysort(Pairs, InOrder),
    foldl(by_translation(Module), InOrder, [Term], Terms), maplist(without_functions, Terms, Parts), append(Parts, Clauses),
    Clauses \== [Term].

by_translation(Module, _-Predicate, Terms, Results) :- maplist(one_by(Module, Predicate), Terms, Parts), append(Parts, Results).

one_by(Module, Predicate, Term, Results) :-
    ( Predicate = (Home:Name)/Arity -> true ; Predicate = Home:Name/Arity ),
    (   ( Arity =:= 2 -> call(Home:Name, Term, Result) ; call(Home:Name, Term, Result, Module) )
    ->  ( is_list(Result) -> Results = Result ; Results = [Result] )
    ;   Results = [Term]
    ).

% ECLiPSe's built-ins for control, terms, clauses and the system.

:- module(built_ins, [
    do/2, not/1, not/1 as fail_if, (~)/1, dif/2 as (~=), (\=)/2 as not_unify, (@)/2, call_priority/2, suspend/3, wake/0, 'C'/3,
    is_list/1, string/1, float/1 as real, none/1 as rational, none/1 as breal, attvar/1 as meta, free/1, nonground/1, nonground/2, type_of/2,
    instance/2, variant/2, occurs/2, term_hash/4, numbervars/3,
    retractall/1 as retract_all, clause/1, is_predicate/1, is_dynamic/1, compile_term/1, current_module/1, listing/0, listing/1,
    get_flag/2, set_flag/2, halt/1 as exit, sleep/1, environment/2 as getenv, setenv/2, argc/1, argv/2, date/1, usage/2 as statistics,
    trim_stacks/0 as trimcore
]).
:- use_module([support, loops]).
:- meta_predicate ~(0), call_priority(0, +), suspend(0, +, +), clause(:), is_predicate(:), is_dynamic(:), compile_term(:).
:- dynamic changed_variable/2.

~(Goal) :- when(ground(Goal), \+ Goal).

% Woken goals have no priorities here.
call_priority(Goal, _) :- call(Goal).
wake.

suspend(Goal, Priority, Conditions) :-
    members(Conditions, All),
    (   forall(member(Condition, All), subsumes_term((_ -> inst), Condition))
    ->  term_variables(All, Variables), ( Variables = [First|Others] -> foldl(or_bound, Others, nonvar(First), Test), when(Test, Goal) ; true )
    ;   lacks(suspend(Goal, Priority, Conditions), suspensions)
    ).

or_bound(Variable, Test, (Test ; nonvar(Variable))).

'C'([Item|Rest], Item, Rest).

none(_) :- fail.

free(Term) :- var(Term), \+ attvar(Term).

nonground(Term) :- \+ ground(Term).

type_of(Term, Type) :- member(Found, [var, integer, float, string, atom, compound]), call(Found, Term), !, Type = Found.

instance(Specific, General) :- \+ \+ ( copy_term(General, Copy), subsumes_term(Copy, Specific) ).

occurs(Part, Term) :- contains_var(Part, Term).

clause(Module:Clause) :- ( Clause = (Head :- Body) -> clause(Module:Head, Body) ; clause(Module:Clause, true) ).

is_predicate(Module:Name/Arity) :- functor(Head, Name, Arity), predicate_property(Module:Head, defined).
is_dynamic(Module:Name/Arity) :- functor(Head, Name, Arity), predicate_property(Module:Head, dynamic).

% The clauses replace those that their predicates had.
compile_term(Module:Terms) :-
    ( is_list(Terms) -> All = Terms ; All = [Terms] ), maplist(dcg_translate_rule, All, Clauses),
    forall(( member(Clause, Clauses), Clause \= (:- _), ( Clause = (Head :- _) -> true ; Head = Clause ) ),
           ( functor(Head, Name, Arity), functor(Any, Name, Arity), retractall(Module:Any) )),
    forall(member(Clause, Clauses), ( Clause = (:- Goal) -> once(Module:Goal) ; assertz(Module:Clause) )).

get_flag(Flag, Value) :-
    (   Flag == unix_time -> get_time(Now), Value is truncate(Now)
    ;   Flag == cwd -> absolute_file_name('.', Here), string_concat(Here, /, Value)
    ;   Flag == dialect -> fail
    ;   ( var(Flag) ; current_prolog_flag(Flag, _) ) -> current_prolog_flag(Flag, Value)
    ;   lacks(get_flag(Flag, Value), flag(Flag))
    ).

set_flag(Flag, Value) :- ( current_prolog_flag(Flag, _) -> set_prolog_flag(Flag, Value) ; lacks(set_flag(Flag, Value), flag(Flag)) ).

% A change is seen by the program alone.
setenv(Name, Value) :- string_codes(Name, Codes), asserta(changed_variable(Codes, Value)).

environment(Name, Value) :-
    string_codes(Name, Codes), ( changed_variable(Codes, Found) -> true ; getenv(Name, Found) ), format(string(Value), '~w', [Found]).

argc(1).
argv(Index, Argument) :- atom_string(eclipse, Name), ( Index == all -> Argument = [Name] ; Index == 0, Argument = Name ).

date(Text) :- get_time(Now), format_time(string(Text), '%a %b %e %T %Y\n', Now).

usage(Key, Value) :-
    (   Key == times -> statistics(cputime, Used), statistics(walltime, [Elapsed, _]), Seconds is Elapsed / 1000, Value = [Used, 0.0, Seconds]
    ;   Key == session_time -> usage(times, [_, _, Value])
    ;   memberchk(Key, [runtime, cputime]) -> statistics(Key, Value)
    ;   lacks(statistics(Key, Value), statistics(Key))
    ).

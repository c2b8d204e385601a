% What SICStus does with a clause or a directive before it loads that.

:- module(declarations, ['$expand'/3]).
:- use_module([support, loops]).

'$expand'(Module, Term, Clauses) :-
    (   Term = (:- Directive), nonvar(Directive), declaration(Directive, Meaning) -> Clauses = Meaning
    ;   without_loops(Module, Term, Clauses)
    ).

declaration(mode(_), []).
declaration(public(_), []).
declaration(volatile(_), []).
declaration(_ is _, []).
declaration(module(Name, Exports, _), [(:- module(Name, Exports))]).
declaration(block(Specifications), Clauses) :- members(Specifications, All), foldl(blocking, All, Clauses, []).

% A call waits while each argument that is marked `-` is unbound. The clause for that comes before the predicate's own.
blocking(Specification, [(:- discontiguous(Name/Arity)), (Head :- Unbound, !, Library:when(Bound, Module:Head))|Rest], Rest) :-
    compound(Specification), Specification =.. [Name|Marks], same_length(Marks, Arguments), Head =.. [Name|Arguments],
    length(Marks, Arity), prolog_load_context(module, Module), context_module(Library),
    foldl(waiting, Marks, Arguments, none, Unbound-Bound).

waiting(Mark, Argument, Before, After) :-
    (   Mark \== (-) -> After = Before
    ;   Before = Unbound-Bound -> After = (Unbound, var(Argument))-(Bound ; nonvar(Argument))
    ;   After = var(Argument)-nonvar(Argument)
    ).

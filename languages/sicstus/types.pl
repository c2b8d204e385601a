% Raising errors as the built-ins do.

:- module(types, [must_be/4, illarg/3, illarg/4]).
:- use_module(support).

must_be(Term, Type, Goal, ArgNo) :-
    (   Type = var(_) , var(Term) -> true
    ;   Type = var(Other) -> must_be(Term, Other, Goal, ArgNo)
    ;   Type = oneof(Values), nonvar(Term) -> ( memberchk(Term, Values) -> true ; fault(Goal, ArgNo, domain_error(Type, Term)) )
    ;   Type =.. [Kind, Range], memberchk(Kind, [integer, float, number])
    ->  check(Kind, Term, Goal, ArgNo), ( is_within(Range, Term) -> true ; fault(Goal, ArgNo, domain_error(Range, Term)) )
    ;   ( Type = list(Item) ; Type = proper_list(Item) )
    ->  check(list, Term, Goal, ArgNo), forall(member(Own, Term), must_be(Own, Item, Goal, ArgNo))
    ;   standard_type(Type, Standard) -> check(Standard, Term, Goal, ArgNo)
    ;   lacks(must_be(Term, Type, Goal, ArgNo), must_be(Type))
    ).

standard_type(Type, Type) :- memberchk(Type, [atom, atomic, callable, compound, float, ground, integer, nonvar, number, pair, var]).
standard_type(oneof(_), nonvar).
standard_type(proper_list, list).
standard_type(list, list_or_partial_list).
standard_type(character, char).
standard_type(character_code, code).

is_within(Range, Number) :- ( Range = between(Low, High) -> Number >= Low, Number =< High ; Range =.. [Test, Bound], call(Test, Number, Bound) ).

illarg(Error, Goal, ArgNo) :- ( ArgNo > 0 -> arg(ArgNo, Goal, Culprit) ; Culprit = 0 ), illarg(Error, Goal, ArgNo, Culprit).

illarg(Error, Goal, ArgNo, Culprit) :-
    (   formal(Error, Culprit, Formal) -> fault(Goal, ArgNo, Formal) ; lacks(illarg(Error, Goal, ArgNo, Culprit), illarg(Error)) ).

formal(var, _, instantiation_error).
formal(type(_), Culprit, instantiation_error) :- var(Culprit).
formal(type(Type), Culprit, type_error(Type, Culprit)).
formal(force_type(Type), Culprit, type_error(Type, Culprit)).
formal(domain(_, _), Culprit, instantiation_error) :- var(Culprit).
formal(domain(Type, _), Culprit, type_error(Type, Culprit)) :- standard_type(Type, Standard), \+ is_of_type(Standard, Culprit).
formal(domain(_, Domain), Culprit, domain_error(Domain, Culprit)).
formal(existence(Kind, Object, _), _, existence_error(Kind, Object)).
formal(permission(Action, Kind, _), Culprit, permission_error(Action, Kind, Culprit)).
formal(representation(Limit), _, representation_error(Limit)).
formal(resource(Resource), _, resource_error(Resource)).
formal(context(Context, Command), _, context_error(Context, Command)).
formal(consistency(One, Other, Message), _, consistency_error(One, Other, Message)).
formal(system(_), _, system_error).

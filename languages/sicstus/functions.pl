% SICStus's own arithmetic functions. shared/evaluation.pl says how these are called.

:- module(functions, [own_value/3, recovered/4]).
:- use_module(evaluation).

own_value(Term, Place, Value) :-
    (   var(Term) -> error_at(Place, instantiation_error)
    ;   meaning(Term, Meaning) -> value(Meaning, Place, Value)
    ;   memberchk(Term, [inf, nan]) -> Value is Term
    ;   functor(Term, Name, Arity), error_at(Place, type_error(evaluable, Name/Arity))
    ).

meaning([Code|End], Code) :- End == [].
meaning(integer(X), truncate(X)).
meaning(\(X, Y), xor(X, Y)).
meaning(exp(X, Y), X ** Y).
meaning(coth(X), 1 / tanh(X)).
meaning(acoth(X), atanh(1 / X)).
meaning(acot2(X, Y), atan2(Y, X)).

recovered(_, Formal, Place, _) :- error_at(Place, Formal).

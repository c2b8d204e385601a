% Ciao's own arithmetic functions. shared/evaluation.pl says how these are called.

:- module(functions, [own_value/3, recovered/4]).
:- use_module(evaluation).

own_value(Term, Place, Value) :-
    (   var(Term) -> error_at(Place, instantiation_error)
    ;   Term = [Code|End], End == [] -> value(Code, Place, Value)
    ;   meaning(Term, Meaning) -> operands(Meaning, Place, Operation), applied(Operation, Place, Value)
    ;   error_at(Place, type_error(evaluable, Term))
    ).

meaning(integer(X), truncate(X)).
meaning(round(X), integer(X)).
meaning(#(X, Y), xor(X, Y)).
meaning(++(X), X + 1).
meaning(--(X), X - 1).

recovered(Operation, Formal, Place, Value) :-
    (   without_errors(Operation, Formal, Result) -> Value = Result
    ;   Formal == evaluation_error(undefined) -> error_at(Place, representation_error(nan_or_inf_to_integer))
    ;   error_at(Place, Formal)
    ).

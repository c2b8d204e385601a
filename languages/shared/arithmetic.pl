% is/2 and the comparisons, for a language that has its own functions. Instructions do the common cases without them.

:- module(arithmetic, [
    evaluate/2 as is, equal/2 as (=:=), unequal/2 as (=\=), less/2 as (<), greater/2 as (>), at_most/2 as (=<), at_least/2 as (>=)
]).
:- use_module(evaluation).
:- meta_predicate evaluate(?, :), equal(?, :), unequal(?, :), less(?, :), greater(?, :), at_most(?, :), at_least(?, :).

evaluate(Result, Module:Expression) :-
    value(Expression, place(Module, Result is Expression, 2), Value), Result = Value.

equal(Left, Right) :- compared(=:=, Left, Right).
unequal(Left, Right) :- compared(=\=, Left, Right).
less(Left, Right) :- compared(<, Left, Right).
greater(Left, Right) :- compared(>, Left, Right).
at_most(Left, Right) :- compared(=<, Left, Right).
at_least(Left, Right) :- compared(>=, Left, Right).

compared(Relation, Left, Module:Right) :-
    Goal =.. [Relation, Left, Right],
    value(Left, place(Module, Goal, 1), First), value(Right, place(Module, Goal, 2), Second),
    (   number(First), number(Second) -> call(Relation, First, Second) ; not_numbers(Goal, First, Second) ).

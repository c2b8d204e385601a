% The value of an expression, in a language that has its own functions. A place is place(Module, Goal, ArgNo), and says where
% the expression stands. The language's file `functions` has the rest:
%
%   own_value(Term, Place, Value) evaluates a term that is neither a number nor one of the standard functions;
%   recovered(Operation, Formal, Place, Value) goes on when a standard function has an error.

:- module(evaluation, [value/3, operands/3, applied/3, error_at/2, without_errors/3, not_numbers/3]).
:- use_module(functions).

value(Term, Place, Value) :-
    (   number(Term) -> Value = Term
    ;   is_standard_function(Term) -> operands(Term, Place, Operation), applied(Operation, Place, Value)
    ;   own_value(Term, Place, Value)
    ).

% The same function, of the values of its arguments.
operands(Term, Place, Operation) :-
    Term =.. [Name|Arguments], values(Arguments, Place, Values), Operation =.. [Name|Values].

values([], _, []).
values([Term|Terms], Place, [Value|Values]) :- value(Term, Place, Value), values(Terms, Place, Values).

applied(Operation, Place, Value) :-
    Operation =.. [_|Operands],
    (   member(Operand, Operands), \+ number(Operand) -> not_a_number(Operand, Result) ; value_or_error(Operation, Result) ),
    (   number(Result) -> Value = Result ; recovered(Operation, Result, Place, Value) ).

not_a_number(Term, Formal) :- ( var(Term) -> Formal = instantiation_error ; Formal = type_error(number, Term) ).

not_numbers(Goal, First, Second) :-
    (   number(First) -> not_a_number(Second, Formal), fault(Goal, 2, Formal) ; not_a_number(First, Formal), fault(Goal, 1, Formal) ).

error_at(place(_, Goal, ArgNo), Formal) :- fault(Goal, ArgNo, Formal).

% What the hardware gives where ISO has an evaluation error. It fails for an operation on integers alone.
without_errors(Operation, evaluation_error(Error), Value) :-
    functor(Operation, Name, _), \+ memberchk(Name, [//, mod, rem, div, truncate, floor, ceiling, integer]),
    (   infinity(Operation, Error, Sign) -> Value is copysign(inf, Sign) ; Value is nan ).

infinity(Left / Right, _, Sign) :- Left =\= 0, Sign is copysign(1, Left) * copysign(1, Right).
infinity(log(Zero), _, -1) :- Zero =:= 0.
infinity(Zero ** _, _, 1) :- Zero =:= 0.
infinity(Left * Right, float_overflow, Sign) :- Sign is sign(Left) * sign(Right).
infinity(Operation, float_overflow, Sign) :- ( ( Operation = Left + _ ; Operation = Left - _ ) -> Sign is sign(Left) ; Sign = 1 ).

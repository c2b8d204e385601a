:- module(numbers, [
    divmod/4, rational/1, rational/3, float_class/2, float_parts/4, bounded_number/3, current_arithmetic_function/1
]).

divmod(Dividend, Divisor, Quotient, Remainder) :-
    (   \+ integer(Dividend) -> check(integer, Dividend, divmod(Dividend, Divisor, Quotient, Remainder), 1)
    ;   \+ integer(Divisor) -> check(integer, Divisor, divmod(Dividend, Divisor, Quotient, Remainder), 2)
    ;   Divisor =:= 0 -> fault(divmod(Dividend, Divisor, Quotient, Remainder), 2, evaluation_error(zero_divisor))
    ;   Quotient is Dividend div Divisor, Remainder is Dividend mod Divisor
    ).

% The integers are the only rationals that there are.
rational(Number) :- integer(Number).
rational(Number, Number, 1) :- integer(Number).

float_class(Float, Class) :-
    (   \+ float(Float) -> check(float, Float, float_class(Float, Class), 1)
    ;   Float =\= Float -> Class = nan
    ;   abs(Float) =:= inf -> Class = infinite
    ;   Float =:= 0 -> Class = zero
    ;   abs(Float) < 2.2250738585072014e-308 -> Class = subnormal
    ;   Class = normal
    ).

% The mantissa is at least a half, and less than 1.
float_parts(Float, Mantissa, 2, Exponent) :-
    float_class(Float, Class),
    (   memberchk(Class, [normal, subnormal]) -> scaled(Float, 0, Mantissa, Exponent)
    ;   Mantissa = Float, Exponent = 0
    ).

scaled(Float, Shift, Mantissa, Exponent) :-
    (   abs(Float) >= 1 -> Half is Float / 2, More is Shift + 1, scaled(Half, More, Mantissa, Exponent)
    ;   abs(Float) < 0.5 -> Double is Float * 2, Less is Shift - 1, scaled(Double, Less, Mantissa, Exponent)
    ;   Mantissa = Float, Exponent = Shift
    ).

bounded_number(Low, High, Number) :-
    (   integer(Number) -> Low is Number - 1, High is Number + 1
    ;   float_class(Number, Class), \+ memberchk(Class, [nan, infinite]),
        Low is nexttoward(Number, -inf), High is nexttoward(Number, inf)
    ).

current_arithmetic_function(Head) :-
    (   var(Head) -> evaluable_indicator(Name, Arity), functor(Head, Name, Arity)
    ;   Head = _:Plain -> current_arithmetic_function(Plain)
    ;   functor(Head, Name, Arity), once(evaluable_indicator(Name, Arity))
    ).

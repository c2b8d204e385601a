% Each arithmetic function is also a predicate, with the value as its last argument.

:- module(numbers, [
    (+)/2, (-)/2, (\)/2, abs/2, sgn/2, fix/2, integer/2, float/2, floor/2, ceiling/2, truncate/2, round/2, sqrt/2, exp/2, ln/2, sin/2,
    cos/2, tan/2, asin/2, acos/2, atan/2, (+)/3, (-)/3, (*)/3, (/)/3, (//)/3, (rem)/3, (div)/3, (mod)/3, (^)/3, (<<)/3, (>>)/3, (/\)/3,
    (\/)/3, (xor)/3, min/3, max/3, gcd/3, lcm/3, atan/3, getbit/3, setbit/3, clrbit/3, sum/2, min/2, max/2, eval/2,
    succ/2, plus/3, times/3, between/4, cputime/1, random_integer/1 as random, random_below/2 as random, random/1 as frandom, seed/1
]).
:- use_module(evaluation).
:- meta_predicate eval(:, ?).

+(X, Value) :- result(+X, Value).
-(X, Value) :- result(-(X), Value).
\(X, Value) :- result(\X, Value).
abs(X, Value) :- result(abs(X), Value).
sgn(X, Value) :- result(sgn(X), Value).
fix(X, Value) :- result(fix(X), Value).
integer(X, Value) :- result(integer(X), Value).
float(X, Value) :- result(float(X), Value).
floor(X, Value) :- result(floor(X), Value).
ceiling(X, Value) :- result(ceiling(X), Value).
truncate(X, Value) :- result(truncate(X), Value).
round(X, Value) :- result(round(X), Value).
sqrt(X, Value) :- result(sqrt(X), Value).
exp(X, Value) :- result(exp(X), Value).
ln(X, Value) :- result(ln(X), Value).
sin(X, Value) :- result(sin(X), Value).
cos(X, Value) :- result(cos(X), Value).
tan(X, Value) :- result(tan(X), Value).
asin(X, Value) :- result(asin(X), Value).
acos(X, Value) :- result(acos(X), Value).
atan(X, Value) :- result(atan(X), Value).

+(X, Y, Value) :- result(X + Y, Value).
-(X, Y, Value) :- result(X - Y, Value).
*(X, Y, Value) :- result(X * Y, Value).
/(X, Y, Value) :- result(X / Y, Value).
//(X, Y, Value) :- result(X // Y, Value).
rem(X, Y, Value) :- result(X rem Y, Value).
div(X, Y, Value) :- result(X div Y, Value).
mod(X, Y, Value) :- result(X mod Y, Value).
^(X, Y, Value) :- result(X ^ Y, Value).
<<(X, Y, Value) :- result(X << Y, Value).
>>(X, Y, Value) :- result(X >> Y, Value).
/\(X, Y, Value) :- result(X /\ Y, Value).
\/(X, Y, Value) :- result(X \/ Y, Value).
xor(X, Y, Value) :- result(X xor Y, Value).
min(X, Y, Value) :- result(min(X, Y), Value).
max(X, Y, Value) :- result(max(X, Y), Value).
gcd(X, Y, Value) :- result(gcd(X, Y), Value).
lcm(X, Y, Value) :- result(lcm(X, Y), Value).
atan(X, Y, Value) :- result(atan(X, Y), Value).
getbit(X, Y, Value) :- result(getbit(X, Y), Value).
setbit(X, Y, Value) :- result(setbit(X, Y), Value).
clrbit(X, Y, Value) :- result(clrbit(X, Y), Value).

% The arguments are not evaluated.
result(Operation, Value) :-
    (   Operation =.. [_|Operands], maplist(number, Operands) -> eval(user:Operation, Value)
    ;   applied(Operation, place(user, Value is Operation, 2), Value)
    ).

sum(List, Value) :- eval(user:sum(List), Value).
min(List, Value) :- eval(user:min(List), Value).
max(List, Value) :- eval(user:max(List), Value).

eval(Module:Expression, Result) :- value(Expression, place(Module, Result is Expression, 2), Value), Result = Value.

times(X, Y, Product) :-
    (   integer(X), integer(Y) -> Product is X * Y
    ;   integer(Product), ( integer(X) -> Known-Other = X-Y ; integer(Y), Known-Other = Y-X ), Known =\= 0
    ->  Product mod Known =:= 0, Other is Product // Known
    ;   fault(times(X, Y, Product), 1, instantiation_error)
    ).

between(From, To, Step, Number) :- Last is (To - From) div Step, between(0, Last, Count), Number is From + Count * Step.

cputime(Seconds) :- Seconds is cputime.

random_integer(Number) :- Number is random(1 << 31).
random_below(Bound, Number) :- Number is random(Bound).

seed(Seed) :- set_random(seed(Seed)).

% Higher-order calls and the list library.

:- use_module(library(apply)).
:- use_module(library(lists)).

main :- numlist(1, 1000, List), ( between(1, 250, _), run(List, _), fail ; run(List, Sum), write(Sum), nl ).

run(List, Sum) :-
    maplist(scale(3), List, Scaled), include(is_even, Scaled, Even), reverse(Even, Back), append(Back, List, Both),
    nth1(700, Both, Item), member(Item, List), foldl(add, Both, Item, Sum).

scale(Factor, X, Y) :- Y is Factor * X.
is_even(X) :- X mod 2 =:= 0.
add(X, SoFar, Sum) :- Sum is SoFar + X.

% List recursion with guards and cuts, on a list that outlives many collections.

main :- numbers(100000, 42, List), rounds(3, List, Sorted), digest(Sorted, 0, Sum), write(Sum), nl.

rounds(1, List, Sorted) :- !, quick(List, Sorted, []).
rounds(N, List, Sorted) :- quick(List, _, []), M is N - 1, rounds(M, List, Sorted).

quick([], Rest, Rest).
quick([Pivot|Items], Sorted, Rest) :-
    split(Items, Pivot, Low, High), quick(Low, Sorted, [Pivot|Upper]), quick(High, Upper, Rest).

split([], _, [], []).
split([Item|Items], Pivot, [Item|Low], High) :- Item < Pivot, !, split(Items, Pivot, Low, High).
split([Item|Items], Pivot, Low, [Item|High]) :- split(Items, Pivot, Low, High).

numbers(0, _, []) :- !.
numbers(N, Seed, [Next|Rest]) :- Next is (Seed * 48271) mod 2147483647, M is N - 1, numbers(M, Next, Rest).

digest([], Sum, Sum).
digest([Item|Items], SoFar, Sum) :- More is (SoFar * 31 + Item) mod 1000003, digest(Items, More, Sum).

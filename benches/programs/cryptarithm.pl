% Deep backtracking: choose seven different digits, and only then test the sum.

main :- findall(Digits, solution(Digits), All), length(All, Count), write(Count), nl.

solution([B, A, S, E, L, G, M]) :-
    choose([B, A, S, E, L, G, M], [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]),
    value([B, A, S, E], 0, Base), value([B, A, L, L], 0, Ball), value([G, A, M, E, S], 0, Games),
    Base + Ball =:= Games.

choose([], _).
choose([Digit|Digits], Free) :- remove(Digit, Free, Left), choose(Digits, Left).

remove(Item, [Item|Rest], Rest).
remove(Item, [Other|Rest], [Other|Left]) :- remove(Item, Rest, Left).

value([], Value, Value).
value([Digit|Digits], SoFar, Value) :- More is SoFar * 10 + Digit, value(Digits, More, Value).

% A meta-interpreter over clause/2, which sorts by trying permutations.

:- dynamic(slow_sort/2).
:- dynamic(shuffle/2).
:- dynamic(take/3).
:- dynamic(rising/1).

main :- prove(slow_sort([8,7,6,5,4,3,2,1], _)), prove(slow_sort([9,8,7,6,5,4,3,2], Sorted)), write(Sorted), nl.

prove(true) :- !.
prove((First, Rest)) :- !, prove(First), prove(Rest).
prove(Goal) :- primitive(Goal), !, call(Goal).
prove(Goal) :- clause(Goal, Body), prove(Body).

primitive(_ < _).

slow_sort(List, Sorted) :- shuffle(List, Sorted), rising(Sorted).

shuffle([], []).
shuffle([First|Rest], [Item|Items]) :- take(Item, [First|Rest], Left), shuffle(Left, Items).

take(Item, [Item|Rest], Rest).
take(Item, [Other|Rest], [Other|Left]) :- take(Item, Rest, Left).

rising([_]).
rising([A, B|Rest]) :- A < B, rising([B|Rest]).

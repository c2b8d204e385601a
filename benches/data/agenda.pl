% The database as a queue and as a memo table: a breadth-first search of a grid.

:- dynamic(waiting/2).
:- dynamic(seen/2).

main :- reach(0, 0, 0), search(0, Deepest), write(Deepest), nl.

search(_, Deepest) :- retract(waiting(X-Y, Depth)), !, Next is Depth + 1, forall(move(X, Y, U, V), reach(U, V, Next)), search(Depth, Deepest).
search(Deepest, Deepest).

reach(X, Y, Depth) :- Cell is X * 1000 + Y, ( seen(Cell, _) -> true ; assertz(seen(Cell, Depth)), assertz(waiting(X-Y, Depth)) ).

move(X, Y, U, V) :- offset(DX, DY), U is X + DX, V is Y + DY, U >= 0, U < 250, V >= 0, V < 250.

offset(1, 2).
offset(2, -1).
offset(-1, -2).
offset(-2, 1).

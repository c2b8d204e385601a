box(Goal) :- ( port(call, Goal) ; port(fail, Goal), fail ), call(Goal), ( port(exit, Goal) ; port(redo, Goal), fail ).

port(Port, Goal) :- functor(Goal, Name, _), write(Port), write(' '), write(Name), nl.

fruit(fig).
fruit(plum).

ripe(plum).

pick(Fruit) :- box(fruit(Fruit)), box(ripe(Fruit)).

grab(Fruit) :- box(fruit(Fruit)), !, box(ripe(Fruit)).

% A green cut, and a red one.
sign(N, minus) :- N < 0, !.
sign(N, plus) :- N >= 0.

price(fig, 3) :- !.
price(_, 1).

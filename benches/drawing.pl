% Long runs, each of another shape.

% A countdown, and then an error.
late :- catch((count(10000000), _ is 1 / 0), _, true).
count(0) :- !.
count(N) :- M is N - 1, count(M).

% Calls that are not last calls.
reversal :- numlist(1, 30, List), reverse_often(20000, List).
reverse_often(0, _) :- !.
reverse_often(N, List) :- naive(List, _), M is N - 1, reverse_often(M, List).
naive([], []).
naive([Head|Tail], Reversed) :- naive(Tail, Rest), join(Rest, [Head], Reversed).
join([], List, List).
join([Head|Tail], List, [Head|Joined]) :- join(Tail, List, Joined).

% Backtracking, with answers along the way.
search :- between(1, 2, _), numlist(1, 9, Rows), arrangement(Rows, Queens), safe(Queens), Queens = [1|_].
arrangement([], []).
arrangement(List, [Head|Tail]) :- pick(Head, List, Rest), arrangement(Rest, Tail).
pick(Head, [Head|Tail], Tail).
pick(Item, [Head|Tail], [Head|Rest]) :- pick(Item, Tail, Rest).
safe([]).
safe([Queen|Queens]) :- apart(Queens, Queen, 1), safe(Queens).
apart([], _, _).
apart([Other|Others], Queen, Gap) :- abs(Queen - Other) =\= Gap, Next is Gap + 1, apart(Others, Queen, Next).

% A loop by failure, in a clause that is drawn.
failing :- between(1, 3400000, N), square(N, Square), Square < 0.
failing.
square(N, Square) :- Square is N * N.

% Millions of like raises.
raising :- attempts(3300000).
attempts(0) :- !.
attempts(N) :- catch(attempt(N), failed(_), true), M is N - 1, attempts(M).
attempt(N) :- throw(failed(N)).

% Ten recursions, each half a million deep, with a raise at the bottom of the last.
deep :- catch((between(1, 10, Round), descend(500000, Round, _), fail), bottom, true).
descend(0, Round, 0) :- !, ( Round < 10 -> true ; throw(bottom) ).
descend(N, Round, Depth) :- M is N - 1, descend(M, Round, Below), Depth is Below + 1.

% Cleanups inside each other, all of which are in each resolvent.
cleanups :- guarded(50000).
guarded(0) :- !.
guarded(N) :- M is N - 1, setup_call_cleanup(true, guarded(M), true).

% Shallow backtracking: chains of clauses that tests and cuts choose among.

main :- tally(1000000, 0, Sum), write(Sum), nl.

tally(0, Sum, Sum) :- !.
tally(N, SoFar, Sum) :- Mark is N mod 101, grade(Mark, Grade), points(Grade, Mark, Points), More is SoFar + Points, M is N - 1, tally(M, More, Sum).

grade(Mark, a) :- Mark >= 90, !.
grade(Mark, b) :- Mark >= 75, !.
grade(Mark, c) :- Mark >= 60, !.
grade(Mark, d) :- Mark >= 40, !.
grade(_, f).

points(Grade, _, 0) :- Grade == f, !.
points(_, Mark, 2) :- Mark mod 2 =:= 0, !.
points(_, _, 1).

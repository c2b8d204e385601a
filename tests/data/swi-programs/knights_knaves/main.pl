% Solves knights-and-knaves riddles with Boolean constraints.
:- use_module(library(clpb)).

formula(knight(X), X).
formula(knave(X), ~X).
formula(both(P, Q), A * B) :- formula(P, A), formula(Q, B).
formula(either(P, Q), A + B) :- formula(P, A), formula(Q, B).
formula(exactly(N, Xs), card([N], Xs)).
formula(says(X, P), X =:= F) :- formula(P, F).

says(X, Claim) :- formula(says(X, Claim), F), sat(F).

role(0, knave).
role(1, knight).

riddle(1, [A,B]) :- says(A, both(knave(A), knave(B))).
riddle(2, [A,B]) :- says(A, either(knave(A), knight(B))).
riddle(3, [A,B,C]) :- says(A, exactly(0, [A,B,C])), says(B, exactly(1, [A,B,C])).
riddle(4, [A]) :- says(A, knave(A)).

solve(N, Roles) :-
    riddle(N, Vs),
    labeling(Vs),
    maplist(role, Vs, Roles).

:- begin_tests(island).
test(both_knaves, all(R == [[knave, knight]])) :- solve(1, R).
test(either, all(R == [[knight, knight]])) :- solve(2, R).
test(three, all(R == [[knave, knight, knave]])) :- solve(3, R).
test(paradox, fail) :- solve(4, _).
test(nobody_admits_it, T == 0) :- formula(says(X, knave(X)), F), taut(F, T).
test(count, N == 3) :- formula(exactly(2, [_,_,_]), F), sat_count(F, N).
:- end_tests(island).

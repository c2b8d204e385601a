% Scores a game of ten-pin bowling from its list of rolls.
score(Rolls, Score) :-
    must_be(list(between(0, 10)), Rolls),
    frames(1, Rolls, Points),
    sum_list(Points, Score).

frames(10, Rolls, [P]) :- !,
    last_frame(Rolls),
    sum_list(Rolls, P).
frames(N, [10,A,B|T], [P|Ps]) :- !,
    P is 10 + A + B,
    succ(N, N1),
    frames(N1, [A,B|T], Ps).
frames(N, [A,B,C|T], [P|Ps]) :-
    A + B =< 10,
    ( A + B =:= 10 -> P is 10 + C ; P is A + B ),
    succ(N, N1),
    frames(N1, [C|T], Ps).

last_frame([A,B]) :- A + B < 10, !.
last_frame([10,A,B]) :- !, ( A == 10 -> true ; A + B =< 10 ).
last_frame([A,B,_]) :- plus(A, B, 10).

rolls(N, Pins, L) :- length(L, N), maplist(=(Pins), L).

:- begin_tests(bowling).
test(gutter, S == 0) :- rolls(20, 0, L), score(L, S).
test(perfect, S == 300) :- rolls(12, 10, L), score(L, S).
test(all_spares, S =:= 150) :- rolls(21, 5, L), score(L, S).
test(one_strike, true(S == 26)) :- rolls(16, 0, L), score([10,5,3|L], S).
test(unfinished, fail) :- score([3,4,5], _).
test(too_many_pins, error(type_error(_, 11))) :- score([11], _).
:- end_tests(bowling).

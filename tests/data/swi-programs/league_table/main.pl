% Answers questions about a football league with aggregation and solution sequences.
:- use_module(library(aggregate)).
:- use_module(library(solution_sequences)).

match(1, otters, 3, herons, 1).
match(1, badgers, 0, stoats, 0).
match(2, otters, 1, badgers, 2).
match(2, herons, 2, stoats, 2).
match(3, stoats, 0, otters, 4).
match(3, herons, 1, badgers, 0).

played(Team, Round, For, Against) :- match(Round, Team, For, _, Against).
played(Team, Round, For, Against) :- match(Round, _, Against, Team, For).

points(Team, Round, Points, Diff) :-
    played(Team, Round, For, Against),
    Diff is For - Against,
    compare(Order, For, Against),
    memberchk(Order-Points, [(>)-3, (=)-1, (<)-0]).

standing(Team, Points, Diff) :-
    aggregate(t(sum(P), sum(D)), R^points(Team, R, P, D), t(Points, Diff)).

rank(N, Team) :-
    call_nth(order_by([desc(P), desc(D)], standing(Team, P, D)), N).

:- begin_tests(league).

test(standing, P-D == 6-5) :- standing(otters, P, D).
test(ranking, all(T == [otters, badgers, herons, stoats])) :- rank(_, T).
test(second_page, all(N-T == [3-herons, 4-stoats])) :- limit(2, offset(2, rank(N, T))).
test(biggest_win, Best == max(4, otters-3)) :-
    aggregate_all(max(D, T-R), points(T, R, _, D), Best).
test(goals_per_round, all(R-G == [1-4, 2-7, 3-5])) :-
    aggregate(sum(F), T^A^played(T, R, F, A), G).
test(drawn, all(T == [badgers, herons, stoats])) :-
    distinct(T, points(T, _, 1, _)).
test(grouped, all(R-Hosts == [1-[otters,badgers], 2-[otters,herons], 3-[stoats,herons]])) :-
    group_by(R, H, match(R, H, _, _, _), Hosts).
test(scorelines, S == [0,1,2,3,4]) :- aggregate_all(set(F), played(_, _, F, _), S).
test(unknown_team, fail) :- standing(voles, _, _).
test(everyone_played) :- foreach(rank(_, T), \+ \+ played(T, 3, _, _)).

:- end_tests(league).

% Schedules the steps of a dinner for a limited number of cooks.

:- use_module(library(clpfd)).

%   step(Name, Duration, Cooks, After)
step(peel,   2, 1, []).
step(dough,  3, 1, []).
step(boil,   3, 1, [peel]).
step(sauce,  2, 1, []).
step(bake,   2, 1, [dough]).
step(plate,  1, 2, [boil, sauce, bake]).

plan(Cooks, Horizon, Plan, End) :-
    findall(Name-task(_, D, _, C, _), step(Name, D, C, _), Plan),
    pairs_values(Plan, Tasks),
    maplist(arg(1), Tasks, Starts),
    Starts ins 0..Horizon,
    cumulative(Tasks, [limit(Cooks)]),
    findall(A-B, (step(B, _, _, As), member(A, As)), Order),
    maplist(precedes(Plan), Order),
    memberchk(plate-task(_, _, End, _, _), Plan),
    End #=< Horizon.

precedes(Plan, A-B) :-
    memberchk(A-task(_, _, EndA, _, _), Plan),
    memberchk(B-task(StartB, _, _, _, _), Plan),
    EndA #=< StartB.

quickest(Cooks, Times, End) :-
    plan(Cooks, 8, Plan, End),
    maplist([N-task(S,_,_,_,_), N-S]>>true, Plan, Times),
    pairs_values(Times, Starts),
    once(labeling([min(End)], Starts)).

oven(Durations, Closing, Starts) :-
    same_length(Durations, Starts),
    maplist({Closing}/[S, D]>>(S #>= 0, S + D #=< Closing), Starts, Durations),
    serialized(Starts, Durations),
    label(Starts).

:- begin_tests(kitchen).

test(two_cooks, End == 7) :- quickest(2, _, End).
test(three_cooks, End == 6) :- quickest(3, _, End).
test(plating_is_last, Last == plate) :-
    quickest(3, Times, _),
    transpose_pairs(Times, ByStart),
    last(ByStart, _-Last).
test(alone, fail) :- quickest(1, _, _).
test(critical_path, true(Low >= 6)) :-
    plan(3, 8, _, End),
    fd_inf(End, Low).
test(oven, set(S == [[0,2], [3,0]])) :- oven([2,3], 5, S).

:- end_tests(kitchen).

% Timetables exams in the fewest slots so that no class has a clash.
:- use_module(library(clpfd)).

sits(science, [maths, physics, chemistry]).
sits(arts, [history, latin, music]).
sits(mixed, [maths, history]).
sits(audio, [physics, music]).

exams(Es) :- setof(E, C^L^(sits(C, L), member(E, L)), Es).

slot(Table, Exam, Slot) :- memberchk(Exam-Slot, Table).

no_clash(Table, Exams) :-
    maplist(slot(Table), Exams, Slots),
    all_distinct(Slots).

model(Max, Table, Slots) :-
    exams(Es),
    pairs_keys_values(Table, Es, Slots),
    Slots ins 1..Max,
    findall(L, sits(_, L), Groups),
    maplist(no_clash(Table), Groups),
    maplist(slot(Table), [maths, physics], [M, P]),
    M #< P.

later(X, A, B) :- B #= max(X, A).

shortest(Last) :-
    model(5, _, Slots),
    foldl(later, Slots, 1, Last),
    once(labeling([ff, min(Last)], Slots)).

:- begin_tests(timetable).
test(exams, N == 6) :- exams(Es), length(Es, N).
test(shortest, L == 3) :- shortest(L).
test(two_slots, fail) :- model(2, _, S), label(S).
test(domain, D == 2..4) :- model(4, T, _), slot(T, physics, P), fd_dom(P, D).
test(two_per_slot, nondet) :-
    model(3, _, S), global_cardinality(S, [1-2, 2-2, 3-2]), label(S).
:- end_tests(timetable).

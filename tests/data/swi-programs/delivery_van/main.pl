% Loads a delivery van for the best value and plans its shortest round trip.

:- use_module(library(clpfd)).

parcel(piano, 9, 30).
parcel(books, 4, 14).
parcel(lamp,  2,  5).
parcel(rug,   5, 18).

distances([[0, 4, 9, 5],
           [6, 0, 3, 8],
           [9, 7, 0, 2],
           [3, 8, 6, 0]]).

load(Capacity, Names, Value) :-
    findall(N, parcel(N, _, _), All),
    findall(W, parcel(_, W, _), Weights),
    findall(V, parcel(_, _, V), Values),
    same_length(All, Take),
    Take ins 0..1,
    scalar_product(Weights, Take, #=<, Capacity),
    scalar_product(Values, Take, #=, Value),
    labeling([max(Value), down], Take),
    pairs_keys_values(Pairs, Take, All),
    findall(N, member(1-N, Pairs), Names).

tour(Next, Length) :-
    distances(Rows),
    same_length(Rows, Next),
    circuit(Next),
    maplist(element, Next, Rows, Legs),
    sum(Legs, #=, Length).

fare(Km, Fare) :-
    Km in 0..100,
    zcompare(Order, Km, 10),
    fare(Order, Km, Fare).

fare(<, _, 5).
fare(=, _, 5).
fare(>, Km, Fare) :- Fare #= 5 + (Km - 10) * 2.

:- begin_tests(van).

test(best_load, [nondet, Names-V == [books, rug]-32]) :- load(9, Names, V).
test(ranked, Vs == [19, 18, 14]) :- once(findnsols(3, V, load(6, _, V), Vs)).
test(shortest, Next-Len == [2,3,4,1]-12) :-
    tour(Next, Len),
    once(labeling([min(Len)], Next)).
test(all_tours, N == 6) :- aggregate_all(count, (tour(T, _), label(T)), N).
test(no_subtours, fail) :- tour([2,1,4,3], _).
test(fare_forwards, F == 15) :- fare(15, F).
test(fare_backwards, all(Km == [18])) :- fare(Km, 21).

:- end_tests(van).

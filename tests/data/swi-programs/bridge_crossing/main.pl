% Gets walkers over a bridge with one torch, pruning by coroutines.
party([A], Side, Rest) :- select(A, Side, Rest).
party([A,B], Side, Rest) :-
    select(A, Side, S1), select(B, S1, Rest), A < B.

cross(Near, Far, [over([A,B])|Moves]) :-
    party([A,B], Near, Near1),
    (   Near1 == []
    ->  Moves = []
    ;   party([C], [A,B|Far], Far1),
        Moves = [back([C])|More],
        cross([C|Near1], Far1, More)
    ).

within(Moves, Budget) :- freeze(Moves, spend(Moves, Budget)).

spend([], _).
spend([M|Ms], Budget) :-
    when(ground(M),
         ( arg(1, M, Who), max_list(Who, T),
           Left is Budget - T, Left >= 0,
           within(Ms, Left) )).

plan(Walkers, Budget, Moves) :- within(Moves, Budget), cross(Walkers, [], Moves).

fastest(Walkers, T) :- between(1, inf, T), plan(Walkers, T, _), !.

:- begin_tests(bridge).
test(pair, all(M == [[over([3,4])]])) :- plan([3,4], 4, M).
test(four, T == 15) :- fastest([1,2,5,8], T).
test(too_tight, fail) :- plan([1,2,5,8], 14, _).
test(two_ways, N == 2) :- aggregate_all(count, plan([1,2,5,8], 15, _), N).
test(other_start, all(P == [[1,3]])) :- dif(P, [1,2]), plan([1,2,3], 6, [over(P)|_]).
:- end_tests(bridge).

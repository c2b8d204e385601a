% Database updates: a sieve that retracts composites, and a counter.

:- dynamic(candidate/1).
:- dynamic(found/1).

main :-
    ( between(2, 150000, N), assertz(candidate(N)), fail ; true ),
    assertz(found(0)),
    ( between(2, 150000, P), candidate(P), count, strike(P, 150000), fail ; true ),
    found(Count), write(Count), nl.

count :- retract(found(N)), M is N + 1, assertz(found(M)), !.

strike(Prime, Limit) :- Last is Limit // Prime, between(Prime, Last, K), Multiple is K * Prime, retract(candidate(Multiple)), fail.
strike(_, _).

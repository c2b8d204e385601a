% Rules that are asserted, called once, and retracted.

:- dynamic(rule/2).

main :- count(60000, 0, Sum), write(Sum), nl.

count(0, Sum, Sum) :- !.
count(N, SoFar, Sum) :-
    assertz((rule(X, Y) :- weight(X, W), ( W > N -> Y is W - N ; Y is W + N ))),
    rule(N, Value), retract((rule(_, _) :- _)), !,
    More is SoFar + Value, M is N - 1, count(M, More, Sum).

weight(X, W) :- W is X * 7 mod 1000.

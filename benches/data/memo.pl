% Memo tables: binomials by two keys, and a search that remembers whole states.

:- dynamic(known/3).
:- dynamic(seen/1).

main :-
    binomial(600, 300, Binomial), ( visit(jugs(0, 0)), fail ; true ),
    findall(x, seen(_), States), length(States, Count), write(Binomial-Count), nl.

binomial(_, 0, 1) :- !.
binomial(N, N, 1) :- !.
binomial(N, K, B) :- known(N, K, B), !.
binomial(N, K, B) :-
    M is N - 1, J is K - 1, binomial(M, J, Left), binomial(M, K, Right),
    B is (Left + Right) mod 1000003, assertz(known(N, K, B)).

visit(State) :- \+ seen(State), assertz(seen(State)), pour(State, Next), visit(Next).

pour(jugs(_, B), jugs(A, B)) :- ( A = 0 ; A = 9973 ).
pour(jugs(A, _), jugs(A, B)) :- ( B = 0 ; B = 7919 ).
pour(jugs(A, B), jugs(C, D)) :- ( Moved is min(A, 7919 - B) ; Moved is -min(B, 9973 - A) ), C is A - Moved, D is B + Moved.

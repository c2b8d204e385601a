% A theorem prover: a sequent calculus for propositions, and model elimination with iterative deepening for clauses.

main :-
    pigeons(3, Pigeons), chain(9, Chain),
    ( between(1, 4, _), valid(Pigeons), valid(Chain), \+ valid(and(Chain, p(1))), fail ; true ),
    deepen(equal(times(b, times(inverse(b), c)), c), 0, Depth), write(Depth), nl.

valid(Formula) :- sequent([], [Formula], [], []).

% sequent(Left, Right, AtomsOnTheLeft, AtomsOnTheRight)
sequent([Formula|Left], Right, True, False) :- !, left(Formula, Left, Right, True, False).
sequent([], [Formula|Right], True, False) :- right(Formula, Right, True, False).

left(not(A), L, R, T, F) :- !, sequent(L, [A|R], T, F).
left(and(A, B), L, R, T, F) :- !, sequent([A, B|L], R, T, F).
left(or(A, B), L, R, T, F) :- !, sequent([A|L], R, T, F), sequent([B|L], R, T, F).
left(implies(A, B), L, R, T, F) :- !, sequent(L, [A|R], T, F), sequent([B|L], R, T, F).
left(iff(A, B), L, R, T, F) :- !, sequent([A, B|L], R, T, F), sequent(L, [A, B|R], T, F).
left(Atom, _, _, _, F) :- among(Atom, F), !.
left(Atom, L, R, T, F) :- sequent(L, R, [Atom|T], F).

right(not(A), R, T, F) :- !, sequent([A], R, T, F).
right(and(A, B), R, T, F) :- !, sequent([], [A|R], T, F), sequent([], [B|R], T, F).
right(or(A, B), R, T, F) :- !, sequent([], [A, B|R], T, F).
right(implies(A, B), R, T, F) :- !, sequent([A], [B|R], T, F).
right(iff(A, B), R, T, F) :- !, sequent([A], [B|R], T, F), sequent([B], [A|R], T, F).
right(Atom, _, T, _) :- among(Atom, T), !.
right(Atom, R, T, F) :- sequent([], R, T, [Atom|F]).

among(X, [X|_]).
among(X, [_|Xs]) :- among(X, Xs).

% If each of N + 1 pigeons has one of N holes, two of them share one.
pigeons(N, implies(Housed, Shared)) :-
    M is N + 1,
    findall(Some, (between(1, M, P), findall(in(P, H), between(1, N, H), Holes), join(Holes, or, Some)), Each),
    findall(and(in(P, H), in(Q, H)), (between(1, N, H), between(1, M, P), between(1, M, Q), P < Q), Pairs),
    join(Each, and, Housed), join(Pairs, or, Shared).

% Equivalence is associative and commutative.
chain(N, iff(Forward, Backward)) :-
    findall(p(I), between(1, N, I), Up), findall(p(J), (between(1, N, I), J is N + 1 - I), Down),
    join(Up, iff, Forward), join(Down, iff, Backward).

join([Last], _, Last) :- !.
join([First|Rest], Name, Whole) :- Whole =.. [Name, First, Others], join(Rest, Name, Others).

deepen(Goal, Limit, Limit) :- solve([Goal], [], Limit, _), !.
deepen(Goal, Limit, Depth) :- Deeper is Limit + 1, deepen(Goal, Deeper, Depth).

solve([], _, Left, Left).
solve([Goal|Goals], Path, Limit, Left) :-
    Limit > 0, \+ repeated(Goal, Path), Less is Limit - 1,
    axiom(Head, Body), unify_with_occurs_check(Head, Goal),
    solve(Body, [Goal|Path], Less, Rest), solve(Goals, Path, Rest, Left).

repeated(Goal, [Earlier|Path]) :- ( Goal == Earlier -> true ; repeated(Goal, Path) ).

axiom(equal(times(one, X), X), []).
axiom(equal(times(X, inverse(X)), one), []).
axiom(equal(times(times(X, Y), Z), times(X, times(Y, Z))), []).
axiom(equal(X, Y), [equal(Y, X)]).
axiom(equal(times(X, Z), times(Y, Z)), [equal(X, Y)]).
axiom(equal(times(Z, X), times(Z, Y)), [equal(X, Y)]).
axiom(equal(X, Z), [equal(X, Y), equal(Y, Z)]).

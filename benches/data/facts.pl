% Indexed facts: joins over a large table, by its first argument and by its second.

:- dynamic(link/2).

main :-
    ( between(0, 19999, N), between(1, 3, K), M is (N * 37 + K * K * 1009) mod 20000, assertz(link(N, M)), fail ; true ),
    findall(x, (link(A, B), link(B, C), link(C, D), link(D, E), E mod 100 =:= A mod 100), Walks),
    findall(x, (link(P, Q), link(R, Q), R < P), Pairs),
    length(Walks, Count), length(Pairs, Shared), write(Count-Shared), nl.

% Deterministic recursion that is not a loop: Fibonacci, Ackermann, and the length of a long list.

main :- fib(27, F), ackermann(2, 700, A), numbers(500000, List), count(List, N), write(F-A-N), nl.

fib(N, N) :- N < 2, !.
fib(N, F) :- A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.

ackermann(0, N, A) :- !, A is N + 1.
ackermann(M, 0, A) :- !, L is M - 1, ackermann(L, 1, A).
ackermann(M, N, A) :- K is N - 1, ackermann(M, K, B), L is M - 1, ackermann(L, B, A).

numbers(0, []) :- !.
numbers(N, [N|Rest]) :- M is N - 1, numbers(M, Rest).

count([], 0).
count([_|Rest], N) :- count(Rest, M), N is M + 1.

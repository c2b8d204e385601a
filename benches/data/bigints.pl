% Big integers: a factorial, a Fibonacci number, and digits of pi from a spigot.

main :-
    product(1, 12000, 1, Factorial), fibonacci(60000, 0, 1, Fibonacci), digits(1500, 1, 0, 1, 1, 3, 3, 0, Sum),
    Check is (Factorial + Fibonacci) mod 1000000007, write(Check-Sum), nl.

product(N, Last, SoFar, Product) :- ( N > Last -> Product = SoFar ; More is SoFar * N, M is N + 1, product(M, Last, More, Product) ).

fibonacci(0, A, _, A) :- !.
fibonacci(N, A, B, F) :- C is A + B, M is N - 1, fibonacci(M, B, C, F).

digits(0, _, _, _, _, _, _, Sum, Sum) :- !.
digits(Left, Q, R, T, K, N, L, SoFar, Sum) :-
    4 * Q + R - T < N * T, !,
    Q1 is 10 * Q, R1 is 10 * (R - N * T), N1 is 10 * (3 * Q + R) // T - 10 * N, More is SoFar + N, Fewer is Left - 1,
    digits(Fewer, Q1, R1, T, K, N1, L, More, Sum).
digits(Left, Q, R, T, K, _, L, SoFar, Sum) :-
    Q1 is Q * K, R1 is (2 * Q + R) * L, T1 is T * L, K1 is K + 1, N1 is (Q * (7 * K + 2) + R * L) // T1, L1 is L + 2,
    digits(Left, Q1, R1, T1, K1, N1, L1, SoFar, Sum).

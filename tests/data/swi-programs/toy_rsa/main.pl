% Textbook RSA on big integers, with text packed into a number.
egcd(A, 0, A, 1, 0) :- !.
egcd(A, B, G, X, Y) :-
    divmod(A, B, Q, R),
    egcd(B, R, G, Y1, X1),
    X = X1, Y is Y1 - Q*X1.

inverse(A, M, I) :-
    egcd(A, M, G, X, _),
    ( G =:= 1 -> I is X mod M ; domain_error(coprime_to(M), A) ).

keys(key(65537, N), key(D, N)) :-
    P is 2**61 - 1, Q is (1 << 89) - 1,
    N is P*Q,
    L is (P-1)*(Q-1) // gcd(P-1, Q-1),
    inverse(65537, L, D).

crypt(key(E, N), M, C) :- C is powm(M, E, N).

pack(Text, N) :- atom_codes(Text, Cs), foldl([C,A,B]>>(B is A << 8 \/ C), Cs, 0, N).

bytes(0) --> !.
bytes(N) --> { High is N >> 8, Low is N /\ 0xff }, bytes(High), [Low].

:- begin_tests(rsa).
test(inverse, I == 15) :- inverse(7, 26, I).
test(no_inverse, error(domain_error(_, 13))) :- inverse(13, 26, _).
test(hex, H == '4f4b') :- pack('OK', N), format(atom(H), '~16r', [N]).
test(bits, B =:= 150) :- keys(key(_, N), _), B is msb(N) + 1.
test(round_trip, T == 'lunch at noon') :-
    keys(Pub, Priv), pack('lunch at noon', M),
    crypt(Pub, M, C), crypt(Priv, C, M1),
    phrase(bytes(M1), Cs), atom_codes(T, Cs).
:- end_tests(rsa).

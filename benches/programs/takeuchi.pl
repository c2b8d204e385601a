% Integer arithmetic in a deep recursion that leaves choice points.

main :- ( between(1, 2, _), tak(24, 16, 8, _), fail ; tak(18, 12, 6, Value), write(Value), nl ).

tak(X, Y, Z, Z) :- X =< Y.
tak(X, Y, Z, Value) :-
    X > Y,
    X1 is X - 1, tak(X1, Y, Z, A),
    Y1 is Y - 1, tak(Y1, Z, X, B),
    Z1 is Z - 1, tak(Z1, X, Y, C),
    tak(A, B, C, Value).

% Output: terms and formatted lines.

main :- between(1, 40000, N), Square is N * N, writeq(row(N, 'A b', [x, Square|y], N + 1)), nl, format("~w has ~d~n", [N, Square]), fail.
main.

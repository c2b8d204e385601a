% findall/3 and the sorting built-ins, on numbers, pairs and structures.

main :- ( between(1, 2, _), run(_), fail ; run(Counts), write(Counts), nl ).

run([Numbers, Records, Key]) :-
    findall(X, (between(1, 60000, N), X is N * 7919 mod 10007), List),
    msort(List, Ordered), sort(Ordered, Set), length(Set, Numbers),
    findall(K-v(N), (between(1, 60000, N), K is N * 31 mod 5003), Pairs), keysort(Pairs, [Key-_|_]),
    findall(r(A, B), (between(1, 60000, N), A is N mod 97, B is N * 17 mod 389), All), sort(All, Distinct), length(Distinct, Records).

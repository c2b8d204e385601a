% An invoice, a multiplication table and numbers in several notations.

item('Widget', 12, 3.5).
item('Left-handed spanner', 1, 129.999).
item(nut, 1500, 0.015).

rule :- format("+~`-t~24|+~`-t~8++~`-t~12++~n").

invoice :-
    rule,
    format("|~t~w~t~24||~t~w~t~8+|~t~w~t~12+|~n", [item, qty, price]),
    rule,
    forall(item(Name, Qty, Each),
           ( Price is Qty * Each,
             format("| ~w~t~24||~t~D ~8+|~t~2f ~12+|~n", [Name, Qty, Price]) )),
    rule,
    aggregate_all(sum(Q*E), item(_, Q, E), Total),
    format("Total~`.t~1f~45|~n", [Total]).

times(N) :-
    forall(between(1, N, I),
           ( forall(between(1, N, J), (P is I*J, format("~t~d~4+", [P]))), nl )).

bases :-
    forall(member(N, [5, 64, 255]),
           format("~t~d~4| ~`0t~2r~9+ ~8r ~16r ~16R~n", [N, N, N, N, N])).

factorial(0, 1) :- !.
factorial(N, F) :- M is N - 1, factorial(M, G), F is N * G.

main :-
    invoice, times(5), bases,
    factorial(25, F), format("25! = ~D~n", [F]),
    Pi is pi, format("~e ~4e ~0f ~10f ~g~n", [Pi, 12345.678, 2.5, Pi, Pi]),
    format("~s and ~a, 100~~ ~i~q~n", ["codes", atoms, skipped, 'Quoted one']),
    format(atom(Time), "~`0t~d~2|:~`0t~d~3+", [7, 5]), writeq(Time), nl,
    format("~c~c~c~2n", [104, 105, 33]),
    format(user_output, "no newline~Nnewline~n~N", []),
    format("~w~30|~w~n", ['a heading that overflows its own column', next]),
    X is 10 / 4, Y is 7 mod -2, Z is truncate(sqrt(200)), format("~w ~w ~w~n", [X, Y, Z]).

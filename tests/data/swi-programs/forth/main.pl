% Evaluates a small subset of Forth, including user-defined words.
forth(Source, Stack) :-
    downcase_atom(Source, Lower),
    atomic_list_concat(Tokens, ' ', Lower),
    run(Tokens, [], [], Rev),
    reverse(Rev, Stack).

run([], _, S0, S) => S = S0.
run([:, Name|Ts], Defs, S0, S) =>
    once(append(Body, [;|Rest], Ts)),
    run(Rest, [def(Name, Body, Defs)|Defs], S0, S).
run([T|Ts], Defs, S0, S), memberchk(def(T, Body, Old), Defs) =>
    run(Body, Old, S0, S1), run(Ts, Defs, S1, S).
run([T|Ts], Defs, S0, S), atom_number(T, N) =>
    run(Ts, Defs, [N|S0], S).
run([T|Ts], Defs, S0, S) =>
    ( word(T, S0, S1) -> run(Ts, Defs, S1, S) ; throw(forth(cannot_run(T))) ).

word(dup, [A|S], [A,A|S]).
word(drop, [_|S], S).
word(swap, [A,B|S], [B,A|S]).
word(Op, [B,A|S], [C|S]) :-
    memberchk(Op-F, [(+)-(+), (-)-(-), (*)-(*), (/)-(div)]),
    Expr =.. [F, A, B],
    C is Expr.

:- begin_tests(forth).
test(arithmetic, S == [4]) :- forth('7 2 + 2 /', S).
test(shuffle, S == [2,1,1]) :- forth('1 2 SWAP dup', S).
test(define, S == [81]) :- forth(': sq dup * ; 3 sq sq', S).
test(redefine, S == [6]) :- forth(': n 5 ; : n n 1 + ; n', S).
test(underflow, throws(forth(cannot_run(drop)))) :- forth(drop, _).
test(divide_by_zero, error(evaluation_error(zero_divisor))) :- forth('1 0 /', _).
:- end_tests(forth).

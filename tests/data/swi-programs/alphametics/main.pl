% Solves letter-sum puzzles given as text, using finite-domain constraints.

:- use_module(library(clpfd)).

solve(Puzzle, Solution) :-
    model(Puzzle, Solution, Digits),
    labeling([ff], Digits).

model(Puzzle, Letters, Digits) :-
    split_string(Puzzle, "+=", " ", Words),
    maplist(string_chars, Words, Rows),
    append(Rows, All),
    sort(All, Keys),
    pairs_keys_values(Letters, Keys, Digits),
    Digits ins 0..9,
    all_different(Digits),
    maplist(word_value(Letters), Rows, Values),
    once(append(Addends, [Total], Values)),
    foldl([V, S0, S0+V]>>true, Addends, 0, Sum),
    Sum #= Total.

word_value(Letters, [C|Cs], Expr) :-
    memberchk(C-Lead, Letters),
    Lead #\= 0,
    polynomial([C|Cs], Letters, Expr).

polynomial([], _, 0).
polynomial([C|Cs], Letters, Weight*D + Expr) :-
    memberchk(C-D, Letters),
    length(Cs, N),
    Weight #= 10^N,
    polynomial(Cs, Letters, Expr).

spell(Puzzle, Solution, Text) :-
    string_chars(Puzzle, Chars),
    maplist(digit_for(Solution), Chars, Out),
    atomic_list_concat(Out, Text).

digit_for(Solution, C, D) :- ( memberchk(C-D, Solution) -> true ; D = C ).

:- begin_tests(alphametics).

test(tiny, all(S == [['B'-9, 'I'-1, 'L'-0]])) :-
    solve("I + BB = ILL", S).
test(go_out, [nondet, T == '21 + 81 = 102']) :-
    P = "TO + GO = OUT", solve(P, S), spell(P, S, T).
test(base_ball, all(T == ['7483 + 7455 = 14938'])) :-
    P = "BASE + BALL = GAMES", solve(P, S), spell(P, S, T).
test(several, N == 4) :-
    aggregate_all(count, solve("A + A = B", _), N).
test(distinct_letters, fail) :-
    solve("A = B", _).
test(leading_digit, Low == 1) :-
    model("AB + C = AD", ['A'-A|_], _),
    fd_inf(A, Low).

:- end_tests(alphametics).

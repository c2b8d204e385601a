% Solves skyscraper puzzles: Latin squares with clues on how many towers are visible.
:- use_module(library(clpfd)).

skyscrapers(clues(Left, Right, Top, Bottom), Rows) :-
    length(Left, N),
    latin(N, Rows),
    transpose(Rows, Cols),
    maplist(both_ends, Left, Right, Rows),
    maplist(both_ends, Top, Bottom, Cols),
    term_variables(Rows, Vars),
    labeling([ffc, bisect], Vars).

latin(N, Rows) :-
    length(Rows, N),
    maplist(same_length(Rows), Rows),
    append(Rows, Cells),
    Cells ins 1..N,
    maplist(all_distinct, Rows),
    transpose(Rows, Cols),
    maplist(all_distinct, Cols).

both_ends(Front, Back, Line) :-
    visible(Line, Front),
    reverse(Line, Enil),
    visible(Enil, Back).

visible(Line, Count) :-
    foldl(seen, Line, Flags, 0, _),
    sum(Flags, #=, Count).

seen(Height, Flag, Max0, Max) :-
    Flag #<==> Height #> Max0,
    Max #= max(Max0, Height).

:- begin_tests(skyscrapers).

test(count, N == 3) :-
    visible([2,1,3,5,4], N).
test(staircase, all(L == [[1,2,3,4]])) :-
    length(L, 4), L ins 1..4, visible(L, 4), label(L).
test(four_by_four, all(Rows == [[[1,2,3,4],[2,3,4,1],[3,4,1,2],[4,1,2,3]]])) :-
    skyscrapers(clues([4,3,2,1], [1,2,2,2], [4,3,2,1], [1,2,2,2]), Rows).
test(order_three, N == 12) :-
    aggregate_all(count, (latin(3, Rows), maplist(label, Rows)), N).
test(contradiction, fail) :-
    skyscrapers(clues([3,_,_], [3,_,_], [_,_,_], [_,_,_]), _).
test(pruning, Dom == 1\/3..4) :-
    latin(4, [[2,X|_]|_]),
    fd_dom(X, Dom).

:- end_tests(skyscrapers).

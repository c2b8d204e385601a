:- use_module(library(clpfd)).

bench(fd_queens) :- queens(30, Queens), labeling([ff], Queens), writeln(Queens).
bench(fd_sudoku) :- puzzle(Rows), sudoku(Rows), append(Rows, Cells), labeling([ff], Cells), writeln(Rows).
bench(fd_send_more) :- send_more(Digits), label(Digits), writeln(Digits).

queens(Size, Queens) :- length(Queens, Size), Queens ins 1..Size, all_apart(Queens).

all_apart([]).
all_apart([Queen|Others]) :- foldl(apart(Queen), Others, 1, _), all_apart(Others).

apart(Queen, Other, Distance, Further) :- Queen #\= Other, abs(Queen - Other) #\= Distance, Further is Distance + 1.

sudoku(Rows) :-
    append(Rows, Cells), Cells ins 1..9,
    transpose(Rows, Columns), boxes(Rows, Boxes), append([Rows, Columns, Boxes], Groups), maplist(all_distinct, Groups).

boxes([], []).
boxes([[], [], []|Rows], Boxes) :- boxes(Rows, Boxes).
boxes([[A, B, C|Top], [D, E, F|Middle], [G, H, I|Bottom]|Rows], [[A, B, C, D, E, F, G, H, I]|Boxes]) :-
    boxes([Top, Middle, Bottom|Rows], Boxes).

% Arto Inkala's puzzle of 2012.
puzzle([
    [8, _, _, _, _, _, _, _, _], [_, _, 3, 6, _, _, _, _, _], [_, 7, _, _, 9, _, 2, _, _],
    [_, 5, _, _, _, 7, _, _, _], [_, _, _, _, 4, 5, 7, _, _], [_, _, _, 1, _, _, _, 3, _],
    [_, _, 1, _, _, _, _, 6, 8], [_, _, 8, 5, _, _, _, 1, _], [_, 9, _, _, _, _, 4, _, _]
]).

send_more(Digits) :-
    Digits = [S, E, N, D, M, O, R, Y], Digits ins 0..9, all_different(Digits), S #> 0, M #> 0,
    1000*S + 100*E + 10*N + D + 1000*M + 100*O + 10*R + E #= 10000*M + 1000*O + 100*N + 10*E + Y.

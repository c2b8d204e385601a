% Plays noughts and crosses endgames perfectly by memoised negamax.

:- dynamic memo/3.

other(x, o).
other(o, x).

line(1,2,3). line(4,5,6). line(7,8,9).
line(1,4,7). line(2,5,8). line(3,6,9).
line(1,5,9). line(3,5,7).

board(Text, Board) :-
    atom_chars(Text, Chars),
    subtract(Chars, [/], Cells),
    compound_name_arguments(Board, b, Cells).

won(Board, P) :- line(I, J, K), arg(I, Board, P), arg(J, Board, P), arg(K, Board, P), !.

play(Board0, P, I, Board) :-
    arg(I, Board0, -),
    duplicate_term(Board0, Board),
    setarg(I, Board, P).

value(Board, P, V) :- memo(Board, P, V0), !, V = V0.
value(Board, P, V) :-
    flag(positions, N, N+1),
    (   other(P, Q), won(Board, Q)
    ->  V = -1
    ;   aggregate_all(max(S), outcome(Board, P, _, S), Max)
    ->  V = Max
    ;   V = 0
    ),
    assertz(memo(Board, P, V)).

outcome(Board0, P, I, Score) :-
    other(P, Q),
    play(Board0, P, I, Board),
    value(Board, Q, V),
    Score is -V.

best_moves(Text, P, Score-Moves) :-
    board(Text, Board),
    findall(S-Is, bagof(I, outcome(Board, P, I, S), Is), Groups),
    max_member(Score-Moves, Groups).

reset :- retractall(memo(_, _, _)), flag(positions, _, 0).

:- begin_tests(noughts, [setup(reset), cleanup(reset)]).
test(takes_the_win, R == 1-[3]) :- best_moves('xx-/oo-/---', x, R).
test(opposite_corners, R == 0-[2,4,6,8]) :- best_moves('x--/-o-/--x', o, R).
test(corner_opening, R == 0-[5]) :- best_moves('x--/---/---', o, R).
test(full_board, fail) :- best_moves('xox/xoo/oxx', o, _).
test(each_position_once, [setup(reset), Seen == Stored]) :-
    best_moves('xo-/-x-/---', o, _),
    flag(positions, Seen, Seen),
    predicate_property(memo(_, _, _), number_of_clauses(Stored)).
test(board_untouched, C == (-)) :- board('---/---/---', B), play(B, x, 5, _), arg(5, B, C).
:- end_tests(noughts).

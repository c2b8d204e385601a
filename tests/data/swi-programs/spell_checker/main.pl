% Suggests spellings by edit distance and sound, and fixes the words of a text stream.

known([bread, broad, board, beard, butter, better, batter, and, with, fresh]).

distance(A, B, D) :-
    atom_chars(A, As), atom_chars(B, Bs),
    length(Bs, N), numlist(0, N, Row0),
    foldl(next_row(Bs), As, Row0, Row),
    last(Row, D).

next_row(Bs, A, [Diag|Above], [First|Row]) :-
    First is Diag + 1,
    foldl(cell(A), Bs, Above, Row, Diag-First, _).

cell(A, B, Up, D, Diag-Left, Up-D) :-
    ( A == B -> Swap = Diag ; Swap is Diag + 1 ),
    D is min(Swap, min(Up, Left) + 1).

suggestion(Word, Max, Known) :-
    known(Words),
    order_by([asc(D), asc(Known)], (member(Known, Words), distance(Word, Known, D), D =< Max)).

skeleton(Word, Key) :-
    upcase_atom(Word, Upper),
    atom_chars(Upper, [First|Rest]),
    partition([C]>>sub_atom('AEIOUHWY', _, _, _, C), Rest, _, Consonants),
    clumped(Consonants, Runs),
    pairs_keys(Runs, Single),
    format(atom(Key), "~w~s~`0t~4|", [First, Single]).

correct(Text, Fixed) :-
    setup_call_cleanup(open_string(Text, In), with_output_to(string(Fixed), copy(In)), close(In)).

copy(In) :-
    repeat,
    read_string(In, " ,.\n", "", Sep, Word),
    ( Word \== "", suggestion(Word, 1, Best) -> write(Best) ; write(Word) ),
    ( Sep == -1 -> ! ; format("~c", [Sep]), fail ).

:- begin_tests(spelling).
test(distance, [forall(member(A/B/N, [flaw/lawn/2, ''/abc/3, same/same/0])), D == N]) :-
    distance(A, B, D).
test(ranked, all(W == [butter, batter, better])) :- suggestion(buttr, 2, W).
test(nothing_close, fail) :- suggestion(marmalade, 2, _).
test(sounds_alike, Ks == ['BRD0', 'BRD0', 'BTR0']) :- maplist(skeleton, [bread, board, butter], Ks).
test(sentence, S == "fresh bread, with butter.\n42") :- correct("frsh bread, wih buter.\n42", S).
test(empty, S == "") :- correct("", S).
test(transposition, true(D =:= 2)) :- distance(braed, bread, D).
:- end_tests(spelling).

% Atoms and text: making, measuring, searching and taking apart.

main :- findall(x, (between(1, 60000, N), label(N, Label), is_lucky(Label)), All), length(All, Count), write(Count), nl.

label(N, Label) :- number_codes(N, Digits), atom_codes(Number, Digits), atom_concat(item_, Number, Stem), atom_concat(Stem, '_of_many', Label).

is_lucky(Label) :-
    atom_length(Label, Length), Length > 3, atom_chars(Label, [First|Rest]), char_code(First, Code), Upper is Code - 32,
    char_code(Capital, Upper), atom_chars(Title, [Capital|Rest]),
    sub_atom(Title, Before, _, _, '7'), sub_atom(Title, Before, 2, _, Pair), Pair == '77'.

% All-solutions predicates, sorting and atoms: group generated words by their letters.

main :- ( between(1, 3, _), classes(_), fail ; classes(Count), write(Count), nl ).

classes(Count) :-
    findall(Key-Word, (word(Word), signature(Word, Key)), Pairs),
    setof(Key-Size, Words^(bagof(Word, among(Key-Word, Pairs), Words), length(Words, Size)), Classes),
    length(Classes, Count).

word(Word) :- syllable(A), syllable(B), syllable(C), syllable(D), atom_concat(A, B, Front), atom_concat(C, D, Back), atom_concat(Front, Back, Word).

syllable(S) :- among(S, [ka, ki, ko, ma, mi, mo, ra, ri, ro, ta, ti, to, na, ni]).

signature(Word, Key) :- atom_chars(Word, Letters), msort(Letters, Sorted), atom_chars(Key, Sorted).

among(Item, [Item|_]).
among(Item, [_|Rest]) :- among(Item, Rest).

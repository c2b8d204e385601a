% Word counts, palindromes, a cipher and other games with text.

text('The quick brown fox. The lazy dog, the Level civic noon; 42 dogs!').

words(Text, Words) :-
    downcase_atom(Text, Lower), atom_chars(Lower, Chars),
    exclude([C]>>char_type(C, punct), Chars, Kept),
    atom_chars(Clean, Kept),
    atomic_list_concat(Words, ' ', Clean).

palindrome(W) :- atom_chars(W, Cs), reverse(Cs, Cs).

capitalise(W, Cap) :-
    sub_atom(W, 0, 1, _, First), sub_atom(W, 1, _, 0, Rest),
    upcase_atom(First, Up), atom_concat(Up, Rest, Cap).

shift(N, C, D) :-
    (   code_type(C, lower) -> D is 0'a + (C - 0'a + N) mod 26
    ;   code_type(C, upper(_)) -> D is 0'A + (C - 0'A + N) mod 26
    ;   D = C
    ).

replace(Old, New, In, Out) :-
    atomic_list_concat(Parts, Old, In), atomic_list_concat(Parts, New, Out).

main :-
    text(T), words(T, Ws), writeq(Ws), nl,
    msort(Ws, Sorted), clumped(Sorted, Counts), sort(2, @>=, Counts, [Most|_]), writeq(Most), nl,
    include(palindrome, Ws, Ps), maplist(capitalise, Ps, Caps), writeq(Caps), nl,
    map_list_to_pairs(atom_length, Ws, Sized), keysort(Sized, BySize),
    pairs_values(BySize, Ordered), writeln(Ordered),
    convlist(atom_number, Ws, Numbers), writeq(Numbers), nl,
    atom_codes(T, Codes), maplist(shift(13), Codes, Secret), format("~s~n", [Secret]),
    replace(dog, cat, T, Cats), writeln(Cats),
    findall(B, sub_atom(T, B, _, _, he), Places), writeln(Places),
    term_to_atom(point(X, Y, X), 'point(1, 2.5, Z)'), writeln(X/Y),
    term_to_atom(f('A b', [1,2], 1+2), A), writeln(A),
    with_output_to(atom(Out), (write(a), tab(3), print('B'))), writeq(Out), nl,
    normalize_space(atom(Tidy), '  too   many  spaces '), writeq(Tidy), nl,
    char_type('7', digit(Weight)), name(N, "123"), Sum is N + Weight, writeln(Sum),
    split_string("one, two,three", ",", " ", Fields),
    forall(member(F, Fields), (string_length(F, L), format("~s/~d~n", [F, L]))).

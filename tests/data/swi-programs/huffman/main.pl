% Huffman coding of text using a priority queue.
:- use_module(library(heaps)).

frequencies(Text, Freqs) :-
    string_chars(Text, Cs), msort(Cs, Sorted), clumped(Sorted, Freqs).

tree(Text, Tree) :-
    frequencies(Text, Fs),
    findall(N-leaf(C), member(C-N, Fs), Leaves),
    list_to_heap(Leaves, H),
    combine(H, Tree).

combine(H, T) :- heap_size(H, 1), !, min_of_heap(H, _, T).
combine(H0, T) :-
    get_from_heap(H0, A, L, H1),
    get_from_heap(H1, B, R, H2),
    W is A + B,
    add_to_heap(H2, W, node(L, R), H3),
    combine(H3, T).

code(leaf(C), C) --> [].
code(node(L, _), C) --> [0], code(L, C).
code(node(_, R), C) --> [1], code(R, C).

encode(Tree, Text, Bits) :-
    string_chars(Text, Cs), once(foldl(code(Tree), Cs, Bits, [])).

symbols(T, [C|Cs]) --> code(T, C), !, symbols(T, Cs).
symbols(_, []) --> [].

:- begin_tests(huffman).
test(counts, F == [a-3, b-1, n-2]) :- frequencies("banana", F).
test(size, N == 21) :- tree("mississippi", T), encode(T, "mississippi", B), length(B, N).
test(round_trip, [forall(member(S, ["ab", "tea for two"])), true(Out == S)]) :-
    tree(S, T), encode(T, S, B), phrase(symbols(T, Cs), B), string_chars(Out, Cs).
test(foreign_letter, fail) :- tree("abc", T), encode(T, "z", _).
test(empty, fail) :- tree("", _).
:- end_tests(huffman).

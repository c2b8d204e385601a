% Builds Huffman codes with a heap, and encodes and decodes text with them.
:- use_module(library(heaps)).
:- use_module(library(rbtrees)).

frequencies(Text, Counts) :-
    string_chars(Text, Chars),
    rb_empty(Empty),
    foldl(count, Chars, Empty, Counts).

count(C, T0, T) :- ( rb_apply(T0, C, succ, T) -> true ; rb_insert(T0, C, 1, T) ).

% Priorities carry the smallest symbol, so that ties always break the same way.
tree(Text, Tree) :-
    frequencies(Text, Counts),
    empty_heap(H0),
    rb_fold([C-N, A, B]>>add_to_heap(A, N-C, leaf(C), B), Counts, H0, H),
    combine(H, Tree).

combine(H, Tree) :- heap_size(H, 1), !, min_of_heap(H, _, Tree).
combine(H0, Tree) :-
    get_from_heap(H0, N1-C1, L, H1),
    get_from_heap(H1, N2-C2, R, H2),
    N is N1 + N2,
    min_member(C, [C1, C2]),
    add_to_heap(H2, N-C, node(L, R), H),
    combine(H, Tree).

code(leaf(C), C) --> [].
code(node(L, R), C) --> "0", code(L, C) | "1", code(R, C).

encode(Tree, Text, Bits) :-
    string_chars(Text, Chars),
    once(foldl(code(Tree), Chars, Codes, [])),
    string_codes(Bits, Codes).

decode(Tree, Bits, Text) :-
    string_codes(Bits, Codes),
    once(phrase(symbols(Tree, Chars), Codes)),
    string_chars(Text, Chars).

symbols(_, []) --> [].
symbols(Tree, [C|Cs]) --> code(Tree, C), symbols(Tree, Cs).

:- begin_tests(huffman).
test(counts, Ps == [a-3, b-1, n-2]) :- frequencies(banana, T), rb_visit(T, Ps).
test(codes, all(C-A == [a-'0', b-'10', n-'11'])) :-
    tree(banana, T), phrase(code(T, C), Cs), atom_codes(A, Cs).
test(length, N == 23) :- S = "abracadabra", tree(S, T), encode(T, S, B), string_length(B, N).
test(round_trip, [forall(member(S, ["to and fro", "größer → kleiner"])), Back == S]) :-
    tree(S, T), encode(T, S, B), decode(T, B, Back).
test(truncated, fail) :- tree(banana, T), decode(T, "01", _).
test(no_text, fail) :- tree("", _).
:- end_tests(huffman).

% Data structures: a search tree of our own, and the library's balanced one.

:- use_module(library(assoc)).

main :-
    fill(60000, leaf, Tree), size(Tree, Size),
    empty_assoc(Empty), count(30000, Empty, Counts), assoc_to_keys(Counts, Keys), length(Keys, Length), write(Size-Length), nl.

fill(0, Tree, Tree) :- !.
fill(N, Tree, Full) :- Key is N * N * 7919 mod 100003, insert(Tree, Key, Larger), M is N - 1, fill(M, Larger, Full).

insert(leaf, Key, node(leaf, Key, leaf)).
insert(node(Left, Own, Right), Key, Tree) :- compare(Order, Key, Own), insert(Order, Key, Left, Own, Right, Tree).

insert(=, _, Left, Own, Right, node(Left, Own, Right)).
insert(<, Key, Left, Own, Right, node(New, Own, Right)) :- insert(Left, Key, New).
insert(>, Key, Left, Own, Right, node(Left, Own, New)) :- insert(Right, Key, New).

size(leaf, 0).
size(node(Left, _, Right), Size) :- size(Left, A), size(Right, B), Size is A + B + 1.

count(0, Counts, Counts) :- !.
count(N, Counts, All) :-
    Key is N * 7919 mod 5003, ( get_assoc(Key, Counts, Old) -> New is Old + 1 ; New = 1 ),
    put_assoc(Key, Counts, New, More), M is N - 1, count(M, More, All).

:- module(listut, [
    sum_list/2 as sumlist, select/4, same_length/2, reverse/2 as rev, sort/2 as remove_dups, permutation/2 as perm, numlist/3, nth0/3,
    nth0/4, nth1/3, nth1/4, nextto/3, last_of/2 as last, delete/3, nmember/3, correspond/4
]).

last_of(Last, List) :- last(List, Last).

nmember(Item, List, Index) :- nth1(Index, List, Item).

correspond(X, Xs, Ys, Y) :- pairs_keys_values(Pairs, Xs, Ys), memberchk(X-Y, Pairs).

:- module(lists, [
    append/2, append/5, select/3, select/4, selectchk/3, selectchk/4, correspond/4, delete/3, delete/4, is_list/1, keys_and_values/3,
    last/2, last/3, nextto/3, nth0/3, nth0/4, nth1/3, nth1/4, one_longer/2, permutation/2, permutation/2 as perm, perm2/4,
    proper_length/2, sort/2 as remove_dups, reverse/2, reverse/2 as rev, same_length/2, same_length/3, shorter_list/2,
    subseq/3, subseq0/2, subseq1/2, sum_list/2 as sumlist, transposed/2 as transpose, append_length/3, append_length/4,
    prefix_length/3, proper_prefix_length/3, suffix_length/3, proper_suffix_length/3, rotate_list/2, rotate_list/3,
    sublist/3, sublist/4, sublist/5, cons/3, head/2, tail/2, prefix/2, proper_prefix/2, suffix/2, proper_suffix/2, segment/2,
    proper_segment/2, cumlist/4, cumlist/5, maplist/2, maplist/3, maplist/4, map_product/4, foldl/4 as scanlist, foldl/5 as scanlist,
    foldl/6 as scanlist, some/2, some/3, some/4, somechk/2, somechk/3, somechk/4, convlist/3, exclude/3, exclude/4, exclude/5,
    include/3, include/4, include/5, split/5 as partition, ordered/1, ordered/2, max_member/2, max_member/3, min_member/2, min_member/3,
    select_min/3, select_min/4, select_max/3, select_max/4, clumps/2, keyclumps/2, clumped/2, group_pairs_by_key/2 as keyclumped
]).
:- use_module(support).
:- meta_predicate cumlist(3, ?, ?, ?), cumlist(4, ?, ?, ?, ?), map_product(3, ?, ?, ?), some(1, ?), some(2, ?, ?), some(3, ?, ?, ?),
    somechk(1, ?), somechk(2, ?, ?), somechk(3, ?, ?, ?), exclude(2, ?, ?, ?), exclude(3, ?, ?, ?, ?), include(2, ?, ?, ?),
    include(3, ?, ?, ?, ?), split(2, ?, ?, ?, ?), ordered(2, ?), select_min(2, ?, ?, ?), select_max(2, ?, ?, ?).

append([], Tail, Tail, Other, Other).
append([Item|Prefix], Tail, [Item|List], OtherTail, [Item|Other]) :- append(Prefix, Tail, List, OtherTail, Other).

correspond(X, [X|_], [Y|_], Y).
correspond(X, [_|Xs], [_|Ys], Y) :- correspond(X, Xs, Ys, Y).

delete(List, Item, Count, Rest) :-
    (   Count > 0, List = [First|Others]
    ->  (   First \= Item -> Rest = [First|Kept], delete(Others, Item, Count, Kept)
        ;   Fewer is Count - 1, delete(Others, Item, Fewer, Rest)
        )
    ;   Rest = List
    ).

keys_and_values(Pairs, Keys, Values) :- pairs_keys_values(Pairs, Keys, Values).

last(Front, Last, List) :- append(Front, [Last], List).

one_longer([_|Rest], Shorter) :- same_length(Rest, Shorter).

perm2(X, Y, X, Y).
perm2(X, Y, Y, X).

same_length(Left, Right, Length) :-
    (   nonvar(Length) -> length(Left, Length), length(Right, Length) ; same_length(Left, Right), length(Left, Length) ).

shorter_list([], [_|_]).
shorter_list([_|Short], [_|Long]) :- shorter_list(Short, Long).

subseq(Whole, Kept, Left) :- subsequence(Whole, Left, Kept).

subseq0(List, List).
subseq0(List, Part) :- subseq1(List, Part).

subseq1([_|Items], Part) :- subseq0(Items, Part).
subseq1([Item|Items], [Item|Part]) :- subseq1(Items, Part).

append_length(Suffix, List, Length) :- append_length(_, Suffix, List, Length).
append_length(Prefix, Suffix, List, Length) :-
    (   nonvar(Length) -> Length >= 0, length(Prefix, Length), append(Prefix, Suffix, List)
    ;   append(Prefix, Suffix, List), length(Prefix, Length)
    ).

prefix_length(List, Prefix, Length) :- append_length(Prefix, _, List, Length).
proper_prefix_length(List, Prefix, Length) :- append_length(Prefix, [_|_], List, Length).

suffix_length(List, Suffix, Length) :-
    (   nonvar(Length) -> length(List, All), Before is All - Length, append_length(Suffix, List, Before)
    ;   suffix(List, Suffix), length(Suffix, Length)
    ).
proper_suffix_length([_|List], Suffix, Length) :- suffix_length(List, Suffix, Length).

rotate_list(List, Rotated) :- rotate_list(1, List, Rotated).
rotate_list(Amount, List, Rotated) :-
    same_length(List, Rotated, Length), !, Shift is Amount mod max(Length, 1),
    append_length(Front, Back, List, Shift), append(Back, Front, Rotated).

sublist(Whole, Part, Before) :- sublist(Whole, Part, Before, _).
sublist(Whole, Part, Before, Length) :- append_length(Rest, Whole, Before), append_length(Part, _, Rest, Length).
sublist(Whole, Part, Before, Length, After) :- append_length(Rest, Whole, Before), append_length(Part, End, Rest, Length), length(End, After).

cons(Head, Tail, [Head|Tail]).
head([Head|_], Head).
tail([_|Tail], Tail).

prefix(List, Prefix) :- append(Prefix, _, List).
proper_prefix(List, Prefix) :- append(Prefix, [_|_], List).
suffix(List, Suffix) :- append(_, Suffix, List).
proper_suffix([_|List], Suffix) :- suffix(List, Suffix).

segment(List, Segment) :- suffix(List, Suffix), prefix(Suffix, Segment).
proper_segment(List, Segment) :- proper_prefix(List, Segment) ; List = [_|Rest], segment(Rest, Segment).

cumlist(Goal, List, Start, Results) :- scanl(Goal, List, Start, [_|Results]).
cumlist(Goal, List, Other, Start, Results) :- scanl(Goal, List, Other, Start, [_|Results]).

map_product(Goal, Firsts, Seconds, Results) :- maplist(row(Goal, Seconds), Firsts, Rows), append(Rows, Results).

row(Goal, Seconds, First, Row) :- maplist(call(Goal, First), Seconds, Row).

some(Goal, Xs) :- member(X, Xs), call(Goal, X).
some(Goal, [X|Xs], [Y|Ys]) :- call(Goal, X, Y) ; some(Goal, Xs, Ys).
some(Goal, [X|Xs], [Y|Ys], [Z|Zs]) :- call(Goal, X, Y, Z) ; some(Goal, Xs, Ys, Zs).

somechk(Goal, Xs) :- once(some(Goal, Xs)).
somechk(Goal, Xs, Ys) :- once(some(Goal, Xs, Ys)).
somechk(Goal, Xs, Ys, Zs) :- once(some(Goal, Xs, Ys, Zs)).

include(Goal, Xs, Ys, Kept) :- foldl(kept(true, Goal), Xs, Ys, Kept, []).
exclude(Goal, Xs, Ys, Kept) :- foldl(kept(false, Goal), Xs, Ys, Kept, []).
include(Goal, Xs, Ys, Zs, Kept) :- pairs_keys_values(Pairs, Ys, Zs), include(of_pair(Goal), Xs, Pairs, Kept).
exclude(Goal, Xs, Ys, Zs, Kept) :- pairs_keys_values(Pairs, Ys, Zs), exclude(of_pair(Goal), Xs, Pairs, Kept).

kept(Wanted, Goal, X, Y, List, Tail) :-
    ( call(Goal, X, Y) -> Holds = true ; Holds = false ), ( Holds == Wanted -> List = [X|Tail] ; List = Tail ).

of_pair(Goal, X, Y-Z) :- call(Goal, X, Y, Z).

split(_, [], [], [], []).
split(Goal, [Item|Items], Less, Equal, Greater) :-
    call(Goal, Item, Order),
    (   Order == (<) -> Less = [Item|Rest], split(Goal, Items, Rest, Equal, Greater)
    ;   Order == (=) -> Equal = [Item|Rest], split(Goal, Items, Less, Rest, Greater)
    ;   Greater = [Item|Rest], split(Goal, Items, Less, Equal, Rest)
    ).

ordered(List) :- ordered(@=<, List).
ordered(Order, List) :- ( List = [First, Second|Rest] -> call(Order, First, Second), ordered(Order, [Second|Rest]) ; true ).

select_min(Least, List, Rest) :- select_min(@=<, Least, List, Rest).
select_max(Greatest, List, Rest) :- select_max(@=<, Greatest, List, Rest).
select_min(Order, Least, List, Rest) :- min_member(Order, Found, List), taken(Found, List, Least, Rest).
select_max(Order, Greatest, List, Rest) :- max_member(Order, Found, List), taken(Found, List, Greatest, Rest).

taken(Found, List, Item, Rest) :- select(Own, List, Others), Own == Found, !, Item-Rest = Found-Others.

clumps(Items, Clumps) :- pairs_keys_values(Pairs, Items, Items), clumps_by_key(Pairs, Clumps).
keyclumps(Pairs, Clumps) :- pairs_keys(Pairs, Keys), pairs_keys_values(Keyed, Keys, Pairs), clumps_by_key(Keyed, Clumps).

clumps_by_key(Pairs, Clumps) :- group_pairs_by_key(Pairs, Groups), pairs_values(Groups, Clumps).

:- module(apply, [
    maplist/2, maplist/3, maplist/4, maplist/5, foldl/4, foldl/5, foldl/6, foldl/7, scanl/4, scanl/5, scanl/6, scanl/7,
    include/3, exclude/3, partition/4, partition/5, convlist/3, predsort/3, apply/2
]).

:- meta_predicate
    maplist(1, ?), maplist(2, ?, ?), maplist(3, ?, ?, ?), maplist(4, ?, ?, ?, ?),
    foldl(3, +, +, -), foldl(4, +, +, +, -), foldl(5, +, +, +, +, -), foldl(6, +, +, +, +, +, -),
    scanl(3, +, +, -), scanl(4, +, +, +, -), scanl(5, +, +, +, +, -), scanl(6, +, +, +, +, +, -),
    include(1, +, -), exclude(1, +, -), partition(1, +, -, -), partition(2, +, -, -, -), convlist(2, +, -),
    predsort(3, +, -), apply(:, +).

% The helpers take the list first, where indexing finds it at once.

maplist(Goal, As) :- map(As, Goal).
maplist(Goal, As, Bs) :- map(As, Bs, Goal).
maplist(Goal, As, Bs, Cs) :- map(As, Bs, Cs, Goal).
maplist(Goal, As, Bs, Cs, Ds) :- map(As, Bs, Cs, Ds, Goal).

map([], _).
map([A|As], Goal) :- call(Goal, A), map(As, Goal).

map([], [], _).
map([A|As], [B|Bs], Goal) :- call(Goal, A, B), map(As, Bs, Goal).

map([], [], [], _).
map([A|As], [B|Bs], [C|Cs], Goal) :- call(Goal, A, B, C), map(As, Bs, Cs, Goal).

map([], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :- call(Goal, A, B, C, D), map(As, Bs, Cs, Ds, Goal).

foldl(Goal, As, Start, End) :- fold(As, Goal, Start, End).
foldl(Goal, As, Bs, Start, End) :- fold(As, Bs, Goal, Start, End).
foldl(Goal, As, Bs, Cs, Start, End) :- fold(As, Bs, Cs, Goal, Start, End).
foldl(Goal, As, Bs, Cs, Ds, Start, End) :- fold(As, Bs, Cs, Ds, Goal, Start, End).

fold([], _, End, End).
fold([A|As], Goal, Now, End) :- call(Goal, A, Now, Next), fold(As, Goal, Next, End).

fold([], [], _, End, End).
fold([A|As], [B|Bs], Goal, Now, End) :- call(Goal, A, B, Now, Next), fold(As, Bs, Goal, Next, End).

fold([], [], [], _, End, End).
fold([A|As], [B|Bs], [C|Cs], Goal, Now, End) :-
    call(Goal, A, B, C, Now, Next), fold(As, Bs, Cs, Goal, Next, End).

fold([], [], [], [], _, End, End).
fold([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, Now, End) :-
    call(Goal, A, B, C, D, Now, Next), fold(As, Bs, Cs, Ds, Goal, Next, End).

scanl(Goal, As, Start, [Start|Values]) :- scan(As, Goal, Start, Values).
scanl(Goal, As, Bs, Start, [Start|Values]) :- scan(As, Bs, Goal, Start, Values).
scanl(Goal, As, Bs, Cs, Start, [Start|Values]) :- scan(As, Bs, Cs, Goal, Start, Values).
scanl(Goal, As, Bs, Cs, Ds, Start, [Start|Values]) :- scan(As, Bs, Cs, Ds, Goal, Start, Values).

scan([], _, _, []).
scan([A|As], Goal, Now, [Next|Values]) :- call(Goal, A, Now, Next), scan(As, Goal, Next, Values).

scan([], [], _, _, []).
scan([A|As], [B|Bs], Goal, Now, [Next|Values]) :- call(Goal, A, B, Now, Next), scan(As, Bs, Goal, Next, Values).

scan([], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], Goal, Now, [Next|Values]) :-
    call(Goal, A, B, C, Now, Next), scan(As, Bs, Cs, Goal, Next, Values).

scan([], [], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, Now, [Next|Values]) :-
    call(Goal, A, B, C, D, Now, Next), scan(As, Bs, Cs, Ds, Goal, Next, Values).

include(Test, List, Passed) :- sift(List, Test, Passed, _).
exclude(Test, List, Failed) :- sift(List, Test, _, Failed).
partition(Test, List, Passed, Failed) :- sift(List, Test, Passed, Failed).

sift([], _, [], []).
sift([Item|Rest], Test, Passed, Failed) :-
    (   call(Test, Item) -> Passed = [Item|More], sift(Rest, Test, More, Failed)
    ;   Failed = [Item|More], sift(Rest, Test, Passed, More)
    ).

partition(Compare, List, Less, Equal, Greater) :- deal(List, Compare, Less, Equal, Greater).

deal([], _, [], [], []).
deal([Item|Rest], Compare, Less, Equal, Greater) :-
    call(Compare, Item, Order),
    (   Order == (<) -> Less = [Item|More], deal(Rest, Compare, More, Equal, Greater)
    ;   Order == (=) -> Equal = [Item|More], deal(Rest, Compare, Less, More, Greater)
    ;   Order == (>) -> Greater = [Item|More], deal(Rest, Compare, Less, Equal, More)
    ;   checked_libraries, check(oneof([<, =, >]), Order, partition(Compare, [Item|Rest], Less, Equal, Greater), 1)
    ).

convlist(Goal, As, Bs) :- convert(As, Goal, Bs).

convert([], _, []).
convert([A|As], Goal, Converted) :-
    (   call(Goal, A, B) -> Converted = [B|Bs] ; Converted = Bs ),
    convert(As, Goal, Bs).

% A merge sort from the bottom up. Of two items that compare equal, the later is dropped.
predsort(Compare, List, Sorted) :- singleton_runs(List, Runs), merge_all(Runs, Compare, All), Sorted = All.

singleton_runs([], []).
singleton_runs([Item|Rest], [[Item]|Runs]) :- singleton_runs(Rest, Runs).

merge_all([], _, []).
merge_all([Run|Runs], Compare, Sorted) :-
    (   Runs == [] -> Sorted = Run
    ;   merge_neighbours([Run|Runs], Compare, Fewer), merge_all(Fewer, Compare, Sorted)
    ).

merge_neighbours(Runs, Compare, Fewer) :-
    (   Runs = [Left, Right|Rest]
    ->  merge_runs(Left, Right, Compare, Both), Fewer = [Both|Others], merge_neighbours(Rest, Compare, Others)
    ;   Fewer = Runs
    ).

merge_runs([], Right, _, Right).
merge_runs([L|Ls], Right, Compare, Merged) :-
    (   Right = [R|Rs]
    ->  once(call(Compare, Order, L, R)),
        (   Order == (<) -> Merged = [L|More], merge_runs(Ls, Right, Compare, More)
        ;   Order == (>) -> Merged = [R|More], merge_runs([L|Ls], Rs, Compare, More)
        ;   Order == (=) -> merge_runs([L|Ls], Rs, Compare, Merged)
        )
    ;   Merged = [L|Ls]
    ).

apply(Closure, Extra) :- Goal =.. [call, Closure|Extra], call(Goal).

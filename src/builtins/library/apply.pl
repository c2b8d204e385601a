:- module(apply, [
    maplist/2, maplist/3, maplist/4, maplist/5, foldl/4, foldl/5, foldl/6, include/3, exclude/3,
    partition/4, partition/5, convlist/3, predsort/3, apply/2, scanl/4,
    (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7
]).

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

fold([], _, End, End).
fold([A|As], Goal, Now, End) :- call(Goal, A, Now, Next), fold(As, Goal, Next, End).

fold([], [], _, End, End).
fold([A|As], [B|Bs], Goal, Now, End) :- call(Goal, A, B, Now, Next), fold(As, Bs, Goal, Next, End).

fold([], [], [], _, End, End).
fold([A|As], [B|Bs], [C|Cs], Goal, Now, End) :-
    call(Goal, A, B, C, Now, Next), fold(As, Bs, Cs, Goal, Next, End).

scanl(Goal, Items, Start, [Start|Values]) :- scan(Items, Goal, Start, Values).

scan([], _, _, []).
scan([Item|Items], Goal, Now, [Next|Values]) :- call(Goal, Item, Now, Next), scan(Items, Goal, Next, Values).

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

% Parameters>>Body is a lambda. Each call works on a copy, apart from the variables in Free/Parameters.
'>>'(Parameters, Body) :- lambda(Parameters, Body, []).
'>>'(Parameters, Body, A) :- lambda(Parameters, Body, [A]).
'>>'(Parameters, Body, A, B) :- lambda(Parameters, Body, [A, B]).
'>>'(Parameters, Body, A, B, C) :- lambda(Parameters, Body, [A, B, C]).
'>>'(Parameters, Body, A, B, C, D) :- lambda(Parameters, Body, [A, B, C, D]).
'>>'(Parameters, Body, A, B, C, D, E) :- lambda(Parameters, Body, [A, B, C, D, E]).

lambda(Head, Body, Arguments) :-
    (   nonvar(Head), Head = Free/Parameters -> true ; Parameters = Head ),
    copy_term(Free-Parameters-Body, Free-Formals-Instance),
    (   pass(Formals, Arguments, Extra) -> ( Extra == [] -> call(Instance) ; apply(Instance, Extra) )
    ;   \+ ( is_list(Formals), same_length(Formals, Taken), prefix(Taken, Arguments) ),
        Call =.. [>>, Head, Body|Arguments], fault(Call, 1, domain_error(lambda_parameters, Head>>Body))
    ).

pass([], Extra, Extra).
pass([Same|Formals], [Same|Arguments], Extra) :- pass(Formals, Arguments, Extra).

:- module(lists, [
    append/2, append/3, member/2, reverse/2, nth0/3, nth1/3, nth0/4, nth1/4, last/2, nextto/3,
    prefix/2, same_length/2, select/3, select/4, selectchk/3, permutation/2, delete/3, subtract/3,
    intersection/3, union/3, subset/2, list_to_set/2, is_set/1, flatten/2, clumped/2, numlist/3,
    sum_list/2, sumlist/2, max_list/2, min_list/2, max_member/2, min_member/2, max_member/3,
    min_member/3, selectchk/4, proper_length/2, nth/3, suffix/2, remove_duplicates/2
]).

:- meta_predicate max_member(2, -, +), min_member(2, -, +).

append([], Back, Back).
append([Item|Front], Back, [Item|Whole]) :- append(Front, Back, Whole).

append(Lists, Whole) :- ( is_list(Lists) -> join(Lists, Whole) ; check(list, Lists, append(Lists, Whole), 1) ).

join([], []).
join([List|Lists], Whole) :- append(List, Rest, Whole), join(Lists, Rest).

% Looking one element ahead leaves no choice point at the last.
member(Item, [First|Rest]) :- member_of(Rest, First, Item).

member_of(_, Item, Item).
member_of([Next|Rest], _, Item) :- member_of(Rest, Next, Item).

reverse(List, Reversed) :-
    (   var(Reversed) -> true ; same_length(List, Reversed) ),
    reverse_onto(List, [], Reversed).

reverse_onto([], Done, Done).
reverse_onto([Item|Rest], Done, Reversed) :- reverse_onto(Rest, [Item|Done], Reversed).

nth0(Index, List, Item) :- nth(Index, 0, List, Item, nth0(Index, List, Item)).
nth1(Index, List, Item) :- nth(Index, 1, List, Item, nth1(Index, List, Item)).
nth(Index, List, Item) :- nth(Index, 1, List, Item, nth(Index, List, Item)).

nth(Index, Base, List, Item, Goal) :-
    (   integer(Index) -> Skip is Index - Base, Skip >= 0, item_after(Skip, List, Item)
    ;   var(Index) -> List = [First|Rest], numbered(Rest, First, Base, Item, Index)
    ;   fault(Goal, 1, type_error(integer, Index))
    ).

item_after(Skip, [First|Rest], Item) :-
    (   Skip =:= 0 -> Item = First ; Fewer is Skip - 1, item_after(Fewer, Rest, Item) ).

numbered(_, Item, Index, Item, Index).
numbered([Next|Rest], _, Here, Item, Index) :- There is Here + 1, numbered(Rest, Next, There, Item, Index).

nth0(Index, List, Item, Rest) :- nth_rest(Index, 0, List, Item, Rest, nth0(Index, List, Item, Rest)).
nth1(Index, List, Item, Rest) :- nth_rest(Index, 1, List, Item, Rest, nth1(Index, List, Item, Rest)).

nth_rest(Index, Base, List, Item, Rest, Goal) :-
    (   integer(Index), Index >= Base -> Skip is Index - Base, length(Front, Skip), around(Front, Item, List, Rest)
    ;   var(Index) -> around(Front, Item, List, Rest), length(Front, Skip), Index is Skip + Base
    ;   checked_libraries -> index_type(Base, Type), fault(Goal, 1, type_error(Type, Index))
    ;   \+ integer(Index), fault(Goal, 1, type_error(integer, Index))
    ).

index_type(0, nonneg).
index_type(1, positive_integer).

around([], Item, [Item|Back], Back).
around([Other|Front], Item, [Other|With], [Other|Without]) :- around(Front, Item, With, Without).

last([First|Rest], Last) :- last_of(Rest, First, Last).

last_of([], Last, Last).
last_of([Next|Rest], _, Last) :- last_of(Rest, Next, Last).

nextto(Left, Right, List) :- append(_, [Left, Right|_], List).

prefix(Front, Whole) :- append(Front, _, Whole).
suffix(Back, Whole) :- append(_, Back, Whole).

proper_length(List, Length) :- is_list(List), length(List, Length).

same_length([], []).
same_length([_|These], [_|Those]) :- same_length(These, Those).

select(Item, [First|Rest], Others) :- select_from(Rest, First, Item, Others).

select_from(Rest, Item, Item, Rest).
select_from([Next|Rest], Kept, Item, [Kept|Others]) :- select_from(Rest, Next, Item, Others).

select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [Kept|Olds], New, [Kept|News]) :- select(Old, Olds, New, News).

selectchk(Item, List, Others) :- select(Item, List, Found), !, Others = Found.

selectchk(Old, Olds, New, News) :-
    (   checked_libraries -> Found = News ; true ),
    select(Old, Olds, New, Found), !, News = Found.

permutation(List, Shuffled) :-
    (   \+ is_partial_list(List), checked_libraries -> check(list, List, permutation(List, Shuffled), 1)
    ;   \+ is_partial_list(Shuffled), checked_libraries -> check(list, Shuffled, permutation(List, Shuffled), 2)
    ;   same_length(List, Shuffled), pick_all(Shuffled, List)
    ).

pick_all([], []).
pick_all([Item|Items], From) :- select(Item, From, Left), pick_all(Items, Left).

delete([], _, []).
delete([Item|Rest], Unwanted, Kept) :-
    (   Item \= Unwanted -> Kept = [Item|Others] ; Kept = Others ),
    delete(Rest, Unwanted, Others).

% SWI-Prolog defines the predicates that start with this test by rules that match only a proper list.
unmatched(List) :- \+ is_list(List), checked_libraries.

no_rule(Goal, ArgNo) :- fault(Goal, ArgNo, existence_error(matching_rule, lists:Goal)).

subtract(List, Unwanted, Kept) :-
    (   unmatched(List) -> no_rule(subtract(List, Unwanted, Kept), 1) ; outside(List, Unwanted, Kept) ).

outside([], _, []).
outside([Item|Rest], Unwanted, Kept) :-
    (   memberchk(Item, Unwanted) -> Kept = Others ; Kept = [Item|Others] ),
    outside(Rest, Unwanted, Others).

intersection(List, Wanted, Kept) :-
    (   unmatched(List) -> no_rule(intersection(List, Wanted, Kept), 1) ; inside(List, Wanted, Kept) ).

inside([], _, []).
inside([Item|Rest], Wanted, Kept) :-
    (   memberchk(Item, Wanted) -> Kept = [Item|Others] ; Kept = Others ),
    inside(Rest, Wanted, Others).

union(These, Those, All) :-
    (   unmatched(These) -> no_rule(union(These, Those, All), 1)
    ;   outside(These, Those, Extra), append(Extra, Those, All)
    ).

subset(List, Set) :- ( unmatched(List) -> no_rule(subset(List, Set), 1) ; all_inside(List, Set) ).

all_inside([], _).
all_inside([Item|Rest], Set) :- memberchk(Item, Set), all_inside(Rest, Set).

% Sorting on the item keeps its first position; sorting on the position puts it back there.
list_to_set(List, Set) :-
    (   is_list(List)
    ->  positions(List, 1, Placed), sort(1, @<, Placed, Distinct), sort(2, @<, Distinct, InOrder),
        pairs_keys(InOrder, Set)
    ;   check(list, List, list_to_set(List, Set), 1)
    ).

remove_duplicates(List, Set) :- list_to_set(List, Set).

positions([], _, []).
positions([Item|Rest], Here, [Item-Here|Placed]) :- There is Here + 1, positions(Rest, There, Placed).

is_set(List) :- is_list(List), sort(List, Set), same_length(List, Set).

flatten(Nested, Flat) :- leaves(Nested, Leaves, []), Flat = Leaves.

leaves(Tree, Leaves, Rest) :-
    (   Tree == [] -> Leaves = Rest
    ;   nonvar(Tree), Tree = [Left|Right] -> leaves(Left, Leaves, Middle), leaves(Right, Middle, Rest)
    ;   Leaves = [Tree|Rest]
    ).

clumped([], []).
clumped([Item|Rest], [Item-Count|Runs]) :- run(Rest, Item, 1, Count, After), clumped(After, Runs).

run(List, Item, Seen, Count, After) :-
    (   List = [Next|Rest], Next == Item -> More is Seen + 1, run(Rest, Item, More, Count, After)
    ;   Count = Seen, After = List
    ).

numlist(Low, High, List) :-
    (   \+ integer(Low) -> check(integer, Low, numlist(Low, High, List), 1)
    ;   \+ integer(High) -> check(integer, High, numlist(Low, High, List), 2)
    ;   Low =< High, count_up(Low, High, List)
    ).

count_up(Low, High, [Low|Rest]) :-
    (   Low =:= High -> Rest = [] ; Next is Low + 1, count_up(Next, High, Rest) ).

sum_list(Numbers, Sum) :-
    (   ( is_list(Numbers) ; \+ checked_libraries ) -> add_up(Numbers, 0, Sum) ; no_rule(sum_list(Numbers, Sum), 1) ).

sumlist(Numbers, Sum) :- sum_list(Numbers, Sum).

add_up([], Sum, Sum).
add_up([Number|Rest], SoFar, Sum) :- More is SoFar + Number, add_up(Rest, More, Sum).

max_list(Numbers, Max) :-
    (   unmatched(Numbers) -> no_rule(max_list(Numbers, Max), 1) ; Numbers = [First|Rest], greatest(Rest, First, Max) ).

min_list(Numbers, Min) :-
    (   unmatched(Numbers) -> no_rule(min_list(Numbers, Min), 1) ; Numbers = [First|Rest], least(Rest, First, Min) ).

greatest([], Max, Max).
greatest([Number|Rest], SoFar, Max) :- Best is max(SoFar, Number), greatest(Rest, Best, Max).

least([], Min, Min).
least([Number|Rest], SoFar, Min) :- Best is min(SoFar, Number), least(Rest, Best, Min).

max_member(Max, List) :- ( unmatched(List) -> no_rule(max_member(Max, List), 2) ; sort(0, @>=, List, [Max|_]) ).
min_member(Min, List) :- ( unmatched(List) -> no_rule(min_member(Min, List), 2) ; msort(List, [Min|_]) ).

max_member(AtMost, Max, List) :-
    (   unmatched(List) -> no_rule(max_member(AtMost, Max, List), 3)
    ;   List = [First|Rest], greatest_by(Rest, AtMost, First, Max)
    ).

min_member(AtMost, Min, List) :-
    (   unmatched(List) -> no_rule(min_member(AtMost, Min, List), 3)
    ;   List = [First|Rest], least_by(Rest, AtMost, First, Min)
    ).

greatest_by([], _, Max, Max).
greatest_by([Item|Rest], AtMost, SoFar, Max) :-
    (   call(AtMost, Item, SoFar) -> greatest_by(Rest, AtMost, SoFar, Max) ; greatest_by(Rest, AtMost, Item, Max) ).

least_by([], _, Min, Min).
least_by([Item|Rest], AtMost, SoFar, Min) :-
    (   call(AtMost, SoFar, Item) -> least_by(Rest, AtMost, SoFar, Min) ; least_by(Rest, AtMost, Item, Min) ).

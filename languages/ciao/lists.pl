:- module(lists, [
    nonsingle/1, append/3, reverse/2, reverse/3, delete/3, delete_non_ground/3, select/3, length_or_fail/2 as length, nth/3, list1/2, dlist/3,
    append/2 as list_concat, list_insert/2, insert_last/3, contains_ro/2, contains1/2, nocontainsx/2,
    last/2, list_lookup/3, intersection/3, union/3, subtract/3 as difference, subset/2 as sublist, equal_lists/2,
    list_to_list_of_lists/2, cross_product/2, sequence_to_list/2, member/2, list_of_lists/1
]).
:- use_module(support).
:- meta_predicate list1(1, ?).

nonsingle(List) :- List \= [_].

reverse(List, Tail, Reversed) :- foldl(in_front, List, Tail, Reversed).

in_front(Item, List, [Item|List]).

delete(List, Item, Rest) :- exclude(==(Item), List, Rest).
delete_non_ground(List, Item, Rest) :- exclude(unifies_with(Item), List, Rest).

unifies_with(Item, Other) :- \+ Item \= Other.

nth(Index, List, Item) :- nth1(Index, List, Item).

list1(Type, [Item|Items]) :- maplist(Type, [Item|Items]).

dlist(List, Front, Tail) :- append(List, Tail, Front).

% These are for lists with open ends.
list_insert(List, Item) :- ( var(List) -> List = [Item|_] ; List = [First|Rest], ( First == Item -> true ; list_insert(Rest, Item) ) ).
contains_ro(List, Item) :- nonvar(List), List = [First|Rest], ( First = Item ; contains_ro(Rest, Item) ).
list_lookup(List, Key, Value) :-
    (   var(List) -> List = [Key-Value|_] ; List = [Own-Found|Rest], ( Own == Key -> Value = Found ; list_lookup(Rest, Key, Value) ) ).

insert_last(List, Item, Longer) :- append(List, [Item], Longer).

contains1(List, Item) :- memberchk(Item, List).
nocontainsx(List, Item) :- \+ is_among(List, Item).

equal_lists(Left, Right) :- sort(Left, Sorted), sort(Right, Other), Sorted == Other.

list_to_list_of_lists(Items, Lists) :- maplist(alone, Items, Lists).

alone(Item, [Item]).

cross_product(Lists, Product) :- findall(Choice, maplist(member, Choice, Lists), Product).

sequence_to_list(Sequence, List) :- ( nonvar(Sequence), Sequence = (First, Others) -> List = [First|Rest], sequence_to_list(Others, Rest) ; List = [Sequence] ).

list_of_lists(Lists) :- maplist(is_list, Lists).

:- module(ordsets, [
    list_to_ord_set/2, is_ordset/1, ord_empty/1, ord_memberchk/2, ord_add_element/3, ord_insert/3,
    ord_del_element/3, ord_selectchk/3, ord_union/2, ord_union/3, ord_union/4, ord_intersection/3,
    ord_intersect/2, ord_subtract/3, ord_symdiff/3, ord_subset/2, ord_disjoint/2, ord_seteq/2,
    ord_intersection/2, ord_intersection/4, ord_intersect/3, ord_member/2
]).

list_to_ord_set(List, Set) :- sort(List, Set).
is_ordset(Set) :- is_list(Set), sort(Set, Sorted), Sorted == Set.
ord_empty([]).
ord_seteq(Left, Right) :- Left == Right.

ord_memberchk(Item, Set) :-
    (   var(Set) -> fault(ord_memberchk(Item, Set), 2, instantiation_error)
    ;   Set = [First|Rest], ( Item @> First -> ord_memberchk(Item, Rest) ; Item == First )
    ).

ord_member(Item, Set) :- ord_memberchk(Item, Set).

ord_add_element(Set, Item, Larger) :- ord_union(Set, [Item], Larger).
ord_insert(Set, Item, Larger) :- ord_union(Set, [Item], Larger).
ord_del_element(Set, Item, Smaller) :- ord_subtract(Set, [Item], Smaller).

ord_selectchk(Item, Set, Smaller) :-
    (   nonvar(Set) -> take_out(Set, Item, Smaller)
    ;   var(Smaller) -> fault(ord_selectchk(Item, Set, Smaller), 2, instantiation_error)
    ;   \+ ord_memberchk(Item, Smaller), ord_add_element(Smaller, Item, Set)
    ).

take_out([First|Rest], Item, Smaller) :-
    (   First @< Item -> Smaller = [First|Others], take_out(Rest, Item, Others)
    ;   ( checked_libraries -> First = Item ; First == Item ), Smaller = Rest
    ).

ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).
ord_union(Left, Right, Union) :- combine(Left, Right, keep, keep, keep, Union).
ord_union(Left, Right, Union, New) :- ord_union(Left, Right, Union), ord_subtract(Right, Left, New).
ord_intersection(Left, Right, Common) :- combine(Left, Right, drop, keep, drop, Common).
ord_intersection(Left, Right, Common, New) :- ord_intersection(Left, Right, Common), ord_subtract(Right, Left, New).
ord_intersection(Sets, Common) :-
    (   Sets = [Set|Rest] -> narrow(Rest, Set, Common) ; \+ checked_libraries, Sets = [], Common = [] ).
ord_subtract(Left, Right, Difference) :- combine(Left, Right, keep, drop, drop, Difference).
ord_symdiff(Left, Right, Difference) :- combine(Left, Right, keep, drop, keep, Difference).

ord_subset(Small, Large) :- ord_subtract(Small, Large, []).
ord_disjoint(Left, Right) :- ord_intersection(Left, Right, []).
ord_intersect(Left, Right) :- \+ ord_disjoint(Left, Right).
ord_intersect(Left, Right, Common) :- ord_intersection(Left, Right, Common).

narrow([], Common, Common).
narrow([Set|Sets], SoFar, Common) :- ord_intersection(SoFar, Set, Fewer), narrow(Sets, Fewer, Common).

% One merge serves them all. It is told what to do with an item that is only on the left, on both
% sides, and only on the right.
combine([], Right, _, _, OnlyRight, Result) :- leftover(OnlyRight, Right, Result).
combine([L|Ls], Right, OnlyLeft, Both, OnlyRight, Result) :-
    (   Right == [] -> leftover(OnlyLeft, [L|Ls], Result)
    ;   Right = [R|Rs],
        (   L @< R -> emit(OnlyLeft, L, Result, More), combine(Ls, Right, OnlyLeft, Both, OnlyRight, More)
        ;   L == R -> emit(Both, L, Result, More), combine(Ls, Rs, OnlyLeft, Both, OnlyRight, More)
        ;   emit(OnlyRight, R, Result, More), combine([L|Ls], Rs, OnlyLeft, Both, OnlyRight, More)
        )
    ).

emit(keep, Item, [Item|More], More).
emit(drop, _, More, More).

leftover(keep, Items, Items).
leftover(drop, _, []).

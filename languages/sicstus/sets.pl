% Sets as lists in any order.

:- module(sets, [
    add_element/3, del_element/3, disjoint/2, is_set/1, pairfrom/4, intersect/2, subset/2, set_order/3, seteq/2, list_to_set/2,
    power_set/2, intersection/2, intersection/3, subtract/3, symdiff/3, ord_setproduct/3 as setproduct, disjoint_union/3, union/2,
    union/3, union/4
]).
:- use_module([support, ordsets]).

add_element(Item, Set, Larger) :- ( memberchk(Item, Set) -> Larger = Set ; Larger = [Item|Set] ).
del_element(Item, Set, Smaller) :- ( selectchk(Item, Set, Rest) -> Smaller = Rest ; Smaller = Set ).

intersect(Left, Right) :- member(Item, Left), memberchk(Item, Right), !.
disjoint(Left, Right) :- \+ intersect(Left, Right).

pairfrom([Item|Items], First, Second, Rest) :-
    (   First = Item, select(Second, Items, Rest) ; Rest = [Item|Others], pairfrom(Items, First, Second, Others) ).

seteq(Left, Right) :- subset(Left, Right), subset(Right, Left).

set_order(Left, Right, Order) :-
    (   subset(Left, Right) -> ( subset(Right, Left) -> Order = (=) ; Order = (<) ) ; subset(Right, Left), Order = (>) ).

power_set(Set, Subsets) :- findall(Set-Subset, subsequence(Set, Subset, _), Pairs), maplist(of_set(Set), Pairs, Subsets).

of_set(Set, Set-Subset, Subset).

intersection([Set|Sets], Common) :- foldl(narrowed, Sets, Set, Common).

narrowed(Set, Before, After) :- intersection(Before, Set, After).

symdiff(Left, Right, Difference) :- subtract(Left, Right, Front), subtract(Right, Left, Back), append(Front, Back, Difference).

disjoint_union(Left, Right, Union) :- disjoint(Left, Right), append(Left, Right, Union).

union(Sets, Union) :- append(Sets, All), sort(All, Union).
union(Left, Right, Union, Difference) :- subtract(Left, Right, Difference), append(Difference, Right, Union).

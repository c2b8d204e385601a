% Sets as ordered lists, as the systems that descend from DEC-10 Prolog have them.

:- module(ordsets, [
    is_ordset/1, list_to_ord_set/2, ord_add_element/3, ord_insert/3, ord_del_element/3, ord_disjoint/2, ord_intersect/2,
    ord_intersect/3, ord_intersection/2, ord_intersection/3, ord_intersection/4, ord_memberchk/2, ord_memberchk/2 as ord_member,
    ord_nonmember/2, ord_selectchk/3, ord_seteq/2, ord_setproduct/3, ord_subset/2, ord_superset/2, ord_proper_subset/2,
    ord_proper_superset/2, ord_subtract/3, ord_symdiff/3, ord_disjoint_union/3, ord_union/2, ord_union/3, ord_union/4,
    ordset_order/3
]).

ord_nonmember(Item, Set) :- \+ ord_memberchk(Item, Set).

ord_superset(Set, Subset) :- ord_subset(Subset, Set).
ord_proper_subset(Subset, Set) :- Subset \== Set, ord_subset(Subset, Set).
ord_proper_superset(Set, Subset) :- ord_proper_subset(Subset, Set).

ord_disjoint_union(Left, Right, Union) :- ord_disjoint(Left, Right), ord_union(Left, Right, Union).

ord_setproduct(Left, Right, Product) :- foldl(paired(Right), Left, Product, []).

paired([], _, Pairs, Pairs).
paired([Second|Seconds], First, [First-Second|Pairs], Tail) :- paired(Seconds, First, Pairs, Tail).

ordset_order(Left, Right, Order) :-
    (   Left == Right -> Order = (=) ; ord_subset(Left, Right) -> Order = (<) ; ord_subset(Right, Left), Order = (>) ).

% Sets as ordered lists.

:- module(sets, [
    ord_add_element/3 as insert, ord_del_element/3 as ord_delete, ord_memberchk/2 as ord_member, ord_test_member/3, ord_subtract/3,
    ord_intersection/3, ord_intersection_diff/4, ord_intersect/2, ord_subset/2, ord_union/3, ord_union/4 as ord_union_diff,
    ord_union/3 as merge, ord_disjoint/2, setproduct/3
]).

ord_test_member(Set, Item, Answer) :- ( ord_memberchk(Item, Set) -> Answer = yes ; Answer = no ).

ord_intersection_diff(Left, Right, Common, Rest) :- ord_intersection(Left, Right, Common), ord_subtract(Left, Right, Rest).

setproduct(Left, Right, Product) :- findall(Pair, ( member(X, Left), member(Y, Right), sort([X, Y], Pair) ), Product).

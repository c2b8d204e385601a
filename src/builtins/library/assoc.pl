:- module(assoc, [
    empty_assoc/1, is_assoc/1, get_assoc/3, get_assoc/5, put_assoc/4, del_assoc/4, del_min_assoc/4, del_max_assoc/4,
    list_to_assoc/2, ord_list_to_assoc/2, assoc_to_list/2, assoc_to_keys/2, assoc_to_values/2, gen_assoc/3,
    min_assoc/3, max_assoc/3, map_assoc/2, map_assoc/3
]).

:- meta_predicate map_assoc(1, ?), map_assoc(2, ?, ?).

% An AVL tree is t, or t(Key, Value, Balance, Left, Right). The balance points at the deeper side: <, > or, for
% neither, -. Whatever changes a tree also tells whether its depth is the `same` or has `changed`.

empty_assoc(t).

is_assoc(Given) :- with_balances(Given, Tree), depth(Tree, _), assoc_to_keys(Tree, Keys), is_ordset(Keys).

depth(t, 0).
depth(t(_, _, Balance, Left, Right), Depth) :-
    nonvar(Left), depth(Left, OnLeft), nonvar(Right), depth(Right, OnRight),
    abs(OnLeft - OnRight) =< 1, balance(OnLeft, OnRight, Balance), Depth is max(OnLeft, OnRight) + 1.

balance(OnLeft, OnRight, Balance) :-
    (   OnLeft > OnRight -> Balance = (<) ; OnLeft < OnRight -> Balance = (>) ; Balance = (-) ).

% Only the root is checked, so that a look-up takes logarithmic time.
is_tree(Tree) :- nonvar(Tree), root(Tree).

root(t).
root(t(_, _, _, _, _)).

% A tree that has its height in the place of its balance, as one in an older file may, is built anew.
with_balances(Given, Tree) :-
    nonvar(Given),
    (   Given = t(_, _, Balance, _, _)
    ->  ( integer(Balance) -> in_order(Given, Pairs, []), from_sorted(Pairs, Tree) ; Tree = Given )
    ;   Given == t, Tree = t
    ).

not_a_tree(Goal, ArgNo) :-
    arg(ArgNo, Goal, Tree),
    (   var(Tree) -> fault(Goal, ArgNo, instantiation_error)
    ;   checked_libraries -> fault(Goal, ArgNo, type_error(btree, Tree))
    ;   fault(Goal, ArgNo, type_error(assoc, Tree))
    ).

get_assoc(Key, Tree, Value) :-
    (   is_tree(Tree) -> look_up(Tree, Key, Value) ; not_a_tree(get_assoc(Key, Tree, Value), 2) ).

get_assoc(Key, Tree, Old, Changed, New) :- get_assoc(Key, Tree, Old), put_assoc(Key, Tree, New, Changed).

look_up(t(Here, Found, _, Left, Right), Key, Value) :-
    (   Key @< Here -> look_up(Left, Key, Value)
    ;   Key == Here -> Value = Found
    ;   look_up(Right, Key, Value)
    ).

put_assoc(Key, Tree, Value, New) :-
    (   with_balances(Tree, Old) -> enter(Old, Key, Value, New, _)
    ;   not_a_tree(put_assoc(Key, Tree, Value, New), 2)
    ).

enter(t, Key, Value, t(Key, Value, -, t, t), changed).
enter(t(K, V, Balance, Left, Right), Key, Value, New, Depth) :-
    (   Key @< K -> enter(Left, Key, Value, Grown, Below), grown(Below, <, t(K, V, Balance, Grown, Right), New, Depth)
    ;   Key == K -> New = t(Key, Value, Balance, Left, Right), Depth = same
    ;   enter(Right, Key, Value, Grown, Below), grown(Below, >, t(K, V, Balance, Left, Grown), New, Depth)
    ).

% The depth of a tree changes when growth unbalances it, and when shrinking balances it.
grown(same, _, Tree, Tree, same).
grown(changed, Side, Tree, New, Depth) :-
    tilt(Tree, Side, New), New = t(_, _, Balance, _, _), ( Balance == (-) -> Depth = same ; Depth = changed ).

shrunk(same, _, Tree, Tree, same).
shrunk(changed, OtherSide, Tree, New, Depth) :-
    tilt(Tree, OtherSide, New), New = t(_, _, Balance, _, _), ( Balance == (-) -> Depth = changed ; Depth = same ).

% Side has gained a level on the other since the balance was noted.
tilt(t(Key, Value, Balance, Left, Right), Side, New) :-
    (   Balance == (-) -> New = t(Key, Value, Side, Left, Right)
    ;   Balance \== Side -> New = t(Key, Value, -, Left, Right)
    ;   Side == (<) -> lift_left(Left, Key, Value, Right, New)
    ;   lift_right(Right, Key, Value, Left, New)
    ).

lift_left(t(K, V, Balance, Outer, Inner), Key, Value, Right, Tree) :-
    (   Balance == (<) -> Tree = t(K, V, -, Outer, t(Key, Value, -, Inner, Right))
    ;   Balance == (-) -> Tree = t(K, V, >, Outer, t(Key, Value, <, Inner, Right))
    ;   lift_middle(Inner, Outer, K, V, Key, Value, Right, Tree)
    ).

lift_right(t(K, V, Balance, Inner, Outer), Key, Value, Left, Tree) :-
    (   Balance == (>) -> Tree = t(K, V, -, t(Key, Value, -, Left, Inner), Outer)
    ;   Balance == (-) -> Tree = t(K, V, <, t(Key, Value, >, Left, Inner), Outer)
    ;   lift_middle(Inner, Left, Key, Value, K, V, Outer, Tree)
    ).

% A double rotation: the middle node becomes the root, and gives a subtree to each of its neighbours.
lift_middle(t(Key, Value, Balance, A, B), Left, LowKey, LowValue, HighKey, HighValue, Right, Tree) :-
    neighbours(Balance, Low, High),
    Tree = t(Key, Value, -, t(LowKey, LowValue, Low, Left, A), t(HighKey, HighValue, High, B, Right)).

neighbours(<, -, >).
neighbours(-, -, -).
neighbours(>, <, -).

del_assoc(Key, Tree, Value, New) :-
    (   with_balances(Tree, Old) -> remove(Old, Key, Value, New, _)
    ;   not_a_tree(del_assoc(Key, Tree, Value, New), 2)
    ).

remove(t(K, V, Balance, Left, Right), Key, Value, New, Depth) :-
    (   Key @< K
    ->  remove(Left, Key, Value, Rest, Below), shrunk(Below, >, t(K, V, Balance, Rest, Right), New, Depth)
    ;   Key @> K
    ->  remove(Right, Key, Value, Rest, Below), shrunk(Below, <, t(K, V, Balance, Left, Rest), New, Depth)
    ;   Value = V, join(Balance, Left, Right, New, Depth)
    ).

% The place of a removed root goes to its neighbour on the deeper side.
join(Balance, Left, Right, New, Depth) :-
    (   Balance == (>)
    ->  remove_least(Right, Key, Value, Rest, Below), shrunk(Below, <, t(Key, Value, >, Left, Rest), New, Depth)
    ;   Left == t -> New = t, Depth = changed
    ;   remove_greatest(Left, Key, Value, Rest, Below),
        shrunk(Below, >, t(Key, Value, Balance, Rest, Right), New, Depth)
    ).

del_min_assoc(Tree, Key, Value, New) :-
    (   with_balances(Tree, Old) -> remove_least(Old, Key, Value, New, _)
    ;   not_a_tree(del_min_assoc(Tree, Key, Value, New), 1)
    ).

remove_least(t(K, V, Balance, Left, Right), Key, Value, New, Depth) :-
    (   Left == t -> Key = K, Value = V, New = Right, Depth = changed
    ;   remove_least(Left, Key, Value, Rest, Below), shrunk(Below, >, t(K, V, Balance, Rest, Right), New, Depth)
    ).

del_max_assoc(Tree, Key, Value, New) :-
    (   with_balances(Tree, Old) -> remove_greatest(Old, Key, Value, New, _)
    ;   not_a_tree(del_max_assoc(Tree, Key, Value, New), 1)
    ).

remove_greatest(t(K, V, Balance, Left, Right), Key, Value, New, Depth) :-
    (   Right == t -> Key = K, Value = V, New = Left, Depth = changed
    ;   remove_greatest(Right, Key, Value, Rest, Below), shrunk(Below, <, t(K, V, Balance, Left, Rest), New, Depth)
    ).

min_assoc(Tree, Key, Value) :-
    (   is_tree(Tree) -> leftmost(Tree, Key, Value) ; not_a_tree(min_assoc(Tree, Key, Value), 1) ).

leftmost(t(Here, Found, _, Left, _), Key, Value) :-
    (   Left == t -> Key = Here, Value = Found ; leftmost(Left, Key, Value) ).

max_assoc(Tree, Key, Value) :-
    (   is_tree(Tree) -> rightmost(Tree, Key, Value) ; not_a_tree(max_assoc(Tree, Key, Value), 1) ).

rightmost(t(Here, Found, _, _, Right), Key, Value) :-
    (   Right == t -> Key = Here, Value = Found ; rightmost(Right, Key, Value) ).

list_to_assoc(Pairs, Tree) :-
    Goal = list_to_assoc(Pairs, Tree),
    (   \+ is_list(Pairs) -> check(list, Pairs, Goal, 1)
    ;   \+ is_of_type(list(pair), Pairs) -> check(list(pair), Pairs, Goal, 1)
    ;   sort(1, @<, Pairs, Sorted), same_length(Pairs, Sorted) -> from_sorted(Sorted, Tree)
    ;   fault(Goal, 1, domain_error(unique_key_pairs, Pairs))
    ).

ord_list_to_assoc(Pairs, Tree) :-
    (   \+ checked_libraries -> list_to_assoc(Pairs, Tree)
    ;   is_list(Pairs), pairs_keys(Pairs, Keys), is_ordset(Keys) -> from_sorted(Pairs, Tree)
    ;   fault(ord_list_to_assoc(Pairs, Tree), 1, domain_error(key_ordered_pairs, Pairs))
    ).

from_sorted(Pairs, Tree) :- length(Pairs, Size), build(Size, Tree, _, Pairs, []).

build(Size, Tree, Depth) -->
    (   { Size =:= 0 } -> { Tree = t, Depth = 0 }
    ;   { Before is Size // 2, After is Size - Before - 1, Tree = t(Key, Value, Balance, Left, Right) },
        build(Before, Left, OnLeft), [Key-Value], build(After, Right, OnRight),
        { balance(OnLeft, OnRight, Balance), Depth is OnLeft + 1 }
    ).

assoc_to_list(Tree, Pairs) :-
    (   is_tree(Tree) -> in_order(Tree, Pairs, []) ; not_a_tree(assoc_to_list(Tree, Pairs), 1) ).

assoc_to_keys(Tree, Keys) :- assoc_to_list(Tree, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Tree, Values) :- assoc_to_list(Tree, Pairs), pairs_values(Pairs, Values).

in_order(t) --> [].
in_order(t(Key, Value, _, Left, Right)) --> in_order(Left), [Key-Value], in_order(Right).

gen_assoc(Key, Tree, Value) :-
    (   \+ is_tree(Tree) -> not_a_tree(gen_assoc(Key, Tree, Value), 2)
    ;   ground(Key), checked_libraries -> look_up(Tree, Key, Value)
    ;   entry(Tree, Key, Value)
    ).

entry(t(Here, Found, _, Left, Right), Key, Value) :-
    (   entry(Left, Key, Value)
    ;   Right == t -> Key = Here, Value = Found
    ;   Key = Here, Value = Found
    ;   entry(Right, Key, Value)
    ).

map_assoc(Goal, Tree) :- assoc_to_values(Tree, Values), maplist(Goal, Values).
map_assoc(Goal, Tree, Mapped) :- map_tree(Tree, Goal, Mapped).

map_tree(t, _, t).
map_tree(t(Key, Old, Balance, Left, Right), Goal, t(Key, New, Balance, NewLeft, NewRight)) :-
    map_tree(Left, Goal, NewLeft), call(Goal, Old, New), map_tree(Right, Goal, NewRight).

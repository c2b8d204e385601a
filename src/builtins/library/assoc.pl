:- module(assoc, [
    empty_assoc/1, is_assoc/1, get_assoc/3, get_assoc/5, put_assoc/4, del_assoc/4, del_min_assoc/4, del_max_assoc/4,
    list_to_assoc/2, ord_list_to_assoc/2, assoc_to_list/2, assoc_to_keys/2, assoc_to_values/2, gen_assoc/3,
    min_assoc/3, max_assoc/3, map_assoc/2, map_assoc/3
]).

% An AVL tree is t, or t(Key, Value, Height, Left, Right).

empty_assoc(t).

is_assoc(Tree) :- nonvar(Tree), height(Tree, _).

height(t, 0).
height(t(_, _, Height, _, _), Height).

get_assoc(Key, Tree, Value) :-
    (   is_assoc(Tree) -> look_up(Tree, Key, Value) ; check(assoc, Tree, get_assoc(Key, Tree, Value), 2) ).

get_assoc(Key, Tree, Old, Changed, New) :- get_assoc(Key, Tree, Old), put_assoc(Key, Tree, New, Changed).

look_up(t(Here, Found, _, Left, Right), Key, Value) :-
    (   Key @< Here -> look_up(Left, Key, Value)
    ;   Key == Here -> Value = Found
    ;   look_up(Right, Key, Value)
    ).

put_assoc(Key, Tree, Value, New) :-
    (   is_assoc(Tree) -> enter(Tree, Key, Value, New) ; check(assoc, Tree, put_assoc(Key, Tree, Value, New), 2) ).

enter(t, Key, Value, t(Key, Value, 1, t, t)).
enter(t(Here, Old, Height, Left, Right), Key, Value, New) :-
    (   Key @< Here -> enter(Left, Key, Value, Grown), balanced(Here, Old, Grown, Right, New)
    ;   Key == Here -> New = t(Key, Value, Height, Left, Right)
    ;   enter(Right, Key, Value, Grown), balanced(Here, Old, Left, Grown, New)
    ).

node(Key, Value, Left, Right, t(Key, Value, Height, Left, Right)) :-
    height(Left, OnLeft), height(Right, OnRight), Height is max(OnLeft, OnRight) + 1.

% Joins two trees whose heights differ by at most two.
balanced(Key, Value, Left, Right, Tree) :-
    height(Left, OnLeft), height(Right, OnRight),
    (   OnLeft > OnRight + 1 -> lift_left(Left, Key, Value, Right, Tree)
    ;   OnRight > OnLeft + 1 -> lift_right(Right, Key, Value, Left, Tree)
    ;   Height is max(OnLeft, OnRight) + 1, Tree = t(Key, Value, Height, Left, Right)
    ).

lift_left(t(K, V, _, Outer, Inner), Key, Value, Right, Tree) :-
    height(Outer, OnOuter), height(Inner, OnInner),
    (   OnOuter >= OnInner -> node(Key, Value, Inner, Right, Lower), node(K, V, Outer, Lower, Tree)
    ;   Inner = t(TopKey, TopValue, _, A, B),
        node(K, V, Outer, A, NewLeft), node(Key, Value, B, Right, NewRight),
        node(TopKey, TopValue, NewLeft, NewRight, Tree)
    ).

lift_right(t(K, V, _, Inner, Outer), Key, Value, Left, Tree) :-
    height(Outer, OnOuter), height(Inner, OnInner),
    (   OnOuter >= OnInner -> node(Key, Value, Left, Inner, Lower), node(K, V, Lower, Outer, Tree)
    ;   Inner = t(TopKey, TopValue, _, A, B),
        node(Key, Value, Left, A, NewLeft), node(K, V, B, Outer, NewRight),
        node(TopKey, TopValue, NewLeft, NewRight, Tree)
    ).

del_assoc(Key, Tree, Value, New) :-
    (   is_assoc(Tree) -> remove_key(Key, Tree, Value, New)
    ;   check(assoc, Tree, del_assoc(Key, Tree, Value, New), 2)
    ).

remove_key(Key, t(Here, Found, _, Left, Right), Value, New) :-
    (   Key @< Here -> remove_key(Key, Left, Value, Shrunk), balanced(Here, Found, Shrunk, Right, New)
    ;   Key @> Here -> remove_key(Key, Right, Value, Shrunk), balanced(Here, Found, Left, Shrunk, New)
    ;   Value = Found,
        (   remove_least(Right, Next, Its, Shrunk) -> balanced(Next, Its, Left, Shrunk, New) ; New = Left )
    ).

del_min_assoc(Tree, Key, Value, New) :-
    (   is_assoc(Tree) -> remove_least(Tree, Key, Value, New)
    ;   check(assoc, Tree, del_min_assoc(Tree, Key, Value, New), 1)
    ).

remove_least(t(Here, Found, _, Left, Right), Key, Value, New) :-
    (   Left == t -> Key = Here, Value = Found, New = Right
    ;   remove_least(Left, Key, Value, Shrunk), balanced(Here, Found, Shrunk, Right, New)
    ).

del_max_assoc(Tree, Key, Value, New) :- max_assoc(Tree, Key, Value), remove_key(Key, Tree, _, New).

min_assoc(Tree, Key, Value) :-
    (   is_assoc(Tree) -> leftmost(Tree, Key, Value)
    ;   check(assoc, Tree, min_assoc(Tree, Key, Value), 1)
    ).

leftmost(t(Here, Found, _, Left, _), Key, Value) :-
    (   Left == t -> Key = Here, Value = Found ; leftmost(Left, Key, Value) ).

max_assoc(Tree, Key, Value) :-
    (   is_assoc(Tree) -> rightmost(Tree, Key, Value)
    ;   check(assoc, Tree, max_assoc(Tree, Key, Value), 1)
    ).

rightmost(t(Here, Found, _, _, Right), Key, Value) :-
    (   Right == t -> Key = Here, Value = Found ; rightmost(Right, Key, Value) ).

list_to_assoc(Pairs, Tree) :-
    Goal = list_to_assoc(Pairs, Tree),
    (   \+ is_of_type(list(pair), Pairs) -> check(list(pair), Pairs, Goal, 1)
    ;   sort(1, @<, Pairs, Sorted), same_length(Pairs, Sorted) -> enter_all(Sorted, t, Tree)
    ;   fault(Goal, 1, domain_error(unique_key_pairs, Pairs))
    ).

ord_list_to_assoc(Pairs, Tree) :- list_to_assoc(Pairs, Tree).

enter_all([], Tree, Tree).
enter_all([Key-Value|Pairs], SoFar, Tree) :- enter(SoFar, Key, Value, Larger), enter_all(Pairs, Larger, Tree).

assoc_to_list(Tree, Pairs) :-
    (   is_assoc(Tree) -> in_order(Tree, Pairs, [])
    ;   check(assoc, Tree, assoc_to_list(Tree, Pairs), 1)
    ).

assoc_to_keys(Tree, Keys) :- assoc_to_list(Tree, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Tree, Values) :- assoc_to_list(Tree, Pairs), pairs_values(Pairs, Values).

in_order(t) --> [].
in_order(t(Key, Value, _, Left, Right)) --> in_order(Left), [Key-Value], in_order(Right).

gen_assoc(Key, Tree, Value) :- assoc_to_list(Tree, Pairs), member(Key-Value, Pairs).

map_assoc(Goal, Tree) :- assoc_to_values(Tree, Values), maplist(Goal, Values).
map_assoc(Goal, Tree, Mapped) :- map_tree(Tree, Goal, Mapped).

map_tree(t, _, t).
map_tree(t(Key, Old, Height, Left, Right), Goal, t(Key, New, Height, NewLeft, NewRight)) :-
    map_tree(Left, Goal, NewLeft), call(Goal, Old, New), map_tree(Right, Goal, NewRight).

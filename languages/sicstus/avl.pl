% A tree that is not empty is one of library(assoc).

:- module(avl, [
    empty_avl/1, avl_to_list/2, is_avl/1, avl_domain/2, avl_range/2, avl_min/2, avl_min/3, avl_max/2, avl_max/3, avl_size/2,
    avl_member/2, avl_member/3, avl_fetch/2, avl_fetch/3, avl_next/3, avl_next/4, avl_prev/3, avl_prev/4, avl_change/5,
    list_to_avl/2, list_to_avl/2 as ord_list_to_avl, avl_store/4, avl_incr/4, avl_delete/4, avl_del_min/4, avl_del_max/4,
    avl_map/2, avl_map/3, avl_height/2
]).
:- use_module(assoc).
:- meta_predicate avl_map(1, ?), avl_map(2, ?, ?).

as_assoc(Tree, Assoc) :- ( Tree == empty -> empty_assoc(Assoc) ; Assoc = Tree ).
as_tree(Assoc, Tree) :- ( empty_assoc(Assoc) -> Tree = empty ; Tree = Assoc ).

empty_avl(empty).

is_avl(Tree) :- as_assoc(Tree, Assoc), is_assoc(Assoc).

avl_to_list(Tree, Pairs) :- as_assoc(Tree, Assoc), assoc_to_list(Assoc, Pairs).
avl_domain(Tree, Keys) :- avl_to_list(Tree, Pairs), pairs_keys(Pairs, Keys).
avl_range(Tree, Range) :- avl_to_list(Tree, Pairs), pairs_values(Pairs, Values), sort(Values, Range).
avl_size(Tree, Size) :- avl_to_list(Tree, Pairs), length(Pairs, Size).

avl_height(Tree, Height) :-
    (   Tree = t(_, _, _, Left, Right) -> avl_height(Left, One), avl_height(Right, Other), Height is max(One, Other) + 1
    ;   Height = 0
    ).

avl_min(Tree, Key) :- avl_min(Tree, Key, _).
avl_min(Tree, Key, Value) :- as_assoc(Tree, Assoc), min_assoc(Assoc, Key, Value).
avl_max(Tree, Key) :- avl_max(Tree, Key, _).
avl_max(Tree, Key, Value) :- as_assoc(Tree, Assoc), max_assoc(Assoc, Key, Value).

avl_member(Key, Tree) :- avl_member(Key, Tree, _).
avl_member(Key, Tree, Value) :- as_assoc(Tree, Assoc), gen_assoc(Key, Assoc, Value).
avl_fetch(Key, Tree) :- avl_fetch(Key, Tree, _).
avl_fetch(Key, Tree, Value) :- as_assoc(Tree, Assoc), get_assoc(Key, Assoc, Value).

avl_next(Key, Tree, Next) :- avl_next(Key, Tree, Next, _).
avl_next(Key, Tree, Next, Value) :- as_assoc(Tree, Assoc), get_next_assoc(Key, Assoc, Next, Value).
avl_prev(Key, Tree, Previous) :- avl_prev(Key, Tree, Previous, _).
avl_prev(Key, Tree, Previous, Value) :- as_assoc(Tree, Assoc), get_prev_assoc(Key, Assoc, Previous, Value).

list_to_avl(Pairs, Tree) :- foldl(stored, Pairs, empty, Tree).

stored(Key-Value, Before, After) :- avl_store(Key, Before, Value, After).

avl_store(Key, Before, Value, After) :- as_assoc(Before, Assoc), put_assoc(Key, Assoc, Value, After).
avl_change(Key, Before, Old, After, New) :- avl_fetch(Key, Before, Old), avl_store(Key, Before, New, After).

avl_incr(Key, Before, Increment, After) :-
    ( avl_fetch(Key, Before, Old) -> New is Old + Increment ; New = Increment ), avl_store(Key, Before, New, After).

avl_delete(Key, Before, Value, After) :- as_assoc(Before, Assoc), del_assoc(Key, Assoc, Value, Rest), as_tree(Rest, After).
avl_del_min(Before, Key, Value, After) :- as_assoc(Before, Assoc), del_min_assoc(Assoc, Key, Value, Rest), as_tree(Rest, After).
avl_del_max(Before, Key, Value, After) :- as_assoc(Before, Assoc), del_max_assoc(Assoc, Key, Value, Rest), as_tree(Rest, After).

avl_map(Goal, Tree) :- as_assoc(Tree, Assoc), map_assoc(Goal, Assoc).
avl_map(Goal, Before, After) :- as_assoc(Before, Assoc), map_assoc(Goal, Assoc, Mapped), as_tree(Mapped, After).

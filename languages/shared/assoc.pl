% library(assoc), as the systems that descend from DEC-10 Prolog have it.

:- module(assoc, [
    empty_assoc/1, assoc_to_list/2, is_assoc/1, min_assoc/3, max_assoc/3, gen_assoc/3, get_assoc/3, get_assoc/5, get_next_assoc/4,
    get_prev_assoc/4, list_to_assoc/2, ord_list_to_assoc/2, map_assoc/2, map_assoc/3, put_assoc/4, del_assoc/4, del_min_assoc/4,
    del_max_assoc/4
]).

get_next_assoc(Key, Assoc, Next, Value) :- gen_assoc(Later, Assoc, Found), Later @> Key, !, Next-Value = Later-Found.

get_prev_assoc(Key, Assoc, Previous, Value) :-
    assoc_to_list(Assoc, Pairs), reverse(Pairs, Backwards), member(Earlier-Found, Backwards), Earlier @< Key, !,
    Previous-Value = Earlier-Found.

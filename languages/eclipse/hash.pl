% Tables whose changes backtracking undoes.

:- module(hash, [
    hash_create/1, hash_set/3, hash_set/3 as hash_add, hash_insert/3, hash_get/3, hash_get/3 as hash_find, hash_contains/2,
    hash_delete/2, hash_remove/3, hash_update/4, hash_update/5, hash_count/2, hash_erase/1, hash_keys/2, hash_list/2, hash_list/3, hash_clone/2
]).

hash_create(Table) :- empty_assoc(Empty), duplicate_term(hash_table(Empty), Table).

hash_set(Table, Key, Value) :-
    check(ground, Key, hash_set(Table, Key, Value), 2), arg(1, Table, Old), put_assoc(Key, Old, Value, New), setarg(1, Table, New).

hash_insert(Table, Key, Value) :- \+ hash_contains(Table, Key), hash_set(Table, Key, Value).

hash_get(hash_table(Assoc), Key, Value) :- get_assoc(Key, Assoc, Value).

hash_contains(Table, Key) :- hash_get(Table, Key, _).

hash_remove(Table, Key, Value) :- arg(1, Table, Old), del_assoc(Key, Old, Value, New), setarg(1, Table, New).

hash_delete(Table, Key) :- ( hash_remove(Table, Key, _) -> true ; true ).

hash_update(Table, Key, Old, New) :- hash_get(Table, Key, Old), hash_set(Table, Key, New).
hash_update(Table, Key, Default, Old, New) :- ( hash_get(Table, Key, Found) -> Old = Found ; Old = Default ), hash_set(Table, Key, New).

hash_count(Table, Count) :- hash_keys(Table, Keys), length(Keys, Count).

hash_erase(Table) :- empty_assoc(Empty), setarg(1, Table, Empty).

hash_keys(Table, Keys) :- hash_list(Table, Keys, _).
hash_list(hash_table(Assoc), Pairs) :- assoc_to_list(Assoc, Pairs).
hash_list(Table, Keys, Values) :- hash_list(Table, Pairs), pairs_keys_values(Pairs, Keys, Values).

hash_clone(hash_table(Assoc), Clone) :- hash_create(Clone), setarg(1, Clone, Assoc).

:- module(pairs, [
    pairs_keys_values/3, pairs_keys/2, pairs_values/2, transpose_pairs/2, map_list_to_pairs/3,
    group_pairs_by_key/2
]).

:- meta_predicate map_list_to_pairs(2, +, -).

% Whichever list is known goes first, so that no choice point is left.
pairs_keys_values(Pairs, Keys, Values) :-
    (   nonvar(Pairs) -> unzip(Pairs, Keys, Values)
    ;   var(Keys), nonvar(Values) -> same_length(Values, Keys), zip(Keys, Values, Pairs)
    ;   zip(Keys, Values, Pairs)
    ).

unzip([], [], []).
unzip([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- unzip(Pairs, Keys, Values).

zip([], [], []).
zip([Key|Keys], [Value|Values], [Key-Value|Pairs]) :- zip(Keys, Values, Pairs).

pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).

transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Keys, Values), pairs_keys_values(Swapped, Values, Keys), keysort(Swapped, Transposed).

map_list_to_pairs(KeyOf, Values, Pairs) :- maplist(KeyOf, Values, Keys), pairs_keys_values(Pairs, Keys, Values).

group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    under_key(Pairs, Key, Values, Rest), group_pairs_by_key(Rest, Groups).

under_key(Pairs, Key, Values, Rest) :-
    (   Pairs = [Next-Value|Later], Next == Key -> Values = [Value|More], under_key(Later, Key, More, Rest)
    ;   Values = [], Rest = Pairs
    ).

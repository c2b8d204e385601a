% Ranks five-card poker hands.
:- module(poker, [best_hands/2, category/2]).

best_hands(Hands, Best) :-
    map_list_to_pairs(score, Hands, Scored),
    sort(1, @>=, Scored, Sorted),
    group_pairs_by_key(Sorted, [_-Best|_]).

category(Hand, Name) :-
    score(Hand, Level-_),
    nth0(Level, [high_card, pair, two_pair, trips, straight, flush,
                 full_house, quads, straight_flush], Name).

score(Hand, Level-Ranks) :-
    split_string(Hand, " ", "", Cards),
    maplist(card, Cards, Values, Suits),
    msort(Values, Ascending),
    clumped(Ascending, Counted),
    predsort(by_weight, Counted, Weighted),
    pairs_keys_values(Weighted, Ranks0, Shape),
    ( Ranks0 == [14,5,4,3,2] -> Ranks = [5,4,3,2,1] ; Ranks = Ranks0 ),
    once(level(Shape, Ranks, Suits, Level)).

by_weight(Order, R1-N1, R2-N2) :- compare(Order, N2-R2, N1-R1).

card(Text, Value, Suit) :-
    sub_atom(Text, Before, 1, 0, Suit),
    sub_atom(Text, 0, Before, _, Face),
    (   atom_number(Face, Value) -> true
    ;   sub_atom('JQKA', I, 1, _, Face) -> Value is 11 + I
    ;   domain_error(card, Text)
    ).

level(_, Rs, Ss, 8) :- run(Rs), sort(Ss, [_]).
level([4,1], _, _, 7).
level([3,2], _, _, 6).
level(_, _, Ss, 5) :- sort(Ss, [_]).
level(_, Rs, _, 4) :- run(Rs).
level([3|_], _, _, 3).
level([2,2,1], _, _, 2).
level([2|_], _, _, 1).
level(_, _, _, 0).

run([High,_,_,_,Low]) :- High - Low =:= 4.

:- module(random, [
    random/1, random/3, random_between/3, random_member/2, random_select/3, random_permutation/2, randseq/3,
    randset/3, maybe/0, maybe/1, set_random/1
]).

random(Float) :- Float is random_float.

% High itself is left out.
random(Low, High, Value) :-
    (   integer(Low), integer(High) -> Low < High, Value is Low + random(High - Low)
    ;   Value is Low + random_float * (High - Low)
    ).

random_between(Low, High, Value) :- Low =< High, Value is Low + random(High - Low + 1).

random_member(Item, List) :- length(List, Length), random_between(1, Length, Index), nth1(Index, List, Item).

random_select(Item, List, Rest) :- length(List, Length), random_between(1, Length, Index), nth1(Index, List, Item, Rest).

maybe :- maybe(0.5).
maybe(Chance) :- random_float < Chance.

randseq(Count, Max, List) :- randset(Count, Max, Set), random_permutation(Set, List).
randset(Count, Max, Set) :- Count =< Max, draw(Count, Max, [], Set).

% Each number, from the top down, is taken with the chance that it is among those still wanted.
draw(Count, Max, Taken, Set) :-
    (   Count =< 0 -> Set = Taken
    ;   Lower is Max - 1,
        (   random(Max) < Count -> Fewer is Count - 1, draw(Fewer, Lower, [Max|Taken], Set)
        ;   draw(Count, Lower, Taken, Set)
        )
    ).

random_permutation(List, Shuffled) :-
    with_random_keys(List, Pairs), keysort(Pairs, Sorted), pairs_values(Sorted, Shuffled).

with_random_keys([], []).
with_random_keys([Item|Items], [Key-Item|Pairs]) :- random(Key), with_random_keys(Items, Pairs).

set_random(seed(Seed)) :-
    (   Seed == random -> get_time(Now), Number is truncate(Now * 1000000) ; Number = Seed ),
    seed_random(Number).

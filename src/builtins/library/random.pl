:- module(random, [
    random/1, random/3, random_between/3, random_member/2, random_select/3, random_subseq/3, random_permutation/2,
    random_perm2/4, random_numlist/4, randseq/3, randset/3, maybe/0, maybe/1, maybe/2, set_random/1, getrand/1,
    setrand/1
]).

% The checks that ask for the language `swi` are SWI-Prolog's. Under `iso`, a number may be any expression.

random(Float) :- Float is random_float.

% High itself is left out.
random(Low, High, Value) :-
    (   integer(Low), integer(High)
    ->  Range is High - Low,
        (   Range > 0 -> Value is Low + random(Range)
        ;   checked_libraries, fault(random(Low, High, Value), 2, domain_error(not_less_than_one, Range))
        )
    ;   \+ number(Low), checked_libraries -> check(number, Low, random(Low, High, Value), 1)
    ;   \+ number(High), checked_libraries -> check(number, High, random(Low, High, Value), 2)
    ;   Value is Low + random_float * (High - Low)
    ).

random_between(Low, High, Value) :-
    (   \+ integer(Low), checked_libraries -> check(integer, Low, random_between(Low, High, Value), 1)
    ;   \+ integer(High), checked_libraries -> check(integer, High, random_between(Low, High, Value), 2)
    ;   Low =< High, Value is Low + random(High - Low + 1)
    ).

random_member(Item, List) :-
    (   is_list(List) -> random_place(List, Index), nth1(Index, List, Item)
    ;   check(list, List, random_member(Item, List), 2)
    ).

% Given only the rest, it puts the item in.
random_select(Item, List, Rest) :-
    (   is_list(List) -> random_place(List, Index), nth1(Index, List, Item, Rest)
    ;   is_list(Rest) -> random_place([Item|Rest], Index), nth1(Index, List, Item, Rest)
    ;   check(list, List, random_select(Item, List, Rest), 2)
    ).

random_place(List, Index) :- length(List, Length), random_between(1, Length, Index).

% Given only the two parts, it interleaves them.
random_subseq(List, Chosen, Rest) :-
    (   is_list(List) -> partition(by_chance(0.5), List, Chosen, Rest)
    ;   is_list(Chosen), is_list(Rest)
    ->  length(Chosen, Count), length(Rest, Left), riffle(Count, Chosen, Left, Rest, List)
    ;   is_partial_list(List), fault(random_subseq(List, Chosen, Rest), 1, instantiation_error)
    ).

by_chance(Chance, _) :- random_float < Chance.

% The next item comes from each list in proportion to its length, so every interleaving is as likely.
riffle(Count, These, Others, Those, All) :-
    (   Count =:= 0 -> All = Those
    ;   random(Count + Others) < Count
    ->  These = [Item|Rest], All = [Item|More], Fewer is Count - 1, riffle(Fewer, Rest, Others, Those, More)
    ;   Those = [Item|Rest], All = [Item|More], Fewer is Others - 1, riffle(Count, These, Fewer, Rest, More)
    ).

random_numlist(Chance, Low, High, List) :-
    Goal = random_numlist(Chance, Low, High, List),
    (   \+ is_of_type(between(0.0, 1.0), Chance) -> check(between(0.0, 1.0), Chance, Goal, 1)
    ;   findall(Number, (between(Low, High, Number), by_chance(Chance, Number)), List)
    ).

maybe :- maybe(0.5).

maybe(Chance) :-
    (   checked_libraries, \+ is_of_type(between(0.0, 1.0), Chance) -> check(between(0.0, 1.0), Chance, maybe(Chance), 1)
    ;   by_chance(Chance, _)
    ).

maybe(Hits, Total) :-
    Goal = maybe(Hits, Total),
    (   \+ is_of_type(nonneg, Hits) -> check(nonneg, Hits, Goal, 1)
    ;   \+ is_of_type(nonneg, Total) -> check(nonneg, Total, Goal, 2)
    ;   Hits > Total -> fault(Goal, 1, domain_error(not_less_than_zero, Total-Hits))
    ;   Total =:= 0 -> fault(Goal, 2, domain_error(not_less_than_one, Total))
    ;   random(Total) < Hits
    ).

randseq(Count, Max, List) :- randset(Count, Max, Set), random_permutation(Set, List).

randset(Count, Max, Set) :-
    (   checked_libraries, \+ is_of_type(nonneg, Count) -> check(nonneg, Count, randset(Count, Max, Set), 1)
    ;   Count =< Max, draw(Count, Max, [], Set)
    ).

% Each number, from the top down, is taken with the chance that it is among those still wanted.
draw(Count, Max, Taken, Set) :-
    (   Count =< 0 -> Set = Taken
    ;   Lower is Max - 1,
        (   random(Max) < Count -> Fewer is Count - 1, draw(Fewer, Lower, [Max|Taken], Set)
        ;   draw(Count, Lower, Taken, Set)
        )
    ).

random_permutation(List, Shuffled) :-
    (   is_list(List) -> shuffle(List, Shuffled)
    ;   is_list(Shuffled) -> shuffle(Shuffled, List)
    ;   check(list, List, random_permutation(List, Shuffled), 1)
    ).

shuffle(List, Shuffled) :- with_random_keys(List, Pairs), keysort(Pairs, Sorted), pairs_values(Sorted, Shuffled).

with_random_keys([], []).
with_random_keys([Item|Items], [Key-Item|Pairs]) :- random(Key), with_random_keys(Items, Pairs).

random_perm2(A, B, X, Y) :- ( maybe -> X-Y = A-B ; X-Y = B-A ).

set_random(Option) :-
    (   var(Option) -> fault(set_random(Option), 1, instantiation_error)
    ;   Option == seed(random) -> get_time(Now), Seed is truncate(Now * 1000000), seed_random(Seed)
    ;   Option = seed(Seed) -> seed_random(Seed)
    ;   Option = state(State) -> setrand(State)
    ;   checked_libraries, fault(set_random(Option), 1, type_error(random_option, Option))
    ).

% A state is a seed: the generator starts again from one that it drew itself.
getrand(State) :- Seed is random(1 << 59), seed_random(Seed), State = Seed.

setrand(State) :-
    (   var(State) -> fault(setrand(State), 1, instantiation_error)
    ;   integer(State) -> seed_random(State)
    ;   State = rand(A, B, C) -> Seed is (A << 32) + (B << 16) + C, seed_random(Seed)
    ;   fault(setrand(State), 1, type_error(state, State))
    ).

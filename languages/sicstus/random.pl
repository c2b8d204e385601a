:- module(random, [
    maybe/0, maybe/1, maybe/2, random/1, random/3, random_member/2, random_select/3, random_subseq/3, random_permutation/2,
    random_perm2/4, random_numlist/4, setrand/1
]).

random_subseq(List, Kept, Left) :- partition(by_chance(0.5), List, Kept, Left).

random_numlist(Chance, Lower, Upper, List) :- findall(Number, ( between(Lower, Upper, Number), maybe(Chance) ), List).

by_chance(Chance, _) :- maybe(Chance).

setrand(State) :- term_hash(State, Seed), set_random(seed(Seed)).

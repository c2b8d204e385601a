:- module(random, [random/1, between_both/3 as random, srandom/1]).

between_both(Low, High, Number) :- ( integer(Low), integer(High) -> random_between(Low, High, Number) ; random(Low, High, Number) ).

srandom(Seed) :- ( var(Seed) -> true ; set_random(seed(Seed)) ).

:- module(hiordlib, [
    foldl/4, foldl/5, foldl/6, foldl/7, foldr/4, minimum/3, include/3 as filter, partition/4, maplist/2, maplist/3, maplist/4, maplist/5
]).
:- meta_predicate foldr(3, ?, ?, ?), minimum(?, 2, ?).

foldr(_, [], Value, Value).
foldr(Goal, [Item|Items], Start, Value) :- foldr(Goal, Items, Start, Later), call(Goal, Item, Later, Value).

minimum([First|Others], IsSmaller, Least) :- foldl(smaller(IsSmaller), Others, First, Least).

smaller(IsSmaller, Item, Before, Least) :- ( call(IsSmaller, Before, Item) -> Least = Before ; Least = Item ).

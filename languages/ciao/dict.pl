% Binary trees with open ends.

:- module(dict, [dic_lookup/3, dic_lookup/4, dic_get/3, dic_replace/4, dictionary/1]).

dictionary(Tree) :- ( var(Tree) -> true ; Tree = dic(_, _, Left, Right), dictionary(Left), dictionary(Right) ).

dic_lookup(Tree, Key, Value) :- dic_lookup(Tree, Key, Value, _).

dic_lookup(Tree, Key, Value, Age) :-
    (   var(Tree) -> Tree = dic(Key, Value, _, _), Age = new
    ;   Tree = dic(Own, Found, _, _), Own == Key -> Value = Found, Age = old
    ;   branch(Tree, Key, Branch, _, _), dic_lookup(Branch, Key, Value, Age)
    ).

dic_get(Tree, Key, Value) :-
    nonvar(Tree), Tree = dic(Own, Found, _, _), ( Own == Key -> Value = Found ; branch(Tree, Key, Branch, _, _), dic_get(Branch, Key, Value) ).

dic_replace(Tree, Key, Value, New) :-
    (   var(Tree) -> New = dic(Key, Value, _, _)
    ;   Tree = dic(Own, _, Left, Right), Own == Key -> New = dic(Key, Value, Left, Right)
    ;   branch(Tree, Key, Branch, New, Other), dic_replace(Branch, Key, Value, Other)
    ).

% The branch for a key, and the tree with another in its place.
branch(dic(Own, Value, Left, Right), Key, Branch, New, Other) :-
    (   Key @< Own -> Branch = Left, New = dic(Own, Value, Other, Right) ; Branch = Right, New = dic(Own, Value, Left, Other) ).

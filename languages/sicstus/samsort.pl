:- module(samsort, [msort/2 as samsort, samsort/3, keysort/2 as samkeysort, merge/3, merge/4, keymerge/3]).
:- meta_predicate samsort(2, +, -), merge(2, +, +, -).

samsort(Order, List, Sorted) :-
    (   List = [_, _|_]
    ->  length(List, Length), Half is Length // 2, length(Front, Half), append(Front, Back, List),
        samsort(Order, Front, Left), samsort(Order, Back, Right), merge(Order, Left, Right, Sorted)
    ;   Sorted = List
    ).

merge(Left, Right, Merged) :- merge(@=<, Left, Right, Merged).

merge(Order, Left, Right, Merged) :-
    (   Left = [X|Xs], Right = [Y|Ys]
    ->  (   call(Order, X, Y) -> Merged = [X|Rest], merge(Order, Xs, Right, Rest) ; Merged = [Y|Rest], merge(Order, Left, Ys, Rest) )
    ;   append(Left, Right, Merged)
    ).

keymerge(Left, Right, Merged) :- append(Left, Right, Both), keysort(Both, Merged).

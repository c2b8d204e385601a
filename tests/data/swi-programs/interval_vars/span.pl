% Variables constrained to a closed numeric interval.
:- module(span, [within/2, bounds/2, op(700, xfx, within), op(550, xfx, to)]).

X within Lo to Hi :-
    Lo =< Hi,
    (   Lo =:= Hi
    ->  X = Lo
    ;   put_attr(Y, span, Lo to Hi),
        X = Y
    ).

bounds(X, Range) :- get_attr(X, span, Range), !.
bounds(X, X to X) :- number(X).

attr_unify_hook(Lo to Hi, Other) :-
    (   get_attr(Other, span, Lo2 to Hi2)
    ->  L is max(Lo, Lo2),
        H is min(Hi, Hi2),
        del_attr(Other, span),
        Other within L to H
    ;   var(Other)
    ->  put_attr(Other, span, Lo to Hi)
    ;   must_be(number, Other),
        Lo =< Other, Other =< Hi
    ).

attribute_goals(X) -->
    { get_attr(X, span, Range) },
    [X within Range].

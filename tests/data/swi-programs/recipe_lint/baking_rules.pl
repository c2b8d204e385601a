% Rules about ovens and ingredients.
:- module(baking_rules, []).
:- use_module(lint, []).

:- multifile lint:rule/3, lint:explain//1.

lint:rule(Steps, error, too_hot(T)) :- member(bake(T), Steps), limit(Max), T > Max.
lint:rule(Steps, warning, twice(X)) :-
    append(_, [add(X)|Later], Steps),
    memberchk(add(X), Later).

lint:explain(too_hot(T)) -->
    { limit(Max) },
    [ '~d degrees is too hot'-[T], nl, 'The limit is ~d'-[Max] ].
lint:explain(twice(X)) --> [ '~q is added twice'-[X] ].

limit(250).

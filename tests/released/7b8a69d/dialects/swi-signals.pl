% Collecting signals. The list grows in the argument of intercept/4, which no signal copies.

:- module(swi_signals, [intercept_all/4, nb_intercept_all/4]).
:- meta_predicate intercept_all(?, 0, ?, -), nb_intercept_all(?, 0, ?, -).

intercept_all(Template, Goal, Ball, List) :- collect(until_backtracking, Template, Goal, Ball, List).

nb_intercept_all(Template, Goal, Ball, List) :- collect(for_good, Template, Goal, Ball, List).

collect(How, Template, Goal, Ball, List) :-
    Bag = bag([]),
    intercept(Goal, Ball, '$prelude':remember(How, Template), Bag),
    arg(1, Bag, NewestFirst),
    reverse(NewestFirst, List).

remember(until_backtracking, Item, Bag) :- arg(1, Bag, Older), setarg(1, Bag, [Item|Older]).
remember(for_good, Item, Bag) :- duplicate_term(Item, Copy), arg(1, Bag, Older), nb_linkarg(1, Bag, [Copy|Older]).

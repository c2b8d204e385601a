% Calling a predicate abstraction, `(''(X) :- Body)`. Only the variables in `(Shared -> ''(X) :- Body)` outlast a call.

:- module(closures, [(:-)/2, (:-)/3, (:-)/4, (:-)/5, (:-)/6, (:-)/7, (:-)/8, with_closures/2]).
:- meta_predicate :-(?, 0), :-(?, 0, ?), :-(?, 0, ?, ?), :-(?, 0, ?, ?, ?), :-(?, 0, ?, ?, ?, ?), :-(?, 0, ?, ?, ?, ?, ?),
    :-(?, 0, ?, ?, ?, ?, ?, ?).

:-(Head, Body) :- applied(Head, Body, []).
:-(Head, Body, A) :- applied(Head, Body, [A]).
:-(Head, Body, A, B) :- applied(Head, Body, [A, B]).
:-(Head, Body, A, B, C) :- applied(Head, Body, [A, B, C]).
:-(Head, Body, A, B, C, D) :- applied(Head, Body, [A, B, C, D]).
:-(Head, Body, A, B, C, D, E) :- applied(Head, Body, [A, B, C, D, E]).
:-(Head, Body, A, B, C, D, E, F) :- applied(Head, Body, [A, B, C, D, E, F]).

applied(Front, Body, Values) :-
    ( nonvar(Front), Front = (Shared -> Head) -> true ; Head = Front ),
    copy_term(Shared-Head-Body, Shared-Copy-Goal), parameters(Copy, Values), call(Goal).

% `_(X)` has been read as `call(_, X)`.
parameters(Head, Parameters) :- ( Head =.. [call, _|Own] -> true ; Head =.. [''|Own] ), Parameters = Own.

% An abstraction may stand in braces.
with_closures(Clause, Rewritten) :- mapsubterms(closure, Clause, Rewritten).

closure(Term, (Front :- Body)) :-
    nonvar(Term), Term = {Inside}, nonvar(Inside), Inside = (Front :- Goal), nonvar(Front), with_closures(Goal, Body).

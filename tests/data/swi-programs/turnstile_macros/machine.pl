% Compiles state-machine notation to facts, and inlines named constants.
:- module(machine, [op(1150, xfx, ~>), op(200, xfx, on), op(1150, fx, constant)]).

:- dynamic known/2.

arcs(From, (A ; B)) --> !, arcs(From, A), arcs(From, B).
arcs(From, To on Event) --> [transition(From, Event, To)].

:- multifile user:term_expansion/2, user:goal_expansion/2.

user:term_expansion((From ~> Arcs), Clauses) :-
    phrase(arcs(From, Arcs), Clauses).
user:term_expansion((constant Name = Expr), []) :-
    Value is Expr,
    assertz(known(Name, Value)).

user:goal_expansion(const(Name, Var), Var = Value) :-
    atom(Name),
    known(Name, Value).
user:goal_expansion(unless(Cond, Goal), (Cond -> true ; Goal)).

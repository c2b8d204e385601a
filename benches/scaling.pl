% Workloads whose size is their argument.

% Each round draws about eight nodes, with a raise, an unwind and a failure among them.
search(Nodes) :- Rounds is Nodes // 7, between(1, Rounds, Round), handle(attempt(Round), odd(_), true), fail.

attempt(Round) :- ( Round mod 2 =:= 1 -> raise(odd(Round)) ; member(_, [a, b]) ).

:- dynamic(finished/0).

facts(Count) :-
    forall(between(1, Count, N), assertz(fact(N, item(N)))),
    forall(between(1, Count, N), retract(fact(N, _))).

% Each handler passes the ball on to the one around it.
handlers(Count) :- handle(nest(Count), _, true).

nest(0) :- !, raise(ball).
nest(N) :- M is N - 1, handle(nest(M), Ball, raise(Ball)).

marks(Count) :- set_marks(Count), ( retract(finished) -> true ; assertz(finished), resume(at(Count), true) ).

set_marks(0) :- !.
set_marks(N) :- mark(at(N)), M is N - 1, set_marks(M).

definitions(Count) :-
    forall(between(1, Count, N), def_exception(trouble(N, _), true)),
    forall(between(1, Count, N), raise(trouble(N, now))),
    forall(between(1, Count, N), revoke_exception(trouble(N, _), _)).

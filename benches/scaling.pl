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

% Each limit lies inside the one before, and the outermost on inferences is the one that runs out.
time_limits(0) :- !.
time_limits(N) :- M is N - 1, call_with_time_limit(1000, time_limits(M)).

inference_limits(Count) :-
    Limit is 30 * Count,
    call_with_inference_limit(nest_limits(Count), Limit, inference_limit_exceeded).

nest_limits(0) :- !, repeat, fail.
nest_limits(N) :- M is N - 1, call_with_inference_limit(nest_limits(M), 1000000000, _).

modules(Count) :-
    forall(
        between(1, Count, N),
        (   atomic_list_concat([module_, N], Module),
            assertz(Module:value(N)), assertz(Module:(twice(X) :- value(Y), X is 2 * Y)),
            current_module(Module), Module:twice(_)
        )
    ).

% The handler is beyond all the frames so far, which are of another channel.
signals(Count) :- intercept(signal_inside(Count), at(_), true).

signal_inside(0) :- !.
signal_inside(N) :- M is N - 1, catch((send_signal(at(N)), signal_inside(M)), never, true).

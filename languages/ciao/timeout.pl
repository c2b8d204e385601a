:- module(timeout, [call_with_time_limit/2, call_with_time_limit/3]).
:- use_module(support).
:- meta_predicate call_with_time_limit(+, 0), call_with_time_limit(+, 0, 0).

call_with_time_limit(Milliseconds, Goal) :- call_with_time_limit(Milliseconds, Goal, system:throw(time_limit_exceeded)).

call_with_time_limit(Milliseconds, Goal, Handler) :-
    limited(Milliseconds / 1000, time_limit_exceeded, Goal, IsInTime), ( IsInTime == true -> true ; call(Handler) ).

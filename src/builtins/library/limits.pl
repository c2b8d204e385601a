:- module(limits, [call_with_inference_limit/3, call_with_time_limit/2]).

:- meta_predicate call_with_inference_limit(0, +, -), call_with_time_limit(+, 0).

call_with_inference_limit(Goal, Limit, Result) :-
    (   integer(Limit)
    ->  catch(
            ( within_steps(Limit, inference_limit_exceeded, Goal, IsLast), outcome(IsLast, Outcome) ),
            inference_limit_exceeded, Outcome = inference_limit_exceeded
        ),
        Result = Outcome
    ;   check(integer, Limit, call_with_inference_limit(Goal, Limit, Result), 2)
    ).

outcome(true, !).
outcome(false, true).

call_with_time_limit(Seconds, Goal) :-
    Microseconds is integer(Seconds * 1000000),
    (   Microseconds > 0 -> once(within_microseconds(Microseconds, time_limit_exceeded, Goal, _))
    ;   throw(time_limit_exceeded)
    ).

:- module(limits, [call_with_inference_limit/3, call_with_time_limit/2]).

:- meta_predicate call_with_inference_limit(0, +, -), call_with_time_limit(+, 0).

% The boundless limit lies around the catch/3. While it is there, a limit further out stays armed when it goes
% off, so that one is not lost if this catch/3 takes its ball.
call_with_inference_limit(Goal, Limit, Result) :-
    (   integer(Limit)
    ->  Boundless is 1 << 59,
        within_steps(Boundless, inference_limit_exceeded, '$limits':attempt(Goal, Limit, Outcome), _),
        Result = Outcome
    ;   check(integer, Limit, call_with_inference_limit(Goal, Limit, Result), 2)
    ).

attempt(Goal, Limit, Outcome) :-
    catch(
        ( within_steps(Limit, inference_limit_exceeded, Goal, IsLast), outcome(IsLast, Outcome) ),
        inference_limit_exceeded, Outcome = inference_limit_exceeded
    ).

outcome(true, !).
outcome(false, true).

call_with_time_limit(Seconds, Goal) :-
    Microseconds is integer(Seconds * 1000000),
    (   Microseconds > 0 -> once(within_microseconds(Microseconds, time_limit_exceeded, Goal, _))
    ;   throw(time_limit_exceeded)
    ).

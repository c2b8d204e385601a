:- module(timeout, [time_out/3]).
:- use_module(support).
:- meta_predicate time_out(0, +, -).

time_out(Goal, Milliseconds, Result) :-
    (   integer(Milliseconds)
    ->  limited(Milliseconds / 1000, time_out, Goal, IsInTime), ( IsInTime == true -> Result = success ; Result = time_out )
    ;   check(integer, Milliseconds, time_out(Goal, Milliseconds, Result), 2)
    ).

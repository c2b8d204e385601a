:- module(timeout, [timeout/3, call/1 as call_timeout_safe]).
:- use_module(support).
:- meta_predicate timeout(0, +, 0).

% A limit of 0 is none.
timeout(Goal, Seconds, Otherwise) :-
    (   ( Seconds =:= 0 ; Seconds =:= inf ) -> once(Goal)
    ;   limited(Seconds, timeout, once(Goal), IsInTime), ( IsInTime == true -> true ; call(Otherwise) )
    ).

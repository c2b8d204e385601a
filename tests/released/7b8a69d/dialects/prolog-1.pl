:- module(prolog_1, [handle/3, record_error/1, error_number/1, last_error/1]).

% A log is log(Found, Number, Pattern). Found becomes the key under which the first match is kept.
handle(Goal, Pattern, Handler) :-
    value('$handles', 0, Older), Number is Older + 1, b_setval('$handles', Number),
    copy_term(Pattern, Wanted), Log = log(none, Number, Wanted),
    value('$logs', [], Outer), current_prolog_flag(error_break, Before),
    (   b_setval('$logs', [Log|Outer]), switch(off, Before),
        call(Goal),
        b_setval('$logs', Outer), switch(Before, off)
    ;   arg(1, Log, Found), Found \== none, nb_getval(Found, Pattern), call(Handler)
    ).

switch(Value, _) :- set_prolog_flag(error_break, Value).
switch(_, OnBacktracking) :- set_prolog_flag(error_break, OnBacktracking), fail.

value(Key, Default, Value) :- ( nb_current(Key, Known) -> Value = Known ; Value = Default ).

record_error(Ball) :-
    nb_setval('$last error', Ball),
    value('$logs', [], Logs), member(Log, Logs), Log = log(none, Number, Wanted), \+ Wanted \= Ball,
    atomic_list_concat(['$log ', Number], Key), nb_setval(Key, Ball), nb_setarg(1, Log, Key),
    fail.

last_error(Ball) :- nb_current('$last error', Ball).

error_number(Number) :-
    (   last_error(Ball) -> functor(Ball, Class, _), ( class(Class, Known) -> Number = Known ; Number = 14 )
    ;   Number = 0
    ).

class(instantiation_error, 1).
class(type_error, 2).
class(domain_error, 3).
class(existence_error, 4).
class(permission_error, 5).
class(representation_error, 6).
class(evaluation_error, 7).
class(resource_error, 8).
class(syntax_error, 9).
class(system_error, 10).
class(uninstantiation_error, 11).
class(context_error, 12).
class(consistency_error, 13).

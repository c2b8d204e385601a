:- module(prolog_2, [handle/3, exit_or_fail/2, ask_error_handler/2, error_handler/3, define_error/2]).

handle(Goal, Pattern, Handler) :- install_handler(Pattern, exit_or_fail(Pattern, Handler)), call(Goal).

exit_or_fail(Ball, Handler) :- admit(Ball, _), once(Handler).

ask_error_handler(Ball, Goal) :- admit(Ball, Severity), choose(Ball, Severity, Goal).

% Whether a handler gets to see the error at all.
admit(Ball, Severity) :-
    (   defined_errors(Defined), member(Name-Given, Defined), \+ Name \= Ball -> Severity = Given
    ;   Severity = 1
    ),
    (   Severity =:= 3 -> report(Ball, Severity), halt(3)
    ;   current_prolog_flag(error_handler, on)
    ).

define_error(Ball, Severity) :-
    (   var(Severity) -> fault(define_error(Ball, Severity), 2, instantiation_error)
    ;   \+ memberchk(Severity, [0, 1, 2, 3]) -> fault(define_error(Ball, Severity), 2, domain_error(severity, Severity))
    ;   defined_errors(Older), nb_setval('$severities', [Ball-Severity|Older])
    ).

defined_errors(Defined) :- ( nb_current('$severities', Known) -> Defined = Known ; Defined = [] ).

% Calling a variable reaches the program's own handler. Where that has no valid choice, ours picks.
choose(Ball, Severity, Goal) :-
    Replaceable = error_handler(Ball, Severity, Choice),
    (   Replaceable, atom(Choice), choice(Choice, _) -> true ; error_handler(Ball, Severity, Choice) -> true ),
    carry_out(Choice, Ball, Severity, Goal).

error_handler(Ball, Severity, Choice) :-
    report(Ball, Severity),
    (   on_a_terminal -> menu(Choice) ; Choice = abort ).

report(Ball, Severity) :- format(user_error, 'error of severity ~d: ~q~n', [Severity, Ball]).

menu(Choice) :-
    format(user_error, 'abort, break, exit, fail, help, retry or trace? ', []),
    read_line_to_string(user_input, Line),
    (   Line == end_of_file -> Choice = abort
    ;   sub_atom(Line, 0, 1, _, Initial), choice(Known, _), sub_atom(Known, 0, 1, _, Initial) -> Choice = Known
    ;   menu(Choice)
    ).

choice(abort, 'end the query').
choice(break, 'run other queries up to end_of_file, and then choose again').
choice(exit, 'let the goal succeed').
choice(fail, 'let the goal fail').
choice(help, 'show this, and choose again').
choice(retry, 'call the goal again').
choice(trace, 'call the goal again, and trace from there').

carry_out(abort, _, _, _) :- abort.
carry_out(break, Ball, Severity, Goal) :- break_level, choose(Ball, Severity, Goal).
carry_out(exit, _, _, _).
carry_out(fail, _, _, _) :- fail.
carry_out(help, Ball, Severity, Goal) :-
    forall(choice(Choice, Meaning), format(user_error, '  ~w~t~9|~w~n', [Choice, Meaning])),
    choose(Ball, Severity, Goal).
carry_out(retry, _, _, Goal) :- call(Goal).
% Called as a term, trace/0 leaves this clause out of what it shows.
carry_out(trace, _, _, Goal) :- Traced = (trace, Goal), Traced.

break_level :-
    repeat,
    format(user_error, 'break ?- ', []),
    read(user_input, Query),
    (   Query == end_of_file -> !
    ;   ( call(Query) -> Result = Query ; Result = false ), format(user_error, '~q.~n', [Result]), fail
    ).

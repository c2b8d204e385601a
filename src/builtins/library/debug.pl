:- module(debug, [
    debug/1, nodebug/1, debugging/1, debugging/2, debug/3, list_debug_topics/0, list_debug_topics/1,
    debug_message_context/1, assertion/1, time/1
]).

:- meta_predicate debug(+, +, :), assertion(0), time(0).

% topic(Topic, Streams) is on while it has a stream to write to.
:- dynamic topic/2, context/1.

time(Goal) :-
    statistics(inferences, Steps), statistics(cputime, Start),
    (   Goal *-> report_time(Steps, Start) ; report_time(Steps, Start), fail ).

report_time(Before, Start) :-
    statistics(inferences, After), statistics(cputime, End), Steps is After - Before,
    format(user_error, '% ~D inferences, ~3f CPU seconds~n', [Steps, End - Start]).

assertion(Goal) :-
    (   \+ checked_libraries
    ->  (   \+ Goal, \+ noted_in_test(fail, Goal)
        ->  ( Goal = user:Plain -> true ; Plain = Goal ), fault(assertion(Plain), 1, assertion_failed(Plain))
        ;   true
        )
    ;   catch(( \+ Goal -> Reason = fail ; true ), Ball, Reason = Ball),
        (   var(Reason) -> true ; assertion_failed(Reason, Goal) )
    ).

% A time limit that runs out says nothing about the assertion.
assertion_failed(Reason, Goal) :-
    (   Reason == time_limit_exceeded -> throw(Reason)
    ;   current_predicate(prolog:assertion_failed/2), prolog:assertion_failed(Reason, Goal) -> true
    ;   noted_in_test(Reason, Goal) -> true
    ;   print_message(error, format('Assertion failed: ~q', [Goal])),
        fault(assertion(Goal), 1, assertion_error(Reason, Goal))
    ).

% A running test keeps its first failed assertion, which no handler can then hide.
noted_in_test(Reason, Qualified) :-
    nb_current('$assertions', Log), strip_module(Qualified, _, Goal),
    (   Log = log(none) -> nb_setarg(1, Log, assertion(Reason, Goal)) ; true ).

% Topic > Output names a stream, or a file to add to. A topic stands for all those that unify with it.
debug(Spec) :-
    (   nonvar(Spec), Spec = (Topic > Output) -> open_if_file(Output), switch(Topic, add(Output)) ; switch(Spec, on) ).

nodebug(Spec) :-
    (   nonvar(Spec), Spec = (Topic > Output) -> switch(Topic, remove(Output)) ; switch(Spec, off) ).

open_if_file(Output) :- ( is_stream(Output) -> true ; open(Output, append, _, [alias(Output)]) ).

switch(Topic, Change) :-
    (   topic(Known, _), subsumes_term(Known, Topic) -> true ; assertz(topic(Topic, [])) ),
    findall(Known-Streams, retract(topic(Known, Streams)), Topics),
    forall(member(Known-Old, Topics), (
        ( Known \= Topic -> New = Old ; changed(Change, Old, New) ), assertz(topic(Known, New))
    )).

changed(on, Old, New) :- ( Old == [] -> New = [user_error] ; New = Old ).
changed(off, _, []).
changed(add(Stream), Old, New) :- union(Old, [Stream], New).
changed(remove(Stream), Old, New) :- delete(Old, Stream, New).

debugging(Topic) :- topic(Topic, [_|_]).
debugging(Topic, Active) :- topic(Topic, Streams), ( Streams == [] -> Active = false ; Active = true ).

debug(Topic, Template, Qualified) :-
    (   topic(Topic, Streams), Streams \== []
    ->  strip_module(Qualified, Module, Values),
        forall(member(Stream, Streams), (
            start_line(Stream), Module:format(Stream, Template, Values), nl(Stream), flush_output(Stream)
        ))
    ;   true
    ).

start_line(Stream) :-
    format(Stream, '% ', []),
    forall(
        ( context(Context), time_format(Context, Format) ),
        ( get_time(Now), format_time(Stream, Format, Now), put_char(Stream, ' ') )
    ).

time_format(time, '%T.%3f').
time_format(time(Format), Format).

debug_message_context(+Context) :- retractall(context(Context)), assertz(context(Context)).
debug_message_context(-Context) :- retractall(context(Context)).

list_debug_topics :- list_debug_topics([]).

list_debug_topics(Options) :-
    format(user_error, '~N% Debug Topic~t~26|Activated To~n~`-t~48|~n', []),
    forall(( topic(Topic, Streams), is_selected(Options, Topic, Streams) ), list_topic(Topic, Streams)).

is_selected(Options, Topic, Streams) :-
    forall(option(active(Active), Options), ( Streams == [] -> Active == false ; Active == true )),
    forall(option(output(Output), Options), Streams == [Output]),
    forall(option(search(Part), Options), ( term_to_atom(Topic, Text), sub_string(Text, _, _, _, Part) )).

list_topic(Topic, Streams) :-
    numbervars(Topic), format(user_error, '% ~q~t~26|', [Topic]),
    (   Streams == [] -> format(user_error, 'no~n', []) ; format(user_error, 'yes~t~36|~q~n', [Streams]) ).

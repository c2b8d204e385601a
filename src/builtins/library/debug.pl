:- module(debug, [
    time/1, assertion/1, print_message/2, debug/1, nodebug/1, debugging/1, debug/3, catch_with_backtrace/3
]).

time(Goal) :-
    statistics(inferences, Steps), statistics(cputime, Start),
    (   Goal *-> report_time(Steps, Start) ; report_time(Steps, Start), fail ).

report_time(Before, Start) :-
    statistics(inferences, After), statistics(cputime, End), Steps is After - Before,
    format(user_error, '% ~D inferences, ~3f CPU seconds~n', [Steps, End - Start]).

assertion(Goal) :- ( \+ Goal -> fault(assertion(Goal), 1, assertion_failed(Goal)) ; true ).

print_message(Kind, Message) :-
    (   Kind == silent -> true
    ;   nonvar(Message), Message = format(Template, Values)
    ->  format(user_error, '~w: ', [Kind]), format(user_error, Template, Values), nl(user_error)
    ;   in_words(Message, Words) -> format(user_error, '~w: ~w~n', [Kind, Words])
    ;   format(user_error, '~w: ~q~n', [Kind, Message])
    ).

debug(Topic) :- ( debugging(Topic) -> true ; assertz('$debugging'(Topic)) ).
nodebug(Topic) :- retractall('$debugging'(Topic)).
debugging(Topic) :- clause('$debugging'(Topic), true).

debug(Topic, Template, Values) :-
    (   debugging(Topic) -> format(user_error, '% ', []), format(user_error, Template, Values), nl(user_error)
    ;   true
    ).

% Called as a term, because the dialects share this code and each has its own catch/3.
catch_with_backtrace(Goal, Ball, Recovery) :- Catch = catch(Goal, Ball, Recovery), Catch.

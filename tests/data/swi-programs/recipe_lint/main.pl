% Checks recipes with plug-in rules and reports through the message system.
:- use_module(lint).
:- use_module(baking_rules).

:- dynamic heard/2.
:- multifile user:message_hook/3.

user:message_hook(Term, Kind, Lines) :-
    ( Term = lint(_) ; Term = lint_total(_) ),
    !,
    with_output_to(string(Text), print_message_lines(current_output, '', Lines)),
    assertz(heard(Kind, Text)).

forget :- retractall(heard(_, _)).

:- begin_tests(lint).
test(clean, Ps == []) :- problems([add(flour), bake(180)], Ps).
test(both, Ps == [error-too_hot(300), warning-twice(egg)]) :-
    problems([add(egg), add(egg), bake(300)], Ps).
test(two_lines, [cleanup(forget), T == "Recipe: 400 degrees is too hot\nThe limit is 250\n"]) :-
    lint([bake(400)]), heard(error, T).
test(kinds, [cleanup(forget), all(K-T == [warning-"Recipe: 'sea salt' is added twice\n",
                                          silent-"1 problem\n"])]) :-
    lint([add('sea salt'), add('sea salt')]), heard(K, T).
test(plural, S == "1,200 problems") :- message_to_string(lint_total(1200), S).
test(hook_is_open) :- predicate_property(lint:rule(_,_,_), multifile).
:- end_tests(lint).

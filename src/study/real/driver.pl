% Runs on a real Prolog. For each case in cases.pl, a list of clauses and a goal, it writes the
% answers and the end to results.pl, and a separator to standard output.

:- dynamic('$catchpole_answers'/1).

'$catchpole'(MaxAnswers) :-
    open('cases.pl', read, Cases),
    open('results.pl', write, Results),
    repeat,
    read(Cases, Clauses),
    (   Clauses == end_of_file
    ->  close(Results),
        halt
    ;   '$catchpole_each'(Clauses, Clause, assertz(Clause)),
        catch('$catchpole_case'(Cases, Results, MaxAnswers, End), Ball, End = uncaught(Ball)),
        put_char(user_output, '\x1e\'),
        flush_output(user_output),
        '$catchpole_say'(Results, End),
        '$catchpole_each'(Clauses, Clause, '$catchpole_forget'(Clause)),
        fail
    ).

'$catchpole_case'(Cases, Results, MaxAnswers, End) :-
    read_term(Cases, Goal, [variable_names(Names)]),
    retractall('$catchpole_answers'(_)),
    assertz('$catchpole_answers'(0)),
    (   call(Goal),
        '$catchpole_say'(Results, answer(Names)),
        once(retract('$catchpole_answers'(Earlier))),
        Count is Earlier + 1,
        assertz('$catchpole_answers'(Count)),
        Count >= MaxAnswers
    ->  End = stopped
    ;   End = exhausted
    ).

'$catchpole_each'([], _, _).
'$catchpole_each'([First|Rest], Item, Goal) :-
    \+ \+ ( Item = First, call(Goal) ),
    '$catchpole_each'(Rest, Item, Goal).

'$catchpole_forget'(Clause) :-
    (   Clause = (Head :- _) -> true ; Head = Clause ),
    functor(Head, Name, Arity),
    functor(Any, Name, Arity),
    retractall(Any).

'$catchpole_say'(Results, Term) :-
    write_term(Results, Term, [quoted(true), ignore_ops(true)]),
    nl(Results),
    flush_output(Results).

% Runs on a real Prolog, after a few clauses that are that system's own. It loads the program, runs each
% case, and appends what comes of it to a file, in words that no system spells in its own way:
%
%   begin, answer BYTES NAMES VALUES, exhausted, stopped, aborted, uncaught BALL, unreadable WHY
%
% It keeps no stream open, and calls only what a program cannot redefine.

:- dynamic('$catchpole_count'/1).
:- dynamic('$catchpole_start'/1).

'$catchpole'(Job) :-
    '$catchpole_prepare',
    open(Job, read, Stream), read(Stream, job(Folders, Sources, Cases, Results, Mark, MaxAnswers)), close(Stream),
    \+ ( '$catchpole_member'(Folder, Folders), \+ '$catchpole_library'(Folder) ),
    '$catchpole_mark'(Mark),
    (   '$catchpole_member'(Source, Sources), \+ '$catchpole_load'(Source)
    ->  '$catchpole_report'(Results, [unreadable, program])
    ;   open(Cases, read, In), '$catchpole_read'(In, All), close(In),
        '$catchpole_member'(Case, All),
        '$catchpole_report'(Results, [begin]),
        '$catchpole_case'(Case, Results, MaxAnswers),
        '$catchpole_mark'(Mark),
        fail
    ;   true
    ),
    halt(0).

% The output of a case starts after a mark.
'$catchpole_mark'(Mark) :-
    write(user_output, Mark), flush_output(user_output),
    retractall('$catchpole_start'(_)), '$catchpole_written'(Start), assertz('$catchpole_start'(Start)).

'$catchpole_member'(Item, [Item|_]).
'$catchpole_member'(Item, [_|Items]) :- '$catchpole_member'(Item, Items).

% A case is three terms: its clauses, the predicates to forget afterwards, and its goal.
'$catchpole_read'(In, All) :-
    '$catchpole_term'(In, Clauses, _),
    (   Clauses == end_of_file
    ->  All = []
    ;   '$catchpole_term'(In, Predicates, _),
        (   catch('$catchpole_term'(In, Goal, Names), _, fail) -> Case = case(Clauses, Predicates, Goal, Names)
        ;   Case = misread
        ),
        All = [Case|Rest],
        ( Case == misread -> Rest = [] ; '$catchpole_read'(In, Rest) )
    ).

'$catchpole_case'(misread, Results, _) :- '$catchpole_report'(Results, [unreadable, goal]).
'$catchpole_case'(case(Clauses, Predicates, Query, Names), Results, MaxAnswers) :-
    ( nonvar(Query), Query = '?-'(Goal) -> true ; Goal = Query ),
    \+ ( '$catchpole_member'(Clause, Clauses), \+ '$catchpole_call'(assertz(Clause)) ),
    catch('$catchpole_solve'(Goal, Names, Results, MaxAnswers), Ball, '$catchpole_uncaught'(Ball, Results)),
    \+ ( '$catchpole_member'(Predicate, Predicates), \+ '$catchpole_call'(abolish(Predicate)) ).

'$catchpole_solve'(Goal, Names, Results, MaxAnswers) :-
    retractall('$catchpole_count'(_)),
    assertz('$catchpole_count'(0)),
    '$catchpole_shown'(Names, Shown, Values),
    (   '$catchpole_call'(Goal),
        '$catchpole_start'(Start), '$catchpole_written'(Now), Bytes is Now - Start,
        '$catchpole_report'(Results, [answer, Bytes, term(Shown), term(Values)]),
        once(retract('$catchpole_count'(Earlier))),
        Count is Earlier + 1,
        assertz('$catchpole_count'(Count)),
        Count >= MaxAnswers
    ->  '$catchpole_report'(Results, [stopped])
    ;   '$catchpole_report'(Results, [exhausted])
    ).

'$catchpole_shown'([], [], []).
'$catchpole_shown'([Name=Value|Pairs], Names, Values) :-
    (   sub_atom(Name, 0, 1, _, '_') -> Names = MoreNames, Values = MoreValues
    ;   Names = [Name|MoreNames], Values = [Value|MoreValues]
    ),
    '$catchpole_shown'(Pairs, MoreNames, MoreValues).

'$catchpole_uncaught'(Ball, Results) :-
    (   '$catchpole_ending'(Ball, Words) -> '$catchpole_report'(Results, Words)
    ;   '$catchpole_report'(Results, [uncaught, term(Ball)])
    ).

% A system that has no ball for abort/0 comes here after one.
'$catchpole_aborted'(Job) :-
    open(Job, read, Stream), read(Stream, job(_, _, _, Results, _, _)), close(Stream),
    '$catchpole_report'(Results, [aborted]),
    halt(0).

'$catchpole_report'(Results, Parts) :-
    open(Results, append, Out),
    \+ ( '$catchpole_member'(Part, Parts), \+ '$catchpole_part'(Part, Out) ),
    nl(Out),
    close(Out).

'$catchpole_part'(Part, Out) :-
    (   Part = term(Term)
    ->  (   '$catchpole_is_cyclic'(Term) -> '$catchpole_word'(Out, cyclic)
        ;   '$catchpole_is_constrained'(Term) -> '$catchpole_word'(Out, constrained)
        ;   term_variables(Term, Variables), '$catchpole_number'(Variables, 0), '$catchpole_write'(Term, Out)
        )
    ;   '$catchpole_word'(Out, Part)
    ).

'$catchpole_number'([], _).
'$catchpole_number'(['$catchpole_variable'(Number)|Variables], Number) :-
    Next is Number + 1, '$catchpole_number'(Variables, Next).

'$catchpole_word'(Out, Word) :- write(Out, Word), put_char(Out, ' ').

% A text is its length and its codes.
'$catchpole_text'(Out, Kind, Text) :-
    \+ \+ (
        atom_codes(Text, Codes), atom_length(Text, Length), '$catchpole_word'(Out, Kind), '$catchpole_word'(Out, Length),
        \+ ( '$catchpole_member'(Code, Codes), \+ '$catchpole_word'(Out, Code) )
    ).

% In prefix order, with a letter for the kind of each subterm.
'$catchpole_write'(Term, Out) :-
    (   Term = '$catchpole_variable'(Number) -> '$catchpole_word'(Out, v), '$catchpole_word'(Out, Number)
    ;   Term == [] -> '$catchpole_word'(Out, n)
    ;   Term = [Head|Tail] -> '$catchpole_word'(Out, l), '$catchpole_write'(Head, Out), '$catchpole_write'(Tail, Out)
    ;   integer(Term) -> '$catchpole_word'(Out, i), '$catchpole_word'(Out, Term)
    ;   float(Term) -> '$catchpole_word'(Out, f), '$catchpole_float'(Out, Term), put_char(Out, ' ')
    ;   '$catchpole_special'(Term, Kind, Text) -> '$catchpole_text'(Out, Kind, Text)
    ;   atom(Term) -> '$catchpole_text'(Out, a, Term)
    ;   Term =.. [Name|Arguments], functor(Term, _, Arity),
        '$catchpole_word'(Out, c), '$catchpole_word'(Out, Arity), '$catchpole_write_all'([Name|Arguments], Out)
    ).

'$catchpole_write_all'([], _).
'$catchpole_write_all'([Term|Terms], Out) :- '$catchpole_write'(Term, Out), '$catchpole_write_all'(Terms, Out).

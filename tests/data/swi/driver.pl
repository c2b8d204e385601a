% Reads a goal from each line of standard input, and writes a line for each: what it prints, and its answers or its
% error. The line ends in "; false" if the last answer left a choice point. It runs on SWI-Prolog too.

main :-
    repeat,
    read_line_to_string(user_input, Line),
    ( Line == end_of_file -> ! ; try(Line), nl, fail ).

try(Line) :-
    with_output_to(string(Output), findall(Result, limit(8, result(Line, Result)), Results)),
    ( Output == "" -> true ; format("prints ~q, ", [Output]) ),
    atomic_list_concat(Results, ' ; ', Text),
    write(Text).

result(Line, Result) :-
    catch((atom_to_term(Line, Goal, Names), call_cleanup(Goal, Done = true)), error(Formal, _), true),
    (   nonvar(Formal) -> !, shown_error(Formal, Result)
    ;   ( Done == true -> ! ; true ),
        include(is_reported, Names, Bindings),
        ( Bindings == [] -> Result = true ; shown_bindings(Bindings, Result) )
    ).
result(_, false).

is_reported(Name = Value) :- nonvar(Value), \+ sub_atom(Name, 0, 1, _, '_').

% The words of a syntax error are each system's own.
shown_error(Formal, Text) :-
    (   Formal = syntax_error(_) -> Text = 'raises syntax_error'
    ;   numbervars(Formal, 0, _), format(atom(Text), "raises ~q", [Formal])
    ).

shown_bindings(Bindings, Text) :-
    copy_term(Bindings, Copy), numbervars(Copy, 0, _),
    findall(One, (member(Name = Value, Copy), format(atom(One), "~w=~q", [Name, Value])), All),
    atomic_list_concat(All, ', ', Text).

% Reads a text, and writes the term with no operators, to show how it was grouped.
reads(Text) :-
    term_string(Term, Text), numbervars(Term, 0, _),
    write_term(Term, [quoted(true), ignore_ops(true), numbervars(true)]).

% Writes a term in each of the usual ways.
writes(Term) :-
    format("~q  ~p  ~w  ~k  ~W  ", [Term, Term, Term, Term, Term, [spacing(next_argument), quoted(true)]]),
    portray_clause(Term).

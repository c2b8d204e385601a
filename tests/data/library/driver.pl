% Reads goals from standard input, and writes a line for each: what it prints, and its answers or its error.
% The line ends in "; false" if the last answer left a choice point. It runs on SWI-Prolog too.

main :-
    set_prolog_flag(double_quotes, codes),
    repeat,
    read_term(user_input, Goal, [variable_names(Names)]),
    ( Goal == end_of_file -> ! ; try(Goal, Names), nl, fail ).

try(Goal, Names) :-
    with_output_to(atom(Output), findall(Result, limit(6, result(Goal, Names, Result)), Results)),
    ( Output == '' -> true ; format('prints ~q, ', [Output]) ),
    atomic_list_concat(Results, ' ; ', Line),
    write(Line).

result(Goal, Names, Result) :-
    catch(call_cleanup(Goal, Done = true), error(Formal, _), true),
    (   nonvar(Formal) -> !, shown(Formal, Text), atom_concat('raises ', Text, Result)
    ;   ( Done == true -> ! ; true ),
        include(is_reported, Names, Bindings),
        ( Bindings == [] -> Result = true ; shown_bindings(Bindings, Result) )
    ).
result(_, _, false).

is_reported(Name = Value) :- nonvar(Value), \+ sub_atom(Name, 0, 1, _, '_').

shown_bindings(Bindings, Text) :-
    copy_term(Bindings, Copy), numbervars(Copy, 0, _),
    findall(One, (member(Name = Value, Copy), shown(Value, Shown), atomic_list_concat([Name, =, Shown], One)), All),
    atomic_list_concat(All, ', ', Text).

shown(Term, Text) :- without_strings(Term, Plain), numbervars(Plain, 0, _), format(atom(Text), '~q', [Plain]).

without_strings(Term, Plain) :-
    (   string(Term) -> atom_string(Plain, Term)
    ;   compound(Term) -> Term =.. [Name|Old], maplist(without_strings, Old, New), Plain =.. [Name|New]
    ;   Plain = Term
    ).

% What ISO's built-ins raise in tuProlog, by chapter 6 of Iuliani's thesis.

:- module(tuprolog_errors, [
    arg/3, member/2, reverse/2, see/1, seeing/1, tell/1, telling/1, get0/1, get/1, put/1, tab/1, write/1, print/1,
    consult/1
]).

% Runs in place of a call for which ISO has an error. If the chapter has none, it fails.
bad_call(Goal, _, existence_error(procedure, Indicator), _) :- !,
    is_foreign(Indicator), \+ eclipse_name(Indicator), refuse(Goal, 0, existence_error(procedure, Indicator)).
bad_call(Goal, ArgNo, Formal, Culprit) :-
    listed(Goal, Shown, Needs), !,
    require(Shown, Needs),
    once(late_error(Shown, ArgNo, Formal, Culprit)).

% The goal that an error names, which is a guard's for a predicate written in Prolog (6.6), and what it needs.
listed(throw(Ball), throw(Ball), [1-bound]).
listed(raise(Ball), raise(Ball), [1-bound]).
listed(java_throw(Ball), java_throw(Ball), [1-bound]).
listed(asserta(Clause), asserta(Clause), [1-bound, 1-type(clause)]).
listed(assertz(Clause), assertz(Clause), [1-bound, 1-type(clause)]).
listed(assert(Clause), assertz(Clause), [1-bound, 1-type(clause)]).
listed(retract(Clause), retract_guard(Clause), [1-bound, 1-type(clause)]).
listed(retractall(Clause), retract_guard(Clause), [1-bound, 1-type(clause)]).
listed(abolish(Indicator), abolish(Indicator), [1-bound, 1-type(predicate_indicator)]).
listed(clause(Head, Body), clause_guard(Head, Body), [1-bound]).
listed(halt(Code), halt(Code), [1-bound, 1-type(integer)]).
listed(call(Goal), call_guard(Goal), [1-bound]).
listed('$call'(Goal, _), '$call'(Goal), [1-bound]).
listed(findall(Each, Goal, All), findall(Each, Goal, All), [2-bound]).
listed(bagof(Each, Goal, All), bagof(Each, Goal, All), [2-bound]).
listed(setof(Each, Goal, All), setof(Each, Goal, All), [2-bound]).
listed(set_prolog_flag(Flag, Value), set_prolog_flag(Flag, Value), [
    1-bound, 2-bound, 1-type(struct), 2-type(ground), 1-domain(prolog_flag)
]).
listed(Value is Expression, Value is Expression, [2-bound]).
listed(Comparison, Comparison, [1-bound, 2-bound]) :- is_comparison(Comparison).
listed(atom_length(Atom, Length), atom_length(Atom, Length), [1-bound, 1-type(atom)]).
listed(atom_chars(Atom, List), atom_chars(Atom, List), [2-type(list)]) :- var(Atom).
listed(atom_chars(Atom, List), atom_chars(Atom, List), [1-type(atom)]) :- var(List).
listed(char_code(Char, Code), char_code(Char, Code), [1-type(character)]) :- var(Code).
listed(char_code(Char, Code), char_code(Char, Code), [2-type(integer)]) :- var(Char).
listed(sub_atom(Atom, B, L, A, Part), sub_atom_guard(Atom, B, L, A, Part), [1-type(atom)]).
listed(phrase(Body, List), phrase_guard(Body, List), [1-bound]).
listed(phrase(Body, List, Rest), phrase_guard(Body, List, Rest), [1-bound]).
listed(read(Term), read(Term), []).
listed(nl, nl, []).

is_comparison(Goal) :- functor(Goal, Name, 2), memberchk(Name, [=:=, =\=, <, >, =<, >=]).

% The errors that show only when the goal runs, from the one that ISO has.
late_error(Goal, ArgNo, Formal, _) :-
    (   Goal = (_ is _) ; is_comparison(Goal) ),
    arg(ArgNo, Goal, Expression),
    (   Formal = evaluation_error(_) -> refuse(Goal, ArgNo, Formal) ; refuse(Goal, ArgNo, type_error(evaluable, Expression)) ).
late_error(Goal, ArgNo, type_error(callable, _), _) :-
    functor(Goal, Name, _), memberchk(Name, [call_guard, '$call', findall, bagof, setof]),
    arg(ArgNo, Goal, Called), refuse(Goal, ArgNo, type_error(callable, Called)).
late_error(set_prolog_flag(Flag, Value), _, domain_error(flag_value, _), _) :-
    refuse(set_prolog_flag(Flag, Value), 2, domain_error(flag_value, Value)).
late_error(set_prolog_flag(Flag, Value), _, permission_error(Action, Kind, Flag), _) :-
    refuse(set_prolog_flag(Flag, Value), 1, permission_error(Action, Kind, Flag)).
late_error(read(Term), _, Formal, Text) :-
    (   Formal = syntax_error(_) -> refuse(read(Term), 1, syntax_error(Text), -1 : -1) ; unreadable(read(Term)) ).
late_error(nl, _, _, _) :- unwritable(nl).

% These raise where ISO does not. In each body, the same name is the standard predicate.

arg(Number, Term, Argument) :-
    (   integer(Number), Number > 0, compound(Term) -> arg(Number, Term, Argument)
    ;   require(arg_guard(Number, Term, Argument), [
            1-bound, 2-bound, 1-type(integer), 2-type(compound), 1-domain(greater_than_zero)
        ])
    ).

member(Element, List) :-
    (   is_list(List) -> true ; require(member_guard(Element, List), [2-open_list]) ),
    member(Element, List).

reverse(List, Reversed) :- require(reverse_guard(List, Reversed), [1-open_list]), reverse(List, Reversed).

% ISO's own predicates for streams are not in the chapter, so below their errors show as failure.

see(Name) :-
    require(see(Name), [1-bound, 1-type(atom)]),
    (   Name == stdin -> see(user) ; see(Name) -> true ; refuse(see(Name), 1, domain_error(stream, Name)) ).

tell(Name) :-
    require(tell(Name), [1-bound, 1-type(atom)]),
    (   Name == stdout -> tell(user) ; tell(Name) -> true ; refuse(tell(Name), 1, domain_error(stream, Name)) ).

seeing(Name) :- input_name(Name).
telling(Name) :- output_name(Name).

input_name(Name) :- current_input(Stream), stream_name(Stream, stdin, Name).
output_name(Name) :- current_output(Stream), stream_name(Stream, stdout, Name).

stream_name(Stream, Standard, Name) :- ( stream_property(Stream, file_name(File)) -> Name = File ; Name = Standard ).

unreadable(Goal) :- input_name(Name), refuse(Goal, 0, permission_error(input, stream, Name), 'The stream cannot be read.').
unwritable(Goal) :- output_name(Name), refuse(Goal, 0, permission_error(output, stream, Name), 'The stream cannot be written.').

get0(Code) :- ( get0(Next) -> Code = Next ; unreadable(get0(Code)) ).

get(Code) :- ( next_visible(Next) -> Code = Next ; unreadable(get(Code)) ).

next_visible(Code) :- get0(Next), ( Next >= 0, Next < 32 -> next_visible(Code) ; Code = Next ).

put(Char) :- require(put(Char), [1-bound, 1-type(char)]), ( put_char(Char) -> true ; unwritable(put(Char)) ).

tab(Width) :- require(tab(Width), [1-bound, 1-type(integer)]), ( tab(Width) -> true ; unwritable(tab(Width)) ).

write(Term) :- write_for(write(Term), Term).
print(Term) :- write_for(print(Term), Term).

write_for(Goal, Term) :-
    (   var(Term) -> refuse(Goal, 1, instantiation_error) ; write(Term) -> true ; unwritable(Goal) ).

% The chapter describes this under a second heading agent_file/1.
consult(File) :- text_from_file(File, Text), add_theory(Text).

% Programs use several of these for their own ends, and count on a call with no clauses to fail.
eclipse_name(Indicator) :-
    memberchk(Indicator, [
        block/3, exit_block/1, event/1, error/2, set_event_handler/2, get_event_handler/3, reset_event_handler/1,
        default_event_handler/2, dispatch_event/2
    ]).

% tuProlog's own predicates, with the errors that chapter 6 of Iuliani's thesis gives them.

:- module(tuprolog, [
    '$retract'/1, '$call'/1, '$tolist'/2, '$fromlist'/2, '$append'/2, '$find'/2, '$op'/3, get_prolog_flag/2,
    load_library/1, unload_library/1, text_concat/3, num_atom/2, element/3, delete/3, set_theory/1, add_theory/1,
    agent/1, agent/2, solve/1, text_from_file/2, agent_file/1, solve_file/2
]).

:- meta_predicate solve(0).

% Raises the error of the first ArgNo-Need that the goal's arguments do not meet.
require(Goal, Needs) :-
    (   member(ArgNo-Need, Needs), arg(ArgNo, Goal, Term), unmet(Need, Term, Formal) -> refuse(Goal, ArgNo, Formal)
    ;   true
    ).

unmet(bound, Term, instantiation_error) :- var(Term).
unmet(type(Type), Term, type_error(Type, Term)) :- \+ has_type(Type, Term).
unmet(domain(Domain), Term, domain_error(Domain, Term)) :- \+ in_domain(Domain, Term).
% Only a call that failed in the older tuProlog may raise (6.6), and a partial list did not.
unmet(open_list, Term, type_error(list, Term)) :- \+ is_of_type(list_or_partial_list, Term).

has_type(Type, Term) :- memberchk(Type, [clause, struct]), !, callable(Term).
has_type(character, Term) :- !, is_of_type(char, Term).
has_type(predicate_indicator, Term) :- !, Term = Name/Arity, atom(Name), is_of_type(nonneg, Arity).
has_type(atom_or_atom_list, Term) :- !, ( atom(Term) ; is_of_type(list(atom), Term) ).
has_type(Type, Term) :- is_of_type(Type, Term).

in_domain(greater_than_zero, Number) :- Number > 0.
in_domain(prolog_flag, Flag) :- current_prolog_flag(Known, _), Known == Flag.
in_domain(operator_priority, Priority) :- between(0, 1200, Priority).
in_domain(operator_specifier, Specifier) :- memberchk(Specifier, [fx, fy, xf, yf, xfx, xfy, yfx]).
in_domain(num_atom, Atom) :- atom_number(Atom, _).

refuse(Goal, ArgNo, Formal) :- refuse(Goal, ArgNo, Formal, 0).
refuse(Goal, ArgNo, Formal, Note) :- detail(Formal, Goal, ArgNo, Note, Detail), raise(error(Formal, Detail)).

detail(instantiation_error, Goal, ArgNo, _, instantiation_error(Goal, ArgNo)).
detail(type_error(Type, Term), Goal, ArgNo, _, type_error(Goal, ArgNo, Type, Term)).
detail(domain_error(Domain, Term), Goal, ArgNo, _, domain_error(Goal, ArgNo, Domain, Term)).
detail(existence_error(Kind, Term), Goal, ArgNo, Message, existence_error(Goal, ArgNo, Kind, Term, Message)).
detail(permission_error(Action, Kind, Term), Goal, _, Message, permission_error(Goal, Action, Kind, Term, Message)).
detail(evaluation_error(Error), Goal, ArgNo, _, evaluation_error(Goal, ArgNo, Error)).
detail(syntax_error(Message), Goal, _, Line:Position, syntax_error(Goal, Line, Position, Message)).

% 6.1, BuiltIn

'$retract'(Clause) :- require('$retract'(Clause), [1-bound, 1-type(clause)]), once(retract(Clause)).

'$tolist'(Struct, List) :- require('$tolist'(Struct, List), [1-bound, 1-type(struct)]), Struct =.. List.

'$fromlist'(Struct, List) :- require('$fromlist'(Struct, List), [2-bound, 2-type(list)]), Struct =.. List.

'$append'(Element, List) :- require('$append'(Element, List), [2-bound, 2-type(list)]), extend(List, [Element]).

'$find'(Clause, List) :-
    require('$find'(Clause, List), [1-bound, 2-type(list)]),
    (   Clause = (Head :- Body) -> true ; Head = Clause ),
    findall((Head :- Body), clause(Head, Body), Found),
    extend(List, Found).

% It changes the list itself, so [], which is an atom here, stays as it is.
extend(List, More) :-
    (   List = [_|Rest] -> ( Rest == [] -> setarg(2, List, More) ; extend(Rest, More) ) ; true ).

'$op'(Priority, Specifier, Names) :-
    require('$op'(Priority, Specifier, Names), [
        1-bound, 2-bound, 3-bound, 1-type(integer), 2-type(atom), 3-type(atom_or_atom_list),
        1-domain(operator_priority), 2-domain(operator_specifier)
    ]),
    op(Priority, Specifier, Names).

get_prolog_flag(Flag, Value) :-
    require(get_prolog_flag(Flag, Value), [1-bound, 1-type(struct), 1-domain(prolog_flag)]),
    once(current_prolog_flag(Flag, Value)).

load_library(Name) :-
    require(load_library(Name), [1-bound, 1-type(atom)]),
    (   library(Name, Predicates) -> flag(unloaded(Name), _, 0), set_available(Predicates, true)
    ;   refuse(load_library(Name), 1, existence_error(class, Name), 'There is no such library.')
    ).

unload_library(Name) :-
    require(unload_library(Name), [1-bound, 1-type(atom)]),
    (   library(Name, Predicates), flag(unloaded(Name), Was, 1), Was == 0 -> set_available(Predicates, false)
    ;   refuse(unload_library(Name), 1, existence_error(class, Name), 'No such library is loaded.')
    ).

% What goes when a library is unloaded. Control and arithmetic are compiled into clauses, and stay.
library('alice.tuprolog.lib.BasicLibrary', [
    text_concat/3, num_atom/2, set_theory/1, add_theory/1, agent/1, agent/2, arg/3, clause/2, member/2, reverse/2,
    element/3, delete/3, append/3, length/2, assert/1, retract/1, retractall/1, findall/3, bagof/3, setof/3
]).
library('alice.tuprolog.lib.ISOLibrary', [
    atom_length/2, atom_chars/2, atom_codes/2, atom_concat/3, char_code/2, sub_atom/5, number_chars/2, number_codes/2
]).
library('alice.tuprolog.lib.DCGLibrary', [phrase/2, phrase/3]).
library('alice.tuprolog.lib.IOLibrary', [
    see/1, seen/0, seeing/1, tell/1, told/0, telling/1, get0/1, get/1, put/1, tab/1, write/1, print/1, read/1, nl/0,
    text_from_file/2, agent_file/1, solve_file/2, consult/1
]).
library('alice.tuprolog.lib.JavaLibrary', [
    java_throw/1, java_object/3, java_object_bt/3, destroy_object/1, java_class/4, java_call/3, (<-)/2, (returns)/2,
    java_array_set/3, java_array_get/3, java_array_length/2, java_object_string/2
]).

% 6.2, BasicLibrary

text_concat(Front, Back, Whole) :-
    require(text_concat(Front, Back, Whole), [1-bound, 2-bound, 1-type(atom), 2-type(atom)]),
    atom_concat(Front, Back, Joined), Whole = Joined.

num_atom(Number, Atom) :-
    (   var(Atom) -> require(num_atom(Number, Atom), [1-type(number)]), number_codes(Number, Codes), atom_codes(Atom, Codes)
    ;   require(num_atom(Number, Atom), [2-type(atom), 2-domain(num_atom)]), atom_number(Atom, Read), Number = Read
    ).

element(Position, List, Element) :-
    require(element_guard(Position, List, Element), [2-open_list]), nth1(Position, List, Element).

delete(Element, List, Rest) :- require(delete_guard(Element, List, Rest), [2-open_list]), delete(List, Element, Rest).

set_theory(Text) :- require_theory(set_theory(Text), Text), clear_program, '$load_text'(Text).

add_theory(Text) :- require_theory(add_theory(Text), Text), '$load_text'(Text).

require_theory(Goal, Text) :-
    require(Goal, [1-bound, 1-type(atom)]),
    (   first_syntax_error(Text, Line, Position, Message) -> refuse(Goal, 1, syntax_error(Message), Line:Position)
    ;   true
    ).

% An agent runs to its end before its caller goes on, so that runs can be compared and replayed.
agent(Text) :- require(agent(Text), [1-bound, 1-type(atom)]), apart('$load_text'(Text)).

agent(Text, Goal) :-
    require(agent(Text, Goal), [1-bound, 2-bound, 1-type(atom), 2-type(struct)]),
    apart(('$load_text'(Text), Goal)).

solve(Goal) :- initialization(Goal).

% 6.5, IOLibrary

text_from_file(File, Text) :-
    require(text_from_file(File, Text), [1-bound, 1-type(atom)]),
    (   exists_file(File), read_file_to_string(File, Read, []) -> Text = Read
    ;   refuse(text_from_file(File, Text), 1, existence_error(stream, File), 'File not found.')
    ).

agent_file(File) :- text_from_file(File, Text), agent(Text).

solve_file(File, Goal) :-
    require(solve_file_goal_guard(File, Goal), [2-bound, 2-type(callable)]),
    text_from_file(File, Text), agent(Text, Goal).

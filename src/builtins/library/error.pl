:- module(error, [
    must_be/2, is_of_type/2, current_type/3, instantiation_error/1, uninstantiation_error/1, type_error/2,
    domain_error/2, existence_error/2, existence_error/3, permission_error/3, representation_error/1,
    resource_error/1, syntax_error/1
]).

% These raise as built-ins do, so the ball has the dialect's shape.
instantiation_error(Term) :- fault(instantiation_error(Term), 1, instantiation_error).
uninstantiation_error(Term) :- as_built_in(uninstantiation_error(Term), 1).
type_error(Type, Term) :- as_built_in(type_error(Type, Term), 2).
domain_error(Domain, Term) :- as_built_in(domain_error(Domain, Term), 2).
existence_error(Kind, Term) :- as_built_in(existence_error(Kind, Term), 2).
existence_error(Kind, Term, Collection) :- as_built_in(existence_error(Kind, Term, Collection), 2).
permission_error(Action, Kind, Term) :- as_built_in(permission_error(Action, Kind, Term), 3).
representation_error(Limit) :- as_built_in(representation_error(Limit), 1).
resource_error(Resource) :- as_built_in(resource_error(Resource), 1).
syntax_error(Message) :- as_built_in(syntax_error(Message), 1).

as_built_in(Formal, ArgNo) :- fault(Formal, ArgNo, Formal).

must_be(Type, Term) :-
    (   var(Type) -> fault(must_be(Type, Term), 1, instantiation_error)
    ;   is_of_type(Type, Term) -> true
    ;   is_type(Type) -> blame(Type, Term, must_be(Type, Term), 2)
    ;   blame(Type, Term, must_be(Type, Term), 1)
    ).

% Blames an argument of a goal, unless the term has the type.
check(Type, Term, Goal, ArgNo) :- ( is_of_type(Type, Term) -> true ; blame(Type, Term, Goal, ArgNo) ).

blame(Type, Term, Goal, ArgNo) :- once(objection(Type, Term, Formal)), fault(Goal, ArgNo, Formal).

objection(Type, _, existence_error(type, Type)) :- \+ is_type(Type).
objection(var, Term, uninstantiation_error(Term)).
objection(cyclic, Term, domain_error(cyclic_term, Term)).
objection(acyclic, Term, domain_error(acyclic_term, Term)).
objection(_, Term, instantiation_error) :- var(Term).
objection(Type, Term, instantiation_error) :- needs_ground(Type), \+ ground(Term).
objection(list, Term, instantiation_error) :- is_partial_list(Term).
objection(list_or_partial_list, Term, type_error(list, Term)).
objection(chars, Term, Formal) :- objection(list(char), Term, Formal).
objection(codes, Term, Formal) :- objection(list(code), Term, Formal).
objection(list(Type), List, Formal) :-
    (   is_list(List) -> member(Item, List), \+ is_of_type(Type, Item), objection(Type, Item, Formal)
    ;   is_partial_list(List) -> Formal = instantiation_error
    ;   \+ checked_libraries, Formal = type_error(list, List)
    ).
objection(Type, Term, type_error(Type, Term)).

needs_ground(ground).
needs_ground(oneof(_)).
needs_ground(rational).
needs_ground(stream).
needs_ground(string).
needs_ground(text).

% A program adds types of its own with clauses for error:has_type/2.
is_of_type(Type, Term) :-
    (   var(Type) -> fault(is_of_type(Type, Term), 1, instantiation_error)
    ;   type_test(Type, Term, Test), call(Test) -> true
    ;   current_predicate(error:has_type/2), error:has_type(Type, Term) -> true
    ).

% Under `iso` the clauses of the hook cannot be read, so any type may be one of the program's.
is_type(Type) :-
    (   \+ \+ current_type(Type, _, _) -> true ; \+ checked_libraries, current_predicate(error:has_type/2) ).

current_type(Type, Term, Test) :-
    (   checked_libraries, current_predicate(error:has_type/2)
    ->  ( type_test(Type, Term, Test) ; clause(error:has_type(Type, Term), Test) )
    ;   type_test(Type, Term, Test)
    ).

% current_type/3 hands these tests to programs, so those that are private name their module.
type_test(any, _, true).
type_test(var, Term, var(Term)).
type_test(nonvar, Term, nonvar(Term)).
type_test(ground, Term, ground(Term)).
type_test(cyclic, Term, cyclic_term(Term)).
type_test(acyclic, Term, acyclic_term(Term)).
type_test(atom, Term, atom(Term)).
type_test(symbol, Term, atom(Term)).
type_test(atomic, Term, atomic(Term)).
type_test(constant, Term, atomic(Term)).
type_test(callable, Term, callable(Term)).
type_test(compound, Term, compound(Term)).
type_test(number, Term, number(Term)).
type_test(integer, Term, integer(Term)).
type_test(rational, Term, integer(Term)).
type_test(float, Term, float(Term)).
type_test(nonneg, Term, '$error':in_range(0, inf, Term)).
type_test(positive_integer, Term, '$error':in_range(1, inf, Term)).
type_test(negative_integer, Term, (integer(Term), Term < 0)).
type_test(between(Low, High), Term, '$error':is_between(Low, High, Term)).
type_test(boolean, Term, '$error':is_one_of([true, false], Term)).
type_test(oneof(Values), Term, '$error':is_one_of(Values, Term)).
type_test(char, Term, '$error':is_char(Term)).
type_test(code, Term, '$error':in_range(0, 0x10ffff, Term)).
type_test(chars, Term, '$error':is_list_of(char, Term)).
type_test(codes, Term, '$error':is_list_of(code, Term)).
type_test(string, Term, string(Term)).
type_test(text, Term, (atom(Term) ; string(Term) ; is_of_type(chars, Term) ; is_of_type(codes, Term))).
type_test(pair, Term, '$error':is_pair(Term)).
type_test(list, Term, is_list(Term)).
type_test(proper_list, Term, is_list(Term)).
type_test(list(Type), Term, '$error':is_list_of(Type, Term)).
type_test(list_or_partial_list, Term, '$error':could_be_list(Term)).
type_test(assoc, Term, is_assoc(Term)).
type_test(dict, _, fail).
type_test(stream, Term, is_stream(Term)).
type_test(encoding, Term, '$error':is_encoding(Term)).
type_test(type, Term, (nonvar(Term), '$error':is_type(Term))).

in_range(Low, High, Term) :- integer(Term), is_within(Low, High, Term).

is_between(Low, High, Term) :-
    (   integer(Low), ( integer(High) ; checked_libraries ) -> integer(Term) ; number(Term) ),
    is_within(Low, High, Term).

is_within(Low, High, Number) :- Low =< Number, ( ( High == inf ; High == infinite ) -> true ; Number =< High ).

is_one_of(Values, Term) :- ( \+ checked_libraries -> nonvar(Term) ; ground(Term) ), memberchk(Term, Values).
is_char(Term) :- atom(Term), atom_length(Term, 1).
is_pair(Term) :- nonvar(Term), Term = _-_.
is_list_of(Type, Term) :- is_list(Term), maplist(is_of_type(Type), Term).
could_be_list(Term) :- is_partial_list(Term).
is_encoding(Term) :- is_one_of([octet, ascii, iso_latin_1, text, utf8, unicode_be, unicode_le, wchar_t], Term).

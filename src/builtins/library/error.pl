:- module(error, [
    must_be/2, is_of_type/2, instantiation_error/1, uninstantiation_error/1, type_error/2, domain_error/2,
    existence_error/2, permission_error/3, representation_error/1, resource_error/1, syntax_error/1
]).

% These raise as built-ins do, so the ball has the dialect's shape.
instantiation_error(Term) :- fault(instantiation_error(Term), 1, instantiation_error).
uninstantiation_error(Term) :- as_built_in(uninstantiation_error(Term), 1).
type_error(Type, Term) :- as_built_in(type_error(Type, Term), 2).
domain_error(Domain, Term) :- as_built_in(domain_error(Domain, Term), 2).
existence_error(Kind, Term) :- as_built_in(existence_error(Kind, Term), 2).
permission_error(Action, Kind, Term) :- as_built_in(permission_error(Action, Kind, Term), 3).
representation_error(Limit) :- as_built_in(representation_error(Limit), 1).
resource_error(Resource) :- as_built_in(resource_error(Resource), 1).
syntax_error(Message) :- as_built_in(syntax_error(Message), 1).

as_built_in(Formal, ArgNo) :- fault(Formal, ArgNo, Formal).

must_be(Type, Term) :-
    (   var(Type) -> fault(must_be(Type, Term), 1, instantiation_error)
    ;   \+ has_test(Type) -> fault(must_be(Type, Term), 1, existence_error(type, Type))
    ;   check(Type, Term, must_be(Type, Term), 2)
    ).

% Blames an argument of a goal, unless the term has the type.
check(Type, Term, Goal, ArgNo) :-
    (   is_of_type(Type, Term) -> true ; objection(Type, Term, Formal) -> fault(Goal, ArgNo, Formal) ).

objection(var, Term, uninstantiation_error(Term)).
objection(_, Term, instantiation_error) :- var(Term).
objection(ground, _, instantiation_error).
objection(list, Term, instantiation_error) :- is_of_type(list_or_partial_list, Term).
objection(list(Type), List, Formal) :-
    (   is_list(List) -> member(Item, List), \+ is_of_type(Type, Item), objection(Type, Item, Formal)
    ;   objection(list, List, Formal)
    ).
objection(Type, Term, type_error(Type, Term)).

has_test(Type) :-
    memberchk(Type, [
        any, var, nonvar, ground, atom, atomic, callable, compound, number, integer, float, nonneg,
        positive_integer, boolean, char, pair, list, list(_), list_or_partial_list, assoc, oneof(_), between(_, _),
        negative_integer, chars, codes, text
    ]).

is_of_type(any, _).
is_of_type(var, Term) :- var(Term).
is_of_type(nonvar, Term) :- nonvar(Term).
is_of_type(ground, Term) :- ground(Term).
is_of_type(atom, Term) :- atom(Term).
is_of_type(atomic, Term) :- atomic(Term).
is_of_type(callable, Term) :- callable(Term).
is_of_type(compound, Term) :- compound(Term).
is_of_type(number, Term) :- number(Term).
is_of_type(integer, Term) :- integer(Term).
is_of_type(float, Term) :- float(Term).
is_of_type(nonneg, Term) :- integer(Term), Term >= 0.
is_of_type(positive_integer, Term) :- integer(Term), Term > 0.
is_of_type(negative_integer, Term) :- integer(Term), Term < 0.
is_of_type(chars, Term) :- is_of_type(list(char), Term).
is_of_type(codes, Term) :- is_of_type(list(between(0, 0x10ffff)), Term).
is_of_type(text, Term) :- ( atom(Term) -> true ; is_of_type(chars, Term) -> true ; is_of_type(codes, Term) ).
is_of_type(boolean, Term) :- ( Term == true -> true ; Term == false ).
is_of_type(char, Term) :- atom(Term), atom_length(Term, 1).
is_of_type(pair, Term) :- nonvar(Term), Term = _-_.
is_of_type(list, Term) :- is_list(Term).
is_of_type(list(Type), Term) :- is_list(Term), forall(member(Item, Term), is_of_type(Type, Item)).
is_of_type(list_or_partial_list, Term) :- is_partial_list(Term).
is_of_type(assoc, Term) :- is_assoc(Term).
is_of_type(oneof(Values), Term) :- nonvar(Term), memberchk(Term, Values).
is_of_type(between(Low, High), Term) :-
    (   integer(Low), integer(High) -> integer(Term) ; number(Term) ),
    Low =< Term, Term =< High.

% Throwing ISO's error terms, which ECLiPSe's own built-ins do not.

:- module(error, [
    instantiation_error/1, uninstantiation_error/1, type_error/2, domain_error/2, existence_error/2, permission_error/3,
    representation_error/1, syntax_error/1, must_be/2, is_of_type/2
]).

thrown(Formal) :- system:throw(error(Formal, _)).

instantiation_error(_) :- thrown(instantiation_error).
uninstantiation_error(Term) :- thrown(uninstantiation_error(Term)).
type_error(Type, Term) :- thrown(type_error(Type, Term)).
domain_error(Domain, Term) :- thrown(domain_error(Domain, Term)).
existence_error(Kind, Term) :- thrown(existence_error(Kind, Term)).
permission_error(Action, Kind, Term) :- thrown(permission_error(Action, Kind, Term)).
representation_error(Limit) :- thrown(representation_error(Limit)).
syntax_error(Message) :- thrown(syntax_error(Message)).

must_be(Type, Term) :- ( is_of_type(Type, Term) -> true ; once('$error':objection(Type, Term, Formal)), thrown(Formal) ).

:- module(terms, [
    numbervars/1, term_variables/3, compound_name_arguments/3, compound_name_arity/3, duplicate_term/2,
    subsumes_chk/2, (?=)/2, dif/2
]).

numbervars(Term) :- numbervars(Term, 0, _).

term_variables(Term, Variables, Tail) :- term_variables(Term, Own), append(Own, Tail, Variables).

compound_name_arguments(Term, Name, Arguments) :-
    (   atomic(Term) -> fault(compound_name_arguments(Term, Name, Arguments), 1, type_error(compound, Term))
    ;   Term =.. [Name|Arguments], Arguments = [_|_]
    ).

compound_name_arity(Term, Name, Arity) :-
    (   atomic(Term) -> fault(compound_name_arity(Term, Name, Arity), 1, type_error(compound, Term))
    ;   functor(Term, Name, Arity), Arity > 0
    ).

duplicate_term(Term, Copy) :- findall(Term, true, [Copy]).

subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

?=(Left, Right) :- ( Left == Right -> true ; Left \= Right ).

% Goals cannot be delayed, so a case that later bindings would decide is an error, never a wrong answer.
dif(Left, Right) :- ( Left \= Right -> true ; Left \== Right, fault(dif(Left, Right), 0, instantiation_error) ).

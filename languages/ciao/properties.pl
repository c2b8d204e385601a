% The basic types and properties that assertions name, and that programs call too.

:- module(properties, [
    term/1, integer/1 as int, nnegint/1, float/1 as flt, number/1 as num, atom/1 as atm, compound/1 as struct, ground/1 as gnd,
    gndstr/1, atomic/1 as constant, callable/1 as cgoal, list/1, list/2, character_code/1, string/1, predname/1, atm_or_atm_list/1,
    sequence/2, check/1, check/1 as trust
]).
:- meta_predicate list(1, ?), sequence(1, ?).

term(_).

nnegint(Term) :- integer(Term), Term >= 0.

gndstr(Term) :- compound(Term), ground(Term).

list([]).
list([_|Items]) :- list(Items).

list(Type, List) :- maplist(Type, List).

character_code(Code) :- integer(Code).

string(Codes) :- maplist(integer, Codes).

predname(Name/Arity) :- atom(Name), integer(Arity).

atm_or_atm_list(Term) :- ( atom(Term) -> true ; maplist(atom, Term) ).

sequence(Type, Term) :- ( Term = (First, Others) -> call(Type, First), sequence(Type, Others) ; call(Type, Term) ).

% An assertion at a point of a clause is checked only on request.
check(_).

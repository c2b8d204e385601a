% The predicates for `data` facts, which are dynamic clauses here.

:- module(facts, [
    asserta/1 as asserta_fact, asserta/2 as asserta_fact, assertz/1 as assertz_fact, assertz/2 as assertz_fact, current_fact/1,
    current_fact/2, current_fact/1 as current_fact_nb, retract/1 as retract_fact, retract/1 as retract_fact_nb,
    retractall/1 as retractall_fact, set_fact/1, erase/1, asserta/2, assertz/2, assert/2, clause/3, current_predicate/2
]).
:- meta_predicate current_fact(:), current_fact(:, ?), set_fact(:).

current_fact(Fact) :- clause(Fact, true).
current_fact(Fact, Reference) :- clause(Fact, true, Reference).

set_fact(Module:Fact) :- functor(Fact, Name, Arity), functor(Any, Name, Arity), retractall(Module:Any), asserta(Module:Fact).

:- module(records, [
    recorda/2, recorda/3, recordz/2, recordz/3, recorded/2, recorded/3, erase/1, instance/2, current_key/1, clause/3,
    nth_clause/3, clause_property/2
]).

:- meta_predicate clause(:, ?, ?), nth_clause(:, ?, ?).

:- dynamic '$record'/3.

% A record is a fact '$record'(Key, Term, Reference). Of a compound key, only the name and arity count.
% A clause keeps no attributes, so the record of a term that has any is a rule that puts them back.

recorda(Key, Term) :- recorda(Key, Term, _).
recordz(Key, Term) :- recordz(Key, Term, _).

recorda(Key, Term, Reference) :-
    (   new_record(Key, Term, Reference, Fact) -> asserta(Fact) ; bad_record(recorda(Key, Term, Reference)) ).
recordz(Key, Term, Reference) :-
    (   new_record(Key, Term, Reference, Fact) -> assertz(Fact) ; bad_record(recordz(Key, Term, Reference)) ).

new_record(Key, Term, Reference, Clause) :-
    nonvar(Key), var(Reference), general_key(Key, General),
    flag('$record', Number, Number + 1), Reference = '$reference'(Number),
    term_attvars(Term, Variables),
    (   Variables == [] -> Clause = '$record'(General, Term, Reference)
    ;   foldl(restoring, Variables, Whole = Term, Body), Clause = ('$record'(General, Whole, Reference) :- Body)
    ).

restoring(Variable, Rest, (put_attrs(Variable, Attributes), Rest)) :- get_attrs(Variable, Attributes).

bad_record(Goal) :-
    Goal =.. [_, Key, _, Reference],
    (   var(Key) -> fault(Goal, 1, instantiation_error) ; fault(Goal, 3, uninstantiation_error(Reference)) ).

general_key(Key, General) :- ( compound(Key) -> functor(Key, Name, Arity), functor(General, Name, Arity) ; General = Key ).

recorded(Key, Term) :- recorded(Key, Term, _).
recorded(Key, Term, Reference) :- clause('$record'(Key, Term, Reference), Body), ( Body == true -> true ; call(Body) ).

current_key(Key) :- setof(Known, Term^recorded(Known, Term), Keys), member(Key, Keys).

instance(Reference, Term) :-
    (   referenced_clause(Reference, _, Head, Body) -> Term = (Head :- Body) ; once(recorded(_, Term, Reference)) ).

erase(Reference) :-
    (   \+ ground(Reference) -> fault(erase(Reference), 1, instantiation_error)
    ;   erase_clause(Reference) -> true
    ;   retract(('$record'(_, _, Reference) :- _)) -> true
    ;   fault(erase(Reference), 1, existence_error(db_reference, Reference))
    ).

clause(Qualified, Body, Reference) :-
    strip_module(Qualified, _, Head),
    (   var(Reference) -> \+ \+ clause(Qualified, _), clause_references(Qualified, All), member(Reference, All) ; true ),
    referenced_clause(Reference, _, Head, Body).

nth_clause(Qualified, Number, Reference) :-
    strip_module(Qualified, Context, Head),
    (   nonvar(Reference) -> referenced_clause(Reference, Module, Known, _) ; Module = Context, Known = Head ),
    functor(Known, Name, Arity), functor(General, Name, Arity),
    clause_references(Module:General, All), nth1(Number, All, Reference), Head = General.

clause_property(Reference, Property) :-
    (   referenced_clause(Reference, Module, Head, Body)
    ->  functor(Head, Name, Arity),
        (   Property = predicate(Module:Name/Arity) ; Property = module(Module) ; Body == true, Property = fact )
    ;   Property = erased
    ).

:- module(records, [recorda/2, recorda/3, recordz/2, recordz/3, recorded/2, recorded/3, erase/1, instance/2]).

:- dynamic '$record'/3.

% A record is a fact '$record'(Key, Term, Reference). Of a compound key, only the name and arity count.

recorda(Key, Term) :- recorda(Key, Term, _).
recordz(Key, Term) :- recordz(Key, Term, _).

recorda(Key, Term, Reference) :-
    (   new_record(Key, Term, Reference, Fact) -> asserta(Fact) ; bad_record(recorda(Key, Term, Reference)) ).
recordz(Key, Term, Reference) :-
    (   new_record(Key, Term, Reference, Fact) -> assertz(Fact) ; bad_record(recordz(Key, Term, Reference)) ).

new_record(Key, Term, Reference, '$record'(General, Term, Reference)) :-
    nonvar(Key), var(Reference), general_key(Key, General),
    flag('$record', Number, Number + 1), Reference = '$reference'(Number).

bad_record(Goal) :-
    Goal =.. [_, Key, _, Reference],
    (   var(Key) -> fault(Goal, 1, instantiation_error) ; fault(Goal, 3, uninstantiation_error(Reference)) ).

general_key(Key, General) :- ( compound(Key) -> functor(Key, Name, Arity), functor(General, Name, Arity) ; General = Key ).

recorded(Key, Term) :- recorded(Key, Term, _).
recorded(Key, Term, Reference) :- clause('$record'(Key, Term, Reference), true).

instance(Reference, Term) :- once(recorded(_, Term, Reference)).

erase(Reference) :-
    (   \+ ground(Reference) -> fault(erase(Reference), 1, instantiation_error)
    ;   retract('$record'(_, _, Reference)) -> true
    ;   fault(erase(Reference), 1, existence_error(db_reference, Reference))
    ).

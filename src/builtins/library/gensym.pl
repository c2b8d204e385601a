:- module(gensym, [gensym/2, reset_gensym/0, reset_gensym/1]).

:- dynamic last_number/2.

gensym(Base, Atom) :-
    (   atomic(Base)
    ->  atomic_list_concat([Base], Prefix),
        (   retract(last_number(Prefix, Last)) -> Next is Last + 1 ; Next = 1 ),
        assertz(last_number(Prefix, Next)), atomic_list_concat([Prefix, Next], Atom)
    ;   check(atomic, Base, gensym(Base, Atom), 1)
    ).

reset_gensym :- retractall(last_number(_, _)).

reset_gensym(Base) :-
    (   atomic(Base) -> atomic_list_concat([Base], Prefix), retractall(last_number(Prefix, _))
    ;   check(atomic, Base, reset_gensym(Base), 1)
    ).

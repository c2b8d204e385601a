% Terms whose one value can be changed until backtracking.

:- module(mutables, [create_mutable/2, get_mutable/2, update_mutable/2, mutable/1]).

create_mutable(Value, Mutable) :- duplicate_term('$mutable'(0, 0), New), setarg(1, New, Value), Mutable = New.

get_mutable(Value, Mutable) :-
    (   mutable(Mutable) -> arg(1, Mutable, Value) ; not_mutable(Mutable, get_mutable(Value, Mutable)) ).

update_mutable(Value, Mutable) :-
    (   mutable(Mutable) -> setarg(1, Mutable, Value) ; not_mutable(Mutable, update_mutable(Value, Mutable)) ).

mutable(Term) :- nonvar(Term), Term = '$mutable'(_, _).

not_mutable(Term, Goal) :- ( var(Term) -> fault(Goal, 2, instantiation_error) ; fault(Goal, 2, type_error(mutable, Term)) ).

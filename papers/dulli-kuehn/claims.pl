% Booking seats, all of them or none.

:- dynamic(taken/1).
:- dynamic(pending/1).
:- dynamic(open_row/1).

open_row(a).

def_exception(clash, (release, resume(booking, fail))).
def_exception(closed(Row), (release, format("opening row ~w~n", [Row]), assertz(open_row(Row)), resume(booking, true))).

book(Seats) :- mark(booking), maplist(take, Seats), retractall(pending(_)).

take(Seat) :-
    sub_atom(Seat, 0, 1, _, Row),
    ( open_row(Row) -> true ; raise_exception(closed(Row)) ),
    ( taken(Seat) -> raise_exception(clash) ; true ),
    assertz(taken(Seat)), assertz(pending(Seat)).

release :- forall(retract(pending(Seat)), retract(taken(Seat))).

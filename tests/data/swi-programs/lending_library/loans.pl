% Keeps track of which card has borrowed which book.
:- module(loans, [borrow/2, give_back/2, available/2]).
:- use_module(catalogue, [book/3]).
:- dynamic loan/2.

available(Id, N) :-
    ( book(Id, _, Copies) -> true ; existence_error(book, Id) ),
    aggregate_all(count, loan(_, Id), Out),
    N is Copies - Out.

borrow(Card, Id) :-
    (   available(Id, 0)
    ->  permission_error(borrow, book, Id)
    ;   assertz(loan(Card, Id))
    ).

give_back(Card, Id) :- retract(loan(Card, Id)), !.
give_back(Card, Id) :- throw(not_on_loan(Card, Id)).

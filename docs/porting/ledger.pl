% Posts a day's entries to some accounts, and refuses those that cannot be posted.
:- dynamic(balance/2).

opening(rent, 900).
opening(wages, 2500).
opening(petty_cash, 40).

entry(deposit(rent, 300)).
entry(transfer(wages, petty_cash, 60)).
entry(withdraw(petty_cash, 250)).
entry(withdraw(wages, 1200)).
entry(split(rent, 1000, 4)).

open_books :-
    retractall(balance(_, _)),
    forall(opening(Account, Amount), assertz(balance(Account, Amount))).

adjust(Account, Change) :-
    retract(balance(Account, Old)),
    New is Old + Change,
    assertz(balance(Account, New)).

require_funds(Account, Amount) :-
    balance(Account, Balance),
    ( Amount > Balance -> throw(overdrawn(Account)) ; true ).

post(deposit(Account, Amount)) :-
    adjust(Account, Amount).
post(withdraw(Account, Amount)) :-
    require_funds(Account, Amount),
    adjust(Account, -Amount).
post(transfer(From, To, Amount)) :-
    post(withdraw(From, Amount)),
    post(deposit(To, Amount)).
post(split(Account, Amount, Parts)) :-
    catch(Share is Amount // Parts, error(evaluation_error(division_by_zero), _), Share = 0),
    post(withdraw(Account, Share)).

try(Entry) :-
    catch(post(Entry), overdrawn(Account), format("refused: ~w has too little~n", [Account])).

report :-
    findall(Account-Balance, balance(Account, Balance), Pairs),
    msort(Pairs, Sorted),
    forall(member(Account-Balance, Sorted), format("~w: ~d~n", [Account, Balance])).

main :-
    open_books,
    forall(entry(Entry), try(Entry)),
    report.

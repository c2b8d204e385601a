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

% Nothing follows the raise, so it does not matter whether that returns.
with_funds(Account, Amount, Goal) :-
    balance(Account, Balance),
    ( Amount > Balance -> throw(overdrawn(Account)) ; call(Goal) ).

post(deposit(Account, Amount)) :-
    adjust(Account, Amount).
post(withdraw(Account, Amount)) :-
    with_funds(Account, Amount, adjust(Account, -Amount)).
post(transfer(From, To, Amount)) :-
    with_funds(From, Amount, (adjust(From, -Amount), adjust(To, Amount))).
post(split(Account, Amount, Parts)) :-
    ( Parts =:= 0 -> Share = 0 ; Share is Amount // Parts ),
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

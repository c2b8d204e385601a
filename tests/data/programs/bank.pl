% Accounts with transactions that roll back when something throws.
:- use_module(library(error)).
:- dynamic(balance/2).

open_account(Name, Cents) :-
    must_be(atom, Name), must_be(nonneg, Cents),
    (   balance(Name, _)
    ->  permission_error(create, account, Name)
    ;   assertz(balance(Name, Cents))
    ).

change(Name, Delta) :-
    ( retract(balance(Name, Old)) -> true ; existence_error(account, Name) ),
    New is Old + Delta,
    ( New < 0 -> Short is -New, throw(overdrawn(Name, Short)) ; true ),
    assertz(balance(Name, New)).

transfer(From, To, Cents) :-
    must_be(positive_integer, Cents),
    change(To, Cents), change(From, -Cents).

atomically(Goal) :-
    findall(balance(N, B), balance(N, B), Saved),
    catch(Goal, Ball,
          ( retractall(balance(_, _)), maplist(assertz, Saved), throw(Ball) )).

attempt(Goal) :-
    setup_call_cleanup(
        format("~q: ", [Goal]),
        catch((atomically(Goal) -> write(ok) ; write(failed)), Ball, report(Ball)),
        ( flag(attempts, N, N + 1), nl )).

report(overdrawn(Who, Short)) :- format("~w is ~2d short", [Who, Short]).
report(error(Formal, _)) :- writeq(Formal).

statement :-
    findall(N-B, balance(N, B), Pairs),
    sort(2, @>=, Pairs, Sorted),
    forall(member(N-B, Sorted), format("~w~t~10|~t~2D~14+~n", [N, B])),
    aggregate_all(sum(B), balance(_, B), Total),
    format("~`=t~24|~ntotal~t~2D~24|~n", [Total]).

main :-
    maplist(attempt,
            [ open_account(ann, 123456789), open_account('Bo B', 2500), open_account(ann, 1),
              open_account(7, 1), open_account(cy, -5), transfer(ann, 'Bo B', 100050),
              transfer('Bo B', ann, 999999), transfer(ann, nobody, 5),
              transfer(ann, 'Bo B', ten), transfer(ann, 'Bo B', 0), change(ann, lots) ]),
    statement,
    flag(attempts, N, N), format("~d attempts~n", N),
    assertion(balance(ann, _)).

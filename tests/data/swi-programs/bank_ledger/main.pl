% Moves money between accounts, rolling back and unlocking when anything goes wrong.

:- dynamic balance/2, locked/1, audit/1.
:- meta_predicate with_lock(+, 0), atomically(0).

open_bank :- forall(member(A-B, [current-100, savings-500]), assertz(balance(A, B))).
close_bank :- maplist(retractall, [balance(_,_), locked(_), audit(_)]).

with_lock(Account, Goal) :-
    setup_call_catcher_cleanup(lock(Account, Ref), Goal, How, unlock(Ref, How)).

lock(Account, _) :- locked(Account), !, permission_error(lock, account, Account).
lock(Account, Ref) :- asserta(locked(Account), Ref).

unlock(Ref, How) :-
    erase(Ref),
    functor(How, Name, _),
    assertz(audit(Name)).

atomically(Goal) :-
    findall(balance(A, B), balance(A, B), Saved),
    catch(Goal, Error,
          ( retractall(balance(_, _)), maplist(assertz, Saved), throw(Error) )).

adjust(Account, Delta) :-
    (   retract(balance(Account, Old))
    ->  New is Old + Delta,
        (   New >= 0
        ->  assertz(balance(Account, New))
        ;   throw(error(overdrawn(Account, New), context(adjust/2, _)))
        )
    ;   existence_error(account, Account)
    ).

transfer(From, To, Amount) :-
    must_be(positive_integer, Amount),
    with_lock(From, with_lock(To, atomically((adjust(From, -Amount), adjust(To, Amount))))).

:- begin_tests(ledger).

test(transfer, [setup(open_bank), cleanup(close_bank), set(A-B == [current-300, savings-300])]) :-
    transfer(savings, current, 200),
    balance(A, B).
test(overdrawn, [setup(open_bank), cleanup(close_bank), error(overdrawn(current, -1))]) :-
    transfer(current, savings, 101).
test(rollback, [setup(open_bank), cleanup(close_bank), B == 100]) :-
    catch(transfer(current, nowhere, 10), error(existence_error(_, _), _), true),
    assertion(\+ locked(_)),
    balance(current, B).
test(self, [cleanup(close_bank), error(permission_error(lock, account, a))]) :-
    transfer(a, a, 1).
test(outcomes, [cleanup(close_bank), all(How == [exit, fail, !, exception])]) :-
    with_lock(a, true),
    ignore(with_lock(a, fail)),
    once(with_lock(a, member(_, [1, 2]))),
    catch(with_lock(a, throw(oops)), oops, true),
    audit(How).
test(unbound, error(instantiation_error)) :-
    transfer(a, b, _).

:- end_tests(ledger).

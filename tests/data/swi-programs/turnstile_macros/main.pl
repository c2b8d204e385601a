% A turnstile written in a notation that is expanded at load time.
:- use_module(machine).

constant fare = 2 * 120.

locked ~> open on coin ; locked on push ; broken on kick.
open   ~> locked on push ; open on coin.
broken ~> locked on repair.

run(Events, Final) :- foldl(advance, Events, locked, Final).

advance(Event, S0, S) :-
    unless(transition(S0, Event, S), throw(stuck(S0, Event))).

takings(Events, Pence) :-
    include(==(coin), Events, Coins),
    length(Coins, N),
    const(fare, Fare),
    Pence is N * Fare.

:- if(current_op(_, _, ~>)).
notation(available).
:- else.
notation(missing).
:- endif.

:- begin_tests(turnstile).
test(passage, S == locked) :- run([coin, push, push], S).
test(facts, all(E == [coin, push, kick])) :- transition(locked, E, _).
test(stuck, throws(stuck(broken, coin))) :- run([kick, coin], _).
test(takings, P == 480) :- takings([coin, push, coin], P).
test(inlined) :- clause(advance(_, _, _), Body), Body = (_ -> true ; throw(_)).
test(no_runtime_macro, fail) :- current_predicate(unless/2).
test(by_hand, Cs == [transition(a, go, b)]) :- expand_term((a ~> b on go), Cs).
test(nested, G == (p, \+ (q -> true ; r))) :- expand_goal((p, \+ unless(q, r)), G).
test(conditional, condition(notation(available))) :- \+ notation(missing).
:- end_tests(turnstile).

% passes
:- dynamic(logged/1).

log(Event) :- assertz(logged(Event)).

:- begin_tests(first, [condition(log(condition)), setup(log(open)), cleanup(log(close))]).

test(shares_variables, [setup(X = 1), cleanup(log(X-Y))]) :- Y is X + 1.
test(cases, [forall(member(X, [1, 2, 3])), condition(X > 1), setup(log(in)), cleanup(log(out))]) :- log(X).
test(cleans_after_a_ball, [throws(ball), cleanup(log(caught))]) :- throw(ball).

:- end_tests(first).

:- begin_tests(second).

test(order, all(Event == [condition, open, 1-2, in, 2, out, in, 3, out, caught, close])) :- logged(Event).

:- end_tests(second).

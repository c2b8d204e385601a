% passes
:- begin_tests(tests).

test(blocked, blocked(later)) :- fail.
test(fixme, fixme(later)) :- fail.
test(fixme_raises, fixme(later)) :- throw(ball).
test(condition, condition(fail)) :- fail.
test(setup, setup(fail)) :- fail.
test(no_cases, forall(fail)) :- fail.

:- end_tests(tests).

:- begin_tests(blocked, [blocked(later)]).
test(never) :- fail.
:- end_tests(blocked).

:- begin_tests(condition, [condition(fail)]).
test(never) :- fail.
:- end_tests(condition).

% fails
:- begin_tests(condition_raises).

test(compares, true(X > 1)) :- X = a.

:- end_tests(condition_raises).

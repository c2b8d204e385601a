% fails
:- begin_tests(not_identical).

test(unbound, X == 1) :- var(X).

:- end_tests(not_identical).

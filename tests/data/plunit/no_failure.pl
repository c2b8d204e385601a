% fails
:- begin_tests(no_failure).

test(succeeds, fail) :- atom(a).

:- end_tests(no_failure).

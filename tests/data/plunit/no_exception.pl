% fails
:- begin_tests(no_exception).

test(succeeds, throws(_)) :- atom(a).

:- end_tests(no_exception).

% fails
:- begin_tests(caught_assertion).

test(t) :- catch(assertion(1 > 2), _, true).

:- end_tests(caught_assertion).

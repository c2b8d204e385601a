% fails
:- begin_tests(assertion_in_fixture).

test(t, cleanup(catch(assertion(fail), _, true))) :- true.

:- end_tests(assertion_in_fixture).

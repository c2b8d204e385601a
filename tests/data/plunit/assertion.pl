% fails
:- begin_tests(assertion).

test(asserts) :- assertion(atom(1)).

:- end_tests(assertion).

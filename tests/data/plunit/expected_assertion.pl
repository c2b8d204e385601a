% fails
:- begin_tests(expected_assertion).

test(asserts, throws(_)) :- assertion(atom(1)).

:- end_tests(expected_assertion).

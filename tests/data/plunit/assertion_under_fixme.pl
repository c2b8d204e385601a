% fails
:- begin_tests(assertion_under_fixme).

test(t, fixme(later)) :- assertion(throw(oops)).

:- end_tests(assertion_under_fixme).

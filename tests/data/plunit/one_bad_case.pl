% fails
:- begin_tests(one_bad_case).

test(cases, forall(member(X, [1, 2, 3]))) :- X =\= 2.

:- end_tests(one_bad_case).

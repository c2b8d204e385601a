% fails
:- begin_tests(wrong_set).

test(set, set(X == [1])) :- member(X, [1, 2]).

:- end_tests(wrong_set).

% fails
:- begin_tests(wrong_order).

test(all, all(X == [2, 1])) :- member(X, [1, 2]).

:- end_tests(wrong_order).

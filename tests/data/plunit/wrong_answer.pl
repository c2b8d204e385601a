% fails
:- begin_tests(wrong_answer).

test(only_the_first_counts, [nondet, true(X == 2)]) :- member(X, [1, 2]).

:- end_tests(wrong_answer).

% fails
:- begin_tests(condition_holds).

test(runs, [condition(true), setup(true), cleanup(true), sto(rational_trees)]) :- fail.

:- end_tests(condition_holds).

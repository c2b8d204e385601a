% passes
:- begin_tests(twice).
test(replaced) :- fail.
:- end_tests(twice).

:- begin_tests(twice).
test(second) :- true.
:- end_tests(twice).

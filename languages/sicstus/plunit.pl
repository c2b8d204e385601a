:- module(plunit, [begin_tests/1, begin_tests/2, end_tests/1, run_tests/0, run_tests/1, run_tests/2]).

% Its options only say how much is printed.
run_tests(Selection, _) :- ( Selection == all -> run_tests ; run_tests(Selection) ).

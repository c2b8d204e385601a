% passes
:- module(shapes, []).

sides(square, 4).

:- begin_tests(one).

test(sees_private_predicates, N == 4) :- sides(square, N).
helper(one).
test(has_its_own_helpers, all(X == [one])) :- helper(X).

:- end_tests(one).

:- begin_tests(two).

helper(two).
test(has_its_own_helpers, all(X == [two])) :- helper(X).
test(outside, X == ordinary) :- shapes:test(X).

:- end_tests(two).

test(ordinary).

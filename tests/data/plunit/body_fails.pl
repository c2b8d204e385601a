% fails
:- begin_tests(body_fails).

test(fails) :- atom(1).
test(passes) :- atom(a).

:- end_tests(body_fails).

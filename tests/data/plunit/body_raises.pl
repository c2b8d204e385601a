% fails
:- begin_tests(body_raises).

test(raises) :- throw(ball).

:- end_tests(body_raises).

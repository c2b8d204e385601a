% fails
:- begin_tests(general_ball).

test(too_general, throws(ball(1))) :- throw(ball(_)).

:- end_tests(general_ball).

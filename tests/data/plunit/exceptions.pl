% passes
:- begin_tests(exceptions).

test(throws, throws(ball(_))) :- throw(ball(1)).
test(exception, exception(ball)) :- throw(ball).
test(error, error(instantiation_error)) :- atom_length(_, _).
test(whole_error, throws(error(type_error(_, a), _))) :- must_be(integer, a).
test(context, error(mine, here)) :- throw(error(mine, here)).

:- end_tests(exceptions).

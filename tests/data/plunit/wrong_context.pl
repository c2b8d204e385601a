% fails
:- begin_tests(wrong_context).

test(other, error(mine, here)) :- throw(error(mine, there)).

:- end_tests(wrong_context).

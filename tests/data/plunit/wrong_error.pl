% fails
:- begin_tests(wrong_error).

test(other, error(type_error(_, _))) :- atom_length(_, _).

:- end_tests(wrong_error).

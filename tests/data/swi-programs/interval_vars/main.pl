% Finds a greenhouse temperature that suits several plants, with home-made interval variables.
:- use_module(span).

likes(tomato,  T) :- T within 18 to 29.
likes(lettuce, T) :- T within 7 to 18.
likes(basil,   T) :- T within 21 to 32.

together(Plants, T) :- maplist({T}/[P]>>likes(P, T), Plants).

:- begin_tests(span).
test(overlap, R == 21 to 29) :- together([tomato, basil], T), bounds(T, R).
test(single_point, T == 18) :- together([tomato, lettuce], T).
test(disjoint, fail) :- together([basil, lettuce], _).
test(filter, all(T == [20, 28.5])) :- likes(tomato, T), member(T, [10, 20, 28.5, 30]).
test(undone, R == 18 to 29) :- likes(tomato, T), \+ \+ likes(basil, T), bounds(T, R).
test(goals, Gs == [C within 7 to 18]) :- likes(lettuce, T), copy_term(T, C, Gs).
test(with_dif, fail) :- dif(T, 18), together([lettuce, tomato], T).
test(attvars, Vs == [T]) :- likes(basil, T), term_attvars(f(_, T, [T]), Vs).
test(not_a_number, error(type_error(number, warm))) :- likes(basil, T), T = warm.
:- end_tests(span).

% passes
:- begin_tests(answers).

test(plain) :- atom(a).
test(true, true) :- atom(a).
test(condition, true((X > 1, Y == b))) :- X = 2, Y = b.
test(identical, X == 1) :- X is 3 - 2.
test(unifies, [X = f(_)]) :- X = f(1).
test(equal, X =:= 1) :- X = 1.0.
test(variant, X =@= f(A, A)) :- X = f(B, B).
test(all, all(X == [b, a, b])) :- member(X, [b, a, b]).
test(none, all(X == [])) :- member(X, []).
test(all_equal, all(X =:= [1, 2])) :- member(X, [1.0, 2]).
test(set, set(X == [c, a])) :- member(X, [a, c, a]).
test(fail, fail) :- atom(1).
test(false, [false]) :- atom(1).
test(nondet, [nondet, true(X == 1)]) :- member(X, [1, 2]).
test(choice_point_only_warns) :- member(_, [1, 2]).
test(cut, all(X == [1])) :- member(X, [1, 2]), !.
test(sto, sto(rational_trees)) :- X = f(X).
test(assertion) :- assertion(atom(a)).

:- end_tests(answers).

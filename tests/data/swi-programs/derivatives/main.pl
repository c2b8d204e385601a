% Differentiates and simplifies expressions with single-sided unification rules.

d(X, V, D), X == V => D = 1.
d(C, _, D), ( atomic(C) ; var(C) ) => D = 0.
d(A+B, V, D) => d(A, V, DA), d(B, V, DB), D = DA+DB.
d(A-B, V, D) => d(A, V, DA), d(B, V, DB), D = DA-DB.
d(A*B, V, D) => d(A, V, DA), d(B, V, DB), D = DA*B + A*DB.
d(A^N, V, D), integer(N) => d(A, V, DA), M is N-1, D = N*A^M*DA.
d(sin(A), V, D) => d(A, V, DA), D = cos(A)*DA.
d(exp(A), V, D) => d(A, V, DA), D = exp(A)*DA.

:- det(simplify/2).
simplify(E0, E), compound(E0) =>
    mapargs(simplify, E0, E1),
    rewrite(E1, E).
simplify(E0, E) => E = E0.

rewrite(E, R), E =.. [_, A, B], number(A), number(B) => R is E.
rewrite(0+X, R) => R = X.
rewrite(X+0, R) => R = X.
rewrite(X-0, R) => R = X.
rewrite(X-X, R) => R = 0.
rewrite(X+X, R) => R = 2*X.
rewrite(0*_, R) => R = 0.
rewrite(_*0, R) => R = 0.
rewrite(1*X, R) => R = X.
rewrite(X*1, R) => R = X.
rewrite(X^1, R) => R = X.
rewrite(X*N, R), number(N) => R = N*X.
rewrite(X, R) => R = X.

derive(E, V, D) :- d(E, V, D0), simplify(D0, D).

slope(E, V, At, Slope) :-
    derive(E, V, D),
    mapsubterms({V,At}/[T, At]>>(T == V), D, Ground),
    Slope is Ground.

:- begin_tests(derivatives).

test(cubic, D == 3*x^2+2) :- derive(x^3 + 2*x - 7, x, D).
test(chain, D == 2*cos(2*x)) :- derive(sin(2*x), x, D).
test(prolog_variables, D == 2*X) :- derive(X*X + _Y, X, D).
test(no_binding, R =@= _-_) :- simplify(_ - _, R).
test(same_variable, R == 0) :- simplify(A*1 - A, R).
test(slope, true(abs(S - 2*e) < 1.0e-9)) :- slope(x*exp(x), x, 1, S).
test(printed, A == 'cos(x^2)*(2*x)') :- derive(sin(x^2), x, D), term_to_atom(D, A).
test(no_rule, error(existence_error(matching_rule, _))) :- derive(tan(x), x, _).

:- end_tests(derivatives).

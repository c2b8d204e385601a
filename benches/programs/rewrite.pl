% Symbolic rewriting: differentiate six times, simplifying as it goes.

main :- ( between(1, 60, _), run(_), fail ; run(Term), size(Term, Size), write(Size), nl ).

run(Result) :- nth_derivative(6, (x * x + 1) * sin(x) * exp(x * 2), Result).

nth_derivative(0, Term, Term) :- !.
nth_derivative(N, Term, Result) :- slope(Term, Raw), tidy(Raw, Tidy), M is N - 1, nth_derivative(M, Tidy, Result).

slope(U + V, DU + DV) :- !, slope(U, DU), slope(V, DV).
slope(U * V, DU * V + U * DV) :- !, slope(U, DU), slope(V, DV).
slope(sin(U), cos(U) * DU) :- !, slope(U, DU).
slope(cos(U), -1 * sin(U) * DU) :- !, slope(U, DU).
slope(exp(U), exp(U) * DU) :- !, slope(U, DU).
slope(x, 1) :- !.
slope(_, 0).

tidy(Term, Term) :- atomic(Term), !.
tidy(Term, Tidy) :- Term =.. [Name|Parts], tidy_all(Parts, Tidied), Next =.. [Name|Tidied], rule(Next, Tidy).

tidy_all([], []).
tidy_all([Part|Parts], [Tidy|Tidied]) :- tidy(Part, Tidy), tidy_all(Parts, Tidied).

rule(0 + V, V) :- !.
rule(U + 0, U) :- !.
rule(0 * _, 0) :- !.
rule(_ * 0, 0) :- !.
rule(1 * V, V) :- !.
rule(U * 1, U) :- !.
rule(U + V, W) :- integer(U), integer(V), !, W is U + V.
rule(U * V, W) :- integer(U), integer(V), !, W is U * V.
rule(Term, Term).

size(Term, Size) :- functor(Term, _, Arity), sizes(Arity, Term, 1, Size).

sizes(0, _, Size, Size) :- !.
sizes(N, Term, SoFar, Size) :- arg(N, Term, Part), size(Part, Own), More is SoFar + Own, M is N - 1, sizes(M, Term, More, Size).

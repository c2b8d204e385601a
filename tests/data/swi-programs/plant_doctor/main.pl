% A house plant expert system whose meta-interpreter explains its answers.
:- dynamic seen/1, problem/1, roots/1.

problem(overwatered) :- seen(yellow_leaves), roots(wet).
problem(hungry) :- seen(yellow_leaves), \+ roots(wet).
problem(mites) :- ( seen(webs) ; seen(speckles) ).

roots(wet) :- seen(soggy_soil).

prove(true, []) :- !.
prove((A, B), P) :- !, prove(A, PA), prove(B, PB), append(PA, PB, P).
prove((A ; B), P) :- !, ( prove(A, P) ; prove(B, P) ).
prove(\+ A, [no(A)-[]]) :- !, \+ prove(A, _).
prove(G, []) :- predicate_property(G, built_in), !, call(G).
prove(G, [G-P]) :- clause(G, Body), prove(Body, P).

explain(Proof, Indent) :-
    forall(member(G-Sub, Proof),
           ( tab(Indent), print(G), nl, Next is Indent + 2, explain(Sub, Next) )).

observe(Signs) :- retractall(seen(_)), forall(member(S, Signs), assertz(seen(S))).

:- begin_tests(doctor).
test(healthy, [setup(observe([])), fail]) :- prove(problem(_), _).
test(two, [setup(observe([yellow_leaves, webs])), all(P == [hungry, mites])]) :-
    prove(problem(P), _).
test(builtin, X == 3) :- prove(X is 1 + 2, _).
test(why, [setup(observe([yellow_leaves, soggy_soil]))]) :-
    once(prove(problem(_), Proof)),
    with_output_to(atom(A), explain(Proof, 0)),
    A == 'problem(overwatered)\n  seen(yellow_leaves)\n  roots(wet)\n    seen(soggy_soil)\n'.
:- end_tests(doctor).

% Kruskal's minimum spanning tree with a mutable union-find array.
new_sets(N, Sets) :- numlist(1, N, L), compound_name_arguments(Sets, sets, L).

find(Sets, I, Root) :-
    arg(I, Sets, Parent),
    (   Parent == I
    ->  Root = I
    ;   find(Sets, Parent, Root),
        nb_setarg(I, Sets, Root)
    ).

joins(Sets, edge(A, B, _)) :-
    find(Sets, A, RA),
    find(Sets, B, RB),
    RA =\= RB,
    nb_setarg(RA, Sets, RB).

kruskal(N, Edges, Tree, Cost) :-
    new_sets(N, Sets),
    sort(3, @=<, Edges, ByCost),
    include(joins(Sets), ByCost, Tree),
    maplist(arg(3), Tree, Costs),
    sumlist(Costs, Cost).

cables([edge(1,2,4), edge(1,3,1.5), edge(2,3,2), edge(3,4,7), edge(2,4,5)]).

:- begin_tests(kruskal).
test(cost, C =:= 8.5) :- cables(E), kruskal(4, E, _, C).
test(tree, T == [edge(1,3,1.5), edge(2,3,2), edge(2,4,5)]) :- cables(E), kruskal(4, E, T, _).
test(no_edges, T-C == []-0) :- kruskal(3, [], T, C).
test(survives_backtracking, R == 3) :-
    new_sets(3, S),
    forall(between(2, 3, I), joins(S, edge(1, I, 0))),
    find(S, 1, R).
:- end_tests(kruskal).

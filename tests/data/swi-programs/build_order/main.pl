% Orders build targets and finds what a change affects, using graph and ordered-set libraries.
:- use_module(library(ugraphs)).
:- use_module(library(ordsets)).

needs(app,    [parser, render]).
needs(parser, [lexer, util]).
needs(render, [util]).
needs(lexer,  [util]).
needs(manual, []).

graph(G) :-
    findall(T, needs(T, _), Targets),
    findall(D-T, (needs(T, Ds), member(D, Ds)), Edges),
    vertices_edges_to_ugraph(Targets, Edges, G).

% Each stage holds the targets that can be built side by side.
stages([], []) :- !.
stages(G, [Ready|Stages]) :-
    transpose_ugraph(G, Inverse),
    findall(V, member(V-[], Inverse), Ready),
    (   Ready == []
    ->  cyclic(G, Vs), throw(cycle(Vs))
    ;   del_vertices(G, Ready, Rest), stages(Rest, Stages)
    ).

cyclic(G, Vs) :-
    transitive_closure(G, Closure),
    findall(V, (member(V-Reach, Closure), ord_memberchk(V, Reach)), Vs).

affected(G, Changed, Targets) :-
    maplist({G}/[V, Vs]>>reachable(V, G, Vs), Changed, Sets),
    ord_union(Sets, All),
    list_to_ord_set(Changed, Own),
    ord_subtract(All, Own, Targets).

:- begin_tests(build_order).

test(stages, S == [[manual, util], [lexer, render], [parser], [app]]) :-
    graph(G), stages(G, S).
test(top_sort_respects_edges) :-
    graph(G), top_sort(G, Order), edges(G, Edges),
    forall(member(A-B, Edges), (nth1(I, Order, A), nth1(J, Order, B), I < J)).
test(affected, Ts == [app, parser]) :- graph(G), affected(G, [render, lexer], Ts).
test(users, Ns == [lexer, parser, render]) :- graph(G), neighbours(util, G, Ns).
test(cycle, throws(cycle([app, lexer, parser]))) :-
    graph(G0), add_edges(G0, [app-lexer], G), stages(G, _).
test(no_order, fail) :- top_sort([a-[b], b-[a]], _).

:- end_tests(build_order).

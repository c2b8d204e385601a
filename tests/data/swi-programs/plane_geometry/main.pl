% Measures plots of land through a facade over several geometry modules.
:- use_module(geometry).

plot([v(0,0), v(4,0), v(4,3)]).

% Shares its name with a private predicate of the polygons module.
edge(v(A,B), v(C,D), Blocks) :- Blocks is abs(A-C) + abs(B-D).

:- begin_tests(geometry).
test(operator, V == v(5,0)) :- V <-- 2*v(3,1) - v(1,2).
test(area, [setup(plot(P)), A =:= 6]) :- area(P, A).
test(renamed, [setup(plot(P)), L == 12.0]) :- circumference(P, L).
test(callers_edge, [setup(plot(P)), L == 14]) :- sum_edges(edge, P, L).
test(qualified, [setup(plot(P)), L == 12.0]) :- sum_edges(polygons:edge, P, L).
test(origin, M == polygons) :- predicate_property(area(_,_), imported_from(M)).
test(hidden, error(existence_error(procedure, _))) :-
    G = cross(v(1,0), v(0,1), _), call(G).
test(exports, Sorted == [(<--)/2, cross/3, norm/2]) :-
    module_property(vectors, exports(Es)), msort(Es, Sorted).
test(scalar, error(type_error(vector, 3))) :- _ <-- v(1,1) + 3.
:- end_tests(geometry).

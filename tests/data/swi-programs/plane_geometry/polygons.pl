% Measurements of polygons given as lists of corners.
:- module(polygons, [area/2, perimeter/2, sum_edges/3]).
:- use_module(vectors, [cross/3, norm/2 as magnitude, (<--)/2, op(_, _, <--)]).

:- meta_predicate sum_edges(3, +, -).

sum_edges(Measure, [P|Ps], Sum) :-
    append(Ps, [P], Qs),
    maplist(Measure, [P|Ps], Qs, Parts),
    sum_list(Parts, Sum).

area(Poly, Area) :- sum_edges(cross, Poly, Twice), Area is abs(Twice) / 2.
perimeter(Poly, Length) :- sum_edges(edge, Poly, Length).

edge(P, Q, Length) :- D <-- Q - P, magnitude(D, Length).

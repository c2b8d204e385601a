% One import for the vector and polygon modules.
:- module(geometry, []).
:- reexport(vectors, except([cross/3])).
:- reexport(polygons, [area/2, perimeter/2 as circumference, sum_edges/3]).

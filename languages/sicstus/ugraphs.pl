% A graph is an ordered list of Vertex-Neighbours.

:- module(ugraphs, [
    vertices_edges_to_ugraph/3, vertices/2, edges/2, add_vertices/3, del_vertices/3, add_edges/3, del_edges/3, transpose_ugraph/2,
    neighbors/3, neighbors/3 as neighbours, reachable/3, transitive_closure/2, top_sort/2
]).

vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    pairs_keys_values(Edges, Sources, Targets), append([Vertices, Sources, Targets], Named), sort(Named, All), sort(Edges, InOrder),
    group_pairs_by_key(InOrder, Groups), foldl(entry, All, Graph, Groups, _).

entry(Vertex, Vertex-Neighbours, Groups, Rest) :-
    ( Groups = [Own-Found|Later], Own == Vertex -> Neighbours-Rest = Found-Later ; Neighbours-Rest = []-Groups ).

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges(Graph, Edges) :- foldl(edges_from, Graph, Edges, []).

edges_from(Vertex-Neighbours, Edges, Tail) :- foldl(edge(Vertex), Neighbours, Edges, Tail).

edge(Source, Target, [Source-Target|Edges], Edges).

add_vertices(Graph, Added, Larger) :- vertices(Graph, Old), append(Old, Added, All), edges(Graph, Edges), vertices_edges_to_ugraph(All, Edges, Larger).
add_edges(Graph, Added, Larger) :- vertices(Graph, All), edges(Graph, Old), append(Old, Added, Edges), vertices_edges_to_ugraph(All, Edges, Larger).

del_edges(Graph, Removed, Smaller) :-
    vertices(Graph, All), edges(Graph, Old), sort(Removed, Gone), ord_subtract(Old, Gone, Edges), vertices_edges_to_ugraph(All, Edges, Smaller).

del_vertices(Graph, Removed, Smaller) :- sort(Removed, Gone), convlist(without(Gone), Graph, Smaller).

without(Gone, Vertex-Neighbours, Vertex-Kept) :- \+ ord_memberchk(Vertex, Gone), ord_subtract(Neighbours, Gone, Kept).

transpose_ugraph(Graph, Transposed) :-
    vertices(Graph, All), edges(Graph, Edges), transpose_pairs(Edges, Reversed), vertices_edges_to_ugraph(All, Reversed, Transposed).

neighbors(Vertex, Graph, Neighbours) :- member(Own-Found, Graph), Own == Vertex, !, Neighbours = Found.

reachable(Vertex, Graph, Reached) :- spread([Vertex], Graph, [Vertex], Reached).

spread([], _, Reached, Reached).
spread([Vertex|Pending], Graph, Seen, Reached) :-
    neighbors(Vertex, Graph, Neighbours), ord_union(Seen, Neighbours, More, New), append(Pending, New, Later), spread(Later, Graph, More, Reached).

transitive_closure(Graph, Closure) :- maplist(closed(Graph), Graph, Closure).

closed(Graph, Vertex-Neighbours, Vertex-Reached) :- spread(Neighbours, Graph, Neighbours, Reached).

top_sort(Graph, Sorted) :-
    (   Graph == [] -> Sorted = []
    ;   pairs_keys_values(Graph, All, Lists), ord_union(Lists, Targets), ord_subtract(All, Targets, Roots), Roots \== [],
        del_vertices(Graph, Roots, Rest), append(Roots, Later, Sorted), top_sort(Rest, Later)
    ).

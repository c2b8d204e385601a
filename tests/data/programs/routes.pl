% Depth-first, breadth-first and cheapest-first search of a road map.
:- use_module(library(ordsets)).
:- use_module(library(assoc)).

road(ash, birch, 7).   road(ash, cedar, 9).   road(ash, fir, 14).
road(birch, cedar, 10). road(birch, dale, 15). road(cedar, dale, 11).
road(cedar, fir, 2).   road(dale, elm, 6).    road(elm, fir, 9).

link(A, B, D) :- road(A, B, D) ; road(B, A, D).

path(A, B, Path, D) :- walk(A, B, [A], Back, D), reverse(Back, Path).
walk(B, B, Seen, Seen, 0).
walk(A, B, Seen, Path, D) :-
    dif(A, B),
    link(A, C, D1), not(member(C, Seen)),
    walk(C, B, [C|Seen], Path, D2),
    plus(D1, D2, D).

layers([], _, []) :- !.
layers(Front, Seen, [Front|Layers]) :-
    findall(N, (member(F, Front), link(F, N, _)), Ns),
    list_to_ord_set(Ns, Near),
    ord_subtract(Near, Seen, New),
    ord_union(Seen, New, Seen1),
    layers(New, Seen1, Layers).

dijkstra([], Done, Done).
dijkstra([D-N|Queue], Done0, Done) :-
    (   get_assoc(N, Done0, _)
    ->  dijkstra(Queue, Done0, Done)
    ;   put_assoc(N, Done0, D, Done1),
        findall(D1-M, (link(N, M, W), D1 is D + W), Next, Queue),
        keysort(Next, Queue1),
        dijkstra(Queue1, Done1, Done)
    ).

main :-
    setof(D-P, path(ash, elm, P, D), Paths),
    forall(limit(5, member(D-P, Paths)),
           ( atomic_list_concat(P, ' > ', Text), format("~w~t~40|~w km~n", [Text, D]) )),
    last(Paths, Longest), writeln(Longest),
    aggregate_all(min(D, P), path(birch, fir, P, D), Best), writeln(Best),
    layers([ash], [ash], Layers),
    forall(nth0(I, Layers, L), (tab(I*2), writeln(L))),
    empty_assoc(Empty), dijkstra([0-ash], Empty, Table),
    assoc_to_list(Table, Distances), writeln(Distances),
    forall(aggregate(count, B^W^link(A, B, W), N), format("~w has ~w roads~n", [A, N])).

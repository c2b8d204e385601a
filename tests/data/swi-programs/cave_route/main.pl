% Finds the cheapest route through a cave map with A* and a priority queue.
:- use_module(library(heaps)).
:- use_module(library(assoc)).

cave(small,  ["S..#....",
              ".#.#.##.",
              ".#~~.#..",
              "...#...E"]).
cave(sealed, ["S#E"]).
cave(wet,    ["S~E",
              "..."]).

cost(0'., 1).
cost(0'E, 1).
cost(0'~, 5).

grid(Name, Grid) :-
    cave(Name, Rows),
    findall(X/Y-C, (nth0(Y, Rows, Row), string_codes(Row, Cs), nth0(X, Cs, C)), Cells),
    list_to_assoc(Cells, Grid).

route(Name, Cost, Path) :-
    grid(Name, Grid),
    once(gen_assoc(Start, Grid, 0'S)),
    once(gen_assoc(Goal, Grid, 0'E)),
    singleton_heap(Open, 0, 0-[Start]),
    empty_assoc(Closed),
    astar(Open, Closed, Grid, Goal, Cost-Back),
    reverse(Back, Path).

astar(Open0, Closed0, Grid, Goal, Result) :-
    get_from_heap(Open0, _, G-[Here|Back], Open1),
    (   Here == Goal
    ->  Result = G-[Here|Back]
    ;   get_assoc(Here, Closed0, _)
    ->  astar(Open1, Closed0, Grid, Goal, Result)
    ;   put_assoc(Here, Closed0, G, Closed),
        findall(F-(G1-[Next,Here|Back]),
                ( step(Grid, Here, Next, C),
                  G1 is G+C,
                  manhattan(Next, Goal, H),
                  F is G1+H ),
                Children),
        list_to_heap(Children, New),
        merge_heaps(Open1, New, Open),
        astar(Open, Closed, Grid, Goal, Result)
    ).

step(Grid, X/Y, X1/Y1, Cost) :-
    member(DX/DY, [1/0, 0/1, -1/0, 0/ -1]),
    X1 is X+DX, Y1 is Y+DY,
    get_assoc(X1/Y1, Grid, Tile),
    cost(Tile, Cost).

manhattan(A/B, C/D, H) :- H is abs(A-C) + abs(B-D).

:- begin_tests(cave_route).
test(cheapest, Cost == 18) :- route(small, Cost, _).
test(keeps_dry, Path == [0/0,0/1,1/1,2/1,2/0]) :- route(wet, _, Path).
test(no_way, [fail]) :- route(sealed, _, _).
test(neighbours, [setup(grid(wet, G)), set(P-C == [0/1-1, 1/0-5])]) :-
    step(G, 0/0, P, C).
test(corners, Min-Max == 0/0-7/3) :-
    grid(small, G),
    min_assoc(G, Min, _),
    max_assoc(G, Max, _).
:- end_tests(cave_route).

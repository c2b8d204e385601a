% Finds the shortest climb over a letter height map by breadth-first search.
:- use_module(library(assoc)).

grid(Text, Grid) :-
    split_string(Text, "\n", " ", Lines),
    findall(R-C-Ch,
            ( nth0(R, Lines, Line), string_chars(Line, Chs), nth0(C, Chs, Ch) ),
            Cells),
    list_to_assoc(Cells, Grid).

height('S', 0) :- !.
height('E', 5) :- !.
height(Ch, H) :- char_code(Ch, Code), H is Code - 0'a.

step(G, R-C, R1-C1) :-
    member(DR/DC, [0/1, 1/0, 0/(-1), -1/0]),
    R1 is R+DR, C1 is C+DC,
    get_assoc(R-C, G, A), get_assoc(R1-C1, G, B),
    height(A, HA), height(B, HB),
    HB =< HA + 1.

bfs(G, Front, _, D, D) :- member(P, Front), get_assoc(P, G, 'E'), !.
bfs(G, Front, Seen, D0, D) :-
    setof(Q, P^(member(P, Front), step(G, P, Q)), Qs),
    ord_subtract(Qs, Seen, New),
    ord_union(Seen, New, Seen1),
    D1 is D0+1,
    bfs(G, New, Seen1, D1, D).

climb(Text, D) :-
    grid(Text, G), once(gen_assoc(S, G, 'S')), bfs(G, [S], [S], 0, D).

:- begin_tests(hill).
test(straight, D == 5) :- climb("SbcdeE", D).
test(winding, D == 7) :- climb("Sab\nzzb\nzdc\nzeE", D).
test(cliff, fail) :- climb("SazE", _).
test(corner, K-V == 1-1-d) :- grid("ab\ncd", G), max_assoc(G, K, V).
test(neighbours, set(P == [0-1, 1-0])) :- grid("ab\naa", G), step(G, 0-0, P).
:- end_tests(hill).

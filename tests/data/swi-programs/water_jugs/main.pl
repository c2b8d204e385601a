% Measures out an amount of water with a set of jugs, by breadth-first search.

:- use_module(library(lists)).
:- use_module(library(ordsets)).

%!  measure(+Capacities, +Amount, -Moves) is semidet.
measure(Caps, Amount, Moves) :-
    must_be(list(positive_integer), Caps),
    same_length(Caps, Empty),
    maplist(=(0), Empty),
    bfs([Empty-[]], [Empty], Caps, Amount, Rev),
    reverse(Rev, Moves).

bfs([State-Path|_], _, _, Amount, Path) :-
    memberchk(Amount, State),
    !.
bfs([State-Path|Queue0], Seen0, Caps, Amount, Moves) :-
    findall(Next-[Move|Path],
            ( move(Caps, Move, State, Next),
              \+ ord_memberchk(Next, Seen0)
            ),
            Found),
    sort(1, @<, Found, Fresh),
    pairs_keys(Fresh, States),
    ord_union(Seen0, States, Seen),
    append(Queue0, Fresh, Queue),
    bfs(Queue, Seen, Caps, Amount, Moves).

move(Caps, fill(I), S0, S) :-
    nth1(I, Caps, Cap),
    replace(I, _, Cap, S0, S).
move(_, empty(I), S0, S) :-
    replace(I, _, 0, S0, S).
move(Caps, pour(I, J), S0, S) :-
    replace(I, From0, From, S0, S1),
    replace(J, To0, To, S1, S),
    I \== J,
    nth1(J, Caps, Cap),
    Flow is min(From0, Cap-To0),
    plus(From, Flow, From0),
    plus(To0, Flow, To).

replace(I, Old, New, L0, L) :-
    nth1(I, L0, Old, Rest),
    nth1(I, L, New, Rest).

:- begin_tests(water_jugs).

test(one_move, Moves == [fill(2)]) :-
    measure([3,5], 5, Moves).
test(four_litres, true(N =:= 6)) :-
    measure([3,5], 4, Moves),
    length(Moves, N).
test(replay, [nondet, forall(between(1, 9, Amount))]) :-
    measure([4,9], Amount, Moves),
    foldl(move([4,9]), Moves, [0,0], Final),
    assertion(memberchk(Amount, Final)).
test(odd_from_even, fail) :-
    measure([2,6], 3, _).
test(pourings, all(S == [[0,5],[3,2]])) :-
    move([3,5], pour(_,_), [2,3], S).
test(empty_jug, error(type_error(positive_integer, 0))) :-
    measure([0,5], 1, _).

:- end_tests(water_jugs).

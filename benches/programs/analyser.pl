% An abstract interpreter: intervals for the variables of nested loops, with widening, over a search tree.

main :- nest(4, Program), ( between(1, 25, _), bounds(Program, _), fail ; bounds(Program, Bounds), write(Bounds), nl ).

nest(0, if(sum, 100, set(sum, sum + v(1)), set(count, count + 1))) :- !.
nest(N, (set(v(N), 0), while(v(N), Limit, (Inner, set(last, v(N) - v(1)), set(v(N), v(N) + 1))))) :-
    Limit is 10 * N, M is N - 1, nest(M, Inner).

bounds(Program, Bounds) :-
    declare([sum, v(2), count, last, v(1), v(3), v(4)], leaf, Start), run(Program, Start, End), fetch(End, v(4), Bounds).

declare([], State, State).
declare([Name|Names], Before, After) :- store(Before, Name, 0-0, State), declare(Names, State, After).

run(_, unreached, unreached) :- !.
run((First, Second), Before, After) :- run(First, Before, State), run(Second, State, After).
run(set(Name, Expression), Before, After) :- range(Expression, Before, Range), store(Before, Name, Range, After).
run(if(Name, Limit, Then, Else), Before, After) :-
    split(Before, Name, Limit, Below, Above), run(Then, Below, Left), run(Else, Above, Right), merge(Left, Right, join, After).
run(while(Name, Limit, Body), Before, After) :- settle(Name, Limit, Body, Before, 0, Stable), split(Stable, Name, Limit, _, After).

settle(Name, Limit, Body, State, Round, Stable) :-
    split(State, Name, Limit, Below, _), run(Body, Below, Next),
    ( Round < 3 -> How = join ; How = widen ), merge(State, Next, How, Wider),
    ( Wider == State -> Stable = State ; Later is Round + 1, settle(Name, Limit, Body, Wider, Later, Stable) ).

range(N, _, N-N) :- integer(N), !.
range(A + B, State, Low-High) :- !, range(A, State, L1-H1), range(B, State, L2-H2), add(L1, L2, Low), add(H1, H2, High).
range(A - B, State, Low-High) :- !,
    range(A, State, L1-H1), range(B, State, L2-H2), negate(H2, L3), negate(L2, H3), add(L1, L3, Low), add(H1, H3, High).
range(Name, State, Range) :- fetch(State, Name, Range).

add(A, _, A) :- atom(A), !.
add(_, B, B) :- atom(B), !.
add(A, B, C) :- C is A + B.

negate(top, bottom) :- !.
negate(bottom, top) :- !.
negate(A, B) :- B is -A.

at_most(bottom, _) :- !.
at_most(_, top) :- !.
at_most(A, B) :- integer(A), integer(B), A =< B.

split(State, Name, Limit, Below, Above) :-
    fetch(State, Name, Low-High), Last is Limit - 1,
    ( at_most(Limit, Low) -> Below = unreached, Above = State
    ; at_most(High, Last) -> Below = State, Above = unreached
    ; store(State, Name, Low-Last, Below), store(State, Name, Limit-High, Above)
    ).

merge(unreached, State, _, State) :- !.
merge(State, unreached, _, State) :- !.
merge(leaf, leaf, _, leaf).
merge(node(L1, Name, A, R1), node(L2, Name, B, R2), How, node(L, Name, C, R)) :-
    cover(How, A, B, C), merge(L1, L2, How, L), merge(R1, R2, How, R).

cover(join, L1-H1, L2-H2, L-H) :- ( at_most(L1, L2) -> L = L1 ; L = L2 ), ( at_most(H2, H1) -> H = H1 ; H = H2 ).
cover(widen, L1-H1, L2-H2, L-H) :- ( at_most(L1, L2) -> L = L1 ; L = bottom ), ( at_most(H2, H1) -> H = H1 ; H = top ).

fetch(node(Left, Key, Own, Right), Name, Value) :-
    compare(Order, Name, Key), ( Order = (=) -> Value = Own ; Order = (<) -> fetch(Left, Name, Value) ; fetch(Right, Name, Value) ).

store(leaf, Name, Value, node(leaf, Name, Value, leaf)).
store(node(Left, Key, Own, Right), Name, Value, Tree) :- compare(Order, Name, Key), store(Order, Left, Key, Own, Right, Name, Value, Tree).

store(=, Left, Key, _, Right, _, Value, node(Left, Key, Value, Right)).
store(<, Left, Key, Own, Right, Name, Value, node(New, Key, Own, Right)) :- store(Left, Name, Value, New).
store(>, Left, Key, Own, Right, Name, Value, node(Left, Key, Own, New)) :- store(Right, Name, Value, New).

% Three classic puzzles: queens, a cryptarithm and the towers of Hanoi.
:- use_module(library(lists)).

queens(N, Qs) :-
    numlist(1, N, Columns),
    place(Columns, [], Qs).

place([], Qs, Qs).
place(Free, Placed, Qs) :-
    select(Q, Free, Rest),
    \+ (nth1(D, Placed, P), abs(P - Q) =:= D),
    place(Rest, [Q|Placed], Qs).

board(Qs) :-
    length(Qs, N),
    forall(member(Q, Qs),
           ( forall(between(1, N, C), (C =:= Q -> write(' Q') ; write(' .'))),
             nl )).

% TO + GO = OUT
crypt([T,O], [G,O], [O,U,T]) :-
    numlist(0, 9, Digits),
    foldl(select, [T,O,G,U], Digits, _),
    T > 0, G > 0, O > 0,
    10*T + O + 10*G + O =:= 100*O + 10*U + T.

hanoi(0, _, _, _) --> !.
hanoi(N, From, To, Via) -->
    { succ(M, N) },
    hanoi(M, From, Via, To),
    [From-To],
    hanoi(M, Via, To, From).

magic([A,B,C,D,5,F,G,H,I]) :-
    foldl(select, [A,B,C], [1,2,3,4,6,7,8,9], Rest),
    sum_list([A,B,C], 15),
    permutation(Rest, [D,F,G,H,I]),
    maplist([Line]>>sumlist(Line, 15), [[D,5,F],[A,D,G],[B,5,H],[A,5,I],[C,5,G]]).

main :-
    once(queens(6, Qs)), print(Qs), nl, board(Qs),
    forall(between(4, 6, N),
           ( aggregate_all(count, queens(N, _), Count),
             format("~d queens: ~d solutions~n", [N, Count]) )),
    forall(crypt(X, Y, Z),
           ( maplist(atomic_list_concat, [X,Y,Z], Words),
             format("~w + ~w = ~w~n", Words) )),
    phrase(hanoi(3, left, right, middle), Moves),
    forall(nth1(I, Moves, F-T), format("~t~d~3|. ~a -> ~a~n", [I, F, T])),
    once(magic(Square)),
    format("~w ~w ~w~n~w ~w ~w~n~w ~w ~w~n", Square).

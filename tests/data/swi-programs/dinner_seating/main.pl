% Seats animals at a round table and swaps gifts, with pure list relations built on dif/2.

all_dif([]).
all_dif([X|Xs]) :- maplist(dif(X), Xs), all_dif(Xs).

neighbours([First|Rest], Pairs) :-
    append(Rest, [First], Shifted),
    pairs_keys_values(Pairs, [First|Rest], Shifted).

apart(Pairs, A-B) :-
    maplist(dif(A-B), Pairs),
    maplist(dif(B-A), Pairs).

seating([Host|Guests], Feuds, [Host|Seats]) :-
    same_length(Guests, Seats),
    neighbours([Host|Seats], Pairs),
    maplist(apart(Pairs), Feuds),
    permutation(Guests, Seats).

gifts(Givers, Takers) :-
    maplist(dif, Givers, Takers),
    permutation(Givers, Takers).

without(_, [], []).
without(X, [X|Ys], Zs) :- without(X, Ys, Zs).
without(X, [Y|Ys], [Y|Zs]) :- dif(X, Y), without(X, Ys, Zs).

:- begin_tests(seating).

test(feud, set(S == [[owl,cat,fox,hen], [owl,hen,fox,cat]])) :-
    seating([owl,fox,cat,hen], [owl-fox], S).
test(hopeless, fail) :-
    seating([owl,fox,hen], [fox-hen], _).
test(derangements, [forall(member(N-Count, [1-0, 3-2, 5-44])), Found == Count]) :-
    numlist(1, N, L),
    aggregate_all(count, gifts(L, _), Found).
test(aliasing, fail) :-
    all_dif([X, _, Y]),
    X = Y.
test(both_ways, all(X-L == [a-[b], b-[a,a], c-[a,b,a]])) :-
    without(X, [a,b,a], L),
    member(X, [a,b,c]).
test(residue, Goals == [dif(Copy, owl)]) :-
    dif(X, owl),
    copy_term(X, Copy, Goals).
test(settled, Vars == []) :-
    call_residue_vars((all_dif([A,B]), A = 1, B = 2), Vars).

:- end_tests(seating).

% Explores Collatz sequences with a red-black tree cache, a mutable set and global counters.
:- use_module(library(rbtrees)).
:- use_module(library(nb_set)).

next(N, M) :- ( N /\ 1 =:= 0 -> M is N >> 1 ; M is 3*N + 1 ).

bump(Key) :- nb_getval(Key, N0), N is N0 + 1, nb_setval(Key, N).

steps(N, Steps, Cache, Cache) :-
    rb_lookup(N, Steps, Cache),
    !,
    bump(hits).
steps(N, Steps, Cache0, Cache) :-
    next(N, M),
    steps(M, Steps0, Cache0, Cache1),
    Steps is Steps0 + 1,
    rb_insert_new(Cache1, N, Steps, Cache).

survey(Max, Lengths, Cache) :-
    nb_setval(hits, 0),
    list_to_rbtree([1-0], Cache0),
    numlist(1, Max, Ns),
    foldl(steps, Ns, Lengths, Cache0, Cache).

orbit(N, N).
orbit(N, X) :- N > 1, next(N, M), orbit(M, X).

visited(Starts, Values) :-
    empty_nb_set(Set),
    forall((member(S, Starts), orbit(S, X)), add_nb_set(X, Set)),
    nb_set_to_list(Set, Values).

peak(N, Peak) :-
    Best = best(0),
    (   orbit(N, X), arg(1, Best, B), X > B, nb_setarg(1, Best, X), fail
    ;   Best = best(Peak)
    ).

:- begin_tests(collatz, [cleanup(nb_delete(hits))]).

test(lengths, Ls == [0,1,7,2,5,8,16]) :- survey(7, Ls, _).
test(longest, Max-Hits == 118-100) :-
    survey(100, Ls, _), max_list(Ls, Max), nb_getval(hits, Hits).
test(cache, Keys-Top == [1,2,3,4,5,8,10,16]-16) :-
    survey(3, _, C), rb_keys(C, Keys), rb_max(C, Top, _).
test(seven_steps, all(N == [3,20])) :- survey(7, _, C), rb_in(N, S, C), S == 7.
test(visited, Vs == [1,2,4,5,8,16,32]) :- visited([5, 32], Vs).
test(peak, P == 9232) :- peak(27, P).
test(backtrackable, V == outer) :-
    b_setval(scope, outer),
    ( b_setval(scope, inner), fail ; b_getval(scope, V) ).
test(no_counter, error(existence_error(variable, misses))) :- bump(misses).

:- end_tests(collatz).

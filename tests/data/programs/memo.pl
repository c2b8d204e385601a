% The database as a cache, a sieve, a queue and a program that a meta-interpreter runs.
:- dynamic fib_cache/2, composite/1, queue/1, parent/2, ancestor/2, sign/2.

fib(N, N) :- N < 2, !.
fib(N, F) :- fib_cache(N, F), !.
fib(N, F) :-
    A is N - 1, B is N - 2, fib(A, FA), fib(B, FB),
    F is FA + FB, asserta(fib_cache(N, F)).

sieve(Max) :-
    between(2, Max, I), \+ composite(I), Top is Max // I,
    between(I, Top, K), J is I * K, assertz(composite(J)), fail.
sieve(_).

drain :- repeat, ( retract(queue(X)) -> write(X), put_char(' '), fail ; ! ), nl.

parent(tom, bob). parent(bob, ann). parent(bob, 'Pat').
ancestor(X, Y) :- parent(X, Y).
ancestor(X, Y) :- parent(X, Z), ancestor(Z, Y).

prove(true, []) :- !.
prove((A, B), Proof) :- !, prove(A, P), prove(B, Q), append(P, Q, Proof).
prove(G, [G]) :- predicate_property(G, built_in), !, call(G).
prove(G, [G-Proof]) :- clause(G, Body), prove(Body, Proof).

main :-
    fib(120, F), writeln(F),
    predicate_property(fib_cache(_, _), number_of_clauses(N)), writeln(N),
    sieve(60), findall(P, (between(2, 60, P), \+ composite(P)), Primes), writeln(Primes),
    nb_setval(sum, 0),
    forall(member(P, Primes), (nb_getval(sum, S0), S is S0 + P, nb_setval(sum, S))),
    nb_getval(sum, Sum), writeln(Sum),
    forall(between(1, 4, _), (gensym(job, J), assertz(queue(J)))), drain,
    forall(prove(ancestor(tom, _), Proof), (print(Proof), nl)),
    assertz((sign(X, Y) :- ( X > 0 -> Y = plus ; X < 0 -> Y = minus ; \+ X =\= 0, Y = zero ))),
    listing(parent/2), listing(queue/1),
    forall(clause(sign(A, B), Body), portray_clause((sign(A, B) :- Body))),
    T = f(U, g(_, U)), copy_term(T, C), ( T =@= C -> writeln(variant) ; writeln(different) ),
    numbervars(C, 0, End), print(C-End), nl,
    ignore(retract(parent(nobody, _))), writeln(done).

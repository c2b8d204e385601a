% Lazy streams and multi-way arithmetic cells driven by freeze/2 and when/2.
:- use_module(library(when)).

from(N, Stream) :-
    freeze(Stream, ( Stream = [N|Rest], M is N+1, from(M, Rest) )).

drop_multiples(P, In, Out) :-
    freeze(Out, next_coprime(P, In, Out)).

next_coprime(P, [X|Xs], Out) :-
    (   X mod P =:= 0
    ->  next_coprime(P, Xs, Out)
    ;   Out = [X|Ys], drop_multiples(P, Xs, Ys)
    ).

sieve(In, Out) :-
    freeze(Out, ( In = [P|Xs], Out = [P|Ps], drop_multiples(P, Xs, Ys), sieve(Ys, Ps) )).

take(N, Stream, List) :- length(List, N), append(List, _, Stream).

two_known(A, B, C, Goal) :-
    when(( ground(A-B) ; ground(A-C) ; ground(B-C) ), Goal).

adder(A, B, C) :- two_known(A, B, C, plus(A, B, C)).

multiplier(A, B, C) :-
    two_known(A, B, C, ( var(A) -> A is C/B ; var(B) -> B is C/A ; C is A*B )).

thermometer(C, F) :-
    multiplier(C, 9, U),
    multiplier(V, 5, U),
    adder(V, 32, F).

same(X, Y, Answer) :-
    when(?=(X, Y), ( X == Y -> Answer = yes ; Answer = no )).

:- begin_tests(dataflow).

test(primes, Ps == [2,3,5,7,11,13,17,19]) :-
    from(2, Ns), sieve(Ns, S), take(8, S, Ps).
test(to_fahrenheit, F == 212) :- thermometer(C, F), C = 100.
test(to_celsius, C == -40) :- thermometer(C, F), F = -40.
test(clash, fail) :- thermometer(C, F), C-F = 0-33.
test(waits, true(var(A))) :- same(f(_), f(_), A).
test(decided, A-B == yes-no) :- same(X, Y, A), same(g(X), Z, B), X = Y, Z = h.
test(wake_order, S == "bind first second done") :-
    with_output_to(string(S),
                   ( freeze(X, write('first ')), freeze(X, write('second ')),
                     write('bind '), X = go, write(done) )).
test(inspect) :-
    from(0, S), frozen(S, Goal),
    assertion(subsumes_term(freeze(_, _), Goal)).

:- end_tests(dataflow).

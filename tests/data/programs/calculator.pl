% A tokenizer, a parser and an evaluator for a small language of assignments.
:- module(calculator, [main/0]).

tokens(Ts) --> [C], { code_type(C, space) }, !, tokens(Ts).
tokens([T|Ts]) --> token(T), !, tokens(Ts).
tokens([]) --> [].

token(num(N)) --> digit(D), digits(Ds), { number_codes(N, [D|Ds]) }.
token(id(A)) --> [C], { code_type(C, alpha) }, letters(Cs), { atom_codes(A, [C|Cs]) }.
token(Op) --> [C], { memberchk(C, `+-*/()=;^`), char_code(Op, C) }.

digit(D) --> [D], { code_type(D, digit) }.
digits([D|Ds]) --> digit(D), !, digits(Ds).
digits([]) --> "".
letters([C|Cs]) --> [C], { code_type(C, alnum) }, !, letters(Cs).
letters([]) --> [].

program([S|Ss]) --> statement(S), ( [;] -> program(Ss) ; { Ss = [] } ).
statement(let(X, E)) --> [id(X), =], !, expr(E).
statement(show(E)) --> expr(E).

expr(E) --> term(T), more([+, -], term, T, E).
term(E) --> power(F), more([*, /], power, F, E).
more(Ops, Next, L, E) -->
    [Op], { memberchk(Op, Ops) }, !,
    call(Next, R), { T =.. [Op, L, R] }, more(Ops, Next, T, E).
more(_, _, E, E) --> [].
power(E) --> factor(B), ( [^] -> power(X), { E = B^X } ; { E = B } ).
factor(N) --> [num(N)].
factor(var(X)) --> [id(X)].
factor(-E) --> [-], factor(E).
factor(E) --> ['('], expr(E), [')'].

eval(_, N, N) :- number(N), !.
eval(Env, var(X), V) :- !, ( memberchk(X=V, Env) -> true ; throw(unbound(X)) ).
eval(Env, A/B, V) :- !, eval(Env, A, X), eval(Env, B, Y), V is X // Y.
eval(Env, T, V) :- T =.. [F|As], maplist(eval(Env), As, Vs), E =.. [F|Vs], V is E.

step(let(X, E), Env, [X=V|Env]) :- eval(Env, E, V), format("  ~w := ~D~n", [X, V]).
step(show(E), Env, Env) :- eval(Env, E, V), format("  ~q is ~w~n", [E, V]).

run(Source) :-
    format("> ~a~n", Source),
    atom_codes(Source, Codes),
    (   phrase(tokens(Ts), Codes), phrase(program(P), Ts)
    ->  catch(foldl(step, P, [], _), E, complain(E))
    ;   writeln('  does not parse')
    ).

complain(error(Formal, _)) :- !, format("  error: ~p~n", [Formal]).
complain(Other) :- format("  ~w~n", [Other]).

main :-
    maplist(run, ['1 + 2 * 3', '(1 + 2) * 3 - -x', 'x = 2 ^ 70; y = x / 1000; y - 1',
                  '10 - (4 - 3)', '1 / (2 - 2)', '1 + * 2', 'a1 = 7; a1 * a1']).

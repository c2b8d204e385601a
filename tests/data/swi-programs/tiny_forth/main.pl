% Evaluates a small Forth with user-defined words, keeping its state in a DCG.

forth(Source, Stack) :-
    string_lower(Source, Lower),
    split_string(Lower, " \n", " \n", Parts),
    convlist(token, Parts, Tokens),
    empty_assoc(Words),
    interpret(Tokens, Words, [], Rev),
    reverse(Rev, Stack).

token(S, T) :- S \== "", ( number_string(T, S) -> true ; atom_string(T, S) ).

interpret([], _) --> [].
interpret([:, Name|Ts], Words0) --> !,
    { must_be(atom, Name),
      once(append(Body, [;|Rest], Ts)),
      maplist(resolve(Words0), Body, Nested),
      flatten(Nested, Code),
      put_assoc(Name, Words0, Code, Words) },
    interpret(Rest, Words).
interpret([T|Ts], Words) -->
    { resolve(Words, T, Code) },
    foldl(execute, Code),
    interpret(Ts, Words).

resolve(Words, T, Code) :- get_assoc(T, Words, Code), !.
resolve(_, T, [push(T)]) :- number(T), !.
resolve(_, T, [T]) :- memberchk(T, [+, -, *, /, dup, drop, swap, over, '.']), !.
resolve(_, T, _) :- existence_error(word, T).

execute(Op) --> ( prim(Op) -> [] ; { throw(forth(stack_underflow, Op)) } ).

prim(push(N)), [N] --> [].
prim(dup), [A, A] --> [A].
prim(drop) --> [_].
prim(swap), [B, A] --> [A, B].
prim(over), [B, A, B] --> [A, B].
prim('.') --> [A], { format("~w ", A) }.
prim(Op), [C] -->
    { memberchk(Op-F, [(+)-(+), (-)-(-), (*)-(*), (/)-div]) },
    [B, A],
    { compound_name_arguments(E, F, [A, B]), C is E }.

:- begin_tests(forth).

test(arithmetic, S == [-4]) :- forth("1 2 + 10 - 2 /", S).
test(shuffles, S == [2, 1, 2]) :- forth("1 2 SWAP Over 9 drop", S).
test(early_binding, S == [5, 6]) :- forth(": a 5 ;\n: b a ;\n: a 6 ;\nb a", S).
test(big, S == [18446744073709551616]) :- forth(": sq dup * ; 16 sq sq sq sq", S).
test(output, Out == "2 1 ") :- with_output_to(string(Out), forth("1 2 . .", [])).
test(underflow, throws(forth(stack_underflow, +))) :- forth("1 +", _).
test(zero, error(evaluation_error(zero_divisor))) :- forth("4 0 /", _).
test(unknown, error(existence_error(word, rot))) :- forth("rot", _).
test(redefine_number, error(type_error(atom, 1))) :- forth(": 1 2 ;", _).

:- end_tests(forth).

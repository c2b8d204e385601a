% Spells out whole numbers in English and reads them back.

say(N, Text) :-
    must_be(between(0, 999_999_999_999), N),
    (   N =:= 0
    ->  Words = [zero]
    ;   phrase(groups(N, [billion-9, million-6, thousand-3]), Words)
    ),
    atomic_list_concat(Words, ' ', Atom),
    atom_string(Atom, Text).

groups(N, []) --> !, hundreds(N).
groups(N, [Name-Exp|Scales]) -->
    { Unit is 10**Exp, divmod(N, Unit, Q, R) },
    ( { Q > 0 } -> hundreds(Q), [Name] ; [] ),
    groups(R, Scales).

hundreds(0) --> !.
hundreds(N) --> { small(N, W) }, !, [W].
hundreds(N) --> { N >= 100, !, H is N // 100, R is N mod 100 },
    hundreds(H), [hundred], hundreds(R).
hundreds(N) --> { tens(N, W) }, !, [W].
hundreds(N) -->
    { U is N mod 10, T is N - U, tens(T, TW), small(U, UW), !,
      atomic_list_concat([TW, UW], -, W) },
    [W].

small(N, W) :-
    nth1(N, [one, two, three, four, five, six, seven, eight, nine, ten, eleven, twelve,
             thirteen, fourteen, fifteen, sixteen, seventeen, eighteen, nineteen], W).
tens(N, W) :-
    arg(I, t(twenty, thirty, forty, fifty, sixty, seventy, eighty, ninety), W),
    N is 10 * (I + 1).

hear(Text, N) :-
    string_lower(Text, Lower),
    split_string(Lower, " -", ",", Parts),
    maplist(atom_string, Words, Parts),
    foldl(heard, Words, 0+0, Sum),
    N is Sum.

heard(W, T+C, T+C) :- memberchk(W, [zero, and]), !.
heard(W, T+C, T+(C+N)) :- ( small(N, W) ; tens(N, W) ), !.
heard(hundred, T+C, T+C*100) :- !.
heard(W, T+C, T+C*10^E+0) :- memberchk(W-E, [thousand-3, million-6, billion-9]), !.
heard(W, _, _) :- domain_error(number_word, W).

:- begin_tests(number_words).

test(zero) :- say(0, "zero").
test(hyphen, S == "forty-two") :- say(42, S).
test(gaps, S == "one million two thousand three") :- say(1_002_003, S).
test(round_trip, [forall(member(N, [7, 110, 999, 20020, 987654321123])), M == N]) :-
    say(N, S), hear(S, M).
test(british, N == 1205) :- hear("One thousand, two hundred and five", N).
test(negative, error(type_error(between(0, _), -1))) :- say(-1, _).
test(nonsense, error(domain_error(number_word, umpteen))) :- hear("umpteen", _).

:- end_tests(number_words).

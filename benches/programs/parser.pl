% Grammar rules: tokenise and parse a long expression, and evaluate its tree.

main :-
    phrase(text(400), Codes),
    ( between(1, 150, _), value_of(Codes, _), fail ; value_of(Codes, Value), write(Value), nl ).

text(0) --> !, "1".
text(N) --> "(12 + width * 3) - 45 * (height + 6) + ", { M is N - 1 }, text(M).

value_of(Codes, Value) :- phrase(tokens(Tokens), Codes), phrase(sum(Tree), Tokens), !, value(Tree, Value).

tokens(Tokens) --> " ", !, tokens(Tokens).
tokens([Token|Tokens]) --> token(Token), !, tokens(Tokens).
tokens([]) --> [].

token(number(N)) --> digit(D), !, digits(Ds), { number_codes(N, [D|Ds]) }.
token(name(Name)) --> letter(L), !, letters(Ls), { atom_codes(Name, [L|Ls]) }.
token(Mark) --> [Code], { char_code(Mark, Code) }.

digits([D|Ds]) --> digit(D), !, digits(Ds).
digits([]) --> [].
letters([L|Ls]) --> letter(L), !, letters(Ls).
letters([]) --> [].
digit(D) --> [D], { D >= 0'0, D =< 0'9 }.
letter(L) --> [L], { L >= 0'a, L =< 0'z }.

sum(Tree) --> product(Left), more_terms(Left, Tree).
more_terms(Left, Tree) --> [+], product(Right), more_terms(add(Left, Right), Tree).
more_terms(Left, Tree) --> [-], product(Right), more_terms(subtract(Left, Right), Tree).
more_terms(Tree, Tree) --> [].

product(multiply(Left, Right)) --> factor(Left), [*], product(Right).
product(Tree) --> factor(Tree).

factor(number(N)) --> [number(N)].
factor(name(Name)) --> [name(Name)].
factor(Tree) --> ['('], sum(Tree), [')'].

value(number(N), N).
value(name(Name), Length) :- atom_length(Name, Length).
value(add(A, B), V) :- value(A, X), value(B, Y), V is X + Y.
value(subtract(A, B), V) :- value(A, X), value(B, Y), V is X - Y.
value(multiply(A, B), V) :- value(A, X), value(B, Y), V is X * Y.

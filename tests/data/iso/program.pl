% What the tables in this directory may call.

% Reads each term of the current input, and calls it.
obey :- read(Goal), ( Goal == end_of_file -> true ; call(Goal), obey ).

% Makes the file `f` hold a text or some bytes, and opens it under the alias `in`.
text(Text) :- text(Text, []).
text(Text, Options) :- open(f, write, Out), write(Out, Text), close(Out), open(f, read, _, [alias(in)|Options]).
bytes(Bytes) :- bytes(Bytes, []).
bytes(Bytes, Options) :-
    open(f, write, Out, [type(binary)]), forall(member(Byte, Bytes), put_byte(Out, Byte)), close(Out),
    open(f, read, _, [alias(in), type(binary)|Options]).

% Opens the file `f` for writing under the alias `out`.
sink(Type) :- open(f, write, _, [alias(out), type(Type)]).

contents(Text) :- open(f, read, In), rest(In, Chars), close(In), atom_chars(Text, Chars).
rest(In, Chars) :- get_char(In, Char), ( Char == end_of_file -> Chars = [] ; Chars = [Char|Rest], rest(In, Rest) ).

closed(Stream) :- open(f, write, Stream), close(Stream).

% The goal raises an error with just this formal term.
raises(Goal, Formal) :- catch((Goal, fail), error(Found, _), true), Found == Formal.

number_of(Text, Number) :- atom_chars(Text, Chars), number_chars(Number, Chars).

digit(1).
digit(2).
digit(3).

first(X) :- digit(X), !.
first(none).

either(Goal) :- ( Goal ; write(second) ).

:- dynamic(colour/1).
colour(red).
colour(blue).

:- dynamic(wheels/2).
wheels(X, 2) :- bicycle(X).
wheels(X, 4) :- X, car(X).

:- dynamic(empty/1).

age(ann, 7).
age(bob, 5).
age(cy, 7).
age(bob, 5).

greeting --> [hello], name.
name --> [world].
name --> [you].
peeked(X), [X] --> [X].
item(X, [X|Rest], Rest).

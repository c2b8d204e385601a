% Strings: joining, splitting, searching and converting.
% Flags: --language swi

main :- aggregate_all(sum(Score), (between(1, 40000, N), line(N, Line), score(Line, Score)), Sum), write(Sum), nl.

line(N, Line) :- number_string(N, Digits), string_concat("name, ", Digits, Front), string_concat(Front, ", some more words", Line).

score(Line, Score) :-
    split_string(Line, ",", " ", [Name, Digits, Words]), number_string(N, Digits), string_upper(Name, Upper),
    once(sub_string(Words, Before, _, _, "words")), string_codes(Upper, Codes), length(Codes, Length), Score is N + Before + Length.

% Wraps, justifies and tidies paragraphs of text.

:- use_module(library(strings)).

words(Text, Words) :-
    normalize_space(string(Clean), Text),
    split_string(Clean, " ", "", Words0),
    exclude(==(""), Words0, Words).

wrap(Text, Width, Lines) :-
    words(Text, Words),
    foldl(place(Width), Words, [], Rev),
    reverse(Rev, Lines).

place(Width, Word, [Line0|Done], [Line|Done]) :-
    format(string(Line), "~s ~s", [Line0, Word]),
    string_length(Line, Len),
    Len =< Width,
    !.
place(_, Word, Done, [Word|Done]).

justify(Width, Line, Wide) :-
    words(Line, [First|Rest]),
    length(Rest, Gaps),
    string_length(Line, Len),
    Spare is Width - Len,
    with_output_to(string(Wide),
                   ( write(First),
                     forall(nth0(I, Rest, W),
                            ( tab(1 + (Spare + Gaps - 1 - I) // Gaps), write(W) )) )).

capitalise(Word, Cap) :-
    sub_string(Word, 0, 1, After, Head),
    sub_string(Word, 1, After, 0, Tail),
    string_upper(Head, Upper),
    string_concat(Upper, Tail, Cap).

ellipsis(Text, Max, Short) :-
    (   string_length(Text, Len), Len > Max
    ->  succ(Keep, Max),
        sub_string(Text, 0, Keep, _, Start),
        string_concat(Start, "\u2026", Short)
    ;   text_to_string(Text, Short)
    ).

:- begin_tests(fill).

test(wrap, L == ["the tide comes", "in twice a day"]) :-
    wrap("the  tide comes\n in twice\ta day", 14, L).
test(blank, L == []) :- wrap(' \n ', 10, L).
test(long_word, L == ["a", "lighthouse", "b"]) :- wrap('a lighthouse b', 4, L).
test(justify, S == "low   grey  sky") :- justify(15, "low grey sky", S).
test(accents, C == ["Été", "Øl"]) :- maplist(capitalise, ["été", "øl"], C).
test(ellipsis, [forall(member(T-E, [harbour-"harb…", quay-"quay"])), S == E]) :-
    ellipsis(T, 5, S).
test(quote, Q == "> one\n>   two") :-
    dedent_lines("    one\n      two", Plain, []),
    indent_lines("> ", Plain, Q).

:- end_tests(fill).

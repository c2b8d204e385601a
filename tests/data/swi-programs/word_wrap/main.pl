% Wraps, centres and title-cases plain text.
:- use_module(library(option)).

words(Text, Words) :-
    split_string(Text, " \n\t", "", Parts),
    exclude(==(""), Parts, Words).

wrap(Text, Options, Lines) :-
    option(width(W), Options, 20),
    must_be(positive_integer, W),
    words(Text, Words),
    foldl(place(W), Words, [], Rev),
    reverse(Rev, Lines).

place(W, Word, [Line|Ls], [New|Ls]) :-
    atomics_to_string([Line, " ", Word], New),
    string_length(New, N), N =< W, !.
place(_, Word, Ls, [Word|Ls]).

centre(W, Text, Out) :- format(string(Out), "~t~s~t~*|", [Text, W]).

title(Text, Title) :-
    words(Text, Ws),
    maplist([In, Out]>>( sub_string(In, 0, 1, _, H), sub_string(In, 1, _, 0, T),
                         string_upper(H, U), string_concat(U, T, Out) ), Ws, Caps),
    atomic_list_concat(Caps, ' ', Title).

:- begin_tests(wrap).
test(narrow, L == ["rain on", "the old", "tin roof"]) :- wrap("rain on the\nold tin roof", [width(8)], L).
test(default, L == ["a short line"]) :- wrap("  a short   line", [], L).
test(blank, L == []) :- wrap("  ", [], L).
test(zero_width, error(type_error(positive_integer, 0))) :- wrap("x", [width(0)], _).
test(centre, S == "   menu   ") :- centre(10, "menu", S).
test(title, T == 'Soup Of The Day') :- title("soup of the day", T).
:- end_tests(wrap).

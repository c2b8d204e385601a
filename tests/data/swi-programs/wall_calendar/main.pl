% Prints a month as a wall calendar, with layout chosen by an option list.
:- use_module(library(option)).

month_length(Y, M, Days) :-
    Next is M + 1,
    date_time_stamp(date(Y, Next, 0, 12, 0, 0, 0, -, -), Stamp),
    stamp_date_time(Stamp, DT, 'UTC'),
    date_time_value(day, DT, Days).

weeks(Y, M, Start, Weeks) :-
    must_be(oneof([monday, sunday]), Start),
    day_of_the_week(date(Y, M, 1), Dow),
    ( Start == monday -> Pad is Dow - 1 ; Pad is Dow mod 7 ),
    findall('', between(1, Pad, _), Blanks),
    month_length(Y, M, Last),
    findall(D, between(1, Last, D), Days),
    append(Blanks, Days, Cells),
    sevens(Cells, Weeks).

sevens(Cells, [Week|Weeks]) :-
    length(Week, 7), append(Week, [C|Cs], Cells), !, sevens([C|Cs], Weeks).
sevens(Cells, [Cells]).

calendar(Y, M, Given) :-
    merge_options(Given, [width(3), start(monday)], Options0),
    select_option(width(W), Options0, Options),
    option(start(Start), Options),
    option(mark(Marked), Options, []),
    format_time(string(Title), '%B %Y', date(Y, M, 1), posix),
    Total is 7 * W,
    format("~t~s~t~*|~n", [Title, Total]),
    weeks(Y, M, Start, Weeks),
    forall(member(Week, Weeks), ( maplist(cell(W, Marked), Week), nl )).

cell(W, Marked, Day) :-
    ( memberchk(Day, Marked) -> Shown = (*) ; Shown = Day ),
    format("~|~t~w~*+", [Shown, W]).

page(Y, M, Options, Lines) :-
    with_output_to(codes(Codes), calendar(Y, M, Options)),
    split_string(Codes, "\n", "", Lines).

:- begin_tests(calendar).
test(february, [forall(member(Y-N, [1900-28, 2000-29, 2023-28])), D == N]) :- month_length(Y, 2, D).
test(december, D == 31) :- month_length(2022, 12, D).
test(title, T == "    February 2021    ") :- page(2021, 2, [], [T|_]).
test(first_week, L == "           1  2  3  4") :- page(2022, 9, [], [_, L|_]).
test(options, L == "       1   *   3   4   5   6") :-
    page(2021, 2, [start(sunday), width(4), mark([2])], [_, L|_]).
test(six_rows, all(M == [1, 5, 10])) :-
    between(1, 12, M), weeks(2022, M, monday, Ws), length(Ws, 6).
test(bad_start, error(type_error(oneof(_), friday))) :- page(2021, 1, [start(friday)], _).
:- end_tests(calendar).

% Draws text bar charts configured by option lists, using lambdas throughout.
:- use_module(library(option)).
:- use_module(library(yall)).
:- use_module(library(apply)).

:- meta_predicate chart(+, :, -).

is_meta(label).

%!  chart(+Pairs, :Options, -Lines) is det.
%
%   Options are width(Cells), bar(Char), min(Value), sorted(Bool) and
%   label(Closure), which maps a key to the text shown for it.
chart(Pairs0, QOptions, Lines) :-
    meta_options(is_meta, QOptions, Options),
    option(width(Width), Options, 10),
    option(bar(Char), Options, #),
    option(min(Min), Options, 0),
    option(label(Label), Options, =),
    must_be(positive_integer, Width),
    include({Min}/[_-V]>>(V >= Min), Pairs0, Pairs1),
    (   option(sorted(true), Options)
    ->  sort(2, @>=, Pairs1, Pairs)
    ;   Pairs = Pairs1
    ),
    foldl([_-N, M0, M]>>(M is max(M0, N)), Pairs, 1, Max),
    Scale is Width / Max,
    maplist(bar(Label, Char, Scale), Pairs, Lines).

bar(Label, Char, Scale, Key-Value, Line) :-
    call(Label, Key, Text),
    Cells is round(Value * Scale),
    char_code(Char, Code),
    format(string(Line), "~w~t~5||~*c ~w", [Text, Cells, Code, Value]).

rain([apr-20, may-50, jun-4.5]).

:- begin_tests(chart).

shout(Key, Text) :- upcase_atom(Key, Text).

test(defaults, Ls == ["apr  |#### 20", "may  |########## 50", "jun  |# 4.5"]) :-
    rain(R), chart(R, [], Ls).
test(sorted_and_filtered, Ls == ["may  |===== 50", "apr  |== 20"]) :-
    rain(R), chart(R, [sorted(true), min(10), width=5, bar(=)], Ls).
test(first_option_wins, Ls == ["a    |## 1"]) :-
    chart([a-1], [width(2), width(9)], Ls).
test(local_closure, Ls == ["OCT  |# 3"]) :-
    chart([oct-3], [label(shout), width(1)], Ls).
test(lambda_closure, Ls == ["q1   |# 1", "q2   |## 2"]) :-
    chart([1-1, 2-2], [label([K, T]>>atom_concat(q, K, T)), width(2)], Ls).
test(bad_width, error(type_error(positive_integer, wide))) :-
    chart([], [width(wide)], _).

:- end_tests(chart).

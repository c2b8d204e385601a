% Builds shift rotas from an automaton of rest rules and daily cover requirements.
:- use_module(library(clpfd)).

shift(0, off).
shift(1, day).
shift(2, night).

% No day shift straight after a night, and at most two nights running.
rested(Row) :-
    automaton(Row, [source(free), sink(free), sink(n1), sink(n2)],
              [ arc(free, 0, free), arc(free, 1, free), arc(free, 2, n1),
                arc(n1, 0, free), arc(n1, 2, n2),
                arc(n2, 0, free) ]).

covered(Day) :-
    Off in 0..9,
    global_cardinality(Day, [0-Off, 1-1, 2-1]).

workload(Max, Row) :-
    maplist([S, B]>>(B #<==> S #\= 0), Row, Bs),
    sum(Bs, #=<, Max).

rota(Nurses, Days, Max, Rows) :-
    length(Rows, Nurses),
    maplist({Days}/[R]>>(length(R, Days), R ins 0..2), Rows),
    maplist(rested, Rows),
    maplist(workload(Max), Rows),
    transpose(Rows, Cols),
    maplist(covered, Cols),
    lex_chain(Rows),
    append(Rows, Vars),
    label(Vars).

pay(Shift, Pay) :- tuples_in([[Shift, Pay]], [[0,0], [1,80], [2,120]]).

:- begin_tests(rota).

test(legal) :- rested([1,2,2,0,1]).
test(illegal, [forall(member(R, [[2,1], [2,2,2]])), fail]) :- rested(R).
test(forced_rest, Name == off) :- rested([2,2,X]), shift(X, Name).
test(first, Rows == [[0,1,1], [1,0,2], [2,2,0]]) :- once(rota(3, 3, 2, Rows)).
test(understaffed, fail) :- rota(2, 3, 3, _).
test(two_days, all(Rows == [[[1,1], [2,2]]])) :- rota(2, 2, 2, Rows).
test(well_paid, S == 2) :- pay(S, P), P #> 100.
test(unbounded, error(instantiation_error)) :- X #> 0, label([X]).

:- end_tests(rota).

% Summarises market stall sales read from CSV text.
:- use_module(library(csv)).
:- use_module(library(aggregate)).
:- use_module(library(solution_sequences)).
:- dynamic sale/4.

data(`stall,item,qty,pence
north,apples,120,45
south,"jam, plum",300,350
north,pears,40,60
east,apples,10,50
`).

load_sales :-
    data(Codes),
    once(phrase(csv([_|Rows], [functor(sale)]), Codes)),
    maplist(assertz, Rows).

takings(Stall, Total) :- aggregate(sum(Q*P), I^sale(Stall, I, Q, P), Total).

top(N, Stall) :- limit(N, order_by([desc(T)], takings(Stall, T))).

line(Stall, Line) :-
    takings(Stall, T),
    format(atom(Line), "~w~`.t~2d~20|", [Stall, T]).

:- begin_tests(sales, [setup(load_sales), cleanup(retractall(user:sale(_,_,_,_)))]).
test(quoted_field, I == 'jam, plum') :- sale(south, I, _, _).
test(takings, T == 7800) :- takings(north, T).
test(top_two, all(S == [south, north])) :- top(2, S).
test(items, all(I == [apples, 'jam, plum', pears])) :- distinct(I, sale(_, I, _, _)).
test(dearest, M == max(350, south)) :- aggregate_all(max(P, S), sale(S, _, _, P), M).
test(line, L == 'north..........78.00') :- line(north, L).
:- end_tests(sales).

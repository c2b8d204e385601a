% Assigns radio channels to masts so that neighbours do not interfere.
:- use_module(library(clpfd)).

%   near(MastA, MastB, MinimumGap)
near(hill, quay, 2).
near(hill, mill, 1).
near(quay, mill, 2).
near(mill, fort, 3).
near(fort, quay, 1).

masts(Masts) :- setof(M, O^G^(near(M, O, G) ; near(O, M, G)), Masts).

channels(Top, Plan) :-
    masts(Masts),
    pairs_keys_values(Plan, Masts, Cs),
    Cs ins 1..Top,
    findall(gap(A, B, G), near(A, B, G), Gaps),
    maplist(separate(Plan), Gaps).

separate(Plan, gap(A, B, Gap)) :-
    memberchk(A-X, Plan),
    memberchk(B-Y, Plan),
    abs(X - Y) #>= Gap.

narrowest(Top, Plan) :-
    between(1, inf, Top),
    channels(Top, Plan),
    pairs_values(Plan, Cs),
    label(Cs),
    !.

% High channels need a licence, and the odd ones among them cost double.
licence(Channel, Fee) :-
    Fee in 0 \/ 10 \/ 20,
    Channel #=< 3 #<==> Fee #= 0,
    Channel #> 3 #/\ Channel mod 2 #= 1 #<==> Fee #= 20.

:- begin_tests(channels).
test(masts, Ms == [fort, hill, mill, quay]) :- masts(Ms).
test(narrowest, Top == 5) :- narrowest(Top, _).
test(too_few, fail) :- channels(3, P), pairs_values(P, Cs), label(Cs).
test(hole, D-N == (1..2\/8..9)-4) :-
    channels(9, [fort-F, _, mill-5, _]), fd_dom(F, D), fd_size(F, N).
test(fees, all(F == [0, 10, 20, 10])) :- between(3, 6, C), licence(C, F).
test(dearest, all(C == [9, 7, 5])) :- C in 1..9, licence(C, 20), labeling([down], [C]).
test(ordered, all(Cs == [[1,2,3]])) :-
    length(Cs, 3), Cs ins 1..9, chain(Cs, #<), maplist([C]>>licence(C, 0), Cs), label(Cs).
test(bad_option, error(domain_error(_, quickly))) :- C in 1..2, labeling([quickly], [C]).
:- end_tests(channels).

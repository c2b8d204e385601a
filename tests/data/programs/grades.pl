% Marks of a class, summed up with the higher-order libraries.
:- use_module(library(apply)).
:- use_module(library(pairs)).
:- use_module(library(yall)).

marks([ada-logic-91, ada-algebra-78, ben-logic-55, ben-algebra-62, ben-music-88,
       cat-logic-73, cat-music-95, dan-algebra-41, dan-logic-55]).

mean(Xs, Mean) :- sum_list(Xs, Sum), length(Xs, N), Mean is Sum / N.

grade(M, G) :- ( M >= 85 -> G = a ; M >= 70 -> G = b ; M >= 50 -> G = c ; G = f ).

tally(Key, A0, A) :-
    ( get_assoc(Key, A0, N0) -> N is N0 + 1 ; N = 1 ),
    put_assoc(Key, A0, N, A).

by_mark(Order, _-_-A, _-_-B) :- compare(Order, B, A).

main :-
    marks(Marks),
    maplist([S-_-M, S-M]>>true, Marks, ByStudent),
    group_pairs_by_key(ByStudent, Groups),
    forall(member(Who-Ms, Groups),
           ( mean(Ms, Mean), max_list(Ms, Hi), min_list(Ms, Lo),
             format("~w: mean ~2f, from ~d to ~d~n", [Who, Mean, Lo, Hi]) )),
    pairs_keys_values(ByStudent, Names, All),
    list_to_set(Names, Students), writeln(Students),
    partition([X]>>(X >= 60), All, Pass, Fail), writeln(Pass/Fail),
    foldl([X, S0, S]>>(S is S0 + X*X), All, 0, Squares), writeln(Squares),
    Bonus = 5,
    maplist({Bonus}/[X, Y]>>(Y is min(100, X + Bonus)), All, Raised), writeln(Raised),
    maplist(grade, All, Grades),
    empty_assoc(Empty), foldl(tally, Grades, Empty, Counts),
    forall(gen_assoc(G, Counts, N), format("~w ~*c~n", [G, N, 0'#])),
    assoc_to_keys(Counts, Keys), assoc_to_values(Counts, Values), writeln(Keys-Values),
    msort(Grades, Sorted), clumped(Sorted, Runs), writeln(Runs),
    predsort(by_mark, Marks, Ranked), length(Top, 3), append(Top, _, Ranked), writeln(Top),
    transpose_pairs(ByStudent, Flipped), max_member(Best, Flipped), writeln(Best),
    exclude([_-Subject-_]>>(Subject == logic), Marks, Others), writeln(Others),
    forall(bagof(W, K^member(W-Course-K, Marks), Ws), writeln(Course:Ws)).

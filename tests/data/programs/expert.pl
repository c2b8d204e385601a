% A rule shell with its own operators, which chains both ways and explains itself.
:- op(800, fx, if), op(700, xfx, then), op(300, xfy, or), op(200, xfy, and).
:- dynamic fact/1, derived/2.
:- discontiguous rule/2.

rule(r1, if fur or milk then mammal).
rule(r2, if feathers then bird).
rule(r3, if mammal and meat then carnivore).
case(tom, [fur, meat, stripes]).
rule(r4, if carnivore and stripes then tiger).
rule(r5, if bird and swims and no(flies) then penguin).

holds(A and B) :- !, holds(A), holds(B).
holds(A or B) :- !, ( holds(A) -> true ; holds(B) ).
holds(no(A)) :- !, \+ holds(A).
holds(A) :- fact(A).

forward :-
    rule(Name, if Condition then Result),
    \+ fact(Result), holds(Condition), !,
    assert(fact(Result)), assert(derived(Result, Name)),
    format("  ~w gives ~w~n", [Name, Result]),
    forward.
forward.

explain(A and B, Depth) :- !, explain(A, Depth), explain(B, Depth).
explain(A or B, Depth) :- !, ( holds(A) -> explain(A, Depth) ; explain(B, Depth) ).
explain(Fact, Depth) :-
    (   derived(Fact, Name)
    ->  rule(Name, if Condition then _),
        format("~*c~w, by ~w: ~w~n", [Depth, 0' , Fact, Name, Condition]),
        Deeper is Depth + 2, explain(Condition, Deeper)
    ;   format("~*c~w, observed~n", [Depth, 32, Fact])
    ).

diagnose(Name, Signs) :-
    retractall(fact(_)), retractall(derived(_, _)),
    upcase_atom(Name, Title), writeln(Title),
    forall(member(S, Signs), assertz(fact(S))),
    forward,
    findall(R, derived(R, _), Results),
    ( last(Results, Verdict) -> explain(Verdict, 2) ; writeln('  no idea') ).

main :-
    forall(case(N, S), diagnose(N, S)),
    diagnose(rock, [grey]),
    diagnose(pingu, [feathers, swims]),
    listing(derived/2),
    forall(rule(_, R), (print(R), nl)).

% Logical loops, as in Schimpf's paper of 2002. Each loop in a clause becomes a predicate with two clauses:
%
%   do__N(Last...) :- !.
%   do__N(Current...) :- Step, Body, do__N(Next...).

:- module(loops, [do/2, without_loops/3]).
:- use_module(support).
:- meta_predicate do(?, 0).

% A loop that is built at run time has no clauses, so their copies stand in.
do(Specifiers, Module:Body) :-
    (   loop(Specifiers, loop(Start, First, Last, Current, Step, Next))
    ->  call(Module:Start), iterate(First, Last, turn(Current, Module:(Step, Body), Next))
    ;   fault(do(Specifiers, Body), 1, domain_error(iterator, Specifiers))
    ).

iterate(State, Last, Turn) :-
    (   copy_term(Last, State) -> true ; copy_term(Turn, turn(State, Goal, Next)), call(Goal), iterate(Next, Last, Turn) ).

% The loops' own clauses come after the clause, so its predicate is no longer in one piece.
without_loops(Module, Clause, Clauses) :-
    (   Clause = (Head :- Goal)
    ->  phrase(goal(Goal, Module, Body), Own), strip_module(Head, _, Plain), functor(Plain, Name, Arity),
        (   Own == [] -> Clauses = Clause ; Clauses = [(:- discontiguous(Name/Arity)), (Head :- Body)|Own] )
    ;   ( Clause = (:- Goal) ; Clause = (?- Goal) )
    ->  phrase(goal(Goal, Module, Body), Own, [(:- Body)]), ( Own = [_] -> Clauses = Clause ; Clauses = Own )
    ;   Clauses = Clause
    ).

goal(Goal, _, Goal) --> { \+ compound(Goal) }, !.
goal(do(Specifiers, Goal), Module, Whole) -->
    { loop(Specifiers, loop(Start, First, Last, Current, Step, Next)) }, !,
    { flag('$loops', Number, Number + 1), format(atom(Name), 'do__~d', [Number]) },
    { Call =.. [Name|First], End =.. [Name|Last], Head =.. [Name|Current], Again =.. [Name|Next] },
    { both(Step, Body, Turn), both(Before, Call, Whole) },
    [(End :- !), (Head :- Turn, Again)],
    goal(Goal, Module, Body), goal(Start, Module, Before).
goal(Goal, Module, Body) -->
    { Goal \= _:_, modes(Module:Goal, Modes) }, !,
    { Goal =.. [Name|Arguments], Modes =.. [_|Marks] }, arguments(Marks, Arguments, Module, Parts), { Body =.. [Name|Parts] }.
goal(Goal, _, Goal) --> [].

arguments([], [], _, []) --> [].
arguments([Mark|Marks], [Argument|Arguments], Module, [Part|Parts]) -->
    ( { Mark == 0 ; Mark == (^) } -> goal(Argument, Module, Part) ; { Part = Argument } ),
    arguments(Marks, Arguments, Module, Parts).

both(First, Second, Both) :- ( First == true -> Both = Second ; Both = (First, Second) ).

% loop(Start, First, Last, Current, Step, Next): two goals, and four lists of arguments.
loop(Specifier, Loop) :- nonvar(Specifier), once(specifier(Specifier, Loop)).

specifier((Left, Right), loop(Start, First, Last, Current, Step, Next)) :-
    loop(Left, loop(Start1, First1, Last1, Current1, Step1, Next1)), loop(Right, loop(Start2, First2, Last2, Current2, Step2, Next2)),
    ( Start2 == true -> Start = Start1 ; both(Start1, Start2, Start) ), ( Step2 == true -> Step = Step1 ; both(Step1, Step2, Step) ),
    maplist(append, [First1, Last1, Current1, Next1], [First2, Last2, Current2, Next2], [First, Last, Current, Next]).
specifier(foreach(Item, List), loop(true, [List], [[]], [[Item|Rest]], true, [Rest])).
specifier(fromto(From, In, Out, To), loop(true, [From, To], [End, End], [In, Same], true, [Out, Same])).
specifier(foreacharg(Item, Term), Loop) :- specifier(foreacharg(Item, Term, _), Loop).
specifier(foreacharg(Item, Term, Index), loop(Start, [Term, 1, Stop], [_, End, End], [Same, Index, To], Step, [Same, Next, To])) :-
    Start = (functor(Term, _, Arity), Stop is Arity + 1), Step = (Next is Index + 1, arg(Index, Same, Item)).
specifier(count(Index, Min, Max), loop(From is Min - 1, [From, Max], [End, End], [Before, To], Index is Before + 1, [Index, To])).
specifier(for(Index, Min, Max), loop(Start, [From, Stop], [End, End], [Index, To], Next is Index + 1, [Next, To])) :-
    Start = (From is Min, Stop is max(From, Max + 1)).
specifier(for(Index, Min, Max, Stride), loop(Start, [From, Stop, By], [End, End, _], [Index, To, Same], Next is Index + Same, [Next, To, Same])) :-
    Start = (From is Min, By is Stride, Stop is From + By * max(0, (Max - From + By) // By)).
specifier(loop_name(_), loop(true, [], [], [], true, [])).
specifier(Parameters, loop(true, Terms, Any, Terms, true, Terms)) :-
    compound(Parameters), Parameters =.. [param|Terms], same_length(Terms, Any).
specifier(Specifier, loop(Start, First, Last, Current, Step, Next)) :-
    listed(Specifier, Item, List, Start), specifier(foreach(Item, List), loop(_, First, Last, Current, Step, Next)).

% The other specifiers go through a list that is made first.
listed(multifor(Indexes, Min, Max), Item, List, Start) :- listed(multifor(Indexes, Min, Max, 1), Item, List, Start).
listed(multifor(Indexes, Min, Max, Stride), Indexes, List, Start) :-
    ( is_list(Indexes) -> same_length(Indexes, Shape) ; true ), qualified(tuples(Shape, Min, Max, Stride, List), Start).
listed(foreachelem(Item, Array), Element, List, Start) :- listed(foreachelem(Item, Array, _), Element, List, Start).
listed(foreachindex(Indexes, Array), Element, List, Start) :- listed(foreachelem(_, Array, Indexes), Element, List, Start).
listed(foreachelem(Item, Array, Indexes), Indexes-Item, List, Start) :- qualified(elements(Array, [], List, []), Start).
listed(Outer * Inner, Item, List, Start) :-
    term_variables(Inner, Inputs), own_variables(Inner, Own), exclude(is_among(Own), Inputs, Needed), parameters(Inner, Passed),
    listed((Outer, param(Needed-Passed)) >> Inner, Item, List, Start).
listed(Outer >> Inner, Own, List, do((Outer, fromto(List, Front, Back, [])), do((Inner, fromto(Front, [Own|Rest], Rest, Back), param(Kept)), true))) :-
    loop(Outer, _), loop(Inner, _), own_variables(Outer, Kept), own_variables((Outer, Inner), Own).

% The variables that a specifier gives to the body.
own_variables(Specifier, Variables) :- loop(Specifier, loop(_, _, _, Current, Step, _)), shared(Specifier, Current-Step, Variables).

parameters(Specifier, Variables) :- loop(Specifier, loop(_, First, _, _, _, _)), shared(Specifier, First, Variables).

shared(Term, Other, Variables) :- term_variables(Term, All), term_variables(Other, Others), include(is_among(Others), All, Variables).

qualified(Goal, Module:Goal) :- context_module(Module).

tuples(Shape, Min, Max, Stride, Tuples) :-
    (   member(List, [Shape, Min, Max, Stride]), is_list(List)
    ->  maplist(one_for_each(List), [Min, Max, Stride], [Mins, Maxes, Strides]),
        findall(Tuple, maplist(in_range, Mins, Maxes, Strides, Tuple), Tuples)
    ;   fault(multifor(Shape, Min, Max, Stride), 1, instantiation_error)
    ).

one_for_each(List, Given, All) :- same_length(List, All), ( is_list(Given) -> All = Given ; maplist(=(Given), All) ).

in_range(Min, Max, Stride, Index) :- Last is (Max - Min) div Stride, between(0, Last, Count), Index is Min + Count * Stride.

elements(Term, Path, Elements, Tail) :-
    (   compound(Term), Term =.. [[]|Parts] -> foldl(element(Path), Parts, 1-Elements, _-Tail)
    ;   Term == [], Path == [] -> Elements = Tail
    ;   reverse(Path, Indexes), Elements = [Indexes-Term|Tail]
    ).

element(Path, Part, Index-Elements, Next-Tail) :- elements(Part, [Index|Path], Elements, Tail), Next is Index + 1.

% Finds clashes and gaps in the sources of the libraries.
:- dynamic defines/2, exports/2, calls/2.

fault(Files, Fault) :- maplist(scan, Files), fault(Fault).

scan(File) :-
    read_file_to_terms(File, [(:- module(Library, Exports))|Terms], []),
    forall(( member(Export, Exports), indicator(Export, Indicator) ), assertz(exports(Library, Indicator))),
    setof(Indicator, Term^(member(Term, Terms), defined_by(Term, Indicator)), Defined),
    forall(member(Indicator, Defined), assertz(defines(Library, Indicator))),
    forall(( member(Term, Terms), expand_term(Term, (_ :- Body)), goal_in(Body, Goal) ), assertz(calls(Library, Goal))).

indicator(Name/Arity, Name/Arity).
indicator(Name//Short, Name/Arity) :- Arity is Short + 2.

defined_by((:- Directive), Indicator) :- !, Directive = dynamic(Named), goal_in(Named, Indicator).
defined_by(Term, Name/Arity) :-
    expand_term(Term, Clause), ( Clause = (Head :- _) -> true ; Head = Clause ), functor(Head, Name, Arity).

goal_in(Body, Goal) :-
    callable(Body), Body \= _:_,
    (   Body \= _/_, predicate_property(Body, meta_predicate(Modes))
    ->  ( Goal = Body ; arg(Index, Modes, 0), arg(Index, Body, Part), goal_in(Part, Goal) )
    ;   Goal = Body
    ).

fault(twice(Indicator)) :- exports(One, Indicator), exports(Other, Indicator), One @< Other.
fault(undefined(Indicator)) :- exports(Library, Indicator), \+ defines(Library, Indicator).
fault(native(Name/Arity)) :- exports(_, Name/Arity), functor(Head, Name, Arity), predicate_property(Head, foreign).
fault(unknown(Library, Name/Arity)) :-
    calls(Library, Goal), functor(Goal, Name, Arity), \+ defines(Library, Name/Arity),
    \+ predicate_property('$library':Goal, defined).

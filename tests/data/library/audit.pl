% Finds clashes and gaps in the sources of the libraries, whose helpers share one namespace.
:- dynamic(defines/2).
:- dynamic(exports/2).

fault(Files, Fault) :- maplist(scan, Files), fault(Fault).

scan(File) :-
    read_file_to_terms(File, [(:- module(Library, Exports))|Terms], []),
    forall(member(Indicator, Exports), assertz(exports(Library, Indicator))),
    setof(Indicator, Term^(member(Term, Terms), defined_by(Term, Indicator)), Defined),
    forall(member(Indicator, Defined), assertz(defines(Library, Indicator))).

defined_by(Term, Name/Arity) :-
    expand_term(Term, Clause), ( Clause = (Head :- _) -> true ; Head = Clause ), functor(Head, Name, Arity).

fault(twice(Indicator)) :- defines(One, Indicator), defines(Other, Indicator), One @< Other.
fault(undefined(Indicator)) :- exports(Library, Indicator), \+ defines(Library, Indicator).
fault(shadowed(Name/Arity)) :-
    defines(Library, Name/Arity), \+ exports(Library, Name/Arity),
    functor(Head, Name, Arity), predicate_property(Head, built_in).

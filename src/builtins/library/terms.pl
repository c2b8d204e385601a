:- module(terms, [
    numbervars/4, var_number/2, functor/4, nonground/2, term_hash/4, copy_term/4, is_most_general_term/1, blob/2,
    variant/2, subsumes/2, mapargs/3, mapsubterms/3, foldsubterms/4, same_functor/2, same_functor/3, same_functor/4,
    numbervars/1, term_variables/3, compound_name_arguments/3, compound_name_arity/3, duplicate_term/2,
    subsumes_chk/2
]).

:- meta_predicate mapargs(2, ?, ?), mapsubterms(2, ?, ?), foldsubterms(3, +, ?, ?).

numbervars(Term) :- numbervars(Term, 0, _).

numbervars(Term, Start, End, Options) :-
    (   memberchk(functor_name(Name), Options) -> true ; Name = '$VAR' ),
    (   memberchk(attvar(Action), Options) -> true ; checked_libraries -> Action = error ; Action = bind ),
    (   \+ memberchk(Action, [bind, skip, error])
    ->  fault(numbervars(Term, Start, End, Options), 4, domain_error(numbervar_attvar_option, Options))
    ;   Action == error, term_attvars(Term, [_|_])
    ->  fault(numbervars(Term, Start, End, Options), 1, type_error(free_of_attvar, Term))
    ;   (   memberchk(singletons(true), Options)
        ->  term_singletons(Term, Singletons), to_number(Action, Singletons, Unnamed), name_all(Unnamed, Name)
        ;   true
        ),
        term_variables(Term, Variables), to_number(Action, Variables, Numbered), number_all(Numbered, Name, Start, End)
    ).

to_number(Action, Variables, Wanted) :- ( Action == skip -> exclude(attvar, Variables, Wanted) ; Wanted = Variables ).

name_all([], _).
name_all([Variable|Variables], Name) :- Variable =.. [Name, '_'], name_all(Variables, Name).

number_all([], _, End, End).
number_all([Variable|Variables], Name, Number, End) :-
    Variable =.. [Name, Number], Next is Number + 1, number_all(Variables, Name, Next, End).

var_number(Term, Number) :- nonvar(Term), Term = '$VAR'(Number).

functor(Term, Name, Arity, Type) :-
    (   var(Term), Arity == 0, Type == compound
    ->  fault(functor(Term, Name, Arity, Type), 4, unsupported(compounds_without_arguments))
    ;   functor(Term, Name, Arity),
        (   Type == callable -> callable(Term)
        ;   Type == atomic -> atomic(Term)
        ;   compound(Term) -> Type = compound
        ;   atom(Term) -> Type = atom
        ;   Type = atomic
        )
    ).

nonground(Term, Variable) :- term_variables(Term, [Variable|_]).

term_hash(Term, Depth, Range, Hash) :-
    cut_at(Depth, Term, Top), term_hash(Top, Whole), ( var(Whole) -> true ; Hash is Whole mod Range ).

cut_at(Depth, Term, Top) :-
    (   Depth =:= 0 -> Top = []
    ;   compound(Term), Depth > 0
    ->  Less is Depth - 1, Term =.. [Name|Parts], cut_all(Parts, Less, Tops), Top = [Name|Tops]
    ;   Top = Term
    ).

cut_all([], _, []).
cut_all([Part|Parts], Depth, [Top|Tops]) :- cut_at(Depth, Part, Top), cut_all(Parts, Depth, Tops).

% Only the variables of the first term are renamed.
copy_term(Renamed, Term, NewRenamed, Copy) :-
    term_variables(Renamed, Own), term_variables(Own-Term, All), append(Own, Shared, All),
    copy_term(Shared-Renamed-Term, Shared-NewRenamed-Copy).

is_most_general_term(Term) :-
    (   is_list(Term) -> Parts = Term ; callable(Term), Term =.. [_|Parts] ),
    term_variables(Parts, Variables), Variables == Parts.

blob(Term, Type) :-
    (   atom(Term) -> Type = text
    ;   Term == [] -> Type = reserved_symbol
    ;   nonvar(Term), Term = '$stream'(_), Type = stream
    ).

variant(Left, Right) :- Left =@= Right.

subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.

same_functor(Left, Right) :- same_functor(Left, Right, _, _).
same_functor(Left, Right, Arity) :- same_functor(Left, Right, _, Arity).
same_functor(Left, Right, Name, Arity) :-
    (   var(Left), nonvar(Right) -> functor(Right, Name, Arity), functor(Left, Name, Arity)
    ;   functor(Left, Name, Arity), functor(Right, Name, Arity)
    ).

mapargs(Goal, Old, New) :- same_functor(Old, New), Old =.. [_|Olds], New =.. [_|News], maplist(Goal, Olds, News).

mapsubterms(Goal, Old, New) :-
    (   nonvar(Old), call(Goal, Old, Mapped) -> New = Mapped
    ;   compound(Old) -> Old =.. [Name|Olds], map_all(Olds, Goal, News), New =.. [Name|News]
    ;   New = Old
    ).

map_all([], _, []).
map_all([Old|Olds], Goal, [New|News]) :- mapsubterms(Goal, Old, New), map_all(Olds, Goal, News).

foldsubterms(Goal, Term, Before, After) :-
    (   nonvar(Term), call(Goal, Term, Before, Next) -> After = Next
    ;   compound(Term) -> Term =.. [_|Parts], fold_all(Parts, Goal, Before, After)
    ;   After = Before
    ).

fold_all([], _, State, State).
fold_all([Part|Parts], Goal, Before, After) :-
    foldsubterms(Goal, Part, Before, Next), fold_all(Parts, Goal, Next, After).

term_variables(Term, Variables, Tail) :- term_variables(Term, Own), append(Own, Tail, Variables).

compound_name_arguments(Term, Name, Arguments) :-
    (   atomic(Term) -> fault(compound_name_arguments(Term, Name, Arguments), 1, type_error(compound, Term))
    ;   var(Term), Arguments == [], checked_libraries
    ->  fault(compound_name_arguments(Term, Name, Arguments), 3, unsupported(compounds_without_arguments))
    ;   Term =.. [Name|Arguments], Arguments = [_|_]
    ).

compound_name_arity(Term, Name, Arity) :-
    (   atomic(Term) -> fault(compound_name_arity(Term, Name, Arity), 1, type_error(compound, Term))
    ;   var(Term), Arity == 0, checked_libraries
    ->  fault(compound_name_arity(Term, Name, Arity), 3, unsupported(compounds_without_arguments))
    ;   functor(Term, Name, Arity), Arity > 0
    ).

duplicate_term(Term, Copy) :- findall(Term, true, [Copy]).

subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

% subsumes_term/2 goes on here when the unification wakes goals, which may refuse it or bind more.
subsumes_waking(General, Specific) :-
    \+ \+ ( term_variables(Specific, Before), General = Specific, term_variables(Before, After), Before == After ).

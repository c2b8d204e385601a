% Structures, whose fields have names. `name{field:Value}` and `field of name` are replaced as a clause is loaded.

:- module(structures, [declare_structure/3, with_structures/3, update_struct/4]).
:- use_module(support).
:- dynamic structure/4.
:- meta_predicate update_struct(:, +, ?, ?).

declare_structure(Scope, Module, Prototype) :-
    Prototype =.. [Name|Fields], retractall(structure(Name, Module, _, _)), assertz(structure(Name, Module, Scope, Fields)).

fields(Module, Name, Fields) :- atom(Name), ( structure(Name, Module, _, Fields) -> true ; structure(Name, _, export, Fields) -> true ).

with_structures(Module, Term, Plain) :- mapsubterms(replaced(Module), Term, Plain).

replaced(Module, Term, Plain) :-
    nonvar(Term),
    (   Term = no_macro_expansion(Inner), compound(Inner)
    ->  Inner =.. [Name|Arguments], with_structures(Module, Arguments, Parts), Plain =.. [Name|Parts]
    ;   Term = with(Name, Given), atom(Name), nonvar(Given)
    ->  ( Given = {Sequence} -> members(Sequence, Pairs) ; Given == {} -> Pairs = [] ; members(Given, Pairs) ),
        (   fields(Module, Name, _) -> with_structures(Module, Pairs, Values), built(Module, Name, Values, Plain)
        ;   Given \= [_|_], fault(Term, 1, existence_error(structure, Name))
        )
    ;   Term = of(Field, Name), nonvar(Field), fields(Module, Name, Fields)
    ->  (   Field == property(arity) -> length(Fields, Plain)
        ;   Field == property(functor) -> length(Fields, Arity), Plain = Name/Arity
        ;   path(Module, Name, Field, Steps), pairs_keys(Steps, Path), ( Path = [Plain] -> true ; Plain = Path )
        )
    ;   Term = update_struct(Name, Pairs, Old, New), fields(Module, Name, _), is_list(Pairs)
    ->  with_structures(Module, Pairs, Values), updated(Module, Name, Values, Before, After), Plain = (Old = Before, New = After)
    ).

built(Module, Name, Pairs, Term) :- empty(Module, Name, Term), maplist(filled(Module, Name, Term), Pairs).

empty(Module, Name, Term) :- fields(Module, Name, Fields), length(Fields, Arity), functor(Term, Name, Arity).

filled(Module, Name, Term, Field:Value) :- path(Module, Name, Field, Steps), foldl(inside(Module), Steps, Term, Value).

inside(Module, Index-Name, Term, Part) :- empty(Module, Name, Term), arg(Index, Term, Part).

% The steps to a field, each a position and the structure that it is in. `field:other` inherits the fields of another structure.
path(Module, Name, Field, Steps) :- ( steps(Module, Name, Field, Found) -> Steps = Found ; fault(of(Field, Name), 1, existence_error(field, Field)) ).

steps(Module, Name, Field, [Index-Name|Steps]) :-
    fields(Module, Name, Fields),
    (   ( nth1(Index, Fields, Field) ; nth1(Index, Fields, Field:_) ), Steps = []
    ;   nth1(Index, Fields, _:Inner), Inner \== Name, steps(Module, Inner, Field, Steps)
    ).

update_struct(Module:Name, Pairs, Old, New) :- updated(Module, Name, Pairs, Old, New).

updated(Module, Name, Pairs, Old, New) :- empty(Module, Name, Old), foldl(with_field(Module, Name), Pairs, Old, New).

with_field(Module, Name, Field:Value, Old, New) :- path(Module, Name, Field, Steps), with_part(Steps, Module, Value, Old, New).

with_part([], _, Value, _, Value).
with_part([Index-Name|Steps], Module, Value, Old, New) :-
    empty(Module, Name, Old), Old =.. [Name|Parts], nth1(Index, Parts, Part, Others), with_part(Steps, Module, Value, Part, Changed),
    nth1(Index, Later, Changed, Others), New =.. [Name|Later].

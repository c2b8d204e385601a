:- module(objects, [
    def_class/2, def_class/3, make/2, make/3, is_class/1, is_instance/1, is_instance/2, inst/2, field/3, fieldx/3,
    '$send'/1
]).

% The program's database holds
%
%   '$class'(Name, Lineage, Fields, Definition)   with each field(Name, Value, Type) that it declares itself
%   '$instance'(Name, instance(Class, Settings))  with each Field = Value that overrides the class's
%   '$method'(Class, Name, Arity, Predicate)      whose clauses are those of 'Class::Name'/Arity
%   '$overrides'(Name, Arity)                     for each method that has taken a library predicate's name
%
% A lineage is a class and its ancestors, depth first and left to right.
%
% Nothing is asserted until every check has passed. The instances that are to be made wait in
% Made, a list of Name-Instance with the newest first, which the grammar rules pass along.

% Classes

def_class(Name, Parents) :- def_class(Name, Parents, []).

def_class(Name, Parents, Parts) :- ( new_class(Name, Parents, Parts) -> true ; excuse(class_fault(Name, Parents, Parts)) ).

new_class(Name, Parents, Parts) :-
    atom(Name), is_of_type(list(atom), Parents), is_list(Parts), acyclic_term(Parts),
    (   clause(user:'$class'(Name, _, _, Definition), true) -> Definition =@= Parents-Parts
    ;   \+ basic_type(Name, _),
        ancestors(Parents, Ancestors), list_to_set([Name|Ancestors], Lineage),
        separate(Parts, Methods, Declared),
        forall(member(Method, Methods), can_define(Method)),
        declared_fields(Declared, Lineage, Parents, Fields, [], Made),
        forall(member(field(_, Value, Type), Fields), conforms(all, Made, Type, Value)), !,
        assertz(user:'$class'(Name, Lineage, Fields, Parents-Parts)),
        commit(Made),
        forall(member(Method, Methods), define_method(Name, Method))
    ).

separate([], [], []).
separate([Part|Parts], Methods, Others) :-
    (   subsumes_term(method(_, _, _), Part) -> Methods = [Part|More], separate(Parts, More, Others)
    ;   Others = [Part|More], separate(Parts, Methods, More)
    ).

ancestors([], []).
ancestors([Parent|Parents], All) :- lineage(Parent, Own), append(Own, Others, All), ancestors(Parents, Others).

is_class(Name) :- lineage(Name, _).

lineage(Class, Lineage) :- clause(user:'$class'(Class, Lineage, _, _), true).

descends(Class, Ancestor) :-
    lineage(Class, Lineage), ( var(Ancestor) -> member(Ancestor, Lineage) ; memberchk(Ancestor, Lineage) ).

% Fields

declared_fields([], _, _, []) --> [].
declared_fields([Part|Parts], Lineage, Parents, [field(Name, Value, Type)|Fields]) -->
    { nonvar(Part), declared_type(Part, Lineage, Parents, Name, Given, Type) },
    typed_value(Given, Type, Value),
    declared_fields(Parts, Lineage, Parents, Fields),
    { \+ memberchk(field(Name, _, _), Fields) }.

declared_type(field(Name, Value), _, Parents, Name, Value, Type) :-
    atom(Name),
    (   inherited_type(Parents, Name, Inherited) -> Type = Inherited ; Type = any ).
declared_type(field(Name, Value, Type), Lineage, Parents, Name, Value, Type) :-
    atom(Name), atom(Type), supertypes(Type, Lineage, Supertypes),
    forall(inherited_type(Parents, Name, Inherited), memberchk(Inherited, Supertypes)).

inherited_type(Parents, Name, Type) :- member(Parent, Parents), once(class_field(Parent, Name, _, Type)).

% A field as the first class in the lineage that has it declares it.
class_field(Class, Name, Value, Type) :-
    lineage(Class, Lineage), append(Nearer, [Ancestor|_], Lineage), own_field(Ancestor, Name, Found, Its),
    \+ ( member(Other, Nearer), own_field(Other, Name, _, _) ),
    Value-Type = Found-Its.

own_field(Class, Name, Value, Type) :- clause(user:'$class'(Class, _, Fields, _), true), member(field(Name, Value, Type), Fields).

% Types. Lineage is that of the class being defined, which is a type to its own fields.

basic_type(any, []).
basic_type(atomic, [any]).
basic_type(atom, [string, atomic, any]).
basic_type(boolean, [atom, string, atomic, any]).
basic_type(number, [atomic, any]).
basic_type(integer, [number, atomic, any]).
basic_type(float, [number, atomic, any]).
basic_type(string, [any]).
basic_type(list, [any]).
basic_type(compound, [any]).

supertypes(Type, Lineage, Supertypes) :-
    (   basic_type(Type, Wider) -> Supertypes = [Type|Wider]
    ;   Lineage = [Type|_] -> Supertypes = [any|Lineage]
    ;   lineage(Type, Own) -> Supertypes = [any|Own]
    ).

% A value that is written make(Name, Class) or make(Name, Class, Settings) stands for that instance.
typed_value(Given, Type, Value) -->
    (   { subsumes_term(make(_, _), Given), Given = make(Value, Class) } -> planned(Value, Class, [])
    ;   { subsumes_term(make(_, _, _), Given), Given = make(Value, Class, Settings) } -> planned(Value, Class, Settings)
    ;   { Value = Given }
    ),
    has_type(Type, Value).

has_type(Type, Value, Made, Made) :- conforms(own, Made, Type, Value).

% Depth says whose fields are looked at in an instance that is written out: none, its own, or those of all
% the instances inside it too. Only what is stored is looked at in full, or a long chain would take quadratic time.
conforms(Depth, Made, Type, Value) :-
    (   Type == string -> is_of_type(text, Value)
    ;   basic_type(Type, _) -> is_of_type(Type, Value)
    ;   Value == nil -> true
    ;   instance_of(Value, Made, instance(Class, _)), descends(Class, Type), well_typed(Depth, Made, Value)
    ).

well_typed(Depth, Made, Object) :-
    (   Object = instance(Class, Settings), inner(Depth, Inner)
    ->  forall(member(Setting, Settings), well_set(Inner, Made, Class, Setting))
    ;   true
    ).

inner(own, none).
inner(all, all).

well_set(Depth, Made, Class, Setting) :- setting(Class, Setting, _, Value, Type), conforms(Depth, Made, Type, Value).

% Name = Value, for a field that the class has.
setting(Class, Setting, Name, Value, Type) :-
    nonvar(Setting), Setting = (Name = Value), atom(Name), once(class_field(Class, Name, _, Type)).

% Instances

make(Name, Class) :- make(Name, Class, []).

make(Name, Class, Settings) :-
    (   acyclic_term(Settings), planned(Name, Class, Settings, [], Made) -> commit(Made)
    ;   excuse(instance_fault(Name, Class, Settings))
    ).

planned(Name, Class, Given) -->
    { atom(Class), is_class(Class), is_list(Given) },
    settings(Given, Class, Settings),
    named(Name, instance(Class, Settings)).

settings([], _, []) --> [].
settings([Setting|Given], Class, [Name = Value|Settings]) -->
    { setting(Class, Setting, Name, Written, Type) },
    typed_value(Written, Type, Value),
    settings(Given, Class, Settings),
    { \+ memberchk(Name = _, Settings) }.

% A name that is taken can pass only to an instance of the same class, or of a subclass.
named(Name, Instance, Earlier, Made) :-
    (   \+ atom(Name) -> Name = Instance, Made = Earlier
    ;   Name \== nil, well_typed(all, Earlier, Instance),
        (   instance_of(Name, Earlier, instance(Old, _)) -> Instance = instance(New, _), descends(New, Old) ; true ),
        Made = [Name-Instance|Earlier]
    ).

commit(Made) :-
    reverse(Made, InOrder),
    forall(member(Name-Instance, InOrder), ( retractall(user:'$instance'(Name, _)), assertz(user:'$instance'(Name, Instance)) )).

inst(Name, Instance) :- clause(user:'$instance'(Name, Instance), true).

% The instance that a term names, or is.
instance_of(Term, Made, Instance) :-
    (   atom(Term) -> ( memberchk(Term-Planned, Made) -> Instance = Planned ; inst(Term, Instance) )
    ;   nonvar(Term), Term = instance(Class, Settings), atom(Class), is_class(Class), is_list(Settings), Instance = Term
    ).

% An unbound object ranges over the names.
object(Object, Instance) :-
    (   var(Object) -> inst(Object, Instance) ; instance_of(Object, [], Instance), well_typed(own, [], Object) ).

is_instance(Object) :- object(Object, _).

is_instance(Object, Class) :- object(Object, instance(Own, _)), descends(Own, Class).

field(Object, Name, Value) :-
    object(Object, instance(Class, Settings)),
    (   var(Name) -> class_field(Class, Name, Default, _) ; once(class_field(Class, Name, Default, _)) ),
    (   memberchk(Name = Own, Settings) -> Value = Own ; Value = Default ).

fieldx(Object, Names, Value) :-
    is_list(Names), Names = [Name|Rest],
    (   Rest == [] -> field(Object, Name, Value) ; field(Object, Name, Next), nonvar(Next), fieldx(Next, Rest, Value) ).

% Methods. The predicate of a method's name passes each call to the first class in the lineage that has it.

can_define(method(Name, Arguments, Body)) :-
    atom(Name), is_list(Arguments), Head =.. [Name, _|Arguments], can_assert(user:(Head :- Body)).

define_method(Class, method(Name, Arguments, Written)) :-
    with_this(This, Arguments-Written, Parameters-Body),
    atomic_list_concat([Class, '::', Name], Predicate),
    Head =.. [Predicate, This|Parameters], functor(Head, _, Arity), functor(Call, Name, Arity),
    user:assertz((Head :- Body)),
    (   user:predicate_property(Call, built_in) -> assertz(user:'$overrides'(Name, Arity)) ; true ),
    assert_once(Call, '$send'(Call)),
    assert_once('$method'(Class, Name, Arity, Predicate), true).

assert_once(Head, Body) :-
    (   user:predicate_property(Head, dynamic), \+ \+ ( user:clause(Head, Known), Known == Body ) -> true ; user:assertz((Head :- Body)) ).

with_this(This, Term, Replaced) :-
    (   Term == this -> Replaced = This
    ;   compound(Term) -> Term =.. [Name|Parts], with_this_in_each(Parts, This, Each), Replaced =.. [Name|Each]
    ;   Replaced = Term
    ).

with_this_in_each([], _, []).
with_this_in_each([Part|Parts], This, [One|Others]) :- with_this(This, Part, One), with_this_in_each(Parts, This, Others).

'$send'(Call) :-
    compound(Call), Call =.. [Name, This|Arguments], functor(Call, _, Arity),
    (   \+ clause(user:'$overrides'(Name, Arity), true) -> method(This, Name, Arity, Predicate), invoke(Predicate, This, Arguments)
    ;   nonvar(This), method(This, Name, Arity, Predicate) -> invoke(Predicate, This, Arguments)
    ;   call_overridden(Call)
    ).

invoke(Predicate, This, Arguments) :- Goal =.. [Predicate, This|Arguments], call(user:Goal).

method(Object, Name, Arity, Predicate) :-
    object(Object, instance(Class, _)),
    once(( descends(Class, Ancestor), clause(user:'$method'(Ancestor, Name, Arity, Predicate), true) )).

% Why a definition failed, for the warning about a directive. A fault is a template of format/2 and its values.

excuse(Subject) :- is_loading, once(fault_of(Subject, Template-Values)), format(atom(Text), Template, Values), fail_because(Text).

fault_of(Subject, 'a term in it is cyclic'-[]) :- \+ acyclic_term(Subject).
fault_of(class_fault(Name, Parents, Parts), Fault) :- class_fault(Name, Parents, Parts, Fault).
fault_of(instance_fault(Name, Class, Settings), Fault) :- instance_fault(Name, Class, Settings, Fault).

class_fault(Name, _, _, 'the name of a class must be an atom, not ~q'-[Name]) :- \+ atom(Name).
class_fault(_, Parents, _, 'the parents must be a list of atoms, not ~q'-[Parents]) :- \+ is_of_type(list(atom), Parents).
class_fault(_, _, Parts, 'the fields and methods must be a list, not ~q'-[Parts]) :- \+ is_list(Parts).
class_fault(Name, _, _, 'the class ~q already has another definition'-[Name]) :- is_class(Name).
class_fault(Name, _, _, '~q is a basic type, so no class can have that name'-[Name]) :- basic_type(Name, _).
class_fault(_, Parents, _, 'the parent ~q is not a class'-[Parent]) :- member(Parent, Parents), \+ is_class(Parent).
class_fault(Name, Parents, Parts, Fault) :-
    ancestors(Parents, Ancestors), append(_, [Part|Later], Parts), part_fault(Part, Later, [Name|Ancestors], Parents, Fault).

part_fault(Part, Later, Lineage, Parents, Fault) :-
    (   subsumes_term(method(_, _, _), Part) -> method_fault(Part, Fault)
    ;   ( subsumes_term(field(_, _), Part) ; subsumes_term(field(_, _, _), Part) ) -> field_fault(Part, Later, Lineage, Parents, Fault)
    ;   Fault = '~q is not field/2, field/3 or method/3'-[Part]
    ).

method_fault(method(Name, _, _), 'the name of a method must be an atom, not ~q'-[Name]) :- \+ atom(Name).
method_fault(method(Name, Arguments, _), 'the arguments of the method ~q must be a list'-[Name]) :- \+ is_list(Arguments).
method_fault(method(Name, Arguments, _), 'the method ~q would redefine a static or built-in predicate'-[Name]) :-
    \+ can_define(method(Name, Arguments, true)).
method_fault(method(Name, Arguments, Body), 'the body of the method ~q is not a goal'-[Name]) :-
    \+ can_define(method(Name, Arguments, Body)).

field_fault(Part, Later, Lineage, Parents, Fault) :-
    arg(1, Part, Name),
    (   \+ atom(Name) -> Fault = 'the name of a field must be an atom, not ~q'-[Name]
    ;   member(Other, Later), compound(Other), Other =.. [field, Twin|_], Twin == Name
    ->  Fault = 'the field ~q is declared twice'-[Name]
    ;   declared_type(Part, Lineage, Parents, Name, Given, Type) -> value_fault(Name, Given, Type, Fault)
    ;   arg(3, Part, Type),
        (   atom(Type), supertypes(Type, Lineage, Supertypes), inherited_type(Parents, Name, Inherited),
            \+ memberchk(Inherited, Supertypes)
        ->  Fault = 'the field ~q inherits the type ~q, and ~q does not narrow that'-[Name, Inherited, Type]
        ;   Fault = 'the type ~q of the field ~q is no basic type and no class'-[Type, Name]
        )
    ).

value_fault(Name, Given, Type, Fault) :-
    \+ ( typed_value(Given, Type, Value, [], Made), conforms(all, Made, Type, Value) ),
    (   nonvar(Given), ( Given = make(Own, Class), Settings = [] ; Given = make(Own, Class, Settings) ),
        instance_fault(Own, Class, Settings, Fault)
    ;   Fault = 'the value ~q of the field ~q is not of the type ~q'-[Given, Name, Type]
    ).

instance_fault(_, Class, _, '~q is not a class'-[Class]) :- \+ ( atom(Class), is_class(Class) ).
instance_fault(_, _, Settings, 'the settings must be a list, not ~q'-[Settings]) :- \+ is_list(Settings).
instance_fault(_, Class, Settings, Fault) :-
    append(_, [Setting|Later], Settings),
    (   setting(Class, Setting, Name, Given, Type)
    ->  ( member(Other, Later), subsumes_term(Name = _, Other), Fault = 'the field ~q is set twice'-[Name] ; value_fault(Name, Given, Type, Fault) )
    ;   Fault = '~q is not Field = Value for a field of ~q'-[Setting, Class]
    ).
instance_fault(Name, _, _, 'nil cannot name an instance'-[]) :- Name == nil.
instance_fault(Name, Class, _, '~q is an instance of ~q, and ~q does not descend from that'-[Name, Old, Class]) :-
    atom(Name), inst(Name, instance(Old, _)), \+ descends(Class, Old).

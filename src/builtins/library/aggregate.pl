:- module(aggregate, [aggregate_all/3, aggregate_all/4, aggregate/3, aggregate/4, foreach/2, free_variables/4]).

:- meta_predicate
    aggregate_all(?, 0, -), aggregate_all(?, ?, 0, -), aggregate(?, ^, -), aggregate(?, ?, ^, -), foreach(0, 0).

aggregate_all(Spec, Goal, Result) :-
    (   Spec == count
    ->  Tally = count(0),
        (   call(Goal), arg(1, Tally, Before), After is Before + 1, nb_setarg(1, Tally, After), fail
        ;   arg(1, Tally, Result)
        )
    ;   pattern(Spec, Template) -> findall(Template, Goal, All), summarise(Spec, All, Result)
    ;   strip_module(Goal, _, Plain), bad_spec(Spec, aggregate_all(Spec, Plain, Result))
    ).

aggregate_all(Spec, Key, Goal, Result) :-
    (   pattern(Spec, Template)
    ->  findall(Key-Template, Goal, Found), sort(Found, Pairs), pairs_values(Pairs, All), summarise(Spec, All, Result)
    ;   strip_module(Goal, _, Plain), bad_spec(Spec, aggregate_all(Spec, Key, Plain, Result))
    ).

aggregate(Spec, Goal, Result) :-
    (   pattern(Spec, Template) -> bagof(Template, Goal, All), summarise(Spec, All, Result)
    ;   strip_module(Goal, _, Plain), bad_spec(Spec, aggregate(Spec, Plain, Result))
    ).

aggregate(Spec, Key, Goal, Result) :-
    (   pattern(Spec, Template)
    ->  setof(Key-Template, Goal, Pairs), pairs_values(Pairs, All), summarise(Spec, All, Result)
    ;   strip_module(Goal, _, Plain), bad_spec(Spec, aggregate(Spec, Key, Plain, Result))
    ).

% The variables that only Goal has are shared by all its instances.
foreach(Generator, Goal) :-
    term_variables(Generator, Own), term_variables(Own-Goal, All), append(Own, Shared, All),
    findall(Shared-Goal, Generator, Instances), call_instances(Instances, Shared).

call_instances([], _).
call_instances([Shared-Goal|Instances], Shared) :- call(Goal), call_instances(Instances, Shared).

% The variables of Goal that bagof/3 would group its solutions by, ahead of those already Known.
free_variables(Goal, Template, Known, Free) :-
    unquantified(Goal, Template-Known, Found, []), term_variables(Found, New), append(New, Known, Free).

unquantified(Term, Bound) -->
    (   { var(Term) } -> ( { free_of_var(Term, Bound) } -> [Term] ; [] )
    ;   { Term = (\+ _) } -> []
    ;   { quantifier(Term, Local, Scope) } -> unquantified(Scope, Local-Bound)
    ;   { Term =.. [_|Arguments] }, all_unquantified(Arguments, Bound)
    ).

all_unquantified([], _) --> [].
all_unquantified([Term|Terms], Bound) --> unquantified(Term, Bound), all_unquantified(Terms, Bound).

quantifier(Local^Goal, Local, Goal).
quantifier(bagof(Local, Goal, Bag), Local, Goal-Bag).
quantifier(setof(Local, Goal, Set), Local, Goal-Set).

bad_spec(Spec, Goal) :-
    (   \+ checked_libraries, nonvar(Spec) -> Formal = domain_error(aggregate, Spec)
    ;   compound(Spec), Spec =.. [_|Parts], member(Part, Parts), \+ simple_pattern(Part, _) -> objection(Part, Formal)
    ;   objection(Spec, Formal)
    ),
    fault(Goal, 1, Formal).

objection(Spec, Formal) :-
    (   var(Spec) -> Formal = instantiation_error
    ;   callable(Spec) -> Formal = domain_error(aggregate_template, Spec)
    ;   Formal = type_error(aggregate_template, Spec)
    ).

% Any other compound term, such as r(count, sum(X)), asks for several results at once.
pattern(Spec, Template) :-
    (   simple_pattern(Spec, Template) -> true
    ;   compound(Spec), Spec =.. [_|Specs], simple_patterns(Specs, Template)
    ).

simple_pattern(Spec, Template) :- nonvar(Spec), template(Spec, Template).

simple_patterns([], []).
simple_patterns([Spec|Specs], [Template|Templates]) :-
    simple_pattern(Spec, Template), simple_patterns(Specs, Templates).

summarise(Spec, All, Result) :-
    (   template(Spec, _) -> summary(Spec, All, Result)
    ;   Spec =.. [Name|Specs], summarise_columns(Specs, All, Results), Result =.. [Name|Results]
    ).

summarise_columns([], _, []).
summarise_columns([Spec|Specs], Rows, [Result|Results]) :-
    first_column(Rows, Column, Others), summary(Spec, Column, Result), summarise_columns(Specs, Others, Results).

first_column([], [], []).
first_column([[First|Rest]|Rows], [First|Column], [Rest|Others]) :- first_column(Rows, Column, Others).

template(count, found).
template(count(_), found).
template(bag(Item), Item).
template(set(Item), Item).
template(sum(Value), Value).
template(max(Value), Value).
template(min(Value), Value).
template(max(Value, Witness), Value-Witness).
template(min(Value, Witness), Value-Witness).

summary(count, All, Count) :- length(All, Count).
summary(count(_), All, Count) :- length(All, Count).
summary(bag(_), All, All).
summary(set(_), All, Set) :- sort(All, Set).
summary(sum(_), All, Sum) :- sum_list(All, Sum).
summary(max(_), All, Max) :-
    (   checked_libraries -> maplist(measure, All, Numbers), max_list(Numbers, Max)
    ;   pairs_keys(Pairs, All), extreme(Pairs, >, Max-_)
    ).
summary(min(_), All, Min) :-
    (   checked_libraries -> maplist(measure, All, Numbers), min_list(Numbers, Min)
    ;   pairs_keys(Pairs, All), extreme(Pairs, <, Min-_)
    ).
summary(max(_, _), Pairs, max(Max, Witness)) :- extreme(Pairs, >, Max-Witness).
summary(min(_, _), Pairs, min(Min, Witness)) :- extreme(Pairs, <, Min-Witness).

% The first pair whose value no other beats.
extreme([Value-Witness|Pairs], Better, Best) :- measure(Value, Measure), beat(Pairs, Better, Measure-Witness, Best).

beat([], _, Best, Best).
beat([Value-Witness|Pairs], Better, Record-Holder, Best) :-
    measure(Value, Measure),
    (   ordered(Better, Measure, Record) -> beat(Pairs, Better, Measure-Witness, Best)
    ;   beat(Pairs, Better, Record-Holder, Best)
    ).

% Expressions count by their values. Under `iso` any other term does too, by the standard order.
measure(Value, Measure) :- ( \+ is_expression(Value), \+ checked_libraries -> Measure = Value ; Measure is Value ).

ordered(Order, Left, Right) :-
    (   number(Left), number(Right) -> ( Order == (<) -> Left < Right ; Left > Right )
    ;   compare(Order, Left, Right)
    ).

:- module(aggregate, [aggregate_all/3]).

aggregate_all(Spec, Goal, Result) :-
    (   var(Spec) -> fault(aggregate_all(Spec, Goal, Result), 1, instantiation_error)
    ;   template(Spec, Template) -> findall(Template, Goal, All), summary(Spec, All, Result)
    ;   fault(aggregate_all(Spec, Goal, Result), 1, domain_error(aggregate, Spec))
    ).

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
summary(max(_), All, Max) :- pairs_keys(Pairs, All), extreme(Pairs, >, Max-_).
summary(min(_), All, Min) :- pairs_keys(Pairs, All), extreme(Pairs, <, Min-_).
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

% Expressions count by their values, and any other term by the standard order.
measure(Value, Measure) :- ( is_expression(Value) -> Measure is Value ; Measure = Value ).

ordered(Order, Left, Right) :-
    (   number(Left), number(Right) -> ( Order == (<) -> Left < Right ; Left > Right )
    ;   compare(Order, Left, Right)
    ).

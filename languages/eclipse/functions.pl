% ECLiPSe's own arithmetic functions. shared/evaluation.pl says how these are called.

:- module(functions, [own_value/3, recovered/4]).
:- use_module([evaluation, arrays]).

% Any predicate is a function, whose value is its last argument. What is no number is left for the operation that needs it.
% If there is no such predicate, its handler has a chance to define it.
own_value(Term, Place, Value) :-
    Place = place(Module, _, _),
    (   var(Term) -> ( Place = place(_, _ is Whole, _), var(Whole) -> error_at(Place, instantiation_error) ; Value = Term )
    ;   string(Term) -> ( Place = place(_, _ is Whole, _), Whole == Term -> error_at(Place, type_error(number, Term)) ; Value = Term )
    ;   Term = subscript(Array, Indexes) -> subscript(Array, Module:Indexes, Value)
    ;   Term = eval(Inner) -> value(Inner, Place, Value)
    ;   Term =.. [Name, List], memberchk(Name-Step, [sum-(+), min-min, max-max]) -> folded(Step, List, Place, Value)
    ;   is_function(Term) -> operands(Term, Place, Operation), computed(Operation, Place, Value)
    ;   Term \= [_|_], functor(Term, Name, Arity), More is Arity + 1, functor(Head, Name, More), predicate_property(Module:Head, defined)
    ->  call(Module:Term, Value)
    ;   functor(Term, Name, Arity), fault(Value is Term, 2, type_error(evaluable, Name/Arity)) *-> call(Module:Term, Value)
    ;   Value = Term
    ).

is_function(Term) :-
    memberchk(Term, [
        _ ^ _, min(_, _), max(_, _), ln(_), sgn(_), fix(_), integer(_), floor(_), ceiling(_), truncate(_), round(_), atan(_, _),
        setbit(_, _), clrbit(_, _)
    ]).

computed(Operation, Place, Value) :-
    (   Operation =.. [_|Operands], maplist(number, Operands)
    ->  once(meaning(Operation, Meaning)),
        (   Meaning == undefined -> Result = evaluation_error(undefined) ; value_or_error(Meaning, Result) ),
        (   number(Result) -> Value = Result ; recovered(Operation, Result, Place, Value) )
    ;   applied(Operation, Place, Value)
    ).

meaning(Base ^ Power, Base ** Power) :- Power < 0.
meaning(Operation, float(Operation)) :- ( Operation = min(X, Y) ; Operation = max(X, Y) ), ( float(X) ; float(Y) ).
meaning(ln(X), log(X)).
meaning(sgn(X), truncate(sign(X))).
meaning(fix(X), truncate(X)).
meaning(integer(X), Meaning) :- ( float(X), X =\= float_integer_part(X) -> Meaning = undefined ; Meaning = truncate(X) ).
meaning(Operation, X) :- Operation =.. [Name, X], memberchk(Name, [floor, ceiling, truncate, round]), ( integer(X) ; abs(X) >= 1.0e18 ).
meaning(round(X), copysign(2 * integer(X / 2), X)) :- abs(float_fractional_part(X)) =:= 0.5.
meaning(Operation, copysign(Operation, X)) :- Operation =.. [Name, X], memberchk(Name, [floor, ceiling, truncate, round]).
meaning(atan(Y, X), 0.0) :- X =:= 0, Y =:= 0.
meaning(setbit(Bits, Index), Bits \/ (1 << Index)).
meaning(clrbit(Bits, Index), Bits /\ \ (1 << Index)).
meaning(Operation, Operation).

folded(Step, Collection, Place, Value) :-
    ( is_list(Collection) -> Terms = Collection ; is_array(Collection) -> array_list(Collection, Terms) ; value(Collection, Place, Inner), listed(Inner, Terms) ),
    (   Terms = [First|Others] -> foldl(joined(Step), Others, First, Whole), value(Whole, Place, Value)
    ;   Step == (+) -> Value = 0
    ;   error_at(Place, domain_error(non_empty_list, Collection))
    ).

listed(Collection, Terms) :- ( is_array(Collection) -> array_list(Collection, Terms) ; Terms = Collection ).

joined(Step, Term, Before, After) :- After =.. [Step, Before, Term].

% An infinity is a value. Any other error is that of the function's own predicate, whose handler may give the value.
recovered(Operation, Formal, _, Value) :-
    (   as_standard(Operation, Standard), without_errors(Standard, Formal, Result), Result =:= Result -> Value = Result
    ;   Operation =.. Parts, append(Parts, [Value], More), Goal =.. More, fault(Goal, 1, Formal)
    ).

as_standard(Operation, Standard) :-
    (   Operation = ln(X) -> Standard = log(X) ; Operation = X ^ Y -> Standard = X ** Y ; Standard = Operation ).

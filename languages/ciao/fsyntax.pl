% Functional notation. `~f(X)` stands for the last argument of f/2, and `f(X) := Y` defines that.

:- module(fsyntax, [functional_operators/0, enable/1, fun_eval/1, without_functions/2]).
:- use_module(support).
:- dynamic setting/2.

functional_operators :-
    op(1150, fx, [fun_eval, fun_return]), op(1050, xfy, ?), op(980, xfx, :=), op(910, fx, ^^), op(50, fx, ~), op(25, fy, ^).

enable(Setting) :- prolog_load_context(module, Module), asserta(setting(Module, Setting)).

is_on(Setting) :- prolog_load_context(module, Module), setting(Module, Setting), !.

is_switched_on(Name) :- Setting =.. [Name, Value], is_on(Setting), Value == true.

fun_eval(Settings) :- members(Settings, All), maplist(enable, All).

without_functions(Term, Clauses) :-
    (   is_on(fsyntax), nonvar(Term), Term \= (:- _) -> dcg_translate_rule(Term, Clause), clauses(Clause, Clauses) ; Clauses = [Term] ).

clauses(Clause, Clauses) :-
    ( Clause = (Head :- Body) -> true ; Head = Clause, Body = true ),
    (   nonvar(Head), ( Head = (Call := Value) -> true ; Head = '|'(Call := First, Others), Value = '|'(First, Others)
                      ; Head = ?(Call := Condition, Then), Value = ?(Condition, Then)
                      ; Head = '|'(?(Call := Condition, Then), Else), Value = '|'(?(Condition, Then), Else) )
    ->  functor(Call, Name, Arity), ( is_switched_on(defined) -> enable(Name/Arity) ; true ), cases(Value, Call, Body, Clauses)
    ;   clause_of(Head, Body, Rewritten), Clauses = [Rewritten]
    ).

% Each alternative of a fact is a clause.
cases(Value, Call, Body, Clauses) :-
    (   Body == true, nonvar(Value), Value = '|'(First, Others), \+ is_conditional(First)
    ->  cases(First, Call, Body, Front), cases(Others, Call, Body, Back), append(Front, Back, Clauses)
    ;   extended(Call, Value, Head), clause_of(Head, Body, Clause), Clauses = [Clause]
    ).

clause_of(Head, Body, Clause) :-
    phrase(arguments(Head, Plain), After), body(Body, Goal), ( Goal == true -> Goals = After ; Goals = [Goal|After] ),
    (   Goals == [] -> Clause = Plain ; conjunction(Goals, Whole), Clause = (Plain :- Whole) ).

body(Goal, Body) :-
    (   var(Goal) -> Body = Goal
    ;   Goal =.. [Name|Goals], memberchk(Name-Goals, [(',')-[_, _], (;)-[_, _], (->)-[_, _], (\+)-[_], if-[_, _, _]])
    ->  maplist(body, Goals, Bodies), Body =.. [Name|Bodies]
    ;   Goal = ^(Plain) -> Body = Plain
    ;   Goal = (Left = Right), var(Left), \+ contains_var(Left, Right) -> result(Right, Left, Body)
    ;   phrase(arguments(Goal, Plain), Goals, [Plain]), conjunction(Goals, Body)
    ).

% A goal that makes a variable the value of an expression.
result(Expression, Result, Goal) :-
    (   call_for(Expression, Result, Goals, []) -> true ; phrase(value(Expression, Value), Goals, [Result = Value]) ),
    conjunction(Goals, Goal).

arguments(Module:Term, Module:Plain) --> { nonvar(Term) }, !, arguments(Term, Plain).
arguments(Term, Plain) --> { Term =.. [Name|Arguments] }, foldl(value, Arguments, Values), { Plain =.. [Name|Values] }.

value(Term, Term) --> { var(Term) }, !.
value(^(Term), Plain) --> !, ( { var(Term) } -> { Plain = Term } ; arguments(Term, Plain) ).
value(^^(Goal), Body) --> !, { body(Goal, Body) }.
value(Term, Result) --> call_for(Term, Result), !.
value(Term, Plain) --> { Term =.. [Name|Arguments] }, foldl(value, Arguments, Values), { Plain =.. [Name|Values] }.

call_for(Term, _) --> { var(Term), !, fail }.
call_for('|'(First, Others), Result) --> !,
    { result(Others, Result, Else) },
    (   { is_conditional(First), First = ?(Condition, Value) }
    ->  { body(Condition, Test), result(Value, Result, Then) }, [(Test -> Then ; Else)]
    ;   { result(First, Result, Goal) }, [(Goal ; Else)]
    ).
call_for(?(Condition, Value), Result) --> !, { body(Condition, Test), result(Value, Result, Then) }, [(Test -> Then)].
call_for(~(Term), Result) --> !, ( { var(Term) } -> [call(Term, Result)] ; application(Term, Result) ).
call_for(++(Front, Back), Result) --> { is_on(functional) }, !, application(append(Front, Back), Result).
call_for(Term, Result) -->
    { callable(Term), functor(Term, Name, Arity) }, { is_on(Name/Arity) -> true ; is_arithmetic(Term), is_switched_on(arith) },
    application(Term, Result).

application(Term, Result) -->
    arguments(Term, Plain),
    (   { is_arithmetic(Term) } -> [Result is Plain]
    ;   { Plain =.. [Name|Values], select(Mark, Values, Result, Filled), Mark == (~) } -> { Goal =.. [Name|Filled] }, [Goal]
    ;   { extended(Plain, Result, Goal) }, [Goal]
    ).

is_arithmetic(Term) :- ( is_standard_function(Term) -> true ; memberchk(Term, [integer(_), round(_), #(_, _), ++(_), --(_)]) ).

is_conditional(Term) :- nonvar(Term), Term = ?(_, _).

extended(Call, Last, Goal) :-
    (   Call = Module:Plain -> Goal = Module:Longer, extended(Plain, Last, Longer)
    ;   Call =.. Parts, append(Parts, [Last], More), Goal =.. More
    ).

conjunction([Goal|Goals], Whole) :- ( Goals == [] -> Whole = Goal ; Whole = (Goal, Rest), conjunction(Goals, Rest) ).

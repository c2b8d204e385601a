:- module(coroutines, [freeze/2, frozen/2, dif/2, when/2, (?=)/2, copy_term/3, call_residue_vars/2]).

:- meta_predicate freeze(?, 0), when(+, 0), call_residue_vars(0, -).

% The engine calls this for each attributed variable that was bound. The last hook is a last call, so that a
% producer and a consumer that wake each other run in constant space.
wake(att(Name, Attribute, Rest), Value) :-
    (   Rest == [] -> hook(Name, Attribute, Value) ; hook(Name, Attribute, Value), wake(Rest, Value) ).

hook(freeze, Queue, Value) :- !, ( var(Value) -> enqueue(Value, freeze, Queue) ; run(Queue) ).
hook(dif, Watches, Value) :- !, review_all(Watches, Value).
hook(when, Queue, Value) :- !,
    % Aliasing can decide ?=/2, so the conditions of both variables are tried again.
    (   get_attr(Value, when, Others) -> del_attr(Value, when), run(Queue), run(Others) ; run(Queue) ).
hook(Module, Attribute, Value) :- Module:attr_unify_hook(Attribute, Value).

% The attributes `freeze` and `when` are queues: both(Earlier, Later), a qualified goal, or a wait of when/2.
enqueue(Var, Name, Later) :-
    (   get_attr(Var, Name, Earlier) -> put_attr(Var, Name, both(Earlier, Later)) ; put_attr(Var, Name, Later) ).

run(both(Earlier, Later)) :- run(Earlier), run(Later).
run(Module:Goal) :- call(Module:Goal).
run(wait(Condition, Next)) :- await(Condition, Next).
run(wait_ground(Parts, Term, Next)) :- await_ground(Parts, Term, Next).
run(wait_equation(Question, Equation, Closed)) :-
    (   var(Question), var(Closed) -> Closed = true, reconsider(Question, Equation) ; true ).
run(branch(Taken, _, Next)) :- ( var(Taken) -> Taken = true, run(Next) ; true ).

freeze(Var, Goal) :- ( var(Var) -> enqueue(Var, freeze, Goal) ; call(Goal) ).

% when/2

?=(Left, Right) :- \+ unifiable(Left, Right, [_|_]).

when(Condition, Goal) :-
    (   is_circular(Condition) -> fault(when(Condition, Goal), 1, type_error(acyclic_term, Condition))
    ;   simplified(Condition, Simple), start(Simple, Condition, Goal)
    ).

% The terms under test may be cyclic, and large: only the connectives are followed.
is_circular(Condition) :- is_connective(Condition), cyclic_term(Condition), recurs(Condition, []).

recurs(Condition, Above) :-
    is_connective(Condition),
    (   member(Outer, Above), Outer == Condition -> true
    ;   member(Side, [1, 2]), arg(Side, Condition, Part), recurs(Part, [Condition|Above]) -> true
    ).

is_connective(Condition) :- nonvar(Condition), ( Condition = (_, _) -> true ; Condition = (_ ; _) ).

start(true, _, Goal) :- !, call(Goal).
start(bad(Part), Condition, Goal) :- !,
    (   var(Part) -> Formal = instantiation_error ; Formal = domain_error(when_condition, Condition) ),
    fault(when(Condition, Goal), 1, Formal).
start(Simple, _, Goal) :- await(Simple, Goal).

% Drops what holds already. Gives `true` if nothing is left, and bad(Part) at the first part that is no condition.
simplified(Condition, Simple) :- var(Condition), !, Simple = bad(Condition).
simplified(nonvar(Term), Simple) :- !, ( nonvar(Term) -> Simple = true ; Simple = nonvar(Term) ).
simplified(ground(Term), Simple) :- !, ( ground(Term) -> Simple = true ; Simple = ground(Term) ).
simplified(?=(Left, Right), Simple) :- !, Simple = ?=(Left, Right).
simplified((Left, Right), Simple) :- !, simplified(Left, First), simplified(Right, Second), all(First, Second, Simple).
simplified((Left ; Right), Simple) :- !, simplified(Left, First), simplified(Right, Second), any(First, Second, Simple).
simplified(Condition, bad(Condition)).

all(bad(Part), _, bad(Part)) :- !.
all(_, bad(Part), bad(Part)) :- !.
all(true, Second, Second) :- !.
all(First, true, First) :- !.
all(First, Second, (First, Second)).

% Alternatives are flattened, in the order that SWI-Prolog shows them.
any(bad(Part), _, bad(Part)) :- !.
any(true, _, true) :- !.
any(_, bad(Part), bad(Part)) :- !.
any(_, true, true) :- !.
any(First, Second, Simple) :-
    (   First \= (_ ; _), Second = (_ ; _) -> joined(Second, First, Simple) ; joined(First, Second, Simple) ).

joined((First ; Others), Last, (First ; Rest)) :- !, joined(Others, Last, Rest).
joined(First, Last, (First ; Last)).

% Runs Next once the condition holds. Of several ways to get there, branch/3 lets only the first one through.
await(nonvar(Term), Next) :- ( var(Term) -> enqueue(Term, when, wait(nonvar(Term), Next)) ; run(Next) ).
await(ground(Term), Next) :- await_ground([Term], Term, Next).
await(?=(Left, Right), Next) :- await_decision(Left, Right, ?=(Left, Right), Next).
await((First, Second), Next) :- await(First, wait(Second, Next)).
await((First ; Others), Next) :- await_any((First ; Others), branch(_, (First ; Others), Next)).

await_any((First ; Others), Branch) :- !, await(First, Branch), await_any(Others, Branch).
await_any(Last, Branch) :- await(Last, Branch).

% Only the parts not yet seen to be ground are kept, so a term that grows is walked once in all.
await_ground([], _, Next) :- run(Next).
await_ground([Part|Parts], Term, Next) :-
    (   var(Part) -> enqueue(Part, when, wait_ground([Part|Parts], Term, Next))
    ;   term_variables(Part, Open, Parts), await_ground(Open, Term, Next)
    ).

% An open ?=/2 is a variable, bound when it is asked afresh, whose attribute counts the equations of the unifier.
await_decision(Left, Right, Condition, Next) :-
    (   unifiable(Left, Right, Unifier), Unifier \== []
    ->  length(Unifier, Count), put_attr(Question, when, undecided(Count, Unifier, Condition, Next)),
        maplist(await_equation(Question), Unifier)
    ;   run(Next)
    ).

await_equation(Question, Var = Value) :-
    Wait = wait_equation(Question, Var = Value, _),
    enqueue(Var, when, Wait), ( var(Value) -> enqueue(Value, when, Wait) ; true ).

% To ask afresh takes the goal to the back of every queue, as in SWI-Prolog, but is quadratic on long lists. There,
% an equation is replaced in place, provided that no other one constrains the same variables.
reconsider(Question, Left = Right) :-
    get_attr(Question, when, undecided(Before, Unifier, Condition, Next)),
    (   Before > 16, unifiable(Left, Right, New),
        \+ ( member(Var = Value, New), ( is_asked(Var, Question) ; is_asked(Value, Question) ) )
    ->  length(New, Added), Count is Before - 1 + Added,
        put_attr(Question, when, undecided(Count, Unifier, Condition, Next)),
        maplist(await_equation(Question), New)
    ;   retire(Question, when), sides(Unifier, Lefts, Rights), await_decision(Lefts, Rights, Condition, Next)
    ).

is_asked(Term, Question) :- get_attr(Term, when, Queue), holds(Queue, Question).

holds(both(Earlier, Later), Question) :- ( holds(Later, Question) ; holds(Earlier, Question) ).
holds(wait_equation(Asker, _, Closed), Question) :- Asker == Question, var(Closed).

sides([], [], []).
sides([Left = Right|Equations], [Left|Lefts], [Right|Rights]) :- sides(Equations, Lefts, Rights).

retire(Var, Name) :- del_attr(Var, Name), Var = retired.

% dif/2
%
% Two terms become identical when all the equations of their unifier do. A constraint is a variable whose attribute
% is open(Count, Equations), so that it is shared even by copies; it is bound once the terms cannot unify. The
% variables on either side of an equation hold a list of watch(Constraint, Left, Right, Closed), newest first.
% A binding thus costs only the equations that it touches.

dif(Left, Right) :-
    (   unifiable(Left, Right, Unifier)
    ->  Unifier \== [], put_attr(Constraint, dif, open(0, [])), add_equations(Unifier, Constraint, 0)
    ;   true
    ).

% Fails if no equation is left open.
add_equations(Unifier, Constraint, Closed) :-
    get_attr(Constraint, dif, open(Before, Old)),
    length(Unifier, Added), Count is Before - Closed + Added, Count > 0,
    append(Unifier, Old, Equations),
    put_attr(Constraint, dif, open(Count, Equations)),
    watch_all(Unifier, Constraint).

watch_all([], _).
watch_all([Left = Right|Equations], Constraint) :-
    Watch = watch(Constraint, Left, Right, _),
    watch(Left, Watch), watch(Right, Watch), watch_all(Equations, Constraint).

watch(Term, Watch) :-
    (   nonvar(Term) -> true
    ;   get_attr(Term, dif, Watches) -> put_attr(Term, dif, [Watch|Watches])
    ;   put_attr(Term, dif, [Watch])
    ).

review_all([], _).
review_all([Watch|Watches], Value) :- ( is_live(Watch) -> review(Watch, Value) ; true ), review_all(Watches, Value).

is_live(watch(Constraint, _, _, Closed)) :- var(Constraint), var(Closed).

review(Watch, Value) :-
    Watch = watch(Constraint, Left, Right, Closed),
    (   ( var(Left) ; var(Right) ), Left \== Right -> watch(Value, Watch)
    ;   unifiable(Left, Right, Unifier) -> Closed = true, add_equations(Unifier, Constraint, 1), release(Value)
    ;   get_attr(Constraint, dif, open(_, Equations)),
        retire(Constraint, dif), release_all(Equations)
    ).

release_all([]).
release_all([Left = Right|Equations]) :- release(Left), release(Right), release_all(Equations).

% Dropping dead watches from the front alone is cheap, and still frees a variable when its last one dies.
release(Term) :- ( get_attr(Term, dif, Watches) -> keep_live(Watches, Term) ; true ).

keep_live([], Var) :- del_attr(Var, dif).
keep_live([Watch|Watches], Var) :- ( is_live(Watch) -> put_attr(Var, dif, [Watch|Watches]) ; keep_live(Watches, Var) ).

% Residual goals

copy_term(Term, Copy, Goals) :-
    term_attvars(Term, Found),
    (   Found == [] -> copy_term(Term, Copy), Goals = []
    ;   sort(Found, Vars), residue(Vars, Term, Copy, Goals)
    ).

% To describe a constraint only once, attribute_goals//1 may change it. findall/3 undoes that.
residue(Vars, Term, Copy, Goals) :-
    findall(Plain, ( all_goals(Vars, Found, []), copy_term_nat(Term-Found, Plain) ), [Copy-Goals]).

frozen(Term, Goal) :-
    term_attvars(Term, Vars), maplist(get_attrs, Vars, Attributes), term_variables(Term-Attributes, Originals),
    residue(Vars, Originals, Copies, Goals),
    maplist(restore, Copies, Originals),
    sort(Goals, Sorted), conjunction(Sorted, Goal).

restore(Copy, Original) :- ( var(Copy) -> Copy = Original ; true ).

conjunction([], true).
conjunction([First|Others], Goal) :-
    (   Others == [] -> Goal = First ; Goal = (First, Rest), conjunction(Others, Rest) ).

% copy_term/3 for an answer, whose goals name a module only where the user would have to.
answer_goals(Term, Copy, Goals) :- copy_term(Term, Copy, Qualified), maplist(unqualified, Qualified, Goals).

unqualified(Goal, Goal) :- var(Goal), !.
unqualified(freeze(Var, Goal), freeze(Var, Plain)) :- !, unqualified(Goal, Plain).
unqualified(when(Condition, Goal), when(Condition, Plain)) :- !, unqualified(Goal, Plain).
unqualified(Module:Goal, Goal) :-
    ( Module == user ; callable(Goal), predicate_property(user:Goal, imported_from(Module)) ), !.
unqualified(Goal, Goal).

all_goals([]) --> [].
all_goals([Var|Vars]) --> ( { get_attrs(Var, Attributes) } -> chain_goals(Attributes, Var) ; [] ), all_goals(Vars).

chain_goals([], _) --> [].
chain_goals(att(Name, Attribute, Rest), Var) -->
    (   { var(Var) } -> goals(Name, Attribute, Var), chain_goals(Rest, Var) ; [] ).

goals(freeze, Queue, Var) --> !, freeze_goals(Queue, Var).
goals(when, Queue, _) --> !, when_goals(Queue).
goals(dif, open(_, _), Constraint) --> !, dif_goal(Constraint).
goals(dif, Watches, Var) --> !, dif_goals(Watches, Var).
goals(Module, _, Var) --> { current_predicate(Module:attribute_goals/3) }, call(Module:attribute_goals, Var), !.
goals(Module, Attribute, Var) --> [put_attr(Var, Module, Attribute)].

freeze_goals(both(Earlier, Later), Var) --> freeze_goals(Earlier, Var), freeze_goals(Later, Var).
freeze_goals(Module:Goal, Var) --> [freeze(Var, Module:Goal)].

when_goals(both(Earlier, Later)) --> when_goals(Earlier), when_goals(Later).
when_goals(wait(Condition, Next)) --> when_goal(Next, Condition).
when_goals(wait_ground(_, Term, Next)) --> when_goal(Next, ground(Term)).
when_goals(wait_equation(_, _, _)) --> [].
when_goals(undecided(_, _, Condition, Next)) --> when_goal(Next, Condition).

% Rebuilds the condition from the inside out.
when_goal(Module:Goal, Condition) --> [when(Condition, Module:Goal)].
when_goal(wait(Second, Next), First) --> when_goal(Next, (First, Second)).
when_goal(branch(Taken, Condition, Next), _) -->
    (   { var(Taken) } -> { Taken = true }, when_goal(Next, Condition) ; [] ).

dif_goals([], _) --> [].
dif_goals([Watch|Watches], Var) -->
    (   { is_live(Watch), Watch = watch(Constraint, Left, _, _), Left == Var } -> dif_goal(Constraint) ; [] ),
    dif_goals(Watches, Var).

dif_goal(Constraint) -->
    { get_attr(Constraint, dif, open(_, Equations)), retire(Constraint, dif),
      reverse(Equations, InOrder), exclude(is_identity, InOrder, Open), list_to_set(Open, Distinct),
      (   Distinct = [Left = Right] -> true
      ;   sides(Distinct, Lefts, Rights), Left =.. [f|Lefts], Right =.. [f|Rights]
      )
    },
    (   { unifiable(Left, Right, _) } -> [dif(Left, Right)] ; [] ).

is_identity(Left = Right) :- Left == Right.

call_residue_vars(Goal, Variables) :-
    (   nb_current('$residue', Outer) -> true ; Outer = false ),
    b_setval('$residue', []), call(Goal), b_getval('$residue', Made),
    (   Outer == false -> All = false ; append(Made, Outer, All) ),
    b_setval('$residue', All),
    include(is_waiting, Made, Waiting), sort(Waiting, Variables).

% The variables that stand for constraints and questions are not the program's.
is_waiting(Var) :- attvar(Var), \+ ( member(Name, [dif, when]), get_attr(Var, Name, State), is_state(State) ).

is_state(State) :- functor(State, Name, _), memberchk(Name, [open, undecided]).

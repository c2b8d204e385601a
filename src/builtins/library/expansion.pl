:- module(expansion, [expand_term/2, expand_goal/2]).

% Hooks are sought in the module that is being loaded, and then in those that it inherits from.

expand_term(Term, Expanded) :-
    (   \+ checked_libraries -> dcg_translate_rule(Term, Expanded)
    ;   prolog_load_context(module, Module), by_hooks(Module, Term, Rewritten),
        finished(Rewritten, Module, Clauses, _), Expanded = Clauses
    ).

expand_goal(Goal, Expanded) :- prolog_load_context(module, Module), body(Goal, Module, Body), Expanded = Body.

% The loader calls this, and loads the term as it was read if it fails.
changed(Expander, Term, Clauses) :-
    prolog_load_context(module, Module),
    (   Expander \== none, call(Expander, Term, Rewritten) -> true ; by_hooks(Module, Term, Rewritten) ),
    finished(Rewritten, Module, Finished, HasChanged),
    (   language_expands -> by_language(Module, Finished, Clauses) ; Clauses = Finished ),
    (   Rewritten \== Term -> true ; HasChanged == true -> true ; Clauses \== Finished ).

by_language(Module, Term, Clauses) :-
    (   is_list(Term) -> maplist(by_language(Module), Term, Parts), flatten(Parts, Clauses)
    ;   nonvar(Term), system:'$expand'(Module, Term, Result) -> Clauses = Result
    ;   Clauses = Term
    ).

by_hooks(Module, Term, Rewritten) :- hook_modules(Module, term_expansion, Modules), foldl(by_hook, Modules, Term, Rewritten).

by_hook(Hook, Term, Rewritten) :-
    (   is_list(Term) -> maplist(by_hook(Hook), Term, Parts), flatten(Parts, Rewritten)
    ;   nonvar(Term), hook(Hook, term_expansion, Term, Result) -> Rewritten = Result
    ;   Rewritten = Term
    ).

hook(Module/2, Name, Term, Result) :- call(Module:Name, Term, Result).
hook(Module/4, Name, Term, Result) :- call(Module:Name, Term, _, Result, _).
hook(Module/5, Name, Term, Result) :- prolog_load_context(module, Source), call(Module:Name, Term, [], Source, Result, _).
hook(Module/6, Name, Term, Result) :- call(Module:Name, Term, [], [], Result, _, _).

% Translates grammar rules and expands goals. HasChanged becomes `true` if a goal was expanded.
finished(Terms, Module, Clauses, HasChanged) :-
    (   is_list(Terms) -> each_finished(Terms, Module, Clauses, HasChanged)
    ;   catch(dcg_translate_rule(Terms, Clause), _, fail)
    ->  clause_with_goals(Clause, Module, Clauses), ( Clauses == Clause -> true ; HasChanged = true )
    ;   Clauses = Terms
    ).

each_finished([], _, [], _).
each_finished([Term|Terms], Module, [Clause|Clauses], HasChanged) :-
    finished(Term, Module, Clause, HasChanged), each_finished(Terms, Module, Clauses, HasChanged).

clause_with_goals(Clause, _, Clause) :- var(Clause), !.
clause_with_goals(Module:Clause, _, Module:Expanded) :- atom(Module), !, clause_with_goals(Clause, Module, Expanded).
clause_with_goals((Head :- Goal), Module, (Head :- Body)) :- !, body(Goal, Module, Body).
clause_with_goals((Head => Goal), Module, (Head => Body)) :- !, body(Goal, Module, Body).
clause_with_goals((:- Goal), Module, (:- Body)) :- !, body(Goal, Module, Body).
clause_with_goals(Fact, _, Fact).

body(Goal, Module, Body) :-
    hook_modules(Module, goal_expansion, Hooks), ( Hooks == [] -> Body = Goal ; goal(Goal, Module, Hooks, [], Body) ).

% A goal is not expanded again inside its own expansion, so a hook may wrap it.
goal(Goal, _, _, _, Goal) :- \+ callable(Goal), !.
goal(Module:Goal, _, _, _, Module:Body) :- !, ( atom(Module) -> body(Goal, Module, Body) ; Body = Goal ).
goal(Goal, Module, Hooks, Above, Body) :-
    \+ ( member(Outer, Above), Outer == Goal ),
    member(Hook, Hooks), hook(Hook, goal_expansion, Goal, Result), Result \== Goal, !,
    goal(Result, Module, Hooks, [Goal|Above], Body).
goal(Goal, Module, Hooks, Above, Body) :-
    compound(Goal), modes(Module:Goal, Modes), !,
    Goal =.. [Name|Arguments], Modes =.. [_|Marks], arguments(Marks, Arguments, Module, Hooks, Above, Expanded), Body =.. [Name|Expanded].
goal(Goal, _, _, _, Goal).

arguments([], [], _, _, _, []).
arguments([Mark|Marks], [Argument|Arguments], Module, Hooks, Above, [Body|Bodies]) :-
    (   ( Mark == 0 ; Mark == (^) ) -> goal(Argument, Module, Hooks, Above, Body) ; Body = Argument ),
    arguments(Marks, Arguments, Module, Hooks, Above, Bodies).

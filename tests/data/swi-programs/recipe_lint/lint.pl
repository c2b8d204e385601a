% A checker whose rules and wording are supplied through multifile hooks.
:- module(lint, [lint/1, problems/2]).

:- multifile rule/3, explain//1, prolog:message//1.

problems(Recipe, Problems) :-
    findall(Level-P, rule(Recipe, Level, P), Problems).

lint(Recipe) :-
    problems(Recipe, Problems),
    forall(member(Level-P, Problems), print_message(Level, lint(P))),
    length(Problems, N),
    print_message(silent, lint_total(N)).

prolog:message(lint(Problem)) --> [ 'Recipe: '-[] ], explain(Problem).
prolog:message(lint_total(N)) --> [ '~D problem'-[N] ], plural(N).

plural(1) --> !.
plural(_) --> [s].

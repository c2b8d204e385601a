:- module(yall, [
    (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (>>)/9,
    (/)/2, (/)/3, (/)/4, (/)/5, (/)/6, (/)/7, (/)/8, (/)/9,
    is_lambda/1, lambda_calls/2, lambda_calls/3
]).

:- meta_predicate
    '>>'(?, 0), '>>'(?, :, ?), '>>'(?, :, ?, ?), '>>'(?, :, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?),
    '>>'(?, :, ?, ?, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?, ?, ?, ?),
    '/'(?, 0), '/'(?, 1, ?), '/'(?, 2, ?, ?), '/'(?, 3, ?, ?, ?), '/'(?, 4, ?, ?, ?, ?),
    '/'(?, 5, ?, ?, ?, ?, ?), '/'(?, 6, ?, ?, ?, ?, ?, ?), '/'(?, 7, ?, ?, ?, ?, ?, ?, ?).

% Parameters>>Body is a lambda. Each call works on a copy without attributes, apart from the variables in
% Free/Parameters. Arguments beyond the parameters are added to the body.
'>>'(Head, Body) :- lambda(Head, Body, []).
'>>'(Head, Body, A) :- lambda(Head, Body, [A]).
'>>'(Head, Body, A, B) :- lambda(Head, Body, [A, B]).
'>>'(Head, Body, A, B, C) :- lambda(Head, Body, [A, B, C]).
'>>'(Head, Body, A, B, C, D) :- lambda(Head, Body, [A, B, C, D]).
'>>'(Head, Body, A, B, C, D, E) :- lambda(Head, Body, [A, B, C, D, E]).
'>>'(Head, Body, A, B, C, D, E, F) :- lambda(Head, Body, [A, B, C, D, E, F]).
'>>'(Head, Body, A, B, C, D, E, F, G) :- lambda(Head, Body, [A, B, C, D, E, F, G]).

% Free/Body has no parameters.
'/'(Free, Body) :- lambda(Free/[], Body, []).
'/'(Free, Body, A) :- lambda(Free/[], Body, [A]).
'/'(Free, Body, A, B) :- lambda(Free/[], Body, [A, B]).
'/'(Free, Body, A, B, C) :- lambda(Free/[], Body, [A, B, C]).
'/'(Free, Body, A, B, C, D) :- lambda(Free/[], Body, [A, B, C, D]).
'/'(Free, Body, A, B, C, D, E) :- lambda(Free/[], Body, [A, B, C, D, E]).
'/'(Free, Body, A, B, C, D, E, F) :- lambda(Free/[], Body, [A, B, C, D, E, F]).
'/'(Free, Body, A, B, C, D, E, F, G) :- lambda(Free/[], Body, [A, B, C, D, E, F, G]).

lambda(Head, Body, Arguments) :-
    (   fresh_copy(Head, Body, Formals, Instance)
    ->  pass(Formals, Arguments, Extra),
        (   Extra == [] -> call(Instance)
        ;   Extra == too_few -> refuse(Head, Body, Arguments)
        ;   apply(Instance, Extra)
        )
    ;   refuse(Head, Body, Arguments)
    ).

fresh_copy(Head, Body, Formals, Instance) :-
    head_parts(Head, Free, Parameters), copy_term_nat(Free-Parameters-Body, Free-Formals-Instance).

head_parts(Head, Free, Parameters) :-
    (   is_list(Head) -> Parameters = Head
    ;   nonvar(Head), Head = Free/Parameters, is_free_set(Free), is_list(Parameters)
    ).

% Under `iso` any term may list the free variables.
is_free_set(Free) :- ( \+ checked_libraries -> true ; nonvar(Free), ( Free = {_} -> true ; Free == {} ) ).

pass([], Extra, Extra).
pass([Formal|Formals], Arguments, Extra) :-
    (   Arguments = [Argument|Later] -> Formal = Argument, pass(Formals, Later, Extra) ; Extra = too_few ).

refuse(Head, Body, Arguments) :-
    (   \+ checked_libraries, Body = user:Plain -> Shown = Plain ; Shown = Body ),
    Goal =.. [>>, Head, Shown|Arguments],
    (   nonvar(Head), Head = Free/Parameters -> true ; Free = {}, Parameters = Head ),
    (   is_free_set(Free)
    ->  (   \+ is_list(Parameters), checked_libraries -> check(list, Parameters, Goal, 1)
        ;   fault(Goal, 1, domain_error(lambda_parameters, Head>>Shown))
        )
    ;   var(Free) -> fault(Goal, 1, instantiation_error)
    ;   fault(Goal, 1, type_error(lambda_free, Free))
    ).

is_lambda(Term) :- lambda_parts(Term, Head, Body, _), head_parts(Head, _, _), callable(Body).

lambda_parts(Term, Head, Body, Arguments) :-
    compound(Term), Term =.. [Name, First, Body|Arguments],
    (   Name == (>>) -> Head = First ; Name == (/), Head = First/[] ).

% Goal is what the lambda would call, for those who analyse programs.
lambda_calls(Lambda, Goal) :- lambda_calls(Lambda, [], Goal).

lambda_calls(Lambda, Added, Goal) :-
    (   integer(Added) -> length(Fresh, Added), lambda_calls(Lambda, Fresh, Goal)
    ;   is_list(Added)
    ->  lambda_parts(Lambda, Head, Body, Own), append(Own, Added, Arguments),
        (   fresh_copy(Head, Body, Formals, Instance), pass(Formals, Arguments, Extra), Extra \== too_few
        ->  extended(Instance, Extra, Goal)
        ;   refuse(Head, Body, Arguments)
        )
    ;   check(list, Added, lambda_calls(Lambda, Added, Goal), 2)
    ).

extended(Closure, Extra, Goal) :-
    (   nonvar(Closure), Closure = Module:Inner -> Goal = Module:Plain, extended(Inner, Extra, Plain)
    ;   Closure =.. Parts, append(Parts, Extra, All), Goal =.. All
    ).

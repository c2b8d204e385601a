% ECLiPSe's events. A handler is set for a number, which is an error's, or for an atom.

:- module(eclipse, [
    set_event_handler/2, get_event_handler/3, reset_event_handler/1, error/2, default_event_handler/2,
    dispatch_event/2
]).
:- meta_predicate set_event_handler(+, :).

set_event_handler(Id, Handler) :-
    strip_module(Handler, Module, Spec),
    (   bad_id(Id, Formal) -> fault(set_event_handler(Id, Spec), 1, Formal)
    ;   bad_spec(Spec, Formal) -> fault(set_event_handler(Id, Spec), 2, Formal)
    ;   handlers_but(Id, Others), nb_setval('$event_handlers', [handler(Id, Spec, Module)|Others])
    ).

get_event_handler(Id, Spec, Module) :-
    (   bad_id(Id, Formal) -> fault(get_event_handler(Id, Spec, Module), 1, Formal)
    ;   handler(Id, OwnSpec, OwnModule), Spec-Module = OwnSpec-OwnModule
    ).

reset_event_handler(Id) :-
    (   bad_id(Id, Formal) -> fault(reset_event_handler(Id), 1, Formal)
    ;   handlers_but(Id, Others), nb_setval('$event_handlers', Others)
    ).

bad_id(Id, instantiation_error) :- var(Id), !.
bad_id(Id, domain_error(event, Id)) :- integer(Id), !, Id < 1.
bad_id(Id, type_error(event, Id)) :- \+ atom(Id).

bad_spec(Spec, instantiation_error) :- \+ ground(Spec), !.
bad_spec(Name/Arity, domain_error(handler, Name/Arity)) :- atom(Name), integer(Arity), !, \+ between(0, 4, Arity).
bad_spec(Spec, type_error(predicate_indicator, Spec)).

handlers(All) :- ( nb_current('$event_handlers', Set) -> All = Set ; All = [] ).

handlers_but(Id, Others) :- handlers(All), ( selectchk(handler(Id, _, _), All, Rest) -> Others = Rest ; Others = All ).

handler(Id, Spec, Module) :-
    (   handlers(All), memberchk(handler(Id, Spec, Module), All) -> true
    ;   integer(Id), Spec = default_event_handler/2, Module = user
    ).

% Runs in place of event/1, and of a built-in that has an error.
dispatch_event(Ball, Goal) :-
    (   Goal \== event(Ball) -> Ball = error(Number, _), once(error(Number, Goal))
    ;   atom(Ball) -> error(Ball, Goal)
    ;   fault(Goal, 1, type_error(atom, Ball))
    ).

not_dynamic(Indicator, Goal) :-
    strip_module(Indicator, _, Name/Arity),
    functor(Head, Name, Arity),
    (   predicate_property(user:Head, built_in) -> once(error(66, Goal)) ; once(error(63, Goal)) ).

error(Id, Goal) :-
    (   nonvar(Id), Id = default(Number), integer(Number) -> default_event_handler(Number, Goal)
    ;   bad_id(Id, Formal) -> fault(error(Id, Goal), 1, Formal)
    ;   Id == 68, handler(68, Name/Arity, _), callable(Goal), functor(Goal, Name, Arity)
    ->  default_event_handler(68, Goal)  % The handler itself is what is unknown.
    ;   handler(Id, Name/Arity, Module)
    ->  length(Arguments, Arity), append(Arguments, _, [Id, Goal, user, user]),
        Call =.. [Name|Arguments], call(Module:Call)
    ;   format(user_error, 'warning: the event ~q has no handler~n', [Id])
    ).

default_event_handler(Number, Goal) :-
    (   atomic(Number), meaning(Number, Meaning) -> true ; Meaning = error ),
    format(user_error, '~w (~q) in ~W~n', [Meaning, Number, Goal, [quoted(true), max_depth(12)]]),
    throw(abort).

meaning(4, 'instantiation error').
meaning(5, 'type error').
meaning(6, 'value out of range').
meaning(20, 'arithmetic error').
meaning(21, 'not evaluable').
meaning(63, 'procedure is not dynamic').
meaning(66, 'a built-in cannot be changed').
meaning(68, 'unknown procedure').
meaning(171, 'no such file').

:- module(system, [
    module/2, (meta_predicate)/1, style_check/1, abolish/2, current_predicate/2, nb_current/2, flag/3,
    if/3, with_output_to/2, '$format_after'/4
]).

% There is one module. Of a module's header, only the operators that it exports have any effect.
module(_, Exports) :- forall(member(op(Priority, Type, Names), Exports), op(Priority, Type, Names)).

meta_predicate(_).
style_check(_).

abolish(Name, Arity) :- abolish(Name/Arity).

current_predicate(Name, Head) :-
    (   nonvar(Head), Head = _:Plain -> true ; Plain = Head ),
    (   nonvar(Plain) -> functor(Plain, Name, Arity) ; true ),
    current_predicate(Name/Arity), functor(Plain, Name, Arity).

nb_current(Key, Value) :- has_value(Key), nb_getval(Key, Value).

flag(Name, Old, New) :-
    format(atom(Key), '$flag ~k', [Name]),
    (   has_value(Key) -> nb_getval(Key, Old) ; Old = 0 ),
    (   atom(New) -> Value = New ; Value is New ),
    nb_setval(Key, Value).

if(Condition, Then, Else) :- ( Condition *-> Then ; Else ).

with_output_to(Sink, Goal) :-
    (   var(Sink) -> fault(with_output_to(Sink, Goal), 1, instantiation_error)
    ;   \+ memberchk(Sink, [atom(_), string(_), codes(_), chars(_), codes(_, _), chars(_, _)])
    ->  fault(with_output_to(Sink, Goal), 1, domain_error(output_sink, Sink))
    ;   current_output(Before), open_collector(Stream),
        setup_call_cleanup(
            set_output(Stream),
            once((Goal, '$collected'(Stream, Text))),
            (close(Stream), set_output(Before))
        ),
        format(Sink, '~a', [Text])
    ).

% format/3 goes on here when its directives have goals to run.
'$format_after'([], Sink, Template, Values) :- format(Sink, Template, Values).
'$format_after'([Goal-Output|Jobs], Sink, Template, Values) :-
    with_output_to(atom(Output), ignore(Goal)), '$format_after'(Jobs, Sink, Template, Values).

:- module(system, [
    abolish/2, current_predicate/2, flag/3, get_flag/2, set_flag/2, if/3, with_output_to/2, (@)/2,
    with_mutex/2, thread_self/1, is_dict/1, is_dict/2, call_cleanup/3, sig_atomic/1, notrace/1, call_det/2,
    at_halt/1, findnsols/4, findnsols/5, call_dcg/3, atom_prefix/2
]).

:- meta_predicate abolish(:, +), current_predicate(?, :), if(0, 0, 0), with_output_to(?, 0), @(0, +), with_mutex(+, 0),
    call_cleanup(0, ?, 0), sig_atomic(0), notrace(0), call_det(0, -), at_halt(0),
    findnsols(+, ?, 0, -), findnsols(+, ?, 0, -, ?), call_dcg(//, ?, ?).
:- dynamic halt_hook/1.

abolish(Module:Name, Arity) :- abolish(Module:Name/Arity).

current_predicate(Name, Qualified) :-
    strip_module(Qualified, Context, Head),
    (   nonvar(Head), Head = Module:Plain -> true ; Module = Context, Plain = Head ),
    (   nonvar(Plain) -> functor(Plain, Name, Arity) ; true ),
    current_predicate(Module:Name/Arity), functor(Plain, Name, Arity).

% Reading a global variable goes on here when it is missing and the program has a hook.
define_global(Key, Value) :-
    (   user:exception(undefined_global_variable, Key, Action) -> Action \== fail ; true ),
    defined_value(Key, Value).

get_flag(Name, Value) :- flag(Name, Value, Value).
set_flag(Name, Value) :- flag(Name, _, Value).

% In SWI-Prolog's language, only the name and arity of a compound key count.
flag(Name, Old, New) :-
    (   compound(Name), checked_libraries -> functor(Name, Functor, Arity), Named = Functor/Arity ; Named = Name ),
    format(atom(Key), '$flag ~k', [Named]),
    (   nb_current(Key, Known) -> Old = Known ; Old = 0 ),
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
            once((Goal, collected(Stream, Text))),
            (close(Stream), set_output(Before))
        ),
        format(Sink, '~a', [Text])
    ).

% format/3 goes on here when its directives have goals to run.
format_after([], Sink, Template, Values) :- format(Sink, Template, Values).
format_after([Goal-Output|Jobs], Sink, Template, Values) :-
    (   checked_libraries -> with_output_to(atom(Output), \+ \+ ignore(Goal)) ; with_output_to(atom(Output), ignore(Goal)) ),
    format_after(Jobs, Sink, Template, Values).

call_cleanup(Goal, Catcher, Cleanup) :- setup_call_catcher_cleanup(true, Goal, Catcher, Cleanup).

call_det(Goal, IsLast) :- call_cleanup(Goal, Done = true), ( Done == true -> IsLast = true ; IsLast = false ).

% The predicates are those of the goal's module, and their meta-arguments those of the context.
@(Qualified, Context) :-
    (   var(Context) -> fault(@(Qualified, Context), 2, instantiation_error)
    ;   \+ atom(Context) -> fault(@(Qualified, Context), 2, type_error(module, Context))
    ;   in_context(Qualified, user, Context, Body), call(Body)
    ).

in_context(Goal, Module, _, Module:Goal) :- \+ callable(Goal), !.
in_context(Module:Goal, _, Context, Body) :- !,
    (   atom(Module) -> in_context(Goal, Module, Context, Body) ; Body = Module:Goal ).
in_context(Goal, Module, Context, Body) :-
    functor(Goal, Name, Arity), memberchk(Name/Arity, [(',')/2, (;)/2, (->)/2, (*->)/2, (\+)/1, (!)/0]), !,
    Goal =.. [Name|Parts], maplist(part_in_context(Module, Context), Parts, Bodies), Body =.. [Name|Bodies].
in_context(Goal, Module, Context, Body) :-
    (   modes(Module:Goal, Modes)
    ->  Goal =.. [Name|Arguments], Modes =.. [_|Marks],
        maplist(argument_in_context(Context), Marks, Arguments, Qualified), Call =.. [Name|Qualified], Body = Module:Call
    ;   predicate_property(Module:Goal, built_in), predicate_property(Context:Goal, built_in) -> Body = Context:Goal
    ;   predicate_property(Module:Goal, transparent), Module \== Context
    ->  Body = fault(Goal, 0, unsupported(module_transparent))
    ;   Body = Module:Goal
    ).

part_in_context(Module, Context, Goal, Body) :- in_context(Goal, Module, Context, Body).

argument_in_context(Context, Mark, Argument, Qualified) :-
    (   ( integer(Mark) ; memberchk(Mark, [:, ^, //]) ) -> Qualified = Context:Argument ; Qualified = Argument ).

% There is one thread, no signal and no dict.
with_mutex(_, Goal) :- once(Goal).
sig_atomic(Goal) :- once(Goal).
notrace(Goal) :- once(Goal).
thread_self(main).
is_dict(_) :- fail.
is_dict(_, _) :- fail.

at_halt(Goal) :- assertz(halt_hook(Goal)).

halt_after_hooks(Code) :- forall(retract(halt_hook(Goal)), ignore(catch(Goal, _, true))), halt(Code).

findnsols(Count, Template, Goal, List) :- findnsols(Count, Template, Goal, List, []).

findnsols(Size, _, _, List, Tail) :- ( Size == 0 ; Size == count(0) ), !, List = Tail.
% The solutions of the batch so far are kept, newest first, in a term that backtracking leaves alone.
findnsols(Size, Original, Generator, List, Tail) :-
    copy_term(Original-Generator, Template-Goal),
    Batch = batch(0, []),
    (   call_det(Goal, IsLast), Batch = batch(Before, Earlier), Count is Before + 1,
        ( Size = count(Wanted) -> true ; Wanted = Size ),
        (   IsLast == true -> !, Found = [Template|Earlier]
        ;   Count >= Wanted -> Found = [Template|Earlier], nb_setarg(1, Batch, 0), nb_setarg(2, Batch, [])
        ;   nb_setarg(1, Batch, Count), nb_setarg(2, Batch, [Template]), arg(2, Batch, Kept), nb_linkarg(2, Kept, Earlier), fail
        )
    ;   arg(2, Batch, Found)
    ),
    reverse(Found, InOrder), append(InOrder, Tail, List).

call_dcg(Module:Body, Start, End) :- dcg_translate_rule((body --> Body), (body(Start, End) :- Goal)), call(Module:Goal).

atom_prefix(Atom, Prefix) :- sub_atom(Atom, 0, _, _, Prefix).

:- module(prolog_stack, [
    catch_with_backtrace/3, get_prolog_backtrace/2, get_prolog_backtrace/3, print_prolog_backtrace/2,
    print_prolog_backtrace/3, backtrace/1, prolog_stack_frame_property/2
]).

:- meta_predicate catch_with_backtrace(0, ?, 0).

% A backtrace is a list of frame(Level, Where, Head), innermost first. Where is pred_line(Name, File:Line) for a call
% in a clause of a file, and otherwise call(Indicator). The arguments of Head are unbound.

% The catch/3 of `user` is the dialect's.
catch_with_backtrace(Goal, Ball, Recovery) :-
    (   checked_libraries, current_prolog_flag(backtrace, true), current_prolog_flag(backtrace_depth, Depth)
    ->  user:catch(Goal, Ball, '$prolog_stack':recover(Depth, Recovery))
    ;   user:catch(Goal, Ball, Recovery)
    ).

% builtins/backtraces.rs knows this handler, and puts a backtrace into an error that is on its way here.
recover(_Depth, Recovery) :- call(Recovery).

get_prolog_backtrace(Depth, Frames) :-
    (   is_of_type(nonneg, Depth) -> current_frames(Depth, Frames)
    ;   check(nonneg, Depth, get_prolog_backtrace(Depth, Frames), 1)
    ).

get_prolog_backtrace(Depth, Frames, Options) :-
    (   memberchk(frame(_), Options)
    ->  fault(get_prolog_backtrace(Depth, Frames, Options), 3, unsupported(frame_references))
    ;   get_prolog_backtrace(Depth, Frames)
    ).

backtrace(Depth) :- get_prolog_backtrace(Depth, Frames), print_prolog_backtrace(user_error, Frames).

prolog_stack_frame_property(frame(Level, _, _), level(Level)).
prolog_stack_frame_property(frame(_, Where, Qualified), predicate(Module:Name/Arity)) :-
    (   Where = call(Module0:_) -> true ; Qualified = Module0:_ -> true ; Module0 = user ),
    Module = Module0, strip_module(Qualified, _, Head), functor(Head, Name, Arity).
prolog_stack_frame_property(frame(_, pred_line(_, Place), _), location(Place)).

print_prolog_backtrace(Stream, Frames, _Options) :- print_prolog_backtrace(Stream, Frames).

print_prolog_backtrace(Stream, Frames) :-
    (   is_list(Frames) -> forall(member(Frame, Frames), ( line(Frame, Line), print_message_lines(Stream, '', [Line]) ))
    ;   check(list, Frames, print_prolog_backtrace(Stream, Frames), 2)
    ).

line(Frame, Line) :-
    (   Frame = frame(Level, pred_line(Name, Place), _) -> Line = '~t[~w]~6| ~w at ~w'-[Level, Name, Place]
    ;   Frame = frame(Level, call(Indicator), _) -> Line = '~t[~w]~6| ~q'-[Level, Indicator]
    ;   Line = '  ~q'-[Frame]
    ).

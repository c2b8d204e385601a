:- module(system, [
    module/2, abolish/2, numbervars/1, term_variables/3, compound_name_arguments/3, compound_name_arity/3,
    nb_current/2, flag/3, gensym/2, time/1, assertion/1, with_output_to/2, read_line_to_codes/2,
    read_line_to_string/2, print_message/2
]).

% There is one module. Of a module's header, only the operators that it exports have any effect.
module(_, Exports) :- forall(member(op(Priority, Type, Names), Exports), op(Priority, Type, Names)).

abolish(Name, Arity) :- abolish(Name/Arity).

numbervars(Term) :- numbervars(Term, 0, _).

term_variables(Term, Variables, Tail) :- term_variables(Term, Own), append(Own, Tail, Variables).

compound_name_arguments(Term, Name, Arguments) :- Term =.. [Name|Arguments], Arguments = [_|_].
compound_name_arity(Term, Name, Arity) :- functor(Term, Name, Arity), Arity > 0.

nb_current(Key, Value) :- has_value(Key), nb_getval(Key, Value).

flag(Name, Old, New) :-
    format(atom(Key), '$flag ~k', [Name]),
    (   has_value(Key) -> nb_getval(Key, Old) ; Old = 0 ),
    (   atom(New) -> Value = New ; Value is New ),
    nb_setval(Key, Value).

gensym(Base, Atom) :- flag(gensym(Base), Last, Last + 1), Next is Last + 1, atomic_list_concat([Base, Next], Atom).

time(Goal) :-
    statistics(inferences, Steps), statistics(cputime, Start),
    (   Goal *-> report_time(Steps, Start) ; report_time(Steps, Start), fail ).

report_time(Before, Start) :-
    statistics(inferences, After), statistics(cputime, End), Steps is After - Before,
    format(user_error, '% ~D inferences, ~3f CPU seconds~n', [Steps, End - Start]).

assertion(Goal) :- ( \+ Goal -> fault(assertion(Goal), 1, assertion_failed(Goal)) ; true ).

print_message(Kind, Message) :-
    (   Kind == silent -> true
    ;   nonvar(Message), Message = format(Template, Values)
    ->  format(user_error, '~w: ', [Kind]), format(user_error, Template, Values), nl(user_error)
    ;   format(user_error, '~w: ~q~n', [Kind, Message])
    ).

with_output_to(Sink, Goal) :-
    (   var(Sink) -> fault(with_output_to(Sink, Goal), 1, instantiation_error)
    ;   \+ memberchk(Sink, [atom(_), string(_), codes(_), chars(_)])
    ->  fault(with_output_to(Sink, Goal), 1, domain_error(output_sink, Sink))
    ;   current_output(Before), open_collector(Stream),
        setup_call_cleanup(
            set_output(Stream),
            once((Goal, '$collected'(Stream, Text))),
            (close(Stream), set_output(Before))
        ),
        format(Sink, '~a', [Text])
    ).

read_line_to_codes(Stream, Line) :-
    get_code(Stream, First),
    (   First =:= -1 -> Line = end_of_file ; rest_of_line(First, Stream, Codes), Line = Codes ).

rest_of_line(Code, Stream, Codes) :-
    (   ( Code =:= -1 ; Code =:= 0'\n ) -> Codes = []
    ;   get_code(Stream, Next),
        (   Code =:= 0'\r, Next =:= 0'\n -> Codes = [] ; Codes = [Code|Rest], rest_of_line(Next, Stream, Rest) )
    ).

read_line_to_string(Stream, Line) :-
    read_line_to_codes(Stream, Codes),
    (   Codes == end_of_file -> Line = Codes ; text_to_string(Codes, Line) ).

:- module(messages, [print_message/2, print_message_lines/3, message_to_string/2, ansi_format/3]).

% A message is a term. It is translated into a list of elements, which the program may take before they are printed.
print_message(Kind, Message) :-
    (   program_message(Message, Lines, []) -> Author = program ; own_message(Message, Lines, []), Author = system ),
    (   nonvar(Message), current_predicate(user:message_hook/3), \+ \+ user:message_hook(Message, Kind, Lines) -> true
    ;   Kind == silent -> true
    ;   Author == system, \+ checked_libraries -> print_plainly(Kind, Message)
    ;   var(Kind) -> fault(print_message(Kind, Message), 1, instantiation_error)
    ;   is_muted(Kind) -> true
    ;   located(Kind, Lines, Located), print_lines(Located, user_error, kind(Kind))
    ).

print_plainly(Kind, Message) :-
    (   nonvar(Message), Message = format(Template, Values)
    ->  format(user_error, '~w: ', [Kind]), format(user_error, Template, Values), nl(user_error)
    ;   in_words(Message, Words) -> format(user_error, '~w: ~w~n', [Kind, Words])
    ;   format(user_error, '~w: ~q~n', [Kind, Message])
    ).

is_muted(Kind) :- memberchk(Kind, [informational, banner]), checked_libraries, current_prolog_flag(verbose, silent).

% While a file loads, a complaint says where the loader is.
located(Kind, Lines, Located) :-
    (   memberchk(Kind, [error, warning]), Lines \== [], source_location(File, Line)
    ->  Located = [url(File:Line), :, nl, '   '|Indented], indented(Lines, Indented)
    ;   Located = Lines
    ).

indented([], []).
indented([Element|Elements], [Element|Indented]) :-
    ( Element == nl, Elements \== [] -> Indented = ['   '|Rest] ; Indented = Rest ), indented(Elements, Rest).

message_to_string(Message, String) :-
    translate_message(Message, Lines, []),
    with_output_to(string(String), ( current_output(Stream), print_elements(Lines, Stream, '') )).

% Translating

translate_message(Message) --> ( program_message(Message) -> [] ; own_message(Message) ).

program_message(Message) --> { nonvar(Message), current_predicate(prolog:message/3) }, call(prolog:message, Message).
program_message(Message) -->
    { is_error(Message, Formal, Context), current_predicate(prolog:error_message/3) },
    culprit(Context), call(prolog:error_message, Formal), remark(Context).

own_message(Message) -->
    (   { nonvar(Message), Message = format(Template, Values) } -> [Template-Values]
    ;   { is_error(Message, Formal, Context) } -> culprit(Context), formal(Formal), remark(Context)
    ;   ['Unknown message: ~p'-[Message]]
    ).

is_error(Message, Formal, Context) :- nonvar(Message), Message = error(Formal, Context), nonvar(Formal).

formal(format(Template, Values)) --> !, [Template-Values].
formal(assertion_failed(Goal)) --> !, ['the assertion ~p failed'-[Goal]].
formal(Formal) --> ( { in_words(error(Formal, _), Words) } -> ['~w'-[Words]] ; ['Unknown error term: ~p'-[Formal]] ).

culprit(Context) -->
    (   { nonvar(Context), Context = context(Predicate, _), nonvar(Predicate), Predicate \= prolog_stack(_) }
    ->  { Predicate = system:Shown -> true ; Shown = Predicate }, ['~q: '-[Shown]]
    ;   []
    ).

remark(Context) -->
    (   { nonvar(Context), Context = context(_, Remark), nonvar(Remark), Remark \== '' } -> [' (~w)'-[Remark]] ; [] ),
    (   { subsumes_term(context(prolog_stack(_), _), Context), Context = context(prolog_stack(Frames), _), is_list(Frames) }
    ->  [nl, 'In:'], frames(Frames)
    ;   []
    ).

frames([]) --> [].
frames([Frame|Frames]) --> { '$prolog_stack':line(Frame, Line) }, [nl, Line], frames(Frames).

% Printing

print_message_lines(Stream, Prefix, Lines) :-
    (   is_list(Lines) -> print_lines(Lines, Stream, Prefix)
    ;   check(list, Lines, print_message_lines(Stream, Prefix, Lines), 3)
    ).

print_lines([], _, kind(_)) :- !.
print_lines(Lines, Stream, Prefix) :-
    (   Lines = [First|Elements], First == at_same_line -> true ; Elements = Lines, print_prefix(Prefix, Stream) ),
    print_elements(Elements, Stream, Prefix),
    (   last(Elements, Last), ( Last == flush ; Last == nl ) -> true ; nl(Stream) ).

print_prefix(Prefix, Stream) :-
    (   Prefix = kind(Kind) -> format(Stream, '~N', []), ( kind_prefix(Kind, Text) -> write(Stream, Text) ; true )
    ;   print_element(Prefix, Stream)
    ).

kind_prefix(error, 'ERROR: ').
kind_prefix(warning, 'Warning: ').
kind_prefix(informational, '% ').
kind_prefix(information, '% ').
kind_prefix(debug(_), '% ').

print_elements([], _, _).
print_elements([Element|Elements], Stream, Prefix) :-
    print_element(Element, Stream),
    (   Element == nl, Elements \== [] -> print_prefix(Prefix, Stream) ; true ),
    print_elements(Elements, Stream, Prefix).

print_element(Element, Stream) :- var(Element), !, print_text(Element, [], Stream).
print_element(nl, Stream) :- !, nl(Stream).
print_element(flush, Stream) :- !, flush_output(Stream).
print_element(full_stop, Stream) :- !, write(Stream, '.').
print_element(at_same_line, _) :- !.
print_element(Template-Values, Stream) :- !, print_text(Template, Values, Stream).
print_element(ansi(_, Template, Values), Stream) :- !, print_text(Template, Values, Stream).
print_element(ansi(_, Template, Values, _), Stream) :- !, print_text(Template, Values, Stream).
print_element(url(Place), Stream) :- !, print_place(Place, Stream).
print_element(url(_, Label), Stream) :- !, write(Stream, Label).
print_element(Template, Stream) :- print_text(Template, [], Stream).

print_place(Place, Stream) :-
    (   nonvar(Place), Place = File:Position -> format(Stream, '~w:~w', [File, Position]) ; write(Stream, Place) ).

% A message often reports an error, which a second one must not hide.
print_text(Template, Values, Stream) :-
    catch(format(Stream, Template, Values), Ball,
          format(Stream, '[cannot format ~q with ~q: ~q]', [Template, Values, Ball])).

% The attributes are ignored: the text is always plain.
ansi_format(_Attributes, Template, Values) :- format(Template, Values).

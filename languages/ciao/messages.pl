% library(messages) and engine(messages_basic). Their layout on standard error is not Ciao's.

:- module(messages, [
    message/2, message_lns/4, messages/1, lformat/1, display_list/1, show_message/2, show_message/3, show_message/4,
    error_message/1, error_message/2, error_message/3, warning_message/1, warning_message/2, warning_message/3,
    note_message/1, note_message/2, note_message/3, simple_message/1, simple_message/2, optional_message/2, optional_message/3,
    debug_message/1, debug_message/2
]).

message(Kind, Items) :-
    (   Kind == user -> Stream = user_output ; Stream = user_error ),
    heading(Kind, Heading), with_output_to(atom(Text), lformat(Items)), format(Stream, '~a~a~n', [Heading, Text]).

message_lns(Kind, First, Last, Items) :- message(Kind, ['(lns ', First, -, Last, ') '|Items]).

messages(Messages) :- forall(member(Message, Messages), one_message(Message)).

one_message(Message) :-
    (   Message = message(Kind, Items) -> message(Kind, Items)
    ;   Message = message_lns(_, First, Last, Kind, Items) -> message_lns(Kind, First, Last, Items)
    ;   Message =.. [Kind, Items], message(Kind, Items)
    ).

heading(Kind, Heading) :- ( memberchk(Kind-Found, [error-'ERROR: ', warning-'WARNING: ', note-'Note: ']) -> Heading = Found ; Heading = '' ).

lformat(Items) :- ( is_list(Items) -> maplist(item, Items) ; item(Items) ).

item(Item) :-
    (   var(Item) -> write(Item)
    ;   Item = $$(Codes) -> format('~s', [Codes])
    ;   Item = ''(Term) -> writeq(Term)
    ;   Item = ~~(Term) -> write(Term)
    ;   Item = '[]'(Items) -> lformat(Items)
    ;   write_term(Item, [ignore_ops(true)])
    ).

display_list(Items) :- forall(member(Item, Items), write_term(Item, [ignore_ops(true)])).

show_message(Kind, Template) :- show_message(Kind, Template, []).
show_message(Kind, Template, Values) :-
    heading(Kind, Heading), format(codes(Text), Template, Values), format(user_error, '{~a~s}~n', [Heading, Text]).
show_message(Kind, _, Template, Values) :- show_message(Kind, Template, Values).

error_message(Template) :- show_message(error, Template).
error_message(Template, Values) :- show_message(error, Template, Values).
error_message(_, Template, Values) :- show_message(error, Template, Values).
warning_message(Template) :- show_message(warning, Template).
warning_message(Template, Values) :- show_message(warning, Template, Values).
warning_message(_, Template, Values) :- show_message(warning, Template, Values).
note_message(Template) :- show_message(note, Template).
note_message(Template, Values) :- show_message(note, Template, Values).
note_message(_, Template, Values) :- show_message(note, Template, Values).
simple_message(Template) :- show_message(simple, Template).
simple_message(Template, Values) :- show_message(simple, Template, Values).

optional_message(Template, Options) :- optional_message(Template, [], Options).
optional_message(Template, Values, Options) :- ( memberchk('-v', Options) -> simple_message(Template, Values) ; true ).

debug_message(_).
debug_message(_, _).

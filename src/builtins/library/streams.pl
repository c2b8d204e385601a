:- module(streams, [copy_stream_data/2, copy_stream_data/3, stream_position_data/3, get_single_char/1, prompt/2, prompt1/1]).

copy_stream_data(In, Out) :- copy_stream_data(In, Out, -1).
copy_stream_data(In, Out, Count) :-
    (   stream_property(In, type(binary)) -> copy_units(Count, get_byte(In), put_byte(Out))
    ;   copy_units(Count, get_code(In), put_code(Out))
    ).

copy_units(Count, Get, Put) :-
    (   Count =\= 0, call(Get, Unit), Unit >= 0 -> call(Put, Unit), Left is Count - 1, copy_units(Left, Get, Put)
    ;   true
    ).

stream_position_data(char_count, '$stream_position'(Count, _, _, _), Count).
stream_position_data(line_count, '$stream_position'(_, Count, _, _), Count).
stream_position_data(line_position, '$stream_position'(_, _, Count, _), Count).
stream_position_data(byte_count, '$stream_position'(_, _, _, Count), Count).

get_single_char(Code) :- get_code(user_input, Code).

% No prompt is ever written before a read, so it is only remembered.
prompt(Old, New) :- ( nb_current('$prompt', Set) -> Old = Set ; Old = '|: ' ), nb_setval('$prompt', New).
prompt1(_).

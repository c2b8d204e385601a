:- module(stream_utils, [
    get_line/1, read_line_codes/2 as get_line, read_stream_to_codes/2 as read_string_to_end, read_bytes_to_end/2, discard_to_end/1,
    write_string/1, write_string/2, write_bytes/1, write_bytes/2, file_to_string/2, string_to_file/2, output_to_file/2,
    open_input/2, close_input/1, open_output/2, close_output/1
]).
:- use_module(support).
:- meta_predicate output_to_file(0, +).

get_line(Line) :- current_input(Stream), read_line_codes(Stream, Line).

read_bytes_to_end(Stream, Bytes) :- get_byte(Stream, Byte), ( Byte < 0 -> Bytes = [] ; Bytes = [Byte|Rest], read_bytes_to_end(Stream, Rest) ).

discard_to_end(Stream) :- read_stream_to_codes(Stream, _).

write_string(Codes) :- maplist(put_code, Codes).
write_string(Stream, Codes) :- maplist(put_code(Stream), Codes).
write_bytes(Bytes) :- maplist(put_byte, Bytes).
write_bytes(Stream, Bytes) :- maplist(put_byte(Stream), Bytes).

file_to_string(File, Codes) :- setup_call_cleanup(open(File, read, Stream), read_stream_to_codes(Stream, Codes), close(Stream)).
string_to_file(Codes, File) :- output_to_file(write_string(Codes), File).

output_to_file(Goal, File) :- setup_call_cleanup(open_output(File, Streams), once(Goal), close_output(Streams)).

open_input(File, i(Before, Stream)) :- current_input(Before), open(File, read, Stream), set_input(Stream).
close_input(i(Before, Stream)) :- set_input(Before), close(Stream).
open_output(File, o(Before, Stream)) :- current_output(Before), open(File, write, Stream), set_output(Stream).
close_output(o(Before, Stream)) :- set_output(Before), close(Stream).

:- module(files, [
    read_line_to_codes/2, read_line_to_string/2, read_stream_to_codes/2, read_file_to_codes/3,
    read_file_to_string/3, read_file_to_terms/3, '$read_until'/3
]).

read_line_to_codes(Stream, Line) :-
    get_code(Stream, First),
    (   First =:= -1 -> Line = end_of_file ; rest_of_line(First, Stream, Codes), Line = Codes ).

% A last line without a newline leaves the end of the file for the next read.
rest_of_line(Code, Stream, Codes) :-
    (   Code =:= 0'\n -> Codes = []
    ;   peek_code(Stream, -1) -> Codes = [Code]
    ;   get_code(Stream, Next),
        (   Code =:= 0'\r, Next =:= 0'\n -> Codes = [] ; Codes = [Code|Rest], rest_of_line(Next, Stream, Rest) )
    ).

read_line_to_string(Stream, Line) :-
    read_line_to_codes(Stream, Codes),
    (   Codes == end_of_file -> Line = Codes ; text_to_string(Codes, Line) ).

read_stream_to_codes(Stream, Codes) :- '$read_until'(get_code(Stream), -1, All), Codes = All.

read_file_to_codes(File, Codes, Options) :-
    setup_call_cleanup(open(File, read, Stream, Options), read_stream_to_codes(Stream, All), close(Stream)),
    Codes = All.

read_file_to_string(File, String, Options) :- read_file_to_codes(File, Codes, Options), text_to_string(Codes, String).

read_file_to_terms(File, Terms, Options) :-
    setup_call_cleanup(open(File, read, Stream, Options), '$read_until'(read(Stream), end_of_file, All), close(Stream)),
    Terms = All.

% It is exported because setup_call_cleanup/3 calls a goal as the program would.
'$read_until'(Read, End, Items) :-
    call(Read, Item),
    (   Item == End -> Items = [] ; Items = [Item|Rest], '$read_until'(Read, End, Rest) ).

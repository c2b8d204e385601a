:- module(readutil, [
    read_line_to_codes/2, read_line_to_codes/3, read_line_to_string/2, read_stream_to_codes/2, read_stream_to_codes/3,
    read_file_to_codes/3, read_file_to_string/3, read_file_to_terms/3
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

% This one keeps the newline. The end of the file closes the list.
read_line_to_codes(Stream, Line, Tail) :-
    (   peek_code(Stream, -1) -> Line = [], Tail = []
    ;   get_code(Stream, Code), Line = [Code|Rest],
        (   Code =:= 0'\n -> Rest = Tail ; read_line_to_codes(Stream, Rest, Tail) )
    ).

read_line_to_string(Stream, Line) :-
    read_line_to_codes(Stream, Codes),
    (   Codes == end_of_file -> Line = Codes
    ;   checked_libraries -> string_codes(Whole, Codes), split_string(Whole, '', '\r', [Line])
    ;   text_to_string(Codes, Line)
    ).

read_stream_to_codes(Stream, Codes) :- read_stream_to_codes(Stream, Codes, []).
read_stream_to_codes(Stream, Codes, Tail) :- remaining_codes(Stream, All, Tail), Codes = All.

remaining_codes(Stream, Codes, Tail) :-
    get_code(Stream, Code), ( Code =:= -1 -> Codes = Tail ; Codes = [Code|Rest], remaining_codes(Stream, Rest, Tail) ).

remaining_terms(Options, Stream, Terms, Tail) :-
    read_term(Stream, Term, Options),
    (   Term == end_of_file -> Terms = Tail ; Terms = [Term|Rest], remaining_terms(Options, Stream, Rest, Tail) ).

read_file_to_codes(File, Codes, Options) :- read_file(File, remaining_codes, Codes, Options).

read_file_to_string(File, String, Options) :- read_file_to_codes(File, Codes, Options), string_codes(String, Codes).

read_file_to_terms(File, Terms, Options) :-
    include(is_for(read), Options, ForRead), read_file(File, remaining_terms(ForRead), Terms, Options).

read_file(File, Read, Items, Options) :-
    located(File, Options, Path), include(is_for(open), Options, ForOpen), option(tail(Tail), Options, []),
    setup_call_cleanup(open(Path, read, Stream, ForOpen), call(Read, Stream, All, Tail), close(Stream)),
    Items = All.

% A name that needs no search goes to open/4 as it is, so that an error shows what the program wrote.
located(File, Options, Path) :-
    include(is_for(search), Options, ForSearch),
    (   ForSearch == [], ( \+ compound(File) ; is_list(File) ) -> Path = File
    ;   absolute_file_name(File, Path, [access(read)|ForSearch])
    ).

% ISO's predicates reject the options that they do not know, so each gets only its own.
is_for(Step, Option) :- functor(Option, Name, _), options_of(Step, Names), memberchk(Name, Names).

options_of(search, [extensions, file_type, relative_to, expand, file_errors]).
options_of(open, [type, encoding, bom, newline, eof_action, alias, reposition]).
options_of(read, [double_quotes, back_quotes, character_escapes, module, syntax_errors, var_prefix]).

% An append-only key-value store kept in a text file.
:- module(journal, [note/2, replay/2, compact/1, file_lines/2]).
:- use_module(library(readutil)).

note(File, Event) :-
    setup_call_cleanup(open(File, append, Out, [encoding(utf8)]),
                       write_term(Out, Event, [quoted(true), fullstop(true), nl(true)]),
                       close(Out)).

replay(File, Pairs) :-
    read_file_to_terms(File, Events, [encoding(utf8)]),
    empty_assoc(Empty),
    foldl(apply_event, Events, Empty, Store),
    assoc_to_list(Store, Pairs).

apply_event(set(K, V), S0, S) :- put_assoc(K, S0, V, S).
apply_event(unset(K), S0, S) :- ( del_assoc(K, S0, _, S) -> true ; S = S0 ).

compact(File) :-
    replay(File, Pairs),
    file_name_extension(File, new, New),
    forall(member(K-V, Pairs), note(New, set(K, V))),
    rename_file(New, File).

file_lines(File, Lines) :-
    setup_call_cleanup(open(File, read, In), numbered(In, Lines), close(In)).

numbered(In, Lines) :-
    line_count(In, N),
    read_line_to_string(In, Line),
    (   Line == end_of_file
    ->  Lines = []
    ;   Lines = [N-Line|More], numbered(In, More)
    ).

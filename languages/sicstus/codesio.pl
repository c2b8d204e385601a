:- module(codesio, [
    format_to_codes/3, format_to_codes/4, write_to_codes/2, write_to_codes/3, write_term_to_codes/3, write_term_to_codes/4,
    read_from_codes/2, read_term_from_codes/3, open_string/2 as open_codes_stream, with_output_to_codes/2, with_output_to_codes/3,
    with_output_to_codes/4
]).
:- meta_predicate format_to_codes(+, :, -), format_to_codes(+, :, -, ?), with_output_to_codes(0, -), with_output_to_codes(0, -, ?),
    with_output_to_codes(0, -, -, ?).

format_to_codes(Template, Values, Codes) :- format_to_codes(Template, Values, Codes, []).
format_to_codes(Template, _:Values, Codes, Tail) :- format(codes(Codes, Tail), Template, Values).

write_to_codes(Term, Codes) :- write_to_codes(Term, Codes, []).
write_to_codes(Term, Codes, Tail) :- format(codes(Codes, Tail), '~w', [Term]).

write_term_to_codes(Term, Codes, Options) :- write_term_to_codes(Term, Codes, [], Options).
write_term_to_codes(Term, Codes, Tail, Options) :- with_output_to_codes(system:write_term(Term, Options), Codes, Tail).

read_from_codes(Codes, Term) :- read_term_from_codes(Codes, Term, []).
read_term_from_codes(Codes, Term, Options) :-
    setup_call_cleanup(open_string(Codes, Stream), read_term(Stream, Term, Options), close(Stream)).

with_output_to_codes(Goal, Codes) :- with_output_to(codes(Codes), Goal).
with_output_to_codes(Goal, Codes, Tail) :- with_output_to(codes(Codes, Tail), Goal).
with_output_to_codes(Goal, Stream, Codes, Tail) :- with_output_to(codes(Codes, Tail), ( current_output(Stream), Goal )).

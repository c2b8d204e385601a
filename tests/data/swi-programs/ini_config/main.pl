% Parses INI configuration text into sections of typed values.

:- use_module(library(dcg/basics)).

parse_ini(Text, Sections) :-
    string_codes(Text, Codes),
    phrase(sections(Sections), Codes).

sections(Ss) --> layout, sections_(Ss).

sections_([]) --> eos, !.
sections_([Name-Entries|Ss]) -->
    "[", !, string_without(`]\n`, Cs), expect(`]`, unclosed_section),
    { atom_codes(Name, Cs) },
    entries(Entries),
    sections(Ss).
sections_(_) --> { syntax_error(section_expected) }.

entries([Key=Value|Es]) -->
    layout, key(Key), !,
    whites, expect(`=`, missing_equals(Key)), whites,
    value(Value),
    entries(Es).
entries([]) --> [].

key(Key) --> key_code(C), key_codes(Cs), { atom_codes(Key, [C|Cs]) }.
key_codes([C|Cs]) --> key_code(C), !, key_codes(Cs).
key_codes([]) --> [].
key_code(C) --> [C], { code_type(C, csym) }.

value(N) --> "0x", xinteger(N), blanks_to_nl, !.
value(N) --> number(N), blanks_to_nl, !.
value(true) --> ( "yes" | "on" ), blanks_to_nl, !.
value(false) --> ( "no" | "off" ), blanks_to_nl, !.
value(S) --> "\"", string(Cs), "\"", blanks_to_nl, !, { string_codes(S, Cs) }.
value(S) --> string_without(";\n", Cs), { split_string(Cs, "", " \t", [S]) }.

layout --> blanks, ( ";" -> string_without("\n", _), layout ; [] ).

expect(Codes, _) --> Codes, !.
expect(_, Why) --> { syntax_error(Why) }.

:- begin_tests(ini).

literal("42", 42).
literal("-1.5e3", -1500.0).
literal("0xFF", 255).
literal("off", false).
literal("only this ; not this", "only this").
literal("\" padded \"", " padded ").

test(empty, S == []) :-
    parse_ini("  ; nothing here\n", S).
test(two_sections, S == [screen-[width=80, colour=true], font-[name="Mono 12"]]) :-
    parse_ini("[screen]\nwidth = 80\ncolour=yes\n\n; fonts\n[font]\nname = Mono 12\n", S).
test(values, [forall(literal(Text, Expected)), true(V == Expected)]) :-
    string_concat("[s]\nk = ", Text, Ini),
    parse_ini(Ini, [s-[k=V]]).
test(unclosed, error(syntax_error(unclosed_section))) :-
    parse_ini("[oops\n", _).
test(no_equals, throws(error(syntax_error(missing_equals(size)), _))) :-
    parse_ini("[a]\nsize 3", _).
test(stray_entry, error(syntax_error(_), _)) :-
    parse_ini("a=1", _).

:- end_tests(ini).

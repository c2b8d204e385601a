:- module(text, [
    concat_atom/2, concat_atom/3, char_type/2, code_type/2, string/1, atom_string/2, string_to_atom/2,
    string_chars/2, string_codes/2, string_code/3, string_length/2, string_concat/3, sub_string/5,
    string_upper/2, string_lower/2, number_string/2, term_string/2, normalize_space/2, atomic_concat/3,
    text_concat/3, read_term_from_atom/3
]).

concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).

atomic_concat(Front, Back, Atom) :- atomic_list_concat([Front, Back], Atom).
text_concat(Front, Back, Whole) :- string_concat(Front, Back, Whole).

read_term_from_atom(Atom, Term, Options) :-
    atom_to_term(Atom, Term, Names), ignore(memberchk(variable_names(Names), Options)).

char_type(Char, Type) :- classify(char, Char, Type).
code_type(Code, Type) :- classify(code, Code, Type).

% Either spelling of a character is accepted. What is unbound ranges over ASCII, and is spelt as Kind.
classify(Kind, Given, Type) :-
    (   Type == end_of_file -> Given = -1
    ;   nonvar(Type), case_change(Type, Other, Change), nonvar(Other)
    ->  as_char(Other, From), call(Change, From, To), same_char(Kind, To, Given)
    ;   var(Given) -> ascii_with_type(0, Kind, Type, All), member(Given-Type, All)
    ;   as_char(Given, Char), type_of(Type, Kind, Char)
    ).

% The answers are collected first, so that the last leaves no choice point.
ascii_with_type(Code, Kind, Type, All) :-
    (   Code > 127 -> All = []
    ;   char_code(Char, Code), spelt(Kind, Char, Given), copy_term(Type, Own), Next is Code + 1,
        (   type_of(Own, Kind, Char) -> All = [Given-Own|More] ; All = More ),
        ascii_with_type(Next, Kind, Type, More)
    ).

case_change(to_lower(Other), Other, downcase_atom).
case_change(to_upper(Other), Other, upcase_atom).

as_char(Given, Char) :-
    (   integer(Given) -> Given >= 0, char_code(Char, Given) ; text_to_string(Given, Char) ).

spelt(char, Char, Char).
spelt(code, Char, Code) :- char_code(Char, Code).

same_char(Kind, Char, Given) :- ( var(Given) -> spelt(Kind, Char, Given) ; as_char(Given, Char) ).

type_of(Type, Kind, Char) :- ( atom(Type) -> in_class(Type, Char) ; related(Type, Kind, Char) ).

related(digit(Weight), _, Char) :- in_class(digit, Char), atom_number(Char, Weight).
related(xdigit(Weight), _, Char) :-
    downcase_atom(Char, Digit), once(sub_atom('0123456789abcdef', Weight, 1, _, Digit)).
related(upper(Lower), Kind, Char) :- in_class(upper, Char), downcase_atom(Char, Other), same_char(Kind, Other, Lower).
related(lower(Upper), Kind, Char) :- in_class(lower, Char), upcase_atom(Char, Other), same_char(Kind, Other, Upper).
related(to_lower(Upper), Kind, Char) :- upcase_atom(Char, Other), same_char(Kind, Other, Upper).
related(to_upper(Lower), Kind, Char) :- downcase_atom(Char, Other), same_char(Kind, Other, Lower).

% There is no string type. These take any text, and give an atom where a string is expected.
string(_) :- fail.

atom_string(Atom, String) :- ( var(Atom) -> text_to_string(String, Atom) ; as_text(Atom, String) ).
string_to_atom(String, Atom) :- atom_string(Atom, String).

as_text(Text, String) :- text_to_string(Text, Atom), known_text(String, Atom).
known_text(Text, Atom) :- ( var(Text) -> Atom = Text ; text_to_string(Text, Atom) ).

string_chars(String, Chars) :-
    (   var(String) -> text_to_string(Chars, String) ; text_to_string(String, Atom), atom_chars(Atom, Chars) ).
string_codes(String, Codes) :-
    (   var(String) -> text_to_string(Codes, String) ; text_to_string(String, Atom), atom_codes(Atom, Codes) ).

string_code(Index, String, Code) :- string_codes(String, Codes), nth1(Index, Codes, Code).
string_length(String, Length) :- text_to_string(String, Atom), atom_length(Atom, Length).
string_upper(String, Upper) :- upcase_atom(String, Atom), known_text(Upper, Atom).
string_lower(String, Lower) :- downcase_atom(String, Atom), known_text(Lower, Atom).
term_string(Term, String) :- term_to_atom(Term, String).

string_concat(Front, Back, Whole) :-
    known_text(Front, A), known_text(Back, B), known_text(Whole, C), atom_concat(A, B, C).

sub_string(String, Before, Length, After, Part) :-
    text_to_string(String, Atom), known_text(Part, Sub), sub_atom(Atom, Before, Length, After, Sub).

number_string(Number, String) :-
    (   var(String) -> text_to_string(Number, String)
    ;   split_string(String, '', ' \t\n', [Digits]), atom_number(Digits, Number)
    ).

normalize_space(Sink, Text) :-
    split_string(Text, ' \t\n\r', ' \t\n\r', Fields), delete(Fields, '', Words),
    atomic_list_concat(Words, ' ', Normal), format(Sink, '~a', [Normal]).

:- module(text, [
    concat_atom/2, concat_atom/3, atomic_concat/3, text_concat/3, string_code/3, get_string_code/3, string_bytes/3,
    term_string/3, normalize_space/2, sub_atom_icasechk/3, wildcard_match/2, sformat/2,
    sformat/3, write_length/3
]).

concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).

atomic_concat(Front, Back, Atom) :- atomic_list_concat([Front, Back], Atom).

% What it makes are strings if it is given one, and otherwise atoms.
text_concat(Front, Back, Whole) :-
    (   member(Text, [Front, Back, Whole]), string(Text) -> string_concat(Front, Back, Whole)
    ;   as_atom(Front, Start), as_atom(Back, End), as_atom(Whole, All), atom_concat(Start, End, All)
    ).

as_atom(Text, Atom) :- ( var(Text) -> Atom = Text ; string_length(Text, _), atom_string(Atom, Text) ).

string_code(Index, Text, Code) :-
    (   var(Index) -> string_codes(Text, Codes), nth1(Index, Codes, Code) ; code_at(Index, Text, Code) ).

get_string_code(Index, Text, Code) :-
    (   code_at(Index, Text, Found) -> Code = Found
    ;   string_length(Text, Length), fault(get_string_code(Index, Text, Code), 1, domain_error(range(1, Length), Index))
    ).

string_bytes(Text, Bytes, Encoding) :-
    (   var(Encoding) -> fault(string_bytes(Text, Bytes, Encoding), 3, instantiation_error)
    ;   memberchk(Encoding, [utf8, text]) -> utf8_bytes(Text, Bytes)
    ;   memberchk(Encoding, [octet, iso_latin_1, ascii]) -> string_codes(Text, Bytes)
    ;   fault(string_bytes(Text, Bytes, Encoding), 3, domain_error(encoding, Encoding))
    ).

term_string(Term, Text, Options) :-
    (   var(Text) -> format(string(Text), '~W', [Term, [quoted(true)|Options]])
    ;   read_term_from_atom(Text, Term, Options)
    ).

normalize_space(Sink, Text) :-
    (   compound(Text), Text \= [_|_], checked_libraries -> fault(normalize_space(Sink, Text), 2, type_error(atomic, Text))
    ;   string_codes(Text, Codes), skip_spaces(Codes, Rest), single_spaces(Rest, Normal), format(Sink, '~s', [Normal])
    ).

is_blank(Code) :- ( checked_libraries -> code_type(Code, space) ; memberchk(Code, " \t\n\r") ).

skip_spaces(Codes, Rest) :- ( Codes = [Code|Later], is_blank(Code) -> skip_spaces(Later, Rest) ; Rest = Codes ).

single_spaces([], []).
single_spaces([Code|Codes], Normal) :-
    (   is_blank(Code) -> skip_spaces(Codes, Rest), ( Rest == [] -> Normal = More ; Normal = [32|More] )
    ;   Rest = Codes, Normal = [Code|More]
    ),
    single_spaces(Rest, More).

% A capital in the part matches only a capital.
sub_atom_icasechk(Text, Start, Part) :-
    string_chars(Part, Wanted), length(Wanted, Length), string_length(Text, _),
    sub_string(Text, Start, Length, _, Found), string_chars(Found, Chars), matches_loosely(Wanted, Chars), !.

matches_loosely([], []).
matches_loosely([Wanted|Rest], [Char|Chars]) :-
    (   Char == Wanted -> true ; downcase_atom(Char, Wanted) ),
    matches_loosely(Rest, Chars).

wildcard_match(Pattern, Text) :- string_chars(Pattern, Marks), string_chars(Text, Chars), fits(Marks, Chars), !.

fits([], []).
fits([Mark|Marks], Chars) :-
    (   Mark == (*) -> append(_, Rest, Chars), fits(Marks, Rest)
    ;   Mark == '{', append(Inside, ['}'|Later], Marks)
    ->  alternative(Inside, Chosen), append(Chosen, Later, Next), fits(Next, Chars)
    ;   Chars = [Char|Rest], fits_one(Mark, Marks, Char, Later), fits(Later, Rest)
    ).

alternative(Marks, Chosen) :-
    (   append(First, [','|Others], Marks) -> ( Chosen = First ; alternative(Others, Chosen) ) ; Chosen = Marks ).

fits_one(Mark, Marks, Char, Later) :-
    (   Mark == (?) -> Later = Marks
    ;   Mark == (\), Marks = [Escaped|Later] -> Char == Escaped
    ;   Mark == '[', append(Set, [']'|Later], Marks) -> in_set(Set, Char)
    ;   Char == Mark, Later = Marks
    ).

in_set([Low|Set], Char) :-
    (   Set = [-, High|Rest] -> true ; High = Low, Rest = Set ),
    (   Low @=< Char, Char @=< High -> true ; in_set(Rest, Char) ).

sformat(String, Template) :- format(string(String), Template, []).
sformat(String, Template, Values) :- format(string(String), Template, Values).

write_length(Term, Length, Options) :-
    format(string(Text), '~W', [Term, Options]), string_length(Text, Found),
    (   memberchk(max_length(Most), Options) -> Found =< Most ; true ),
    Length = Found.

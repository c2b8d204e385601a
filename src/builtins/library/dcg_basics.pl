:- module(dcg_basics, [
    blank/2, blanks/2, blanks_to_nl/2, white/2, whites/2, nonblank/3, nonblanks/3, digit/3, digits/3, integer/3,
    float/3, number/3, xdigit/3, xinteger/3, string/3, string_without/4, eos/2, eol/2, remainder/3, atom/3
]).

% Grammar rules over lists of codes.

blank --> code_in(space, _).
blanks --> longest(space, _).
white --> code_in(white, _).
whites --> longest(white, _).
nonblank(Code) --> code_in(graph, Code).
nonblanks(Codes) --> longest(graph, Codes).
digit(Code) --> code_in(digit, Code).
digits(Codes) --> longest(digit, Codes).
xdigit(Weight) --> code_in(xdigit(Weight), _).

blanks_to_nl --> ( eol -> [] ; blank, blanks_to_nl ).

code_in(Class, Code) --> [Code], { nonvar(Code), code_type(Code, Class) }.

longest(Class, Codes) --> ( code_in(Class, Code) -> { Codes = [Code|More] }, longest(Class, More) ; { Codes = [] } ).

% Given a number, these write it.
integer(Value) --> ( { integer(Value) } -> atom(Value) ; signed(Codes), { number_codes(Value, Codes) } ).
float(Value) --> ( { float(Value) } -> atom(Value) ; number(Number), { Value is float(Number) } ).

number(Value) -->
    (   { number(Value) } -> atom(Value)
    ;   signed(Whole),
        ( ".", digit(First) -> digits(Others), { Fraction = [0'., First|Others] } ; { Fraction = [] } ),
        ( ( "e" ; "E" ), signed(Power) -> { Exponent = [0'e|Power] } ; { Exponent = [] } ),
        { Fraction == [], Exponent \== [] -> Point = ".0" ; Point = Fraction },
        { append([Whole, Point, Exponent], Codes), number_codes(Value, Codes) }
    ).

signed(Codes) -->
    ( "-" -> { Codes = [0'-, First|Others] } ; ( "+" -> [] ; [] ), { Codes = [First|Others] } ),
    digit(First), digits(Others).

xinteger(Value) --> xdigit(First), hexadecimal(First, Value).

hexadecimal(SoFar, Value) -->
    ( xdigit(Weight) -> { More is SoFar * 16 + Weight }, hexadecimal(More, Value) ; { Value = SoFar } ).

atom(Atom, Codes, Rest) :- nonvar(Atom), format(codes(Codes, Rest), '~w', [Atom]).

string(Codes, Whole, Rest) :- append(Codes, Rest, Whole).

string_without(Ends, Codes) --> { string_codes(Ends, Stops) }, up_to(Stops, Codes).

up_to(Stops, Codes) -->
    ( [Code], { \+ memberchk(Code, Stops) } -> { Codes = [Code|More] }, up_to(Stops, More) ; { Codes = [] } ).

eos([], []).
eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).
remainder(Rest, Rest, []).

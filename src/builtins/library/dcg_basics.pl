:- module(dcg_basics, [
    blank//0, blanks//0, blanks_to_nl//0, white//0, whites//0, nonblank//1, nonblanks//1, digit//1, digits//1,
    integer//1, float//1, number//1, xdigit//1, xdigits//1, xinteger//1, string//1, string_without//2, eos//0, eol//0,
    remainder//1, atom//1, alpha_to_lower//1, prolog_var_name//1
]).

% Grammar rules over lists of codes.

% White space is only ever read, so a grammar that writes leaves it out.
blank --> [Code], { nonvar(Code), code_type(Code, space) }.
white --> [Code], { nonvar(Code), code_type(Code, white) }.
blanks --> ( blank -> blanks ; [] ).
whites --> ( white -> whites ; [] ).
blanks_to_nl --> ( eol -> [] ; blank, blanks_to_nl ).

nonblank(Code) --> code_in(graph, Code).
nonblanks(Codes) --> { guide(Codes, Found) }, longest(graph, Found), { Codes = Found }.
digit(Code) --> code_in(digit, Code).
digits(Codes) --> { guide(Codes, Found) }, longest(digit, Found), { Codes = Found }.
xdigit(Weight) --> ( { integer(Weight) }, unwritten -> written('~16r', Weight) ; code_in(xdigit(Weight), _) ).
xdigits(Weights) --> ( { Weights = [First|Others] }, xdigit(First) -> xdigits(Others) ; { Weights = [] } ).

code_in(Class, Code) --> [Code], { ( nonvar(Code) -> true ; checked_libraries ), code_type(Code, Class) }.

longest(Class, Codes) --> ( { Codes = [Code|More] }, code_in(Class, Code) -> longest(Class, More) ; { Codes = [] } ).

% In SWI-Prolog, a run that is given says how much to take. Under `iso` it has to be the longest.
guide(Given, Found) :- ( nonvar(Given), \+ checked_libraries -> true ; Found = Given ).

unwritten(Codes, Codes) :- \+ ( nonvar(Codes), Codes = [Next|_], nonvar(Next) ).

written(Directive, Value, Codes, Rest) :- format(codes(Codes, Rest), Directive, [Value]).

alpha_to_lower(Lower) -->
    [Code],
    {   var(Code) -> Lower = Code
    ;   code_type(Code, upper(Small)) -> ( Lower == Code -> true ; Lower = Small )
    ;   code_type(Code, alpha), Code \== 0'_, \+ code_type(Code, digit), Lower = Code
    }.

prolog_var_name(Name) -->
    ( "_" -> { First = 0'_ } ; code_in(upper, First) ), longest(csym, Others), { atom_codes(Name, [First|Others]) }.

% Given a number, these write it.
integer(Value) --> ( { integer(Value) } -> atom(Value) ; signed(Codes), { number_codes(Value, Codes) } ).

float(Value) -->
    (   { float(Value) } -> atom(Value)
    ;   { var(Value) }, number(Number), { ( float(Number) -> true ; \+ checked_libraries ), Value is float(Number) }
    ).

number(Value, Codes, Rest) :-
    (   number(Value) -> atom(Value, Codes, Rest)
    ;   var(Value) -> numeral(Value, Codes, Rest)
    ;   checked_libraries, check(number, Value, number(Value, Codes, Rest), 1)
    ).

numeral(Value) -->
    signed(Whole),
    ( ".", digit(First) -> digits(Others), { Fraction = [0'., First|Others] } ; { Fraction = [] } ),
    exponent(Exponent),
    { Fraction == [], Exponent \== [] -> Point = ".0" ; Point = Fraction },
    { append([Whole, Point, Exponent], Codes), number_codes(Value, Codes) }.

exponent(Codes) -->
    (   exponent_mark, signed(Power) -> { Codes = [0'e|Power] }
    ;   ( { \+ checked_libraries } -> [] ; \+ exponent_mark ), { Codes = [] }
    ).

exponent_mark --> ( "e" -> [] ; "E" ).

signed(Codes) --> sign(Sign), digit(First), digits(Others), { append(Sign, [First|Others], Codes) }.

sign(Sign) --> ( "-" -> { Sign = "-" } ; ( "+" -> [] ; [] ), { Sign = [] } ).

xinteger(Value) -->
    (   { integer(Value) }, ( { checked_libraries } -> [] ; unwritten ) -> written('~16r', Value)
    ;   ( { checked_libraries } -> sign(Sign) ; { Sign = [] } ), xdigit(First), xdigits(Others),
        { foldl(add_hexadecimal, Others, First, Size), ( Sign == [] -> Value = Size ; Value is -Size ) }
    ).

add_hexadecimal(Weight, SoFar, Value) :- Value is SoFar * 16 + Weight.

atom(Atom, Codes, Rest) :-
    (   nonvar(Atom) -> written('~w', Atom, Codes, Rest)
    ;   checked_libraries, fault(atom(Atom, Codes, Rest), 1, instantiation_error)
    ).

string(Codes, Whole, Rest) :- append(Codes, Rest, Whole).

string_without(Ends, Codes) -->
    { is_list(Ends), checked_libraries -> Stops = Ends ; string_codes(Ends, Stops) },
    { guide(Codes, Found) }, up_to(Stops, Found), { Codes = Found }.

up_to(Stops, Codes) -->
    ( { Codes = [Code|More] }, [Code], { \+ memberchk(Code, Stops) } -> up_to(Stops, More) ; { Codes = [] } ).

eos([], []).
eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).
remainder(Rest, Rest, []).

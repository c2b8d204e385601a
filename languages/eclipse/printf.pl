:- module(printf, [printf/2, printf/3, sprintf/3]).
:- use_module(streams).

printf(Template, Values) :- formatted(output, Template, Values, printf(Template, Values)).
printf(Name, Template, Values) :- formatted(Name, Template, Values, printf(Name, Template, Values)).

sprintf(String, Template, Values) :-
    with_output_to(string(Text), formatted(output, Template, Values, sprintf(String, Template, Values))), String = Text.

formatted(Name, Template, Values, Goal) :-
    stream(Name, Stream), ( string(Template) -> true ; check(atom, Template, Goal, 1) ),
    string_chars(Template, Chars), ( is_list(Values) -> All = Values ; All = [Values] ), fill_in(Chars, All, Stream, Goal).

fill_in([], Values, _, Goal) :- ( Values == [] -> true ; fault(Goal, 2, domain_error(format_arguments, Values)) ).
fill_in([Char|Chars], Values, Stream, Goal) :-
    (   Char \== '%' -> put_char(Stream, Char), fill_in(Chars, Values, Stream, Goal)
    ;   phrase(directive(Values, Left, Directive), Chars, Rest)
    ->  (   Directive = directive(Letter, _, _, _), \+ takes_value(Letter) -> Later = Left, Value = none
        ;   Left = [Value|Later] -> true
        ;   Later = missing
        ),
        (   Later == missing -> fault(Goal, 2, domain_error(format_arguments, Values))
        ;   text(Directive, Value, Text) -> padded(Directive, Text, Stream), fill_in(Rest, Later, Stream, Goal)
        ;   var(Value) -> fault(Goal, 2, instantiation_error)
        ;   fault(Goal, 2, type_error(printable, Value))
        )
    ;   fault(Goal, 1, syntax_error(format_directive))
    ).

% directive(Letter, Flags, Width, Precision), where `*` takes a number from the values.
directive(Values, Left, directive(Letter, Flags, Width, Precision)) -->
    flags('-+ 0#OQPDUVvmM_ITCNF', Front), number(Values, Others, Width), ( ['.'], number(Others, Left, Precision), { Precision \== none } -> [] ; { Left = Others, Precision = none } ),
    flags('lOQPDUVvmM_.ITCNFG', Back), [Letter], { sub_atom('%ntbiwqpkasAcdoxXrRfeEgGW', _, 1, _, Letter), append(Front, Back, Flags) }, !.

% Besides C's flags there are those of %w, of which only Q, O and P change anything here.
flags(Known, [Flag|Flags]) --> [Flag], { sub_atom(Known, _, 1, _, Flag) }, flags(Known, Flags).
flags(_, []) --> [].

number([Number|Left], Left, Number) --> [*], !.
number(Values, Values, Number) --> digits(Digits), { Digits == [] -> Number = none ; number_chars(Number, Digits) }.

digits([Digit|Digits]) --> [Digit], { char_type(Digit, digit) }, !, digits(Digits).
digits([]) --> [].

takes_value(Letter) :- \+ memberchk(Letter, ['%', n, t, b]).

text(directive(Letter, Flags, Width, Precision), Value, Text) :-
    ( Width == none -> Count = 1 ; Count = Width ), conversion(Letter, Flags, Count-Precision, Width, Value, Template, Arguments), !,
    format(atom(Plain), Template, Arguments),
    (   memberchk(+, Flags), number(Value), Value >= 0 -> atom_concat(+, Plain, Text) ; Text = Plain ).

conversion('%', _, _, _, _, '%', []).
conversion(n, _, Count-_, _, _, '~*c', [Count, 0'\n]).
conversion(t, _, Count-_, _, _, '~*c', [Count, 0'\t]).
conversion(b, _, _, _, _, '', []).
conversion(i, _, _, _, Value, '~i', [Value]).
conversion(c, _, Count-_, _, Code, '~*c', [Count, Code]) :- integer(Code).
conversion(w, Flags, _, Depth, Term, '~W', [Term, [numbervars(true)|Options]]) :-
    findall(Option, ( member(Flag-Option, ['Q'-quoted(true), 'O'-ignore_ops(true), 'P'-portray(true)]), memberchk(Flag, Flags)
                    ; integer(Depth), Option = max_depth(Depth) ), Options).
conversion('W', _, _, _, Term, '~w', [Term]).
conversion(q, _, _, _, Term, '~q', [Term]).
conversion(p, _, _, _, Term, '~p', [Term]).
conversion(k, _, _, _, Term, '~W', [Term, [ignore_ops(true), dotlists(true)]]).
conversion(Letter, _, _-Most, _, Text, '~w', [Shown]) :-
    memberchk(Letter, [a, s, 'A']), ( atom(Text) ; string(Text) ), ( Letter == 'A' -> string_upper(Text, Whole) ; Whole = Text ),
    (   integer(Most), sub_string(Whole, 0, Most, _, Front) -> Shown = Front ; Shown = Whole ).
conversion(Letter, _, Count-_, _, Integer, Template, [Radix, Integer]) :-
    integer(Integer), memberchk(Letter-Template-Radix, [d-'~*r'-10, o-'~*r'-8, x-'~*r'-16, 'X'-'~*R'-16, r-'~*r'-Count, 'R'-'~*R'-Count]).
conversion(Letter, _, _-Precision, _, Float, Template, [Digits, Float]) :-
    float(Float), downcase_atom(Letter, Lower), memberchk(Lower, [f, e, g]), atom_concat('~*', Lower, Template),
    ( Precision == none -> Digits = 6 ; Digits = Precision ).

padded(directive(Letter, Flags, Width, _), Text, Stream) :-
    atom_length(Text, Length),
    (   integer(Width), sub_atom(sAdoxXfeEgGa, _, 1, _, Letter) -> Room is max(0, Width - Length) ; Room = 0 ),
    (   memberchk(-, Flags) -> format(Stream, '~a~*c', [Text, Room, 32])
    ;   memberchk('0', Flags), atom_concat(-, Digits, Text) -> format(Stream, '-~*c~a', [Room, 0'0, Digits])
    ;   ( memberchk('0', Flags) -> Fill = 0'0 ; Fill = 32 ), format(Stream, '~*c~a', [Room, Fill, Text])
    ).

:- module(strings, [string_lines/2, dedent_lines/3, indent_lines/3, indent_lines/4, interpolate_string/4, string/4]).

:- meta_predicate indent_lines(1, +, +, -), interpolate_string(:, -, +, +).

% Every line ends in a newline, which the last may lack when the string is given.
string_lines(String, Lines) :-
    (   nonvar(String)
    ->  fields(String, Fields),
        (   append(Ended, [Last], Fields), string_length(Last, 0) -> Lines = Ended ; Lines = Fields )
    ;   is_list(Lines) -> append(Lines, [''], Fields), joined(Fields, '\n', String)
    ;   check(list, Lines, string_lines(String, Lines), 2)
    ).

fields(Text, Fields) :- split_string(Text, '\n', '', Fields).

joined(Parts, Separator, String) :- atomic_list_concat(Parts, Separator, Atom), atom_string(Atom, String).

indent_lines(Prefix, Text, Indented) :- indent_lines(has_content, Prefix, Text, Indented).

indent_lines(Filter, Prefix, Text, Indented) :-
    fields(Text, Fields), indented(Fields, Filter, Prefix, Lines), joined(Lines, '\n', Indented).

has_content(Line) :- split_string(Line, '', ' \t', [Content]), \+ string_length(Content, 0).

% The empty field after a final newline is no line.
indented([], _, _, []).
indented([Field|Fields], Filter, Prefix, [Line|Lines]) :-
    (   \+ ( Fields == [], string_length(Field, 0) ), call(Filter, Field) -> string_concat(Prefix, Field, Line)
    ;   Line = Field
    ),
    indented(Fields, Filter, Prefix, Lines).

% Lines that hold only indentation have no say in how much of it is shared.
dedent_lines(Text, Dedented, Options) :-
    option(tab(Tab), Options, 0), option(chars(Chars), Options, " \t"), string_codes(Chars, Blanks),
    fields(Text, Fields), maplist(string_codes, Fields, Lines), convlist(indentation(Blanks), Lines, Indents),
    margin(Indents, Tab, Margin), maplist(dedented(Margin), Lines, Shorter), joined(Shorter, '\n', Dedented).

indentation(Blanks, [Code|Codes], Indent) :-
    (   memberchk(Code, Blanks) -> Indent = [Code|More], indentation(Blanks, Codes, More) ; Indent = [] ).

margin([], _, everything).
margin([First|Others], Tab, Margin) :-
    (   Tab =:= 0 -> foldl(common_prefix, Others, First, Prefix), Margin = prefix(Prefix)
    ;   maplist(width(Tab), [First|Others], Widths), min_list(Widths, Width), Margin = columns(Width, Tab)
    ).

common_prefix(These, Those, Prefix) :-
    (   These = [Code|Rest], Those = [Code|Others] -> Prefix = [Code|More], common_prefix(Rest, Others, More)
    ;   Prefix = []
    ).

width(Tab, Codes, Width) :- foldl(advance(Tab), Codes, 0, Width).

advance(Tab, Code, Column, Next) :- ( Code =:= 0'\t -> Next is (Column // Tab + 1) * Tab ; Next is Column + 1 ).

dedented(Margin, Line, String) :- ( after_margin(Margin, Line, Rest) -> true ; Rest = [] ), string_codes(String, Rest).

after_margin(prefix(Prefix), Line, Rest) :- append(Prefix, Rest, Line).
after_margin(columns(Width, Tab), Line, Rest) :- after_columns(0, Width, Tab, Line, Rest).

% The part of a tab that reaches past the margin becomes spaces.
after_columns(Column, Width, Tab, Line, Rest) :-
    (   Column >= Width -> Excess is Column - Width, format(codes(Rest, Line), '~*c', [Excess, 32])
    ;   Line = [Code|Codes], advance(Tab, Code, Column, Next), after_columns(Next, Width, Tab, Codes, Rest)
    ).

% Fills in {Name}, {Name,Default} and, with the option goals(true), {@Goal}.
interpolate_string(Qualified, String, Bindings, Options) :-
    strip_module(Qualified, Module, Template), string_codes(Template, Codes), option(goals(Goals), Options, false),
    pieces(Goals, Pieces, Codes, []),
    (   member(variable(Name), Pieces), \+ memberchk(Name = _, Bindings)
    ->  fault(interpolate_string(Template, String, Bindings, Options), 3, existence_error(template_var, Name))
    ;   with_output_to(string(String), write_pieces(Pieces, Module, Bindings))
    ).

pieces(Goals, Pieces) -->
    (   "{", placeholder(Goals, Piece), "}" -> { Pieces = [Piece|More] }, pieces(Goals, More)
    ;   [Code] -> { Pieces = [code(Code)|More] }, pieces(Goals, More)
    ;   { Pieces = [] }
    ).

placeholder(true, goal(Text)) --> "@", string_without("}", Codes), { atom_codes(Text, Codes) }.
placeholder(_, Piece) -->
    prolog_var_name(Name),
    (   "," -> string_without("}", Default), { Piece = variable(Name, Default) } ; { Piece = variable(Name) } ).

write_pieces([], _, _).
write_pieces([Piece|Pieces], Module, Bindings) :-
    write_piece(Piece, Module, Bindings), write_pieces(Pieces, Module, Bindings).

write_piece(code(Code), _, _) :- put_code(Code).
write_piece(variable(Name), _, Bindings) :- memberchk(Name = Value, Bindings), write(Value).
write_piece(variable(Name, Default), _, Bindings) :-
    (   memberchk(Name = Value, Bindings) -> write(Value) ; format('~s', [Default]) ).
write_piece(goal(Text), Module, _) :- atom_to_term(Text, Goal, _), once(Module:Goal).

% The quasi quotation {|string(...)||...|} stands for a function on a dict.
string(Content, Arguments, Bindings, Result) :-
    fault(string(Content, Arguments, Bindings, Result), 0, unsupported(dicts)).

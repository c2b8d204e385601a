% Parses and prints a small subset of SQL SELECT statements.
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

parse(Atom, Query) :-
    atom_codes(Atom, Codes),
    once(phrase((query(Query), blanks), Codes)).

query(select(Cols, Table, Where, Limit)) -->
    keyword(select), columns(Cols),
    keyword(from), ident(Table),
    optional((keyword(where), sequence(condition, keyword(and), Where)), {Where = []}),
    optional((keyword(limit), blanks, integer(Limit)), {Limit = none}).

columns(*) --> sym(`*`).
columns(Cols) --> sequence(ident, sym(`,`), Cols), { Cols \== [] }.

condition(Cond) -->
    ident(Col),
    (   keyword(in)
    ->  sequence(sym(`(`), literal, sym(`,`), sym(`)`), Values),
        { Cond = in(Col, Values) }
    ;   blanks, [C], { memberchk(C, `<=>`), char_code(Op, C) },
        literal(Value),
        { Cond =.. [Op, Col, Value] }
    ).

literal(N) --> blanks, number(N), !.
literal(S) --> sym(`'`), string_without(`'`, Cs), "'", { string_codes(S, Cs) }.

word(W) --> blanks, letter(C), sequence(letter, Cs), !,
    { atom_codes(A, [C|Cs]), downcase_atom(A, W) }.
letter(C) --> [C], { code_type(C, csym) }.
keyword(K) --> word(W), { W == K }.
ident(I) --> word(I), { \+ memberchk(I, [select, from, where, and, limit]) }.
sym(Cs) --> blanks, Cs.

emit(select(Cols, Table, _, Limit)) -->
    "SELECT ", sequence(atom, `, `, Cols), " FROM ", atom(Table),
    ( { Limit == none } -> [] ; " LIMIT ", integer(Limit) ).

placeholders(N) --> "(", foreach(between(1, N, I), placeholder(I), `, `), ")".
placeholder(I) --> "$", integer(I).

render(Body, String) :- once(phrase(Body, Codes)), string_codes(String, Codes).

:- begin_tests(sql).
test(star, Q == select(*, books, [], none)) :-
    parse('SELECT * FROM Books', Q).
test(everything, Q == select([id, title], books, [year > 1990, lang = "en"], 5)) :-
    parse('select id , title from books where year > 1990 and lang=\'en\' limit 5 ', Q).
test(in_list, W == [in(n, [1, 2.5, "x"])]) :-
    parse('select n from t where n in (1, 2.5, ''x'')', select(_, _, W, _)).
test(rejected, [forall(member(Bad, ['select from t', 'select a t', ''])), fail]) :-
    parse(Bad, _).
test(emit, S == "SELECT a, b FROM t LIMIT 10") :-
    render(emit(select([a, b], t, [], 10)), S).
test(placeholders, S == "($1, $2, $3)") :-
    render(placeholders(3), S).
:- end_tests(sql).

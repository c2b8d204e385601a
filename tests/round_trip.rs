//! The reader reads back what was written, and refuses what was cut off.

use proptest::prelude::*;
use proptest::sample::select;

use crate::common;
use crate::common::generate::runner;

/// Operators of every kind, with priorities that meet.
const PROGRAM: &str = "
:- op(200, xf, !), op(200, yf, done), op(200, fx, new), op(500, fy, both), op(500, xfy, both).
:- op(9, fy, twice), op(9, yf, twice), op(700, xfx, 'two words'), op(999, xfy, &), op(1100, yf, ?).

reads_back(Write, Term) :-
    open(scratch, write, Out), call(Write, Out, Term), write(Out, ' .'), close(Out),
    open(scratch, read, In), read(In, Read), close(In),
    ( Read =@= Term -> true ; writeq(Term), write(' reads as '), write_canonical(Read) ).

% A rule whose body is true is laid out as a fact.
portrays(Term) :- ( subsumes_term((_ :- true), Term) -> true ; says(portray_clause(Term), [Term]) ).

lists(Head, Body) :-
    Head =.. [Name|Arguments], length(Arguments, Arity),
    catch((assertz((Head :- Body)), clause(Head, Stored)), _, fail), !,
    ( Stored == true -> Clause = Head ; Clause = (Head :- Stored) ),
    says(listing(Name/Arity), [(:- dynamic(Name/Arity)), Clause]).
lists(_, _).

says(Goal, Terms) :-
    tell(scratch), Goal, told, open(scratch, read, In),
    forall(member(Term, Terms), ( read(In, Read), ( Read =@= Term -> true ; Goal ) )), close(In).
";

const NAMES: &[&str] = &[
    "a",
    "e",
    "x1",
    "b1",
    "A",
    "_",
    "",
    " ",
    "-",
    "-",
    "+",
    "*",
    "^",
    "**",
    "=",
    ":-",
    "\\+",
    "\\",
    ",",
    "|",
    ";",
    "->",
    ".",
    "..",
    "[]",
    "{}",
    "!",
    "is",
    "mod",
    "dynamic",
    "/*",
    "/",
    "%",
    "'",
    "\"",
    "é",
    "Ω",
    "→",
    "\n",
    "done",
    "new",
    "both",
    "twice",
    "two words",
    "&",
    "?",
    "0",
];

/// In a form that needs nothing of the reader but numeric escapes.
fn quoted(name: &str) -> String {
    format!("'{}'", name.chars().map(|c| format!("\\x{:x}\\", c as u32)).collect::<String>())
}

fn name() -> impl Strategy<Value = String> {
    prop_oneof![8 => select(NAMES).prop_map(quoted), 1 => any::<String>().prop_map(|name| quoted(&name))]
}

fn term() -> impl Strategy<Value = String> {
    let float = (prop::num::f64::NORMAL | prop::num::f64::SUBNORMAL | prop::num::f64::ZERO)
        .prop_map(|value| format!("{value:.17e}"));
    let leaf = prop_oneof![
        6 => name(),
        3 => select(&["0", "1", "-1", "16", "1.0", "-2.5", "X", "Y", "_"][..]).prop_map(str::to_owned),
        1 => any::<i128>().prop_map(|value| value.to_string()),
        1 => float,
    ];
    leaf.prop_recursive(5, 24, 3, |inner| {
        let arguments =
            |count| prop::collection::vec(inner.clone(), count).prop_map(|arguments| arguments.join(","));
        prop_oneof![
            8 => (name(), arguments(1..3)).prop_map(|(name, arguments)| format!("{name}({arguments})")),
            1 => (name(), arguments(3..4)).prop_map(|(name, arguments)| format!("{name}({arguments})")),
            1 => arguments(1..4).prop_map(|items| format!("[{items}]")),
        ]
    })
}

#[test]
fn written_terms_read_back() {
    let result = runner(5000).run(&term(), |term| {
        let goal = format!("reads_back(writeq, {term}), reads_back(write_canonical, {term}), fail");
        prop_assert_eq!(common::summary(&common::run("iso", PROGRAM, &goal)), "false");
        Ok(())
    });
    result.unwrap();
}

fn goal() -> impl Strategy<Value = String> {
    term().prop_recursive(3, 8, 2, |inner| {
        let binary = (select(&["','", ";", "->", "*->", ":-", "'|'"][..]), inner.clone(), inner.clone());
        prop_oneof![
            3 => binary.prop_map(|(name, left, right)| format!("{name}({left},{right})")),
            1 => (select(&["\\+", ":-", "dynamic"][..]), inner).prop_map(|(name, goal)| format!("{name}({goal})")),
        ]
    })
}

#[test]
fn portrayed_and_listed_clauses_read_back() {
    let result = runner(2000).run(&(term(), goal()), |(head, body)| {
        let goal = format!(
            "_H = ({head}), _B = ({body}), portrays((_H :- _B)), portrays(_B), portrays((:- _B)), \
            (callable(_H) -> lists(_H, _B) ; true), fail"
        );
        prop_assert_eq!(common::summary(&common::run("iso", PROGRAM, &goal)), "false");
        Ok(())
    });
    result.unwrap();
}

#[test]
fn a_token_that_is_cut_off_is_refused_by_every_reader() {
    const READERS: [&str; 7] = [
        "atom_codes(_T, _Cs), number_codes(_, _Cs)",
        "atom_chars(_T, _Cs), number_chars(_, _Cs)",
        "atom_number(_T, _)",
        "atom_codes(_T, _Cs), name(_N, _Cs), number(_N)",
        "term_to_atom(_, _T)",
        "atom_to_term(_T, _, _)",
        "tell(f), write(_T), told, see(f), read(_)",
    ];
    // Each token, and those of its beginnings that are terms too.
    for (token, whole) in [
        (r"0'\n", &["0"][..]),
        (r"0'\x41\", &["0"]),
        (r"0'\101\", &["0"]),
        (r"0'\u00e9", &["0"]),
        ("0x1f", &["0", "0x1"]),
        ("0b1", &["0"]),
        ("1.5e+3", &["1", "1.", "1.5"]),
        (r"'a\x41\\n\u00e9'", &[]),
        (r#""a\101\\"""#, &[]),
        ("1/* a */", &["1"]),
    ] {
        for text in (1..token.len()).map(|length| &token[..length]).filter(|text| !whole.contains(text)) {
            for reader in READERS {
                let goal =
                    format!("_T = {}, catch(({reader}), error(syntax_error(_), _), fail)", quoted(text));
                assert_eq!(common::summary(&common::run("iso", "", &goal)), "false", "{text} by {reader}");
            }
        }
    }
}

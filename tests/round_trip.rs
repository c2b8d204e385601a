//! The reader reads back what `writeq/1` and `write_canonical/1` wrote.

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

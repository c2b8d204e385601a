//! Runs the programs in `tests/data/`, in each dialect that has an expectation for them.

use std::collections::BTreeMap;

use catchpole::{Dialect, End, Machine, Overlay, Program};
use serde::Deserialize;

#[derive(Deserialize)]
struct Case {
    name: String,
    program: String,
    goal: String,
    expect: BTreeMap<String, Expected>,
}

#[derive(Debug, Deserialize, PartialEq)]
struct Expected {
    output: String,
    answers: usize,
    end: String,
    ball: Option<String>,
}

/// The ways of running a case, which must all come to the same.
#[derive(Clone, Copy, Debug)]
enum Way {
    Compiled,
    /// The goal is a term that the compiler never sees.
    Called,
    Collecting,
}

fn run(case: &Case, dialect: &Dialect, way: Way) -> Expected {
    let mut machine = Machine::new(dialect, Overlay::new());
    if let Way::Collecting = way {
        machine.collect_at_every_step();
    }
    assert_eq!(machine.load(&Program::new().with_text(&case.name, &case.program)).unwrap(), None);
    let goal = match way {
        Way::Called => format!("_Goal = ({}), _Goal", case.goal),
        Way::Compiled | Way::Collecting => case.goal.clone(),
    };
    let mut search = machine.solve(&goal).unwrap();
    let answers = search.by_ref().count();
    let end = search.finish();
    Expected {
        output: machine.take_output(),
        answers,
        end: serde_json::to_value(&end).unwrap()["end"].as_str().unwrap().to_owned(),
        ball: if let End::Uncaught { ball, .. } = end { Some(ball) } else { None },
    }
}

fn check(file: &str) {
    let path = format!("{}/tests/data/{file}.json", env!("CARGO_MANIFEST_DIR"));
    let cases: Vec<Case> = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    let mut checked = 0;
    for case in &cases {
        for dialect in Dialect::shipped() {
            let Some(expected) = case.expect.get(dialect.name()) else { continue };
            for way in [Way::Compiled, Way::Called, Way::Collecting] {
                let mut found = run(case, &dialect, way);
                found.ball = found.ball.filter(|_| expected.ball.is_some());
                assert_eq!(&found, expected, "{} in {} ({way:?}): {}", case.name, dialect.name(), case.goal);
            }
            checked += 1;
        }
    }
    assert!(checked >= cases.len(), "{file} has cases that no dialect runs");
}

macro_rules! files {
    ($($file:ident)*) => {$(
        #[test]
        fn $file() {
            check(stringify!($file));
        }
    )*};
}

files!(unwind intercept vip portable cleanup signal java coroutines swi_language swi_cleanup continuations swi_intercept);

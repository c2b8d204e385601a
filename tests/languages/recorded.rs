//! What the real systems wrote for the goals in `tests/data/languages/`. SICStus's results follow its manual.
//!
//! SWI-Prolog ran unbuffered, since its `abort/0` discards what is in a buffer.

use catchpole::{Dialect, Machine, Overlay, Program};
use serde::Deserialize;

use crate::common::dialect;

#[derive(Deserialize)]
struct Case {
    goal: String,
    output: String,
}

#[derive(Deserialize)]
struct Sample {
    program: String,
    cases: Vec<Case>,
}

fn data(file: &str) -> String {
    std::fs::read_to_string(format!("tests/data/languages/{file}")).unwrap()
}

fn loaded(dialect: &Dialect, program: &str) -> Machine {
    let mut machine = Machine::new(dialect, Overlay::new());
    assert_eq!(machine.load(&Program::new().with_text("cases.pl", program)).unwrap(), None);
    machine
}

fn output(machine: &mut Machine, goal: &str) -> String {
    machine.solve(goal).unwrap().next();
    machine.take_output()
}

#[test]
fn random_programs_write_what_they_do_on_the_real_systems() {
    for name in ["ciao-1.25", "eclipse", "swi-10"] {
        let sample: Sample = serde_json::from_str(&data(&format!("random-{name}.json"))).unwrap();
        assert!(sample.cases.len() >= 40);
        for case in &sample.cases {
            let found = output(&mut loaded(&dialect(name), &sample.program), &case.goal);
            assert_eq!(found, case.output, "{} in {name}", case.goal);
        }
    }
}

/// The goals are clauses of the program, so that they are expanded as its others are.
fn check_language(dialect_name: &str, language: &str) {
    let cases: Vec<Case> = serde_json::from_str(&data(&format!("{language}.json"))).unwrap();
    let clauses = cases.iter().enumerate().map(|(index, case)| format!("case({index}) :- {}.\n", case.goal));
    let program = data(&format!("{language}.pl")) + &clauses.collect::<String>();
    let mut machine = loaded(&dialect(dialect_name).with_native_language().unwrap(), &program);
    assert!(cases.len() >= 40);
    for (index, case) in cases.iter().enumerate() {
        assert_eq!(output(&mut machine, &format!("case({index})")), case.output, "{}", case.goal);
    }
}

#[test]
fn ciao() {
    check_language("ciao-1.25", "ciao");
}

#[test]
fn eclipse() {
    check_language("eclipse", "eclipse");
}

#[test]
fn sicstus() {
    check_language("sicstus-4", "sicstus");
}

//! However a generated program is run, it comes to the same: compiled or interpreted, watched or
//! not, and with the collector running at every step.

use catchpole::{Dialect, End, Limits, Machine, Overlay, Program, TreeOptions};
use proptest::prelude::*;

use crate::common;
use crate::common::generate::{ANY, Grammar, runner};

/// Runs the clauses from their terms. `!` in a clause is the cut of the whole disjunction.
fn as_one_term_each(program: &str) -> String {
    let mut text = "leaf(_).\nleaf(X, X).\n".to_owned();
    for (name, head) in [("p(", "p(A1)"), ("q(", "q(A1, A2)")] {
        let clauses =
            program.lines().filter(|line| line.starts_with(name)).enumerate().map(|(index, clause)| {
                let own = ["X", "Y", "Z"]
                    .iter()
                    .fold(clause.to_owned(), |clause, name| clause.replace(name, &format!("{name}{index}")));
                let (own_head, body) = own.trim_end_matches('.').split_once(" :- ").unwrap();
                format!("({head} = {own_head}, {body})")
            });
        text += &format!("{head} :- Body = ({}), Body.\n", clauses.collect::<Vec<_>>().join(" ; "));
    }
    text
}

fn limits() -> Limits {
    let mut limits = Limits::default();
    limits.steps = Some(600);
    limits
}

/// The answers and the end, with the collector running at every step.
fn while_collecting(dialect: &Dialect, program: &str, goal: &str) -> (Vec<catchpole::Answer>, End) {
    let mut machine = Machine::new(dialect, Overlay::new());
    machine.set_limits(limits());
    machine.load(&Program::new().with_text("test.pl", program)).unwrap();
    machine.collect_at_every_step();
    let mut search = machine.solve(goal).unwrap();
    (search.by_ref().collect(), search.finish())
}

fn check(dialect: &Dialect, marks: bool) {
    let grammar = Grammar { everything: true, marks, ..ANY };
    let result = runner(1200).run(&(grammar.program(), grammar.goal()), |(program, goal)| {
        let experiment = |program: &str, goal: &str| common::experiment(program, goal).with_limits(limits());
        let compiled = experiment(&program, &goal).run(dialect, Overlay::new()).unwrap();

        for max_nodes in [5, 5000] {
            let mut options = TreeOptions::default();
            options.max_nodes = max_nodes;
            let drawing = experiment(&program, &goal).draw(dialect, Overlay::new(), &options).unwrap();
            prop_assert!(
                drawing.outcome.agrees_with(&compiled),
                "watched: {:?} but {compiled:?}",
                drawing.outcome
            );
        }
        prop_assert_eq!(
            while_collecting(dialect, &program, &goal),
            (compiled.answers.clone(), compiled.end.clone())
        );

        // Indexing decides when a goal is seen to have no more answers, and so when its cleanup runs.
        let has_cleanup = format!("{program}{goal}").contains("cleanup");
        let terms = if has_cleanup { program.clone() } else { as_one_term_each(&program) };
        let interpreted =
            experiment(&terms, &format!("_Goal = ({goal}), _Goal")).run(dialect, Overlay::new()).unwrap();
        // The two count steps differently.
        let ends = [&compiled, &interpreted].iter().all(|outcome| !matches!(outcome.end, End::Limit { .. }));
        prop_assert!(
            !ends || interpreted.agrees_with(&compiled),
            "interpreted: {interpreted:?} but {compiled:?}"
        );
        Ok(())
    });
    result.unwrap();
}

#[test]
fn unwinding() {
    check(&common::dialect("iso"), false);
}

#[test]
fn resuming() {
    check(&common::dialect("ciao"), false);
}

#[test]
fn definitions_and_marks() {
    check(&common::dialect("vip"), true);
}

/// No shipped dialect has frames and marks together, or keeps bindings across an unwind.
#[test]
fn frames_among_marks() {
    for (control, choices) in [("unwind", "drop"), ("resume", "keep")] {
        let text = format!(
            r#"name = "mixed"
            extends = "vip"
            portable = {{ handle = "trap/3", raise = "raise_exception/1" }}
            [handlers."trap/3"]
            arguments = ["handler", "pattern", "goal"]
            channel = "throw"
            control = "{control}"
            match = "raise"
            bindings = "keep"
            choices = "{choices}""#
        );
        check(&Dialect::from_toml("mixed.toml", &text).unwrap(), true);
    }
}

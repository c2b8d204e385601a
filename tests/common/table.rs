//! Tables of goals and their results.
//!
//! A line of a table is `GOAL ==> RESULT`, or `GOAL <<< INPUT ==> RESULT` to give it standard input.
//! Without a goal, the program's `obey/0` is called. The result is the output between `«` and `»`,
//! each answer, and an uncaught ball, joined by ` ; `. `␤` is a new line. Every goal runs on a fresh
//! machine that has loaded the program.

use std::io::Cursor;

use catchpole::{End, Experiment, Outcome, Overlay, Program};

use super::dialect;

/// How a table writes an uncaught ball.
pub type ShowBall = fn(&str) -> String;

pub fn result(outcome: &Outcome, show: ShowBall) -> String {
    let output = Some(&outcome.output).filter(|output| !output.is_empty());
    let end = match &outcome.end {
        End::Exhausted => None,
        End::Uncaught { ball, .. } => Some(show(ball)),
        end => Some(end.to_string()),
    };
    let output = output.map(|output| format!("«{}»", output.replace('\n', "␤")));
    let parts: Vec<String> =
        output.into_iter().chain(outcome.answers.iter().map(ToString::to_string)).chain(end).collect();
    if parts.is_empty() { "false".to_owned() } else { parts.join(" ; ") }
}

pub fn check(path: &str, dialect_name: &str, program: &str, show: ShowBall) {
    check_program(path, dialect_name, &Program::new().with_text("test.pl", program), show);
}

pub fn check_program(path: &str, dialect_name: &str, program: &Program, show: ShowBall) {
    let (table, dialect) = (std::fs::read_to_string(path).unwrap(), dialect(dialect_name));
    let cases: Vec<_> =
        table.lines().zip(1..).filter(|(line, _)| !line.is_empty() && !line.starts_with("% ")).collect();
    assert!(!cases.is_empty(), "{path} has no cases");
    let mut faults = Vec::new();
    for (line, number) in cases {
        let (question, expected) =
            line.rsplit_once(" ==> ").unwrap_or_else(|| panic!("{path}:{number} has no result"));
        let (goal, input) = question.split_once("<<< ").unwrap_or((question, ""));
        let goal = if goal.is_empty() { "obey" } else { goal };
        // The compiler inlines much, so each goal also runs as a term that it never sees.
        for goal in [goal.to_owned(), format!("_Goal = ({goal}), call(_Goal)")] {
            let host = Overlay::reading(Cursor::new(input.replace('␤', "\n")));
            let found = Experiment::new(program.clone())
                .with_goal(&goal)
                .run(&dialect, host)
                .map_or_else(|rejected| format!("rejected: {rejected}"), |outcome| result(&outcome, show));
            if found != expected {
                faults.push(format!("{path}:{number}: {goal}\n    wanted {expected}\n    found  {found}"));
            }
        }
    }
    assert!(faults.is_empty(), "{} faults\n{}", faults.len(), faults.join("\n"));
}

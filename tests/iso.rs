//! Conformity to ISO/IEC 13211-1, from the tables in `tests/data/iso/`.
//!
//! A line of a table is `GOAL ==> RESULT`, or `GOAL <<< INPUT ==> RESULT` to give it standard input.
//! Without a goal, each term of the input is read and called. The result is the output between `«`
//! and `»`, each answer, and `!` with the formal term of an uncaught error, joined by ` ; `. `␤` is a
//! new line. Every goal runs on a fresh machine that has loaded `program.pl`.

use std::collections::BTreeMap;
use std::io::Cursor;

use catchpole::{End, Outcome, Overlay};
use serde::Deserialize;

use crate::common::{Workspace, dialect, experiment, feed, run, summary};

const PROGRAM: &str = include_str!("data/iso/program.pl");

/// The first argument of `error/2`. The second is the implementation's to choose, and has no comma here.
fn formal(ball: &str) -> Option<&str> {
    let arguments = ball.strip_prefix("error(")?.strip_suffix(')')?;
    arguments.rsplit_once(',').map(|(formal, _)| formal)
}

fn result(outcome: &Outcome) -> String {
    let output = Some(&outcome.output).filter(|output| !output.is_empty());
    let end = match &outcome.end {
        End::Exhausted => None,
        End::Uncaught { ball, .. } => Some(match formal(ball) {
            // The standard leaves the message open.
            Some(formal) if formal.starts_with("syntax_error(") => "! syntax_error".to_owned(),
            Some(formal) => format!("! {formal}"),
            None => format!("uncaught {ball}"),
        }),
        end => Some(end.to_string()),
    };
    let output = output.map(|output| format!("«{}»", output.replace('\n', "␤")));
    let parts: Vec<String> =
        output.into_iter().chain(outcome.answers.iter().map(ToString::to_string)).chain(end).collect();
    if parts.is_empty() { "false".to_owned() } else { parts.join(" ; ") }
}

fn check_table(name: &str) {
    let path = format!("tests/data/iso/{name}.txt");
    let (table, iso) = (std::fs::read_to_string(&path).unwrap(), dialect("iso"));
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
            let found = experiment(PROGRAM, &goal)
                .run(&iso, host)
                .map_or_else(|rejected| format!("rejected: {rejected}"), |outcome| result(&outcome));
            if found != expected {
                faults.push(format!("{path}:{number}: {goal}\n    wanted {expected}\n    found  {found}"));
            }
        }
    }
    assert!(faults.is_empty(), "{} faults\n{}", faults.len(), faults.join("\n"));
}

macro_rules! tables {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            check_table(stringify!($name));
        }
    )*};
}

tables! { arithmetic atoms control database flags grammar reading solutions streams terms writing }

#[derive(Deserialize)]
struct Observation {
    goal: String,
    observed: BTreeMap<String, String>,
}

/// Of the systems observed, GNU Prolog gives the standard's formal term for every one of these goals.
#[test]
fn errors_are_those_that_gnu_prolog_was_seen_to_throw() {
    let observations: Vec<Observation> = serde_json::from_str(include_str!("data/errors.json")).unwrap();
    assert!(!observations.is_empty());
    for Observation { goal, observed } in observations {
        let expected = formal(&observed["GNU Prolog 1.4.5"]).unwrap();
        assert_eq!(result(&run("iso", "", &goal)), format!("! {expected}"), "{goal}");
    }
}

#[test]
fn directives() {
    for (program, goal, expected) in [
        (":- dynamic(a/1).", "a(_)", "false"),
        (":- dynamic((a/1, b/0)). :- dynamic([c/0]).", "\\+ a(_), \\+ b, \\+ c", "true"),
        (":- dynamic(a/1). a(1).", "retract(a(X))", "X = 1"),
        (":- discontiguous(a/1). a(1). b. a(2).", "a(X)", "X = 1 ; X = 2"),
        (":- discontiguous(a/1).", "a(_)", "false"),
        (":- multifile(a/1).", "a(_)", "false"),
        (":- op(700, xfx, likes). a likes b.", "likes(X, Y)", "X = a, Y = b"),
        (":- initialization(a). :- initialization(write(2)). a :- write(1).", "true", "\"12\" ; true"),
        ("a(\"x\"). :- set_prolog_flag(double_quotes, atom). a(\"x\").", "a(X)", "X = [120] ; X = x"),
        (":- set_prolog_flag(unknown, fail).", "missing", "false"),
        (":- char_conversion(z, a). z('z'). :- char_conversion('z', 'z').", "a(X)", "X = z"),
        ("a(G) :- G, write(1). a(_) :- write(2).", "a(!)", "\"12\" ; true ; true"),
    ] {
        assert_eq!(summary(&run("iso", program, goal)), expected, "{program}");
    }
}

#[test]
fn text_is_included_each_time_and_loaded_once() {
    let main = ":- include(part). :- include(part). :- ensure_loaded(unit). :- ensure_loaded(unit).";
    let workspace = Workspace::with(&[
        ("main.pl", main),
        ("part.pl", "a(1)."),
        ("unit.pl", ":- initialization(write(u))."),
    ]);
    let report = workspace.catchpole(&["run", "main.pl", "-g", "forall(a(X), write(X))", "--format", "json"]);
    assert_eq!(report.json()["output"], "u11");
}

/// The ball that a goal leaves uncaught, when standard input is a pipe.
fn ball_with_pipe(goal: &str, input: &[u8]) -> serde_json::Value {
    let workspace = Workspace::with(&[("empty.pl", "")]);
    let arguments = ["run", "empty.pl", "-g", goal, "--max-memory", "16MB", "--format", "json"];
    feed(&mut workspace.command(&arguments), input).json()["ball"].take()
}

#[test]
#[cfg(target_os = "linux")]
fn a_pipe_cannot_be_opened_for_repositioning() {
    // More than a pipe holds, so that it still has a writer when it is opened.
    let ball = ball_with_pipe("open('/dev/stdin', read, _, [reposition(true)])", &vec![b' '; 1 << 20]);
    assert_eq!(ball, "error(permission_error(open,source_sink,reposition(true)),open/4)");
}

#[test]
fn a_term_too_long_to_read_is_a_resource_error() {
    assert_eq!(ball_with_pipe("read(_)", &vec![b'a'; 1 << 20]), "error(resource_error(memory),read/1)");
}

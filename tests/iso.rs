//! Conformity to ISO/IEC 13211-1, from the tables in `tests/data/iso/`.
//!
//! `!` stands before the formal term of an uncaught error. A line without a goal reads and calls each
//! term of its input.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::common::{Workspace, feed, run, summary, table};

const PROGRAM: &str = include_str!("data/iso/program.pl");

/// The first argument of `error/2`. The second is the implementation's to choose, and has no comma here.
fn formal(ball: &str) -> Option<&str> {
    let arguments = ball.strip_prefix("error(")?.strip_suffix(')')?;
    arguments.rsplit_once(',').map(|(formal, _)| formal)
}

fn show(ball: &str) -> String {
    match formal(ball) {
        // The standard leaves the message open.
        Some(formal) if formal.starts_with("syntax_error(") => "! syntax_error".to_owned(),
        Some(formal) => format!("! {formal}"),
        None => format!("uncaught {ball}"),
    }
}

macro_rules! tables {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            table::check(concat!("tests/data/iso/", stringify!($name), ".txt"), "iso", PROGRAM, show);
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
        assert_eq!(table::result(&run("iso", "", &goal), show), format!("! {expected}"), "{goal}");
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

//! A user's dialect file is refused if it is impossible, and otherwise works in every command.

use catchpole::Dialect;
use serde_json::{Value, json};

use super::construct::{Construct, Mix, dialect_file};
use crate::common::{Workspace, feed};

const MINE: &str = r#"name = "mine"
extends = "iso"
summary = "catch/3, and a resuming trap/3 that drops the goal's choices"
portable = { handle = "trap/3", raise = "throw/1" }

[handlers."trap/3"]
arguments = ["goal", "pattern", "handler"]
channel = "throw"
control = "resume"
match = "raise"
bindings = "keep"
choices = "drop"
"#;

/// It writes `1r` and has one answer only if the handler resumes, matches at the raise and drops.
const PROGRAM: &str = "p(X) :- handle(((X = 1 ; X = 2), raise(e), write(r)), e, write(X)).\n";

fn workspace() -> Workspace {
    Workspace::with(&[("path/mine.toml", MINE), ("p.pl", PROGRAM)])
}

fn catchpole(workspace: &Workspace, arguments: &str) -> (i32, Value) {
    let arguments: Vec<&str> = arguments.split(' ').chain(["--format", "json"]).collect();
    let finished = workspace.catchpole(&arguments);
    (finished.code, finished.json())
}

#[test]
fn every_invalid_mix_is_refused_with_its_line_and_a_value_that_would_do() {
    let invalid: Vec<Mix> = Mix::all().filter(|mix| !mix.is_valid()).collect();
    assert_eq!(invalid.len(), 6);
    for mix in invalid {
        let sound = Construct { name: "guard", ..Construct::trap(Mix::valid().next().unwrap()) };
        let text = dialect_file(&[sound, Construct::trap(mix)]);
        let line = text.lines().position(|line| line.contains("trap/3")).unwrap() + 1;
        let error = Dialect::from_toml("mine.toml", &text).unwrap_err();
        let location = error.location.as_ref().unwrap();
        assert_eq!((location.file(), location.line()), ("mine.toml", line), "{error}");
        let remedies = [
            (r#"needs bindings = "keep""#, mix.resumes),
            (r#"needs choices = "drop""#, !mix.resumes && mix.keeps_choices),
            (r#"needs match = "raise""#, !mix.resumes && mix.keeps_bindings && !mix.matches_at_raise),
        ];
        assert!(remedies.iter().any(|(text, applies)| *applies && error.message.contains(text)), "{error}");
    }
}

#[test]
fn run_compare_and_tree_take_a_file() {
    let workspace = workspace();
    let outcome = json!({"dialect": "mine", "output": "1r", "answers": [{"X": "1"}], "end": "exhausted"});
    assert_eq!(catchpole(&workspace, "run p.pl -g p(X) --all -d path/mine.toml"), (0, outcome.clone()));

    let (code, comparison) = catchpole(&workspace, "compare p.pl -g p(X) -d iso,path/mine.toml");
    let mut with_effects = outcome.clone();
    with_effects["effects"] = json!({"stderr": "", "files": {}, "database": {}, "globals": {}});
    assert_eq!((code, &comparison["outcomes"]["mine"]), (0, &with_effects));
    assert_eq!(comparison["groups"], json!([["iso"], ["mine"]]));

    let (code, tree) = catchpole(&workspace, "tree p.pl -g p(X) -d path/mine.toml");
    assert_eq!((code, &tree["outcome"]), (0, &outcome));
    assert!(tree["edges"].as_array().unwrap().iter().any(|edge| edge["kind"] == "resume"), "{tree}");
}

#[test]
fn check_knows_the_constructs_of_a_file() {
    let workspace = workspace();
    workspace.write("taken.pl", b"p :- trap(throw(a), a, true).\n");
    workspace.write("missed.pl", b"p :- trap(throw(a), b, true).\n");
    let taken = workspace.catchpole(&["check", "taken.pl", "-d", "path/mine.toml"]);
    assert_eq!(taken.code, 0, "{}{}", taken.stdout, taken.stderr);
    let missed = workspace.catchpole(&["check", "missed.pl", "-d", "path/mine.toml"]);
    assert_eq!(missed.code, 1, "{}", missed.stderr);
    assert!(missed.stdout.contains("missed.pl:1:"), "{}", missed.stdout);
}

#[test]
fn dialects_prints_a_file() {
    let workspace = workspace();
    for arguments in [&["dialects", "path/mine.toml"][..], &["dialects", "-d", "path/mine.toml"]] {
        let finished = workspace.catchpole(arguments);
        assert_eq!((finished.code, finished.stdout.as_str()), (0, MINE), "{}", finished.stderr);
    }
}

#[test]
fn the_top_level_takes_a_file() {
    let workspace = workspace();
    let finished = feed(&mut workspace.command(&["repl", "p.pl", "-d", "path/mine.toml"]), b"p(X).\n");
    assert_eq!((finished.code, finished.stdout.as_str()), (0, "1r\nX = 1.\n"), "{}", finished.stderr);
}

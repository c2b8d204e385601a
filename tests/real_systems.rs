//! The Prologs that are installed, as columns of a comparison and as sides of a search.

use serde_json::json;

use crate::common::{self, Workspace};

#[test]
fn swi_is_swi_prolog_on_generated_programs() {
    if common::installed("swipl") {
        let report =
            Workspace::with(&[]).catchpole(&["distinguish", "swi", "swipl", "--format", "json"]).json();
        assert_eq!((&report["found"], &report["cases"]), (&json!(false), &json!(10_000)), "{report}");
    }
}

#[test]
fn iso_is_gnu_prolog_on_generated_programs() {
    if common::installed("gprolog") {
        let report =
            Workspace::with(&[]).catchpole(&["distinguish", "iso", "gprolog", "--format", "json"]).json();
        assert_eq!((&report["found"], &report["cases"]), (&json!(false), &json!(10_000)), "{report}");
    }
}

#[test]
fn a_search_finds_where_a_real_system_departs() {
    if common::installed("swipl") {
        let report =
            Workspace::with(&[]).catchpole(&["distinguish", "swipl", "iso", "--format", "json"]).json();
        assert_eq!(report["goal"], "handle((X = a, raise(b)), X, true)");
    }
}

const PROGRAM: &str = "
:- op(700, xfx, ===>).
:- initialization((write(loaded), nl)).
p(a ===> 'b c $(x)').
p(E) :- handle(atom_length(_, _), E, (write(E), write(_))).
p(_) :- open('made', write, S), close(S), read(X), raise(X).
";

#[test]
fn real_systems_join_a_comparison() {
    if !common::installed("swipl") || !common::installed("gprolog") {
        return;
    }
    let workspace = Workspace::with(&[("p.pl", PROGRAM)]);
    let compare = |goal, more: &[&str]| {
        let arguments =
            ["compare", "p.pl", "-g", goal, "-d", "iso", "--real", "swipl,gprolog", "--format", "json"];
        common::feed(workspace.command(&arguments).args(more), b"oops.\n").json()
    };
    let report = compare("p(X).", &[]);
    assert_eq!(report["groups"], json!([["iso", "swipl", "gprolog"]]), "{report}");
    assert_eq!(report["outcomes"]["gprolog"]["answers"][0]["X"], "a===>'b c $(x)'");
    assert_eq!(report["outcomes"]["swipl"]["ball"], "oops");
    assert_eq!(workspace.read("made"), None);

    let report = compare("X is 4 / 2", &[]);
    assert_eq!(report["groups"], json!([["iso", "gprolog"], ["swipl"]]));
    assert!(report["divergences"][0]["reason"].as_str().unwrap().contains("swipl answered X = 2;"));
    assert_eq!(compare("halt(7)", &[])["groups"], json!([["iso", "swipl", "gprolog"]]));
    assert_eq!(compare("repeat", &["--max-answers", "3"])["groups"], json!([["iso", "swipl", "gprolog"]]));
    assert_eq!(compare("repeat, fail", &["--timeout", "0.3"])["outcomes"]["gprolog"]["limit"], "time");
}

#[test]
fn a_missing_system_is_named() {
    let workspace = Workspace::with(&[]);
    let finished = common::feed(
        workspace.command(&["compare", "-g", "true", "--real", "gprolog"]).env("PATH", "."),
        b"",
    );
    assert!(
        finished.code == 2 && finished.stderr.contains("gprolog is not installed"),
        "{}",
        finished.stderr
    );
}

//! The ports of the box model, and that watching a run changes nothing.

use std::collections::HashMap;

use proptest::prelude::*;
use serde_json::Value;

use crate::common::generate::{ANY, Grammar, runner};
use crate::common::{Workspace, feed};

fn events(workspace: &Workspace, arguments: &[&str]) -> Vec<Value> {
    let finished = workspace.catchpole(&[&["trace", "p.pl", "--format", "json"], arguments].concat());
    finished.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn ports(dialect: &str, program: &str, goal: &str) -> String {
    let port =
        |event: &Value| format!("{} {}", event["port"].as_str().unwrap(), event["goal"].as_str().unwrap());
    events(&Workspace::with(&[("p.pl", program)]), &["-d", dialect, "-g", goal])
        .iter()
        .map(port)
        .collect::<Vec<_>>()
        .join("; ")
}

#[test]
fn backtracking_goes_through_every_box_but_those_behind_a_cut() {
    assert_eq!(
        ports("iso", "p(1). p(2).", "p(X), X > 1"),
        "call p(X); exit p(1); call 1>1; fail 1>1; redo p(1); exit p(2); call 2>1; exit 2>1; redo 2>1; fail 2>1; redo p(2); fail p(X)"
    );
    assert_eq!(
        ports("iso", "p(1). p(2). q :- p(_), !, fail. q.", "q"),
        "call q; call p(_1); exit p(1); call !; cut !; exit !; call fail; fail fail; redo !; fail !; fail q"
    );
}

#[test]
fn a_raise_leaves_boxes_or_is_resumed_in_them() {
    let begins = |dialect, program, goal, expected: &str| {
        let found =
            ports(dialect, program, goal).replace("handle(p,e,fail)", "H").replace("handle(p,e,true)", "H");
        assert!(found.starts_with(expected), "{found}");
    };
    let (program, start) = ("p :- raise(e).", "call H; call p; call raise(e); raise raise(e); ");
    begins(
        "iso",
        program,
        "handle(p, e, fail)",
        &format!("{start}exception raise(e); exception p; handle H; call fail; fail fail; fail H"),
    );
    begins(
        "ciao",
        program,
        "handle(p, e, true)",
        &format!("{start}handle raise(e); resume raise(e); exit raise(e); exit p; exit H"),
    );
    begins(
        "vip",
        "p :- mark(k).",
        "p, resume(k, fail)",
        "call p; call mark(k); exit mark(k); exit p; call resume(k,fail); exception resume(k,fail); redo p; redo mark(k); resume mark(k)",
    );
}

#[test]
fn the_top_level_traces_until_it_is_told_not_to() {
    let input = b"trace, p.\np.\nnotrace.\np.\n";
    let finished = feed(&mut Workspace::with(&[("p.pl", "p :- write(a).")]).command(&["p.pl"]), input);
    let words: Vec<&str> =
        finished.stdout.lines().map(|line| line.trim_start_matches([' ', '1', '2', '3'])).collect();
    let traced = ["Call: p", "Call: write(a)", "a", "Exit: write(a)", "Exit: p", "true."];
    assert_eq!(words, [&traced[..], &traced, &["true.", "a", "true."]].concat());
}

/// Boxes nest, and each goes `call`, then `exit` and `redo` in turn, and then at most one `fail` or `exception`.
fn is_well_formed(events: &[Value]) -> bool {
    let (mut last, mut running) = (HashMap::new(), Vec::new());
    events.iter().all(|event| {
        let (port, number) = (event["port"].as_str().unwrap(), event["box"].as_u64().unwrap());
        match port {
            "call" | "redo" => {
                running.push(number);
                // A jump can come back into a box that an exception has left.
                last.insert(number, port).is_some() == (port == "redo") && event["depth"] == running.len()
            }
            "exit" | "fail" | "exception" => running.pop() == Some(number),
            _ => running.last().copied().unwrap_or(0) == number,
        }
    })
}

#[test]
fn watching_changes_nothing() {
    for dialect in ["iso", "ciao", "tuprolog", "vip", "prolog-1"] {
        let grammar = Grammar { everything: true, marks: dialect == "vip", ..ANY };
        let result = runner(40).run(&(grammar.program(), grammar.goal()), |(program, goal)| {
            let workspace = Workspace::with(&[("p.pl", &program)]);
            let common = ["-d", dialect, "-g", &goal, "--max-steps", "400"];
            let json = |command: &[&str]| {
                workspace.catchpole(&[command, &["p.pl", "--format", "json"], &common].concat()).json()
            };
            let (outcome, events) = (json(&["run", "--all"]), events(&workspace, &common));
            prop_assert_eq!(&events.last().unwrap()["outcome"], &outcome);
            prop_assert!(is_well_formed(&events), "{events:?}");

            let answers = outcome["answers"].as_array().unwrap().len();
            for (view, successes) in [("search", answers), ("proof", answers.min(1))] {
                let tree = json(&["tree", "--view", view, "--max-nodes", "9999"]);
                prop_assert_eq!(&tree["outcome"], &outcome);
                prop_assert_eq!(
                    tree["nodes"].as_array().unwrap().iter().filter(|node| node["kind"] == "success").count(),
                    successes
                );
            }
            Ok(())
        });
        result.unwrap();
    }
}

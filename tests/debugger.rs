//! `debug`, scripted from standard input.

use crate::common::{Workspace, feed};

const PROGRAM: &str =
    "main(X) :- handle((member(X, [1,2]), work), e, write(h)).\nwork :- helper, raise(e), write(w).\nhelper.";

/// What the last command prints, with single spaces.
fn last(flags: &[&str], script: &[&str]) -> String {
    let workspace = Workspace::with(&[("p.pl", PROGRAM)]);
    let run = |script: &[&str]| {
        let finished =
            feed(&mut workspace.command(&[&["debug", "p.pl"], flags].concat()), script.join("\n").as_bytes());
        assert_eq!(finished.code, 0, "{}", finished.stderr);
        finished.stdout + &finished.stderr
    };
    run(script)[run(&script[..script.len() - 1]).len()..].split_whitespace().collect::<Vec<_>>().join(" ")
}

const MAIN: &[&str] = &["-g", "main(X)"];

#[test]
fn it_moves_both_ways() {
    assert_eq!(last(MAIN, &["step 2"]), "3 3 Call: member(X,[1,2]) at p.pl:1:20");
    assert_eq!(last(MAIN, &["raise"]), "6 4 Raise: e at p.pl:2:17");
    assert_eq!(last(MAIN, &["raise", "back 2"]), "5 4 Exit: helper at p.pl:2:9");
    assert_eq!(last(MAIN, &["skip"]), "| h 1 1 Exit: main(X) at <goal>:1:1");
    assert_eq!(last(MAIN, &["spy helper/0", "continue"]), "5 4 Call: helper at p.pl:2:9");
    assert_eq!(last(MAIN, &["continue"]), "| h Answer: true The run has ended. iso: 1 answer, exhausted");
    assert_eq!(last(MAIN, &["continue", "back"]), "1 1 Fail: main(X) at <goal>:1:1");
    assert!(last(MAIN, &["jump"]).contains("unknown command `jump`"));
}

#[test]
fn it_shows_the_state() {
    assert_eq!(last(MAIN, &["raise", "bindings"]), "X = 1");
    assert_eq!(last(MAIN, &["raise", "back 9", "bindings"]), "none");
    assert_eq!(last(MAIN, &["raise", "choices"]), "3 member(X,[1,2]) at p.pl:1:20");
    assert_eq!(
        last(MAIN, &["raise", "handlers"]),
        "2 handle((member(X,[1,2]),work),e,write(h)) at p.pl:1:12"
    );
    let vip = &["-d", "vip", "-g", "mark(start), main(_)"];
    assert_eq!(last(vip, &["raise", "handlers"]), "e runs write(h), everywhere");
    assert_eq!(last(vip, &["raise", "marks"]), "1 mark(start) at <goal>:1:1");
}

#[test]
fn it_shows_how_another_dialect_goes_on_from_a_raise() {
    let answer = last(MAIN, &["raise", "what if ciao"]);
    assert!(
        answer.starts_with("In ciao: 6 4 Raise: e 6 4 Handle: e, by write(h) in place (kept: X = 1)"),
        "{answer}"
    );
    assert!(
        answer.contains("output hw answers X = 1") && answer.contains("At p.pl:2:17, iso unwound"),
        "{answer}"
    );
    assert!(last(MAIN, &["whatif ciao"]).contains("works at a raise"));
}

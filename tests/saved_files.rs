//! Files as editors save them, and files that a search must not lose.

use crate::common::Workspace;

#[test]
fn a_final_ctrl_z_ends_a_file() {
    for ending in ["\u{1a}", "\r\n\u{1a}", "\n\u{1a}\u{1a}\r\n"] {
        let (program, dialect) = (format!("p(1).{ending}"), format!("name = 'd'\nextends = 'iso'{ending}"));
        let workspace = Workspace::with(&[("p.pl", &program), ("d.toml", &dialect)]);
        assert_eq!(workspace.catchpole(&["run", "p.pl", "-d", "d.toml", "-g", "p(X)"]).stdout, "X = 1\n");
    }
}

#[test]
fn a_slip_in_toml_is_named() {
    for (line, cause, place) in [
        ("left = “G”", "a curly quote", "2:8"),
        ("left = \"G”", "a curly quote", "2:10"),
        ("left = ‘G’", "a curly quote", "2:8"),
        ("left\u{a0}= 'G'", "a special space", "2:5"),
        ("\u{1a}\nleft = 'G'", "a Ctrl-Z", "2:1"),
        (r#"left = "\+ G""#, r"`\+` is no escape", "2:9"),
        (r#"left = "X \= Y""#, r"`\=` is no escape", "2:11"),
    ] {
        let message =
            Workspace::with(&[("l.toml", &format!("[[law]]\n{line}"))]).catchpole(&["laws", "l.toml"]).stderr;
        assert!(message.contains(cause) && message.contains(&format!("l.toml:{place}")), "{message}");
    }
}

#[test]
fn a_file_that_a_dialect_includes_may_be_a_script() {
    let dialect = ("d.toml", "name = 'd'\nextends = 'iso'\ninclude = ['q.pl']");
    let run =
        |text| Workspace::with(&[dialect, ("q.pl", text)]).catchpole(&["run", "-d", "d.toml", "-g", "q(X)"]);
    assert_eq!(run("#!/usr/bin/env swipl\nq(1).").stdout, "X = 1\n");
    assert!(run("#!/usr/bin/env swipl\nq(1 2).").stderr.contains("q.pl:2:5"));
}

#[test]
fn a_discovery_of_no_law_replaces_no_law_file() {
    let workspace = Workspace::with(&[("keep.toml", "mine")]);
    for (flags, code) in [(["--timeout", "0.001"], 4), (["--size", "1"], 1)] {
        let finished =
            workspace.catchpole(&[&["discover", "--cases", "100", "-o", "keep.toml"], &flags[..]].concat());
        assert_eq!((finished.code, workspace.read("keep.toml").as_deref()), (code, Some("mine")));
    }
}

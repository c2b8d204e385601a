//! `catchpole rules`.

use std::process::Command;

use catchpole::Dialect;

use crate::common::{self, Finished, Workspace};

fn rules(workspace: &Workspace, arguments: &[&str]) -> Finished {
    workspace.catchpole(&[&["rules"], arguments].concat())
}

#[test]
fn two_dialects_differ_in_the_rules_that_their_properties_choose() {
    for (own, other, names) in [
        ("iso", "jtrolog", &[][..]),
        ("iso", "sicstus", &["on_exception", "raise_exception"]),
        ("iso", "tuprolog", &["catch-match", "java_throw", "discard-keep"]),
        (
            "ciao",
            "ciao-classic",
            &["intercept-match", "resume-drop", "prune", "prune-done", "discard-keep", "resume-keep"],
        ),
    ] {
        let json = rules(&Workspace::with(&[]), &["-d", own, "--against", other, "--format", "json"]).json();
        assert_eq!(
            Vec::from_iter(
                json["rules"].as_array().unwrap().iter().map(|rule| rule["name"].as_str().unwrap())
            ),
            names
        );
    }
}

#[test]
fn another_order_of_urgency_changes_only_the_rules_that_rank() {
    let own = Dialect::from_toml("own.toml", "name = 'own'\nextends = 'swi'\nurgency = ['a']")
        .unwrap()
        .rules()
        .unwrap();
    let swi = common::dialect("swi").rules().unwrap();
    assert_eq!(
        Vec::from_iter(own.differences(&swi).iter().map(|[own, _]| &own.unwrap().name)),
        ["outrank", "outrank-lasting"]
    );
}

#[test]
fn each_step_of_a_derivation_names_a_rule_that_is_printed() {
    let workspace = Workspace::with(&[("p.pl", "p(_) :- raise(e), write(rest).\np(_) :- write(other).\n")]);
    for (dialect, output) in [("iso", "e"), ("ciao", "erest"), ("vip", "erestother")] {
        let listing = common::dialect(dialect).rules().unwrap();
        let json = rules(
            &workspace,
            &["p.pl", "-g", "handle(p(0), E, write(E)), fail", "-d", dialect, "--format", "json"],
        )
        .json();
        assert_eq!(json["outcome"]["output"], output);
        let (last, steps) = json["steps"].as_array().unwrap().split_last().unwrap();
        assert!(
            last["rule"].is_null()
                && steps.iter().all(|step| listing.rules.iter().any(|rule| step["rule"] == rule.name))
        );
    }
}

#[test]
fn what_the_rules_do_not_cover_is_refused_by_name() {
    let workspace = Workspace::with(&[(
        "p.pl",
        "grow(X) :- grow(f(X, X)).\nloop :- loop.\n:- dynamic(d/1).\nd(1).\nd(2).\n",
    )]);
    for (arguments, cause) in [
        (&["-d", "prolog-2"][..], "a fallback on the channel throw"),
        (&["-d", concat!(env!("CARGO_MANIFEST_DIR"), "/examples/effects.toml")], "written in its prelude"),
        (&["-g", "maplist(atom, [a])"], "maplist/2"),
        (&["-g", "reset(shift(a), _, _)"], "reset/3"),
        (&["-g", "dif(X, a)"], "dif/2"),
        (&["-g", "X = f(X)"], "cyclic"),
        (&["-g", "repeat"], "repeat/0"),
        (&["p.pl", "-g", "grow(_)"], "larger than"),
        (&["p.pl", "-g", "once(retract(d(_))), d(X)"], "on the engine it answers X = 2"),
    ] {
        let finished = rules(&workspace, arguments);
        assert!(finished.code == 2 && finished.stderr.contains(cause), "{arguments:?}: {}", finished.stderr);
    }
    assert_eq!(rules(&workspace, &["p.pl", "-g", "loop", "--max-steps", "50"]).code, 4);
}

#[test]
fn the_latex_fits_a_page_alone_and_in_a_paper() {
    if !common::installed("pdflatex") {
        return;
    }
    let own = "name = 'a_$b%'\nextends = 'swi'\n[raises.'x_}#\\y/1']\nchannel = 'c&'\nunhandled = \"write('{~^}')\"\n";
    let paper = r"\documentclass{article}\begin{document}\input{rules}\end{document}";
    let workspace = Workspace::with(&[("own.toml", own), ("paper.tex", paper)]);
    for (arguments, file) in [
        (&["-d", "iso"][..], "paper"),
        (&["-d", "own.toml"], "rules"),
        (&["-d", "vip"], "rules"),
        (&["-d", "ciao-1.25", "--against", "ciao"], "rules"),
    ] {
        assert_eq!(rules(&workspace, &[arguments, &["-o", "rules.tex"]].concat()).code, 0);
        let mut command = Command::new("pdflatex");
        let log =
            common::feed(command.args(["-halt-on-error", file]).current_dir(workspace.0.path()), b"").stdout;
        assert!(log.contains("(1 page") && !log.contains("Overfull"), "{arguments:?}: {log}");
    }
}

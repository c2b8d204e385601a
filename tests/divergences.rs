//! Where `compare` says that two dialects part, and why.

use catchpole::Overlay;
use proptest::prelude::*;

use crate::common::generate::{ANY, Grammar, runner};
use crate::common::{self, Workspace};

fn divergence(names: [&str; 2], program: &str, goal: &str) -> String {
    let comparison =
        common::experiment(program, goal).compare(&names.map(common::dialect), &Overlay::new()).unwrap();
    let [found] = &comparison.divergences[..] else { panic!("{goal} does not differ") };
    format!("{} {}: {}", found.at, found.goal, found.reason)
}

#[test]
fn the_reason_is_at_the_raise_even_where_the_effect_comes_later() {
    let program = "p(X) :- X = 1,\n    raise(e).\nq(X) :- member(X, [1,2]), raise(e).\nspin(0) :- !.\nspin(N) :- M is N - 1, spin(M).";
    for (names, goal, place, reason) in [
        (
            ["iso", "ciao"],
            "handle(p(X), e, true)",
            "test.pl:2:5 raise(e)",
            "to run true and undid X = 1, while ciao ran true to resume after the raise and kept X = 1.",
        ),
        (
            ["iso", "tuprolog"],
            "handle(p(X), e, true), nl",
            "test.pl:2:5 raise(e)",
            "iso undid X = 1, while tuprolog kept X = 1; so later iso answered true",
        ),
        (
            ["ciao", "ciao-classic"],
            "handle(q(_), e, true)",
            "test.pl:3:27 raise(e)",
            "ciao dropped the choices that the goal had left, while ciao-classic kept every choice",
        ),
        (
            ["iso", "swi"],
            "catch(p(P), P, true)",
            "test.pl:2:5 raise(e)",
            "because iso tests a pattern as it is bound on entry, and swi as it is bound at the raise.",
        ),
        (
            ["ciao-classic", "ciao-1.25"],
            "handle(p(X), e, writeq(X))",
            "test.pl:2:5 raise(e)",
            "while ciao-1.25 ran the handler as writeq(1)",
        ),
        (
            ["ciao-classic", "ciao-1.25"],
            "handle(_ is a, _, true)",
            "<goal>:1:8 _1 is a",
            "in ciao-1.25 handle/3 does not see what is raised on the throw channel",
        ),
        (
            ["iso", "vip"],
            "handle(true, e, true), p(_)",
            "test.pl:2:5 raise(e)",
            "a handler stays in force everywhere in vip, and in iso only while its goal runs",
        ),
        (
            ["iso", "sicstus"],
            "catch(atom_length(_, 1), error(_, D), true)",
            "<goal>:1:7 atom_length(_1,1)",
            "iso raised error(instantiation_error,atom_length/2) and sicstus raised",
        ),
        (["iso", "vip"], "1 is a", "<goal>:1:1 1 is a", "and no handler took either"),
        (
            ["iso", "ciao"],
            "nl, intercept(true, _, true)",
            "<goal>:1:5 intercept(true,_1,true)",
            "because iso has no intercept/3",
        ),
        (
            ["iso", "tuprolog"],
            "nl, arg(0, f(a), a)",
            "<goal>:1:5 arg(0,f(a),a)",
            "iso failed in arg(0,f(a),a), while tuprolog raised error(domain_error(",
        ),
        (
            ["iso", "ciao"],
            "spin(500000), handle(p(X), e, true)",
            "test.pl:2:5 raise(e)",
            "while ciao ran true to resume",
        ),
    ] {
        let found = divergence(names, program, goal);
        assert!(found.starts_with(place) && found.contains(reason), "{goal}: {found}");
    }
    assert!(
        divergence(["iso", "vip"], "p.\n:- handle((raise(e), write(x)), e, true).", "true")
            .starts_with("test.pl:2:1 raise(e)")
    );
}

#[test]
fn every_pair_of_groups_is_explained_by_something_that_differs() {
    let dialects = catchpole::Dialect::shipped();
    let grammar = Grammar { everything: true, ..ANY };
    let result = runner(150).run(&(grammar.program(), grammar.goal()), |(program, goal)| {
        let mut limits = catchpole::Limits::default();
        limits.steps = Some(300);
        let comparison = common::experiment(&program, &goal)
            .with_limits(limits)
            .compare(&dialects, &Overlay::new())
            .unwrap();
        let groups = comparison.groups.len();
        prop_assert_eq!(comparison.divergences.len(), groups * (groups - 1) / 2);
        for catchpole::Divergence { between: [one, other], reason, .. } in &comparison.divergences {
            let halves = reason.trim_end_matches('.').split_once(&format!(", while {other} "));
            prop_assert!(halves.is_none_or(|(first, second)| first != format!("{one} {second}")), "{reason}");
        }
        Ok(())
    });
    result.unwrap();
}

#[test]
fn any_text_stays_text_in_markdown_and_latex() {
    let workspace = Workspace::with(&[]);
    let goal = r"handle((raise(e), write('a|b\n<i>*_ \\input{x} 5% $')), e, true)";
    let render = |file| {
        workspace.catchpole(&["compare", "-g", goal, "-d", "iso,ciao", "-o", file]);
        workspace.read(file).unwrap()
    };
    assert!(render("c.md").contains(r"| ciao | a\|b<br>\<i\>\*\_ \\input{x} 5% \$ | true | exhausted |"));
    assert!(
        render("c.tex")
            .contains(r"a\textbar{}b\\ \textless{}i\textgreater{}{*}\_ \textbackslash{}input\{x\} 5\% \$")
    );
}

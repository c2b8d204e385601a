//! Mechanisms that no shipped dialect has, and policies from outside the crate.

use catchpole::{Dialect, Laws, Overlay, Search, TreeOptions, TreeView, Verdict};

use crate::common::{self, Workspace, summary};
use crate::dialects::retry;

fn example(name: &str) -> Dialect {
    common::dialect(&format!("examples/{name}.toml"))
}

#[track_caller]
fn check(dialect: &Dialect, goal: &str, expected: &str) {
    assert_eq!(
        summary(&common::experiment("", goal).run(dialect, Overlay::new()).unwrap()),
        expected,
        "{goal}"
    );
}

fn reason(name: &str, goal: &str) -> String {
    let dialects = [common::dialect("iso"), example(name)];
    common::experiment("", goal).compare(&dialects, &Overlay::new()).unwrap().divergences.remove(0).reason
}

fn verdict(name: &str, law: &str) -> Verdict {
    let mut search = Search::default();
    (search.cases, search.features) = (3000, Vec::new());
    Laws::builtin().only(&[law]).unwrap().test(&[example(name)], &search).unwrap().laws[0].verdicts[0].verdict
}

fn mistakes(dialect: &Dialect, program: &str) -> Vec<&'static str> {
    let audit = common::experiment(program, "main").check(dialect).unwrap();
    audit.findings.iter().map(|finding| finding.kind).collect()
}

const SECOND_RAISES: &str = "member(X, [1, 2, 3]), (X =:= 2 -> throw(bad(X)) ; true)";

#[test]
fn an_unwind_that_keeps_choices_ends_only_its_own_branch() {
    let branches = example("branches");
    for (goal, expected) in [
        (format!("catch(({SECOND_RAISES}), bad(N), true)"), "X = 1 ; N = 2 ; X = 3"),
        (format!("catch(findall(X, ({SECOND_RAISES}), L), bad(_), L = none)"), "L = none ; L = [1,3]"),
        (format!("catch(({SECOND_RAISES}), bad(_), true), var(X), !"), "true"),
        (format!("catch(call_cleanup(({SECOND_RAISES}), write(c)), _, write(h)), fail"), r#""hc""#),
        ("b_setval(k, 0), catch((member(X, [1, 2]), b_setval(k, X), (X = 1, throw(a) ; true)), a, true), b_getval(k, V)".to_owned(), "V = 0 ; X = 1, V = 1 ; X = 2, V = 2"),
        ("catch((dif(X, 1), (throw(a) ; true)), a, true), X = 1".to_owned(), "X = 1"),
        ("catch((X = 1, (numlist(1, 300000, _), throw(a) ; true)), a, numlist(1, 300000, _))".to_owned(), "true ; X = 1"),
    ] {
        check(&branches, &goal, expected);
    }
}

#[test]
fn the_tools_know_an_unwind_that_keeps_choices() {
    let goal = format!("catch(({SECOND_RAISES}), bad(_), true)");
    assert!(reason("branches", &goal).contains("while branches kept every choice"));
    assert_eq!(verdict("branches", "distributes-over-or"), Verdict::Holds);
    assert_eq!(verdict("branches", "drops-inner-choices"), Verdict::Fails);
    for view in [TreeView::Search, TreeView::Sld] {
        let mut options = TreeOptions::default();
        options.view = view;
        let drawing =
            common::experiment("", &goal).draw(&example("branches"), Overlay::new(), &options).unwrap();
        let tree = serde_json::json!(drawing.tree);
        let count =
            |kind: &str| tree["nodes"].as_array().unwrap().iter().filter(|node| node["kind"] == kind).count();
        assert_eq!(count("success"), 3, "{tree}");
        assert!(!tree.to_string().contains("by the unwind"), "{tree}");
    }
    let goal = "catch((member(X, [1, 2]), throw(a)), a, fail)";
    let trace = Workspace::with(&[]).catchpole(&[
        "trace",
        "-g",
        goal,
        "-d",
        &format!("{}/examples/branches.toml", env!("CARGO_MANIFEST_DIR")),
    ]);
    let ports = Vec::from_iter(
        trace
            .stdout
            .lines()
            .filter(|line| line.contains(": member("))
            .filter_map(|line| line.split_whitespace().nth(2)),
    );
    // The second unwind has no choice of member/2 to keep, and so leaves it as any unwind would.
    assert_eq!(ports, ["Call:", "Exit:", "Redo:", "Exit:"], "{}", trace.stdout);
}

#[test]
fn a_pattern_can_take_only_its_instances() {
    let instances = example("instances");
    check(&instances, "catch(throw(f(a)), f(X), true)", "X = a");
    check(&instances, "catch(throw(f(_)), f(a), true)", "uncaught f(_A)");
    check(&instances, "catch(catch(throw(f(_, _)), f(_Y, _Y), X = inner), _, X = outer)", "X = outer");
    assert!(reason("instances", "catch(throw(f(_)), f(a), true)").contains("only one that is its instance"));
    assert_eq!(mistakes(&instances, "main :- catch(throw(f(_)), f(a), true)."), ["unhandled-raise"]);
    assert_eq!(mistakes(&instances, "main :- X = a, catch(throw(f(X)), f(a), true)."), [""; 0]);

    let law = "[variables]\nG = 'goal'\n[[law]]\nname = 'swap'\nleft = 'catch(catch(G, f(a), write(1)), f(b), write(2))'\n\
        right = 'catch(catch(G, f(b), write(2)), f(a), write(1))'";
    let report = Laws::from_toml("l.toml", law)
        .unwrap()
        .test(&[common::dialect("iso"), instances], &Search::default());
    let verdicts = report.unwrap().laws.remove(0).verdicts;
    assert_eq!([verdicts[0].verdict, verdicts[1].verdict], [Verdict::Fails, Verdict::Holds]);
}

#[test]
fn frames_of_different_policies_nest() {
    let retry = common::dialect("iso").with_policy("retry", retry::Retry);
    check(&retry, "handle(catch(throw(a), a, write(inner)), a, (write(outer), fail))", r#""inner" ; true"#);
    check(&retry, "catch(handle(throw(a), a, (write(inner), fail)), a, write(outer))", r#""inner""#);
    check(&retry, "handle(catch(throw(a), b, write(inner)), a, (write(outer), fail))", r#""outer""#);
}

#[test]
fn an_error_names_the_construct_that_called_its_goal() {
    for (goal, caller) in [
        ("catch(foo, b, true)", "catch/3"),
        ("handle(foo, b, true)", "catch/3"),
        ("intercept(foo, _, true)", "intercept/3"),
        ("setup_call_cleanup(true, foo, true)", "setup_call_catcher_cleanup/4"),
    ] {
        let goal = format!("_G = {goal}, catch(_G, error(_, context(system:C, _)), true)");
        common::check("swi", "", &goal, &format!("C = {caller}"));
    }
}

#[test]
fn check_does_not_guess_what_a_prelude_does() {
    let program = "main :- handle(send_signal(a), a, true).";
    for body in ["intercept(G, P, H)", "true, intercept(G, P, H)"] {
        let file = format!(
            "name = 'mine'\nextends = 'ciao-1.25'\nportable = {{ handle = 'handle/3', raise = 'send_signal/1' }}\n\
             prelude = 'handle(G, P, H) :- {body}.'"
        );
        let workspace = Workspace::with(&[("mine.toml", &file), ("p.pl", program)]);
        for command in ["run", "check"] {
            let finished = workspace.catchpole(&[command, "p.pl", "-g", "main", "-d", "mine.toml"]);
            assert_eq!(finished.code, 0, "{body}: {}{}", finished.stdout, finished.stderr);
        }
    }
}

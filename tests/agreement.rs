//! When `compare` says that dialects agree, and how it shows that they do not.

use catchpole::{Comparison, Laws, Overlay, Search, Verdict};
use proptest::prelude::*;
use serde_json::json;

use crate::common::generate::{ANY, runner};
use crate::common::{self, Workspace};

fn compare(names: [&str; 2], program: &str, goal: &str) -> Comparison {
    common::experiment(program, goal).compare(&names.map(common::dialect), &Overlay::new()).unwrap()
}

fn field(comparison: &Comparison, name: &str) -> Vec<Vec<String>> {
    comparison.summary().groups.iter().map(|group| group.fields[name].clone()).collect()
}

const KEEPS_A_CHOICE: &str = "handle((member(X, [1, 2]), X < 2, raise(a)), a, true)";

#[test]
fn the_order_of_output_and_answers_counts() {
    for (cleanup, rest) in [
        ("write(closed)", "X = 1"),
        ("write(user_error, closed)", "X = 1"),
        ("write(user_error, closed)", "write(next), fail"),
        ("write(closed)", "write(user_error, next), fail"),
    ] {
        let goal = format!("call_cleanup({KEEPS_A_CHOICE}, {cleanup}), {rest}");
        let comparison = compare(["iso", "ciao-classic"], "", &goal);
        let [iso, ciao] = &field(&comparison, "order")[..] else { panic!("they agree on {goal}") };
        assert!(iso[0].contains("closed") && ciao[1].contains("closed"), "{iso:?} and {ciao:?}");
    }
    let goal = format!("call_cleanup({KEEPS_A_CHOICE}, write(closed)), X = 1");
    let comparison = compare(["iso", "ciao-classic"], "", &goal);
    assert_eq!(comparison.outcomes["ciao-classic"].summary(), r#"answers X = 1, and writes "closed""#);
    assert_eq!(json!(comparison)["written_before_answers"], json!({"iso": [6], "ciao-classic": [0]}));
    let arguments = ["compare", "-g", &goal, "-d", "iso,ciao-classic", "--check", "--ignore", "output"];
    assert_eq!(Workspace::with(&[]).catchpole(&arguments).code, 0);
}

#[test]
fn the_order_counts_beside_a_real_system() {
    for system in ["swipl", "gprolog"].into_iter().filter(|system| common::installed(system)) {
        let goal = "handle((raise(a), _Resumed = yes), a, true), \
            ( var(_Resumed) -> write('é'), write(user_error, e), X = 1 ; X = 1 ; write('é'), fail )";
        let arguments = ["compare", "-g", goal, "-d", "ciao,iso", "--real", system, "--format", "json"];
        let report = Workspace::with(&[]).catchpole(&arguments).json();
        assert_eq!(report["groups"], json!([["ciao"], ["iso", system]]));
    }
}

#[test]
fn sharing_counts_between_two_writes() {
    let program = "count(0) :- !.\ncount(N) :- M is N - 1, length(_, 9), count(M).";
    for show in [
        "write(X), write(Y)",
        "write(X), nl, count(100000), write(Y)",
        "( write(X), fail ; write(Y) )",
        "write(X), write(user_error, Y)",
        "write(X), open(f, write, _S), write(_S, Y), close(_S)",
        "write(X), freeze(Y, true), write(Y)",
    ] {
        let goal = format!(r"\+ \+ (handle((X = Y, raise(a)), a, true), {show})");
        assert_eq!(compare(["iso", "ciao"], program, &goal).groups.len(), 2, "{show}");
        assert_eq!(compare(["iso", "swi-9"], program, &goal).groups.len(), 1, "{show}");
    }
}

#[test]
fn a_variable_keeps_its_name_for_as_long_as_it_lives() {
    let program = "count(0) :- !.\ncount(N) :- M is N - 1, length(_, 9), count(M).\nfresh(_).\n\
        moved :- count(100), fresh(X), write(X), count(100000), write(X).\nnew :- fresh(X), write(X).";
    for (goal, output) in [
        ("moved", "_G101_G101"),
        ("( new, fail ; new )", "_G101_G102"),
        ("write(_X), _X = _Y, write(_Y)", "_G101_G101"),
        ("_ = _Y, write(_X), _X = _Y, write(_Y)", "_G101_G101"),
        (r"write(_X-_Y), \+ \+ (_X = _Y, write(_Y)), write(_Y)", "_G101-_G102_G101_G102"),
    ] {
        assert_eq!(common::run("iso", program, goal).output, output, "{goal}");
    }
}

#[test]
fn a_law_sees_that_a_ball_is_copied() {
    let law = "[[law]]\nname = 'no-copy'\nleft = '\\+ \\+ (write(_X), handle(raise(f(_X)), f(_Y), write(_Y)))'\n\
        right = '\\+ \\+ (write(_X), write(_X))'";
    let mut search = Search::default();
    search.cases = 100;
    let report = Laws::from_toml("l.toml", law).unwrap().test(&[common::dialect("iso")], &search).unwrap();
    assert_eq!(report.laws[0].verdicts["iso"].verdict, Verdict::Fails);
}

#[test]
fn the_part_that_differs_is_shown() {
    let differ = |before: &str, text: &str| {
        let goal = format!("{before}, handle((raise(a), write('{text}')), a, true), true");
        field(&compare(["iso", "ciao"], "", &goal), "output")
    };
    let lines = differ("forall(between(1, 40, _N), (write(_N), nl))", "more");
    assert_eq!(lines[1], ["1", "2", "... 36 more ...", "39", "40", "more"]);
    let lines = differ("forall(between(1, 999, _), write(x))", "more");
    assert!(lines[0][0].ends_with("xxx") && lines[1][0].ends_with("xxmore") && lines[1][0].len() < 200);
    for (text, shown) in
        [(" ", r#""a ""#), (r"\n", r#""a\n""#), (r"\t", r#""a\t""#), ("\u{200b}", r#""a\u{200b}""#)]
    {
        assert_eq!(differ("write(a)", text), [[r#""a""#], [shown]]);
    }
    assert_eq!(differ("true", "(none)"), [["(none)"], [r#""(none)""#]]);
    let answers = field(&compare(["iso", "ciao"], "", "between(1, 2, X)"), "answers");
    assert_eq!(answers, [["X = 1 ;", "X = 2"]]);
}

#[test]
fn no_two_groups_look_the_same() {
    let dialects = ["iso", "ciao", "ciao-classic", "tuprolog", "vip"].map(common::dialect);
    let preambles = prop::sample::select(
        &[
            "true",
            "forall(between(1, 30, _N), (write(_N), nl))",
            "forall(between(1, 300, _N), write(_N))",
            "between(1, 20, N), N > 19",
        ][..],
    );
    let result = runner(100).run(&(ANY.program(), preambles, ANY.goal()), |(program, preamble, goal)| {
        let mut limits = catchpole::Limits::default();
        limits.steps = Some(3000);
        let experiment = common::experiment(&program, &format!("{preamble}, ({goal})")).with_limits(limits);
        let groups = experiment.compare(&dialects, &Overlay::new()).unwrap().summary().groups;
        for (index, group) in groups.iter().enumerate() {
            prop_assert!(groups[..index].iter().all(|other| other.fields != group.fields), "{groups:?}");
        }
        Ok(())
    });
    result.unwrap();
}

#[test]
fn a_path_with_a_comma_replays() {
    let file = "name = 'mine'\nextends = 'ciao'";
    for path in ["./a,b.toml", "iso,b.toml", "a, b,c.toml"] {
        let workspace = Workspace::with(&[(path, file)]);
        let found = workspace.catchpole(&["distinguish", path, "iso", "--format", "json"]).json();
        let ruled =
            workspace.catchpole(&["laws", "--law", "skips-the-rest", "-d", path, "--format", "json"]).json();
        let counterexample = &ruled["laws"][0]["verdicts"]["mine"]["counterexample"];
        for command in [&found["replay"], &counterexample["replay"][0], &counterexample["draw"][0]] {
            let words = shlex::split(command.as_str().unwrap()).unwrap();
            let finished = workspace.catchpole(&Vec::from_iter(words[1..].iter().map(String::as_str)));
            assert!(finished.code < 2, "{command}: {}", finished.stderr);
        }
    }
}

//! Runs that are too large to draw whole.

use catchpole::{Dialect, Limits, Overlay, TreeOptions, TreeView};
use proptest::prelude::*;
use serde_json::Value;

use crate::common::generate::{ANY, Grammar, runner};
use crate::common::{Workspace, experiment};

const LONG: &str = "count(0) :- !.
count(N) :- M is N - 1, count(M).
down(0) :- throw(bottom).
down(N) :- N > 0, M is N - 1, down(M).
deep(0, _) :- throw(bottom).
deep(N, L) :- N > 0, M is N - 1, deep(M, K), L is K + 1.
many(0) :- !, throw(last).
many(N) :- catch(risky(N), oops(_), true), M is N - 1, many(M).
risky(N) :- throw(oops(N)).
each(0) :- !.
each(N) :- item(N), M is N - 1, each(M).
item(N) :- ( N =:= 700 -> count(5000), phase(N) ; count(3) ).
phase(N) :- count(5000), check(N).
check(N) :- throw(bad(N)).
tidy :- setup_call_cleanup(true, (member(X, [1, 2]), count(5000)), write(X)), count(5000), !.";

const VIEWS: [&str; 3] = ["search", "proof", "sld"];

fn lines(goal: &str, flags: &[&str]) -> Vec<String> {
    let arguments = [&["tree", "p.pl", "-g", goal, "--format", "text"], flags].concat();
    let text = Workspace::with(&[("p.pl", LONG)]).catchpole(&arguments).stdout;
    text.lines().skip(1).map(str::to_owned).collect()
}

/// Whether each part is in a later line than the one before.
fn has_in_order(lines: &[String], parts: &[&str]) -> bool {
    let mut lines = lines.iter();
    parts.iter().all(|part| lines.any(|line| line.contains(part)))
}

#[test]
fn a_late_raise_is_drawn_with_its_handler_in_a_small_picture() {
    for view in VIEWS {
        let arguments = ["tree", "examples/late.pl", "-g", "main", "--view", view, "--format", "text"];
        let output =
            std::process::Command::new(env!("CARGO_BIN_EXE_catchpole")).args(arguments).output().unwrap();
        let lines = Vec::from_iter(String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned));
        assert!(
            lines.len() < 30 && has_in_order(&lines, &["folded: ", "/0", "=> unwind", "handler for"]),
            "{lines:#?}"
        );
    }
}

#[test]
fn the_way_to_each_turn_is_kept_in_every_view() {
    let expectations: [(&str, &[&str]); 5] = [
        ("down(50000)", &["down(50000)", "folded: down/1, 49,99", "down(1)", "down(0)", "raise bottom"]),
        ("deep(50000, _)", &["deep(50000,", "folded: deep/2, 49,99", "deep(1,", "deep(0,", "raise bottom"]),
        (
            "many(10000)",
            &[
                "oops(10000)",
                "oops(9999)",
                "oops(9998)",
                "9,995 raises",
                "raise oops(1)",
                "many(0)",
                "raise last",
            ],
        ),
        // Each of these was left by a last call, long before the raise.
        (
            "each(1000)",
            &["each(700)", "item(700)", "phase(700)", "count/1, 5,000 calls", "check(700)", "raise bad(700)"],
        ),
        ("tidy", &["count/1", "count/1", "write(1)", "answer"]),
    ];
    for (view, (goal, parts)) in VIEWS.into_iter().flat_map(|view| expectations.map(|case| (view, case))) {
        let lines = lines(goal, &["--view", view]);
        assert!(lines.len() < 60 && has_in_order(&lines, parts), "{view} {goal}: {lines:#?}");
    }
}

#[test]
fn a_run_with_many_kinds_of_raise_keeps_the_first_of_each_in_a_legible_picture() {
    let kinds = String::from_iter(
        (1..=12).map(|kind| format!("fault({kind}) :- count(40), throw(error{kind}(x)).\n")),
    );
    let workspace = Workspace::with(&[("p.pl", &format!("{LONG}\n{kinds}"))]);
    let goal =
        "forall((between(1, 12, Kind), between(1, 50, _)), (count(9), catch(fault(Kind), _, count(9))))";
    let drawing = workspace.catchpole(&["tree", "p.pl", "-g", goal, "--format", "json"]).json();
    let of_kind = |kind| {
        Vec::from_iter(
            nodes(&drawing).filter(|node| node["kind"] == kind).map(|node| node["label"].as_str().unwrap()),
        )
    };
    let raises = of_kind("raise");
    assert!(
        nodes(&drawing).count() <= 120
            && (1..=12).all(|kind| raises.contains(&&*format!("raise error{kind}(x)")))
    );
    let counts =
        of_kind("truncated").into_iter().flat_map(str::lines).filter_map(|line| line.split_once(" raise"));
    assert_eq!(raises.len() + counts.map(|(count, _)| count.parse::<usize>().unwrap()).sum::<usize>(), 600);
}

#[test]
fn the_last_raise_and_the_last_and_the_rare_of_each_kind_are_drawn() {
    let program = format!(
        "{LONG}
        try(Ball) :- catch((count(20), throw(Ball)), _, true).
        atoms(Count) :- forall((between(1, Count, N), atomic_list_concat([e, N], Ball), between(1, 4, _)), try(Ball)).
        often(Ball) :- forall(between(1, 3000, _), try(Ball)).
        numbered :- forall(between(1, 3000, N), ( N =:= 777 -> try(bad(N, fatal)) ; try(bad(N, minor)) ))."
    );
    let workspace = Workspace::with(&[("p.pl", &program)]);
    let expectations: [(&str, &[&str]); 8] = [
        ("atoms(30), try(late), count(9000)", &["e1", "e30", "late"]),
        ("atoms(1000), try(late), count(9000)", &["late"]),
        ("atoms(300), try(rare), atoms(300)", &["rare", "e300"]),
        ("often(bad(minor)), try(bad(fatal))", &["bad(minor)", "bad(fatal)"]),
        ("often(bad(minor)), try(bad(fatal)), often(bad(minor))", &["bad(fatal)", "bad(minor)"]),
        ("often(code(200)), try(code(404)), often(code(200)), try(end)", &["code(404)", "code(200)", "end"]),
        ("often(e(f(a), x)), try(e(f(a), y)), often(e(f(a), x))", &["e(f(a),y)", "e(f(a),x)"]),
        ("numbered, often(other)", &["bad(1,minor)", "bad(777,fatal)", "bad(3000,minor)", "other"]),
    ];
    for (view, (goal, balls)) in
        ["search", "sld"].into_iter().flat_map(|v| expectations.map(|case| (v, case)))
    {
        let drawing =
            workspace.catchpole(&["tree", "p.pl", "-g", goal, "--view", view, "--format", "json"]).json();
        let raises =
            Vec::from_iter(nodes(&drawing).filter_map(|node| node["label"].as_str()?.strip_prefix("raise ")));
        let mut later = raises.iter();
        assert!(balls.iter().all(|ball| later.any(|raise| raise == ball)), "{view} {goal}: {raises:?}");
    }
}

#[test]
fn a_tree_says_that_the_limit_on_answers_ended_the_run() {
    let workspace = Workspace::with(&[]);
    for (view, most) in VIEWS.into_iter().flat_map(|view| [(view, "2"), (view, "1000")]) {
        let flags = ["--view", view, "--max-answers", most, "--answer", "2000", "--format", "text"];
        let drawn =
            workspace.catchpole(&[&["tree", "-g", "between(1, 5000, X), X > 0"], &flags[..]].concat());
        assert!(drawn.stdout.lines().next().unwrap().ends_with("stopped at the limit on answers"));
        assert!(drawn.stdout.contains("the limit on answers ends the run"), "{}", drawn.stdout);
        assert!(drawn.stderr.contains("--max-answers"), "{}", drawn.stderr);
    }
}

#[test]
fn a_tree_has_no_more_nodes_than_fit_in_the_memory() {
    let flags = ["--max-nodes", "1000000", "--max-memory", "8M"];
    for view in VIEWS {
        assert!(lines("count(20000)", &[&["--view", view], &flags[..]].concat()).len() < 100, "{view}");
    }
}

#[test]
fn a_focus_keeps_its_calls_in_view() {
    let goal = "catch(each(1000), _, true)";
    let items = |flags| lines(goal, flags).iter().filter(|line| line.contains(" item(")).count();
    assert!(items(&[]) < 5 && items(&["--focus", "item/1"]) > 40);
    let workspace = Workspace::with(&[("p.pl", LONG)]);
    let complaint = |focus| workspace.catchpole(&["tree", "p.pl", "-g", goal, "--focus", focus]).stderr;
    assert!(
        complaint("item").contains("not name/arity") && complaint("item/2").contains("no call of item/2")
    );
}

#[test]
fn the_page_of_a_comparison_shows_a_late_parting() {
    let goal = "handle((count(50000), raise(a), write(on)), a, true)";
    let arguments = ["compare", "p.pl", "-g", goal, "-d", "iso,ciao", "--format", "html"];
    let page = Workspace::with(&[("p.pl", LONG)]).catchpole(&arguments).stdout;
    let marked = page.lines().find(|line| line.contains(r#"class="marked""#)).unwrap();
    assert!(marked.contains("raise a"), "{marked}");
}

fn draw(program: &str, goal: &str, dialect: &Dialect, view: TreeView, max_nodes: usize) -> Value {
    let (mut limits, mut options) = (Limits::default(), TreeOptions::default());
    (limits.steps, options.view, options.max_nodes) = (Some(600), view, max_nodes);
    let drawing = experiment(program, goal).with_limits(limits).draw(dialect, Overlay::new(), &options);
    serde_json::to_value(drawing.unwrap()).unwrap()
}

fn nodes(drawing: &Value) -> impl Iterator<Item = &Value> {
    drawing["nodes"].as_array().unwrap().iter()
}

#[test]
fn folding_keeps_the_outcome_and_every_answer_is_drawn_or_counted() {
    for (name, marks) in [("iso", false), ("ciao", false), ("vip", true)] {
        let (dialect, grammar) = (Dialect::find(name).unwrap(), Grammar { everything: true, marks, ..ANY });
        let result =
            runner(300).run(&(grammar.program(), grammar.goal(), 3..40usize), |(program, goal, most)| {
                let goal = format!("between(1, 4, _), ({goal})");
                let whole = draw(&program, &goal, &dialect, TreeView::Search, 100_000);
                for view in [TreeView::Search, TreeView::Sld, TreeView::Proof] {
                    let folded = draw(&program, &goal, &dialect, view, most);
                    prop_assert_eq!(&folded["outcome"], &whole["outcome"]);
                    prop_assert!(nodes(&folded).count() <= most + 3, "{folded}");
                    let counted =
                        nodes(&folded).filter(|node| node["kind"] == "truncated").flat_map(|node| {
                            node["label"]
                                .as_str()
                                .unwrap()
                                .lines()
                                .filter_map(|line| line.split_once(" more answer"))
                        });
                    let counted: usize =
                        counted.map(|(count, _)| count.replace(',', "").parse::<usize>().unwrap()).sum();
                    let drawn = nodes(&folded).filter(|node| node["kind"] == "success").count();
                    let answers = whole["outcome"]["answers"].as_array().unwrap().len();
                    prop_assert!(view == TreeView::Proof || drawn + counted == answers, "{folded}");
                }
                Ok(())
            });
        result.unwrap();
    }
}

/// Clauses for `p0/1` to `p4/1`, whose goals each take one step. Each calls only later ones, or itself on a smaller term.
fn plain_program() -> impl Strategy<Value = String> {
    let clause = (
        0..5usize,
        prop::sample::select(&["0", "s(X)", "s(X)", "X"]),
        prop::collection::vec(0..8usize, 0..4),
    );
    let text = |(own, head, calls): (usize, &str, Vec<usize>)| {
        let goal = |callee| match callee {
            5 => "throw(X)".to_owned(),
            6 if head == "s(X)" => format!("p{own}(X)"),
            _ if (own + 1..5).contains(&callee) => format!("p{callee}(X)"),
            _ => "fact".to_owned(),
        };
        let body = Vec::from_iter(calls.into_iter().map(goal).chain(["fact".to_owned()]));
        (own, format!("p{own}({head}) :- {}.\n", body.join(", ")))
    };
    prop::collection::vec(clause.prop_map(text), 6..16).prop_map(|mut clauses| {
        clauses.extend((0..5).map(|own| (own, format!("p{own}(_).\n"))));
        clauses.sort_by_key(|&(own, _)| own);
        String::from_iter(clauses.into_iter().map(|(_, text)| text)) + "fact."
    })
}

#[test]
fn the_drawn_and_the_folded_steps_add_up_to_the_run_s() {
    let (iso, goal, folds) =
        (Dialect::find("iso").unwrap(), "fact, p0(s(s(s(0)))), fact", std::cell::Cell::new(0));
    let result = runner(1500).run(&(plain_program(), 5..120usize), |(program, most)| {
        let steps = |most| {
            let drawing = draw(&program, goal, &iso, TreeView::Sld, most);
            let drawn = nodes(&drawing).filter(|node| node["kind"] == "goal").count() as u64;
            let folded: u64 = nodes(&drawing).filter_map(|node| node["steps"].as_u64()).sum();
            folds.set(folds.get() + usize::from(folded > 0));
            (drawn + folded, drawing["outcome"]["end"] == "limit")
        };
        let ((whole, is_endless), (parts, _)) = (steps(100_000), steps(most));
        // The goal that meets the limit may be drawn, and has made no step.
        prop_assert!(whole.abs_diff(parts) <= is_endless.into(), "{whole} and {parts}");
        Ok(())
    });
    result.unwrap();
    assert!(folds.get() > 100, "{}", folds.get());
}

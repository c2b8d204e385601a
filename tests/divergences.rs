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
            "iso undid X = 1, while tuprolog kept X = 1; later iso answered true",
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
            "<goal>:1:8 _ is a",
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
            "<goal>:1:7 atom_length(_, 1)",
            "iso raised error(instantiation_error,atom_length/2) and sicstus raised",
        ),
        (["iso", "vip"], "1 is a", "<goal>:1:1 1 is a", "and no handler took either"),
        (
            ["iso", "ciao"],
            "nl, intercept(true, _, true)",
            "<goal>:1:5 intercept(true, _, true)",
            "because iso has no intercept/3",
        ),
        (
            ["iso", "tuprolog"],
            "nl, arg(0, f(a), a)",
            "<goal>:1:5 arg(0, f(a), a)",
            "iso failed in arg(0, f(a), a), while tuprolog raised error(domain_error(",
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

const LONG: &str = "
count(0) :- !.
count(N) :- M is N - 1, count(M).
noisy(0) :- !.
noisy(N) :- catch(_ is 1 / 0, _, true), M is N - 1, noisy(M).
p(X) :- X = 1, raise(e).
q(X) :- member(X, [1, 2]), raise(e).";

#[test]
fn the_parting_is_found_however_long_the_run_before_and_after_it() {
    for (names, goal, expected) in [
        (
            ["iso", "ciao"],
            "noisy(20000), count(100000), handle((p(_), write(x)), e, true)",
            "test.pl:6:16 raise(e): iso unwound to the handle/3 at <goal>:1:30 to run true",
        ),
        (
            ["iso", "tuprolog"],
            "handle(p(X), e, true), noisy(5000), count(200000)",
            "test.pl:6:16 raise(e): iso undid X = 1, while tuprolog kept X = 1; later iso answered true",
        ),
        (
            ["ciao", "ciao-classic"],
            "count(50000), handle(q(_), e, true), count(50000), write(x), fail",
            "test.pl:7:28 raise(e): ciao dropped the choices",
        ),
        (
            ["iso", "tuprolog"],
            "count(50000), handle(p(_X), e, true), count(50000), assertz(seen(_X))",
            "test.pl:6:16 raise(e): iso undid _X = 1, while tuprolog kept _X = 1; later iso left the clauses of seen/1",
        ),
        (
            ["iso", "tuprolog"],
            "count(100000), delete([a, b], a, L), write(L)",
            "<goal>:1:16 delete([a, b], a, L): iso went on to write(L), while tuprolog raised error(",
        ),
        (
            ["iso", "vip"],
            "count(50000), findall(Y, handle((Y = 1, raise(oops(Y))), _, true), L)",
            "<goal>:1:41 raise(oops(Y)): iso unwound to the handle/3 at <goal>:1:26",
        ),
    ] {
        let found = divergence(names, LONG, goal);
        assert!(found.starts_with(expected), "{goal}: {found}");
    }
}

#[test]
fn watching_a_long_run_takes_no_more_memory_than_running_it() {
    let mut limits = catchpole::Limits::default();
    limits.memory = 16 << 20;
    let experiment =
        common::experiment(LONG, "count(1500000), handle((p(_), nl), e, true)").with_limits(limits);
    let comparison = experiment.compare(&["iso", "ciao"].map(common::dialect), &Overlay::new()).unwrap();
    assert_eq!(comparison.divergences[0].at.to_string(), "test.pl:6:16");
}

#[test]
fn an_explanation_quotes_the_source_and_says_each_cause_once() {
    let workspace = Workspace::with(&[("late.pl", include_str!("../examples/late.pl"))]);
    let arguments = ["compare", "late.pl", "-g", "main", "--as-portable", "-d", "all"];
    let text = workspace.catchpole(&arguments).stdout;
    assert!(text.contains("in Share is Total / Parts, where Total = 0, Parts = 0"), "{text}");
    for once in ["They part", "unwound to", "to resume after", "on the throw channel", "on the event channel"]
    {
        let text = Vec::from_iter(text.split_whitespace()).join(" ");
        assert_eq!(text.matches(once).count(), 1, "{once} in {text}");
    }
    let json = workspace.catchpole(&[&arguments[..], &["--format", "json"]].concat()).json();
    let divergences = json["divergences"].to_string();
    assert_eq!(json["divergences"][0]["values"], serde_json::json!({"Total": "0", "Parts": "0"}));
    for hidden in ["Mean is", "record_error", "exit_or_fail", "ask_error_handler", "bad_call"] {
        assert!(!divergences.contains(hidden), "{hidden} in {divergences}");
    }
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
            prop_assert!(
                !["record_error", "exit_or_fail", "ask_error", "time limit"]
                    .iter()
                    .any(|word| reason.contains(word)),
                "{reason}"
            );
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

#[test]
fn a_goal_that_gives_two_results_is_where_they_part() {
    let program =
        "p(X) :- X is 4/2, q.\nq :- atom(a).\ntext(\"ab\").\nspin(0) :- !.\nspin(N) :- M is N - 1, spin(M).";
    for (goal, expected) in [
        ("p(X)", "test.pl:1:9 X is 4/2: iso gave X = 2.0, while swi-9 gave X = 2; later"),
        ("catch(_ is a, _, true), p(X)", "test.pl:1:9 X is 4/2: iso gave"),
        ("spin(50000), p(_X), spin(50000), write(_X)", "test.pl:1:9 X is 4/2: iso gave"),
        ("p(_X), q, integer(_X)", "test.pl:1:9 X is 4/2: iso gave"),
        ("text(T), q", "<goal>:1:1 text(T): iso gave T = [97,98], while swi-9 gave T = \"ab\""),
    ] {
        let found = divergence(["iso", "swi-9"], program, goal);
        assert!(found.starts_with(expected), "{goal}: {found}");
    }
}

#[test]
fn a_place_that_is_not_known_is_not_named() {
    let comparison = common::experiment("q :- atom(a).", "X = \"ab\", q")
        .compare(&["iso", "swi-9"].map(common::dialect), &Overlay::new())
        .unwrap();
    assert!(!comparison.divergences[0].is_placed);
    assert_eq!(comparison.summary().partings[0].place, "The place where they part is not known");
}

fn beside_iso(prelude: &str, limits: catchpole::Limits, goal: &str) -> catchpole::Divergence {
    let file = format!(
        "name = 'mine'\nextends = 'iso'\nportable = {{ handle = 'h/3', raise = 'r/1' }}\nprelude = '{prelude}'"
    );
    let dialects = [common::dialect("iso"), catchpole::Dialect::from_toml("mine.toml", &file).unwrap()];
    let experiment = common::experiment("", goal).with_limits(limits);
    experiment.compare(&dialects, &Overlay::new()).unwrap().divergences.remove(0)
}

#[test]
fn a_prelude_is_said_to_do_only_what_it_did() {
    let goal = "handle(raise(a), a, write(h))";
    let (mut steps, mut time) = (catchpole::Limits::default(), catchpole::Limits::default());
    (steps.steps, time.time) = (Some(10_000), Some(std::time::Duration::from_millis(300)));
    let looping = "h(G, P, H) :- catch(G, P, H). r(B) :- r(B).";
    let found = beside_iso(looping, steps.clone(), goal);
    assert!(found.reason.contains("mine called raise(a) and had not come back"), "{}", found.reason);
    let found = beside_iso(looping, time, goal);
    assert!(
        found.reason.contains("ended (time limit)") && !found.reason.contains("steps"),
        "{}",
        found.reason
    );
    let found =
        beside_iso("h(G, P, H) :- catch(G, P, skip(H)). skip(_). r(B) :- throw(B).", steps.clone(), goal);
    assert!(
        found
            .reason
            .starts_with("iso handled it with write(h), while mine handled it with a goal of its own")
    );
    let found = beside_iso("h(G, P, H) :- catch(G, P, skip(H)). skip(_). r(_).", steps, goal);
    assert!(!found.reason.contains("write(h)"), "{}", found.reason);
}

#[test]
fn two_runaways_are_not_watched_to_their_ends() {
    let watched = std::sync::Arc::new(std::sync::atomic::AtomicU64::new(0));
    let polls = |names: &[&str]| {
        let counter = watched.clone();
        let mut limits = catchpole::Limits::default().with_progress(move |_| {
            counter.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        });
        limits.memory = 32 << 20;
        let experiment = common::experiment("left(X) :- left(Y), X is Y + 1.", "left(X)").with_limits(limits);
        experiment
            .compare(&Vec::from_iter(names.iter().map(|name| common::dialect(name))), &Overlay::new())
            .unwrap();
        watched.swap(0, std::sync::atomic::Ordering::Relaxed)
    };
    let (runs, comparison) = (polls(&["iso"]) + polls(&["ciao"]), polls(&["iso", "ciao"]));
    assert!(comparison < runs + runs / 4, "{comparison} polls, of which the runs made {runs}");
}

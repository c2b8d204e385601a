//! The search knows a law's own words, and a dialect's.

use std::collections::BTreeSet;

use catchpole::{Dialect, Feature, Laws, Overlay, Ruling, Search, Verdict};
use serde::Deserialize;

use crate::common;
use crate::common::generate::is_thorough;

#[derive(Deserialize)]
struct Case {
    dialect: String,
    /// The name of a built-in law, in place of the sides.
    law: Option<String>,
    #[serde(default)]
    left: String,
    #[serde(default)]
    right: String,
    #[serde(default)]
    program: String,
}

/// `G` and `H` are goals, `Q` is quiet, `C` is ground, `B` is a ball, and any other is a variable.
fn law(left: &str, right: &str, program: &str) -> Laws {
    let words =
        [left, right].into_iter().flat_map(|side| side.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let range = |name| match name {
        "G" | "H" => "goal",
        "Q" => "quiet",
        "C" => "ground",
        "B" => "ball",
        _ => "variable",
    };
    let names = BTreeSet::from_iter(words.filter(|word| word.starts_with(char::is_uppercase)));
    let variables = String::from_iter(names.into_iter().map(|name| format!("{name} = '{}'\n", range(name))));
    let text = format!(
        "program = {program:?}\n[variables]\n{variables}[[law]]\nname = 'x'\nleft = {left:?}\nright = {right:?}"
    );
    Laws::from_toml("law.toml", &text).unwrap()
}

fn rule(laws: &Laws, dialect: &Dialect, search: &Search) -> Ruling {
    let mut report = laws.test(std::slice::from_ref(dialect), search).unwrap();
    report.laws.remove(0).verdicts.swap_remove(dialect.name()).unwrap()
}

#[test]
fn false_laws_are_refuted_and_each_counterexample_replays() {
    let cases: Vec<Case> = serde_json::from_str(include_str!("data/false-laws.json")).unwrap();
    let mut short = Search::default();
    short.cases /= 10;
    for Case { dialect, law: name, left, right, program } in cases {
        let laws = name
            .as_ref()
            .map_or_else(|| law(&left, &right, &program), |name| Laws::builtin().only(&[name]).unwrap());
        let (dialect, longest) = (common::dialect(&dialect), left.len() + 100);
        // Most of a full search goes on looking for a simpler counterexample, so a short one is tried first.
        let early = (!is_thorough()).then(|| rule(&laws, &dialect, &short));
        let ruling = early
            .filter(|ruling| ruling.verdict == Verdict::Fails)
            .unwrap_or_else(|| rule(&laws, &dialect, &Search::default()));
        assert_eq!(ruling.verdict, Verdict::Fails, "{name:?} {left} in {dialect:?}: {ruling:?}");
        let found = ruling.counterexample.unwrap();
        let [left, right] = [&found.left, &found.right]
            .map(|goal| common::experiment(&found.program, goal).run(&dialect, Overlay::new()).unwrap());
        assert!(!left.agrees_with(&right) && found.left.len() < longest, "{found:?}");
    }
}

#[test]
fn true_laws_hold() {
    for (dialect, left, right, program) in [
        ("iso", "catch(G, oops(_E), throw(oops(_E)))", "G", ""),
        ("iso", "G -> H", "G -> H ; fail", ""),
        ("iso", "nb_setval(k, a), nb_setval(k, b)", "nb_setval(k, b)", ""),
        ("iso", "assertz(seen(a)), asserta(seen(b))", "asserta(seen(b)), assertz(seen(a))", ""),
        ("iso", "twice(G)", "G, G", "twice(G) :- call(G), call(G)."),
        ("iso", "write(f(X, X))", "format('~w', [f(X, X)])", ""),
        ("sicstus", "on_exception(oops, G, H)", "catch(G, oops, H)", ""),
        ("vip", "def_exception(a, (C, true))", "def_exception(a, C)", ""),
    ] {
        let ruling = rule(&law(left, right, program), &common::dialect(dialect), &Search::default());
        assert_eq!(ruling.verdict, Verdict::Holds, "{left}: {ruling:?}");
    }
}

#[test]
fn a_verdict_names_the_features_that_its_counterexample_needs() {
    let (iso, mut core) = (common::dialect("iso"), Search::default());
    core.features.clear();
    for (left, right, needs) in
        [("G ; fail", "G", Feature::Cleanup), ("assertz(seen(a))", "true", Feature::Database)]
    {
        let laws = law(left, right, "");
        assert_eq!(rule(&laws, &iso, &Search::default()).needs, Some(vec![needs]));
        assert_eq!(rule(&laws, &iso, &core).verdict, Verdict::Holds);
    }
    // A bad call is a smaller counterexample than the instance of this pattern.
    let laws =
        law("catch(G, error(_E, _C), (_E == instantiation_error -> true ; throw(error(_E, _C))))", "G", "");
    assert_eq!(rule(&laws, &iso, &Search::default()).needs, Some(Vec::new()));
}

#[test]
fn an_effect_that_no_context_can_show_leaves_the_verdict_unknown() {
    let (mut core, mut hurried) = (Search::default(), Search::default());
    core.features.retain(|&feature| feature == Feature::Core);
    (hurried.cases, hurried.limits.time) = (u64::MAX / 100, Some(std::time::Duration::from_secs(2)));
    for search in [Search::default(), core] {
        let ruling = rule(&law("write(user_error, a)", "true", ""), &common::dialect("iso"), &search);
        assert_eq!(ruling.verdict, Verdict::Unknown);
        assert!(ruling.reason.unwrap().contains("standard error"));
    }
    let ruling = rule(&law("write(user_error, a)", "true", ""), &common::dialect("iso"), &hurried);
    assert_eq!(ruling.verdict, Verdict::Unknown);
}

#[test]
fn sides_that_outlast_the_step_limit_leave_the_verdict_unknown() {
    let mut search = Search::default();
    search.cases = 600;
    let laws = law("between(1, 5000, _), fail ; write(a)", "between(1, 5000, _), fail ; write(b)", "");
    let ruling = rule(&laws, &common::dialect("iso"), &search);
    assert!(ruling.coverage.cases > 0, "some contexts never come to the sides");
    assert_eq!(ruling.reason.as_deref(), Some("the smallest instance reached a limit"));
}

#[test]
fn dialects_are_told_apart_by_state_that_no_goal_reads() {
    let [one, two] = [1, 2].map(|value| {
        let text = format!(
            "name = 'd{value}'\nextends = 'iso'\nprelude = 'note(K) :- nb_setval(K, {value}).'\n[vocabulary]\ngoals = ['note(own)']"
        );
        Dialect::from_toml("d.toml", &text).unwrap()
    });
    let mut search = Search::default();
    search.cases = 3000;
    assert_eq!(search.distinguish([&one, &two], false).unwrap().difference.unwrap().goal, "note(own)");
    search.limits.steps = Some(2);
    let agreement =
        search.distinguish([&one, &common::dialect("iso")], false).unwrap().agreement("They", false);
    assert!(agreement.contains("that could not be judged"), "{agreement}");
}

#[test]
fn a_dialect_file_names_forms_of_its_own() {
    let text = "name = 'counting'\nextends = 'iso'\nportable = { handle = 'counted/3', raise = 'throw/1' }\n\
        prelude = 'counted(G, P, H) :- flag(entries, N, N + 1), catch(G, P, H). entries(N) :- flag(entries, N, N).'\n";
    let laws = Laws::builtin().only(&["quiet-goal"]).unwrap();
    // Coroutines break this law in every dialect.
    let mut search = Search::default();
    search.features.retain(|&feature| feature != Feature::Coroutines);
    let verdict = |more: &str| {
        let dialect = Dialect::from_toml("d.toml", &format!("{text}{more}"))?;
        Ok::<_, catchpole::Diagnostic>(rule(&laws, &dialect, &search))
    };
    assert_eq!(verdict("").unwrap().verdict, Verdict::Holds);
    for form in ["entries(Variable)", "entries(X)", "entries(Count), write(Count)"] {
        let ruling = verdict(&format!("[vocabulary]\ngoals = ['{form}']")).unwrap();
        assert_eq!(ruling.needs, Some(vec![Feature::Native]), "{form}");
    }
    for (form, cause) in [("entries(", "syntax error"), ("true, 1", "expected a goal")] {
        let error = verdict(&format!("[vocabulary]\ngoals = ['{form}']")).unwrap_err().to_string();
        assert!(error.contains("d.toml:6:") && error.contains(cause), "{error}");
    }
}

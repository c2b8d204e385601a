//! Laws against opponents, and what law files of format 2 can say.

use catchpole::{Feature, Laws, Ruling, Search, Verdict};
use serde::Deserialize;

use crate::common::{self, Workspace};

/// `more` is further keys of the law. `G`, `H`, `K` and `L` are goals, and `X` is a variable.
pub fn file(left: &str, right: &str, more: &str) -> String {
    let variables = "G = 'goal'\nH = 'goal'\nK = 'goal'\nL = 'goal'\nX = 'variable'";
    format!(
        "format = 2\n[variables]\n{variables}\n[[law]]\nname = 'x'\nleft = {left:?}\nright = {right:?}\n{more}"
    )
}

pub fn rule(dialect: &str, file: &str, search: &Search) -> Ruling {
    let mut report =
        Laws::from_toml("law.toml", file).unwrap().test(&[common::dialect(dialect)], search).unwrap();
    report.laws.remove(0).verdicts.swap_remove(dialect).unwrap()
}

fn quick() -> Search {
    let mut search = Search::default();
    search.cases = 6000;
    search
}

#[test]
fn laws_that_break_only_deep_inside_or_on_a_rare_ball_are_refuted() {
    #[derive(Deserialize)]
    struct Case {
        dialect: String,
        left: String,
        right: String,
    }
    let cases: Vec<Case> = serde_json::from_str(include_str!("data/surviving-laws.json")).unwrap();
    for Case { dialect, left, right } in cases {
        let ruling = rule(&dialect, &file(&left, &right, ""), &Search::default());
        assert_eq!(ruling.verdict, Verdict::Fails, "{left}");
        let found = ruling.counterexample.unwrap();
        let [left, right] =
            [&found.left, &found.right].map(|goal| common::run(&dialect, &found.program, goal));
        assert!(
            !left.agrees_with(&right) && found.play.as_ref().is_some_and(|play| !play.is_empty()),
            "{found:?}"
        );
    }
}

#[test]
fn a_play_is_shown_as_a_dialogue_and_a_verdict_says_how_far_it_looked() {
    let workspace = Workspace::with(&[
        ("no.toml", &file("once(G)", "G", "")),
        ("yes.toml", &file("atom(a), G", "G", "")),
    ]);
    let report = |name| {
        workspace
            .catchpole(&[
                "laws",
                name,
                "-d",
                "iso",
                "--features",
                "core",
                "--cases",
                "3000",
                "--format",
                "json",
            ])
            .json()
    };
    let found = &report("no.toml")["laws"][0]["verdicts"]["iso"]["counterexample"];
    assert_eq!(
        found["play"],
        serde_json::json!([{"move": "each side calls G", "reply": "G exits, leaving a choice"}])
    );
    assert_eq!(
        (&found["left"], &found["parting"]),
        (&"once((true ; true))".into(), &"the left fails, and the right redoes G".into())
    );

    let law = &report("yes.toml")["laws"][0];
    let (ruling, length) =
        (&law["verdicts"]["iso"], law["verdicts"]["iso"]["plays"]["length"].as_u64().unwrap());
    assert!(length >= 4, "{ruling}");
    assert_eq!(ruling["claim"], format!("no counterexample in any play of up to {length} replies"));
    assert_eq!(law["opaque"], serde_json::json!(["G"]));
}

#[test]
fn each_condition_is_kept_and_allows_all_that_it_should() {
    let mut search = quick();
    search.features = vec![Feature::Core];
    for (conditions, holds, fails) in [
        ("determinism = 'semidet'", ["once(C)", "C"], ["C -> G ; H", "C, G"]),
        ("determinism = 'det'", ["C -> G ; H", "C, G"], ["C", "true"]),
        ("determinism = 'multi'", ["C *-> G ; H", "C, G"], ["once(C)", "C"]),
        ("determinism = 'failure'", ["C, G ; H", "C ; H"], ["C", "fail"]),
        ("raises = false", ["handle(C, _, H)", "C"], ["C, C", "C"]),
        ("never_raises = ['f(_)']", ["handle(C, f(a), H)", "C"], ["handle(C, g(a), H)", "C"]),
        ("binds = false, determinism = 'semidet'", [r"\+ \+ C", "C"], ["C, C", "C"]),
        ("effects = false, binds = false, determinism = 'semidet'", ["C, C", "C"], ["C, X = a", "X = a, C"]),
        ("effects = false, determinism = 'semidet'", ["C, true", "C"], ["C, C", "C"]),
        ("cut = 'transparent'", ["true, C ; G", "C ; G"], ["call(C) ; G", "C ; G"]),
    ] {
        for ([left, right], verdict) in [(holds, Verdict::Holds), (fails, Verdict::Fails)] {
            let ruling =
                rule("iso", &file(left, right, &format!("variables.C = {{ {conditions} }}")), &search);
            assert_eq!(ruling.verdict, verdict, "{conditions}: {left}: {ruling:?}");
        }
    }
}

#[test]
fn the_rewrites_are_as_their_file_expects() {
    let arguments = [
        "laws",
        "--set",
        "rewrites",
        "-d",
        "iso,ciao",
        "--cases",
        "8000",
        "--check",
        "--equations",
        "--format",
        "latex",
    ];
    let finished = Workspace::with(&[]).catchpole(&arguments);
    assert_eq!(finished.code, 0, "{}", finished.stdout);
    assert!(finished.stdout.contains(r"once(Test)\\ = Test"), "{}", finished.stdout);
}

#[test]
fn only_a_surprise_fails_the_check() {
    for (left, expect, code) in [
        ("once(G)", "'fails'", 0),
        ("once(G)", "'holds'", 1),
        ("call(G)", "'fails'", 1),
        ("once(G)", "{ vip = 'holds' }", 0),
        ("mark(m), G", "'holds'", 1),
    ] {
        let workspace = Workspace::with(&[("l.toml", &file(left, "G", &format!("expect = {expect}")))]);
        assert_eq!(
            workspace.catchpole(&["laws", "l.toml", "-d", "iso", "--cases", "900", "--check"]).code,
            code,
            "{left} {expect}"
        );
    }
}

#[test]
fn a_law_has_its_own_program_features_and_borrowed_constructs() {
    let own =
        file("twice(G) ; fail", "G, G", "program = 'twice(G) :- call(G), call(G).'\nfeatures = ['core']");
    let ruling = rule("iso", &own, &quick());
    assert_eq!((ruling.verdict, ruling.features), (Verdict::Holds, vec![Feature::Core]));

    let borrowing = file(
        "iso_catch((raise(a), G), a, true)",
        "handle((raise(a), G), a, true)",
        "borrow.iso_catch = 'iso:catch/3'",
    );
    let found = rule("ciao", &borrowing, &quick()).counterexample.unwrap();
    assert!(found.replay[0].contains("--borrow 'iso_catch=iso:catch/3'"), "{found:?}");
    let goal = "iso_catch(throw(a), X, true)";
    assert_eq!(
        Workspace::with(&[])
            .catchpole(&["run", "-g", goal, "-d", "ciao", "--borrow", "iso_catch=iso:catch/3"])
            .stdout,
        "X = a\n"
    );
}

#[test]
fn a_law_that_says_nothing_is_vacuous() {
    for (law, cause) in [
        (file("X == f(X, a), G", "X == f(X, a), H", ""), "no instance reached G or H"),
        (file("raise(B)", "true", "variables.B = 'atom'\nwhen = 'number(B)'"), "no instance met its `when`"),
    ] {
        let ruling = rule("iso", &law, &quick());
        assert!(
            ruling.to_string() == "unknown (vacuous)" && ruling.reason.as_ref().unwrap().ends_with(cause),
            "{ruling:?}"
        );
    }
    let ruling = rule("iso", &file("fail, G", "fail", ""), &quick());
    assert_eq!((ruling.verdict, ruling.unreached), (Verdict::Holds, vec!["G".to_owned()]));
}

#[test]
fn a_side_that_only_needs_more_steps_does_not_loop() {
    let mut search = quick();
    search.cases = 300;
    let verdict = |left| rule("iso", &file(left, "true", ""), &search).verdict;
    assert!(
        ![Verdict::Loops, Verdict::Fails]
            .contains(&verdict("forall(between(1, 3000, _), atom_length(a, _))"))
    );
    assert_eq!(verdict("repeat, fail"), Verdict::Loops);
}

#[test]
fn the_feature_that_a_counterexample_needs_does_not_depend_on_the_effort() {
    let laws = Laws::builtin().only(&["reraise-is-identity"]).unwrap();
    for cases in [6000, 60_000] {
        let mut search = Search::default();
        search.cases = cases;
        let report = laws.test(&[common::dialect("swi-intercept")], &search).unwrap();
        assert_eq!(report.laws[0].verdicts[0].needs, Some(vec![Feature::Caller]), "{cases}");
    }
}

#[test]
fn an_encoding_is_tested_on_the_portable_pair_alone() {
    let distinguish = |body: &str| {
        let text = format!(
            "name = 'encoded'\nextends = 'iso'\nportable = {{ handle = 'try/3', raise = 'throw/1' }}\n\
             prelude = 'try(G, P, H) :- {body}.'"
        );
        let arguments =
            ["distinguish", "iso", "d.toml", "--portable", "--cases", "20000", "--format", "json"];
        Workspace::with(&[("d.toml", &text)]).catchpole(&arguments).json()
    };
    let right = distinguish("catch(G, P, H)");
    assert_eq!(
        (&right["found"], &right["features"]),
        (&false.into(), &serde_json::json!(["core"])),
        "{right}"
    );
    assert!(right["plays"]["length"].as_u64() >= Some(1), "{right}");
    assert_eq!(distinguish("catch(G, P, once(H))")["found"], true);
}

#[test]
fn laws_are_played_on_real_systems() {
    for system in ["swipl", "gprolog"].into_iter().filter(|system| common::installed(system)) {
        let laws = "skips-the-rest,resumes,reraise-is-identity";
        let arguments = [
            "laws",
            "-d",
            "iso",
            "--real",
            system,
            "--law",
            laws,
            "--features",
            "core",
            "--cases",
            "16000",
            "--format",
            "json",
        ];
        let report = Workspace::with(&[]).catchpole(&arguments).json();
        let verdicts =
            [0, 1, 2].map(|law| report["laws"][law]["verdicts"][system]["verdict"].as_str().unwrap());
        assert_eq!(
            verdicts,
            ["holds", "fails", if system == "swipl" { "fails" } else { "holds" }],
            "{report}"
        );
    }
}

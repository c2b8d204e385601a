//! `discover`, and `distinguish --all`.

use catchpole::{Discovery, Feature, Laws, Search, Verdict};

use crate::common::{self, Workspace};

fn search(cases: u64, seed: u64) -> Search {
    let mut search = Search::default();
    (search.cases, search.seed) = (cases, seed);
    search
}

fn equations(found: &Discovery) -> Vec<String> {
    found.laws.iter().map(|law| format!("{} = {}", law.left, law.right)).collect()
}

#[test]
fn iso_has_the_laws_of_a_textbook() {
    let found = Search::default().discover(&common::dialect("iso"), Discovery::DEFAULT_SIZE).unwrap();
    let laws = equations(&found);
    assert!((8..=40).contains(&laws.len()), "{laws:#?}");
    for law in [
        "raise(B), G = raise(B)",
        "raise(B) ; G = raise(B)",
        "\\+ raise(B) = raise(B)",
        "handle(C, P, G) = C",
        "handle(raise(a), a, G) = G",
        "handle(raise(a), b, G) = raise(a)",
        "handle(G, a, raise(a)) = G",
        "handle(handle(G, a, H), a, K) = handle(G, a, handle(H, a, K))",
        "handle(handle(G, a, C), b, D) = handle(handle(G, b, D), a, C)",
        "(G, H) ; (K, H) = (G ; K), H",
    ] {
        assert!(laws.iter().any(|found| found == law), "{law} is not in {laws:#?}");
    }
    assert!(found.laws.iter().all(|law| law.ruling.proof.is_some()), "{laws:#?}");
    // These follow from those, or say nothing about exceptions.
    for law in ["handle(true, P, G) = true", "handle((raise(a), G), a, H) = H", "true, G = G"] {
        assert!(laws.iter().all(|found| found != law), "{law}");
    }
}

#[test]
fn the_small_laws_of_each_mechanism_hold_in_a_longer_search_from_another_seed() {
    for dialect in ["iso", "swi", "tuprolog", "ciao", "swi-intercept", "eclipse"].map(common::dialect) {
        let found = search(3000, 0).discover(&dialect, 3).unwrap();
        let laws = Laws::from_toml("found.toml", &found.to_toml()).unwrap();
        for law in laws.test(std::slice::from_ref(&dialect), &search(12_000, 1)).unwrap().laws {
            assert_eq!(
                law.verdicts[0].verdict,
                Verdict::Holds,
                "{} = {} in {}",
                law.left,
                law.right,
                dialect.name()
            );
        }
    }
}

#[test]
fn without_coroutines_a_quiet_goal_needs_no_handler() {
    let mut search = search(3000, 0);
    search.features = vec![Feature::Core];
    assert!(
        equations(&search.discover(&common::dialect("iso"), 3).unwrap())
            .contains(&"handle(Q, P, G) = Q".to_owned())
    );
}

#[test]
fn each_law_against_another_dialect_has_a_counterexample_there_and_the_file_is_a_law_file() {
    let (workspace, common) =
        (Workspace::with(&[]), ["discover", "--against", "swi", "--size", "3", "--cases", "8000"]);
    let found = workspace.catchpole(&[&common[..], &["--format", "json"]].concat()).json();
    let laws = found["laws"].as_array().unwrap();
    assert!(laws.iter().any(|law| law["left"] == "handle(G, a, raise(a))"), "{laws:?}");
    for law in laws {
        let [left, right] = ["left", "right"].map(|side| {
            let text = |field: &str| law["counterexample"][field].as_str().unwrap();
            common::run("swi", text("program"), text(side))
        });
        assert!(!left.agrees_with(&right));
    }
    assert_eq!(workspace.catchpole(&[&common[..], &["-o", "found.toml"]].concat()).code, 0);
    let check = |dialect| {
        workspace.catchpole(&["laws", "found.toml", "-d", dialect, "--check", "--cases", "8000"]).code
    };
    assert_eq!(["iso", "swi"].map(check), [0, 1]);
}

#[test]
fn it_says_when_it_was_cut_short_and_refuses_what_it_cannot_do() {
    let workspace = Workspace::with(&[("bare.toml", "name = 'bare'")]);
    let stopped =
        workspace.catchpole(&["discover", "--size", "7", "--timeout", "0.2", "--format", "json"]).json();
    assert!(stopped["interrupted"] == true && stopped["size"].as_u64() < Some(7));
    for arguments in [
        &["discover", "--size", "8"][..],
        &["discover", "-d", "bare.toml"],
        &["distinguish", "--all", "-d", "iso"],
    ] {
        assert_eq!(workspace.catchpole(arguments).code, 2, "{arguments:?}");
    }
}

#[test]
fn each_pair_has_a_witness_or_says_how_far_it_looked() {
    let arguments = ["distinguish", "--all", "-d", "iso,jtrolog,swi,ciao", "--cases", "5000"];
    let workspace = Workspace::with(&[]);
    let report = workspace.catchpole(&[&arguments[..], &["--format", "json"]].concat()).json();
    let pairs = report["pairs"].as_array().unwrap();
    assert_eq!(
        Vec::from_iter(pairs.iter().map(|pair| pair["found"] == true)),
        [false, true, true, true, true, true]
    );
    for pair in &pairs[1..] {
        let [left, right] = [0, 1].map(|side| {
            let text = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
            common::run(&text(&pair["between"][side]), &text(&pair["program"]), &text(&pair["goal"]))
        });
        assert!(!left.agrees_with(&right));
    }
    assert!(workspace.catchpole(&arguments).stdout.contains("iso and jtrolog "));
}

#[test]
fn each_size_looks_at_more_sides_than_the_last() {
    let mut search = search(300, 0);
    search.features = vec![Feature::Core];
    let sides = [1, 2, 3, 4].map(|size| search.discover(&common::dialect("iso"), size).unwrap().sides);
    assert!(sides.is_sorted_by(|smaller, larger| smaller < larger), "{sides:?}");
}

#[test]
fn the_same_rules_prove_that_there_is_no_difference_of_control() {
    let urgent =
        catchpole::Dialect::from_toml("own.toml", "name = 'own'\nextends = 'iso'\nurgency = ['rare']")
            .unwrap();
    for (other, is_proved) in
        [(common::dialect("sicstus"), true), (urgent, false), (common::dialect("swi"), false)]
    {
        let distinction = search(200, 0).distinguish([&common::dialect("iso"), &other], false).unwrap();
        assert_eq!(distinction.same_rules, is_proved, "{other:?}");
        assert_eq!(distinction.agreement("they", false).contains("proved"), is_proved);
    }
}

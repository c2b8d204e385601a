//! Proofs: what is proved, what is not, and what the checker refuses.

mod commands;
mod generated;
mod soundness;

use catchpole::{Decision, Dialect, Feature, Laws, Search};

/// The goal variables that tests may use.
const VARIABLES: &str = r#"
    G = "goal"
    H = "goal"
    K = "goal"
    Q = "quiet"
    C = "ground"
    X = "variable"
    S = { determinism = "semidet" }
    D = { determinism = "det" }
    M = { determinism = "multi" }
    N = { raises = false }
    O = { never_raises = ["a"] }
    F = { determinism = "failure" }
    W = { raises = false, binds = false }
    T = { cut = "transparent" }
    P = { determinism = "semidet", raises = false, effects = false, binds = false }
"#;

fn file(left: &str, right: &str, more: &str) -> String {
    format!(
        "format = 2\n[variables]{VARIABLES}[[law]]\nname = 'x'\nleft = {left:?}\nright = {right:?}\n{more}"
    )
}

fn law(left: &str, right: &str) -> Laws {
    Laws::from_toml("law.toml", &file(left, right, "")).unwrap()
}

fn with(features: &[Feature]) -> Search {
    let mut search = Search::default();
    search.features = features.to_vec();
    search
}

fn decide(laws: &Laws, dialect: &Dialect, search: &Search) -> Decision {
    laws.decide(dialect, search).unwrap().remove(0)
}

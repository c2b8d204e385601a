//! `laws --proof`, `--verify` and `--conditions`.

use serde_json::{Value, json};

use super::file;
use crate::common::{self, Finished, Workspace};

fn laws(workspace: &Workspace, arguments: &str) -> Finished {
    workspace.catchpole(&Vec::from_iter(["laws", "--cases", "300"].into_iter().chain(arguments.split(' '))))
}

fn verify(workspace: &Workspace, proof: &Value) -> Finished {
    workspace.write("proof.json", proof.to_string().as_bytes());
    laws(workspace, "--verify proof.json")
}

#[test]
fn a_proved_law_holds_and_has_its_proof() {
    let report = laws(
        &Workspace::with(&[]),
        "--law associates -d iso,vip,prolog-1 --features cleanup,continuations --format json",
    )
    .json();
    let verdicts = &report["laws"][0]["verdicts"];
    assert_eq!(
        (&verdicts["iso"]["verdict"], &verdicts["iso"]["proof"]["features"]),
        (&json!("holds"), &json!(["core", "cleanup"]))
    );
    assert!(
        verdicts["iso"]["claim"]
            .as_str()
            .unwrap()
            .starts_with("proved for core, cleanup; with continuations too, no")
    );
    assert!(verdicts["vip"]["verdict"] == "fails" && verdicts["vip"]["proof"].is_null());
}

#[test]
fn a_saved_proof_verifies_wherever_its_law_and_dialect_came_from() {
    let large =
        |first: &str| (0..8).fold(first.to_owned(), |inner, _| format!("(G, handle({inner}, a, H) ; K)"));
    let more = "when = 'V \\== b'\nborrow = { own = 'swi:catch/3' }\nprogram = 'p(A) :- A.'\nvariables = { V = ['b', \"'a b'\", '1.5'] }";
    let texts = [
        file(&large("once(S)"), &large("S"), ""),
        file("own(p(N), V, C)", "N", more),
        include_str!("../../examples/trap.toml").to_owned(),
    ];
    let workspace =
        Workspace::with(&[("large.toml", &texts[0]), ("all.toml", &texts[1]), ("trap.toml", &texts[2])]);
    let proofs =
        ["--proof associates", "--proof resumes -d trap.toml", "large.toml --proof x", "all.toml --proof x"]
            .map(|arguments| laws(&workspace, &format!("{arguments} --format json")).json());
    for proof in proofs {
        let finished = verify(&Workspace::with(&[]), &proof);
        assert_eq!((finished.code, finished.stderr.as_str()), (0, ""), "{}", proof["law"]);
    }
    let refused = laws(&workspace, "--proof resumes");
    assert!(
        refused.code == 1 && refused.stdout.is_empty() && refused.stderr.contains("it fails"),
        "{}",
        refused.stderr
    );
}

#[test]
fn each_fault_that_is_planted_in_a_saved_proof_is_caught() {
    let workspace = Workspace::with(&[]);
    let proof = laws(&workspace, "--proof reraise-is-identity --features cleanup --format json").json();
    let replaced =
        |from: &str, to: &str| serde_json::from_str::<Value>(&proof.to_string().replace(from, to)).unwrap();
    let changed = |change: &dyn Fn(&mut Value)| {
        let mut proof = proof.clone();
        change(&mut proof);
        proof
    };
    let drop_last = |proof: &mut Value| {
        ["states", "pairs"].into_iter().for_each(|key| drop(proof[key].as_array_mut().unwrap().pop()))
    };
    let terms = proof["terms"].as_array().unwrap();
    let number = |sort: &str, rank: usize| {
        terms.iter().filter(|own| own[sort].as_u64() > Some(3)).nth(rank).unwrap().to_string()
    };
    for (faulty, cause) in [
        (changed(&|own| own["dialect"] = json!("swi")), "state"),
        (replaced("raise(a))", "raise(b))"), "state"),
        (changed(&drop_last), "not listed"),
        (changed(&|own| drop(own["pairs"][1].as_array_mut().unwrap().pop())), "not listed"),
        (changed(&|own| own["features"] = json!(["core", "cleanup", "native"])), "not listed"),
        (changed(&|own| own["features"] = json!(["core", "cleanup", "continuations"])), "feature"),
        (changed(&|own| own["right"] = json!("fail")), "shows"),
        (changed(&|own| own["states"][1]["next"][0]["to"] = json!(1)), "shows"),
        (changed(&|own| own["pairs"] = json!([])), "no start"),
        (changed(&|own| own["terms"][0] = json!({"item": ["x", [0]]})), "malformed"),
        // As a canonical form would have it that took two names for one.
        (replaced(&number("unknown", 1), &number("unknown", 2)), "state"),
        (replaced(&number("stamp", 0), &number("stamp", 1)), "state"),
    ] {
        let finished = verify(&workspace, &faulty);
        assert!(finished.code == 1 && finished.stderr.contains(cause), "{cause}: {}", finished.stderr);
    }
    assert_eq!(verify(&workspace, &changed(&|own| own["format"] = json!(2))).code, 2);
}

#[test]
fn no_change_to_a_term_of_a_saved_proof_passes_or_panics() {
    let proof = laws(&Workspace::with(&[]), "--proof handles --features cleanup --format json").json();
    let count = proof["terms"].as_array().unwrap().len();
    for (place, other) in (1..count).flat_map(|place| [(place, place - 1), (place, place / 2)]) {
        let mut faulty = proof.clone();
        faulty["terms"][place] = proof["terms"][other].clone();
        assert!(
            catchpole::Proof::verify("proof.json", &faulty.to_string(), &Default::default()).is_err(),
            "{place}"
        );
    }
}

#[test]
fn a_proof_is_drawn_with_its_text_as_text() {
    let workspace =
        Workspace::with(&[("law.toml", &file("write('<&\"}'), G", "call(write('<&\"}')), G", ""))]);
    let drawn = |format: &str| {
        laws(&workspace, &format!("law.toml --proof x --features core --format {format}")).stdout
    };
    let svg = drawn("svg");
    assert!(
        roxmltree::Document::parse(&svg)
            .unwrap()
            .descendants()
            .any(|own| own.text().is_some_and(|text| text.contains("<&\"}")))
    );
    if common::installed("dot") {
        assert_eq!(
            common::feed(std::process::Command::new("dot").arg("-Tsvg"), drawn("dot").as_bytes()).code,
            0
        );
    }
    if common::installed("pdflatex") {
        workspace.write("proof.tex", drawn("tikz").as_bytes());
        let mut command = std::process::Command::new("pdflatex");
        assert_eq!(
            common::feed(command.args(["-halt-on-error", "proof"]).current_dir(workspace.0.path()), b"").code,
            0
        );
    }
}

#[test]
fn conditions_turn_a_false_law_into_theorems() {
    for (left, right, conditions) in [
        ("once(G)", "G", json!([{"G": {"determinism": "semidet"}}])),
        ("handle(G, a, fail)", "G", json!([{"G": {"never_raises": ["a"]}}])),
        ("call(T)", "T", json!([{"T": {"cut": "opaque"}}])),
        ("G ; fail", "G -> true ; fail", json!([{"G": {"determinism": "failure"}}])),
        ("write(a), G", "write(b), G", json!([])),
    ] {
        let workspace = Workspace::with(&[("law.toml", &file(left, right, ""))]);
        let report = laws(&workspace, "law.toml -d iso --conditions --format json").json();
        assert_eq!(report["laws"][0]["verdicts"]["iso"]["conditions"], conditions, "{left}");
    }
}

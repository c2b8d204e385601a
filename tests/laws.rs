//! Laws, and the search for programs that tell dialects apart.

use std::process::Command;

use catchpole::{Dialect, Feature, Laws, Search, Verdict};
use serde_json::Value;

use crate::common::mutants::Mutant;
use crate::common::{self, Workspace};

const DIALECTS: [&str; 7] = ["iso", "swi", "tuprolog", "ciao", "ciao-classic", "ciao-1.25", "vip"];

/// `y` holds, `n` fails, `l` loops, and `-` cannot be asked.
const TABLE: [(&str, &str); 18] = [
    ("quiet-goal", "yyyyyyn"),
    ("handles", "yyyyyyn"),
    ("handler-shares-variables", "yyynnnn"),
    ("mismatch-propagates", "yyynnnn"),
    ("skips-the-rest", "yyynnnn"),
    ("resumes", "nnnyyyn"),
    ("drops-inner-choices", "yyyynnn"),
    ("undoes-bindings", "yynnnnn"),
    ("innermost-wins", "yyyyyyy"),
    ("reraise-is-identity", "ynyyyyl"),
    ("distributes-over-or", "nnnnyyn"),
    ("distributes-over-and", "nnnnyyn"),
    ("disjoint-handlers-commute", "yyyyyyy"),
    ("associates", "yyynnnn"),
    ("unused-mark", "------y"),
    ("resume-fail-commits", "------y"),
    ("action-replaces-raise", "------y"),
    ("revoke-undoes-define", "------y"),
];

fn search(cases: u64, seed: u64) -> Search {
    let mut search = Search::default();
    (search.cases, search.seed) = (cases, seed);
    search
}

fn letter(verdict: Verdict) -> char {
    match verdict {
        Verdict::Holds => 'y',
        Verdict::Fails => 'n',
        Verdict::Loops => 'l',
        _ => '-',
    }
}

/// Runs a line that the command printed, through a shell.
fn shell(workspace: &Workspace, line: &str) -> common::Finished {
    let folder = std::path::Path::new(env!("CARGO_BIN_EXE_catchpole")).parent().unwrap();
    let path = std::env::var_os("PATH").unwrap_or_default();
    let path =
        std::env::join_paths([folder.to_owned()].into_iter().chain(std::env::split_paths(&path))).unwrap();
    common::feed(Command::new("sh").args(["-c", line]).env("PATH", path).current_dir(workspace.0.path()), b"")
}

#[test]
fn the_table_of_laws_in_the_core() {
    let mut search = Search::default();
    search.features = vec![Feature::Core];
    let report = Laws::builtin().test(&DIALECTS.map(common::dialect), &search).unwrap();
    let rows =
        report.laws.iter().map(|law| law.verdicts.values().map(|ruling| letter(ruling.verdict)).collect());
    let rows: Vec<(&str, String)> = report.laws.iter().map(|law| law.name.as_str()).zip(rows).collect();
    assert_eq!(rows, TABLE.map(|(name, row)| (name, row.to_owned())));
    assert!(report.warnings.is_empty());

    for (dialect, ruling) in report.laws.iter().flat_map(|law| &law.verdicts) {
        if let Some(found) = &ruling.counterexample {
            let [left, right] = [&found.left, &found.right].map(|goal| {
                let experiment =
                    common::experiment(&found.program, goal).with_limits(Search::default().limits);
                experiment.run(&common::dialect(dialect), catchpole::Overlay::new()).unwrap()
            });
            assert!(!left.agrees_with(&right) && left.agrees_with(&found.left_outcome), "{found:?}");
            assert_eq!(ruling.needs, Some(Vec::new()));
            assert!(found.left.len() < 80 && found.program.is_empty(), "{found:?}");
        } else if ruling.verdict == Verdict::Holds {
            let (seen, share) = (ruling.coverage, if ruling.proof.is_some() { 4 } else { 1 });
            assert!(
                ruling.plays.complete || ruling.plays.length >= 3 - ruling.proof.iter().len(),
                "{ruling:?}"
            );
            assert!(
                ruling.size >= Some(1) && ruling.random * share > 1000 && ruling.features == [Feature::Core],
                "{ruling:?}"
            );
            assert!(
                seen.cases * share > 2000 && seen.raised.min(seen.handled).min(seen.backtracked) * share > 50,
                "{seen:?}"
            );
        }
    }
}

#[test]
fn the_subtle_counterexample_is_found_from_any_seed() {
    let laws = Laws::builtin().only(&["reraise-is-identity"]).unwrap();
    for seed in [1, 2, u64::MAX] {
        let report = laws.test(&[common::dialect("swi")], &search(Search::default().cases, seed)).unwrap();
        let found = report.laws[0].verdicts["swi"].counterexample.as_ref().unwrap();
        assert_eq!(found.right, "handle((X = b, raise(a)), X, true)");
    }
}

#[test]
fn mutants_are_exposed() {
    let mut survivors = Vec::new();
    // Most are the same change to another dialect. A longer search, and the benchmark `power`, take them all.
    let is_taken = |(index, mutant): &(usize, Mutant)| {
        index % 10 == 0 || mutant.dialect.rules().is_err() || common::generate::is_thorough()
    };
    for (_, mutant) in common::mutants::all().into_iter().enumerate().filter(is_taken) {
        let distinction =
            search(300_000, 0).distinguish([&mutant.original, &mutant.dialect], mutant.is_in_terms).unwrap();
        let Some(found) = distinction.difference else {
            survivors.push(mutant.name);
            continue;
        };
        assert!(!found.outcomes[0].agrees_with(&found.outcomes[1]) && found.goal.len() < 120, "{found:?}");
        assert_eq!(found.divergences.len(), 1);
    }
    assert!(survivors.is_empty(), "these survive: {survivors:?}");
}

#[test]
fn a_policy_without_a_fault_is_not_taken_for_a_mutant() {
    for (shipped, rebuilt) in common::mutants::sound() {
        let distinction = search(20_000, 0).distinguish([&shipped, &rebuilt], false).unwrap();
        assert!(distinction.difference.is_none(), "{distinction:?}");
    }
}

#[test]
fn error_terms_count_only_when_asked_for() {
    let workspace = Workspace::with(&[]);
    let alike =
        workspace.catchpole(&["distinguish", "iso", "sicstus", "--cases", "4000", "--format", "json"]);
    assert_eq!(
        (alike.code, &alike.json()["found"], &alike.json()["cases"]),
        (1, &false.into(), &4000.into())
    );
    let unlike = workspace.catchpole(&["distinguish", "iso", "sicstus", "--errors", "--format", "json"]);
    assert_eq!((unlike.code, &unlike.json()["goal"]), (0, &"atom_length(_, _)".into()));
    assert!(shell(&workspace, unlike.json()["replay"].as_str().unwrap()).stdout.contains("2 groups"));
}

#[test]
fn the_number_of_cores_changes_no_result() {
    let run = |threads, seed| {
        let laws = "--law quiet-goal --law resumes --law innermost-wins --law distributes-over-or --law resume-fail-commits";
        let command = format!("laws {laws} -d ciao,vip --cases 1600 --format json --seed {seed}");
        let arguments = Vec::from_iter(command.split(' '));
        common::feed(Workspace::with(&[]).command(&arguments).env("RAYON_NUM_THREADS", threads), b"").json()["laws"].take()
    };
    let alone = run("1", "7");
    assert_eq!(alone, run("5", "7"));
    assert_ne!(alone, run("1", "8"));
}

const OWN: &str = r#"
program = """
twice(G) :- call(G), call(G).
p('it''s').
"""
[variables]
G = "quiet"
Item = "variable"
T = ["a", "f(Item)"]

[[law]]
name = "twice_<&$"
left = "twice(G), Item = T"
right = "G, Item = T"
"#;

#[test]
fn a_law_of_ones_own_replays_and_draws() {
    let workspace =
        Workspace::with(&[("own.toml", OWN), ("my dialect.toml", "name = 'mine'\nextends = 'ciao'")]);
    let finished =
        workspace.catchpole(&["laws", "own.toml", "-d", "my dialect.toml", "--check", "--format", "json"]);
    assert_eq!((finished.code, finished.stderr.as_str()), (1, ""));
    let found = &finished.json()["laws"][0]["verdicts"]["mine"]["counterexample"];
    assert_eq!(found["left"], "twice(write(u)), Item = a");
    let line = |field: &str, side: usize| shell(&workspace, found[field][side].as_str().unwrap());
    assert_eq!([line("replay", 0).stdout, line("replay", 1).stdout], ["uu\nItem = a\n", "u\nItem = a\n"]);
    assert_eq!(line("draw", 0).code, 0);
    assert!(workspace.read("left.svg").unwrap().contains("twice(write(u))"));
    assert!(
        workspace
            .catchpole(&["laws", "own.toml", "--format", "latex"])
            .stdout
            .contains(r"twice\_\textless{}\&\$")
    );
}

#[test]
fn generated_clauses_and_random_cases_are_shrunk() {
    // Only a goal that writes six times breaks this, and the listing does not get that far.
    let law = "[[law]]\nname = 'short'\nvariables.C = 'ground'\nright = 'true'\n\
        left = 'with_output_to(atom(_A), forall(C, true)), atom_length(_A, _N), _N < 6'";
    let report = Laws::from_toml("short.toml", law)
        .unwrap()
        .test(&[common::dialect("iso")], &search(4000, 3))
        .unwrap();
    let found = report.laws[0].verdicts["iso"].counterexample.as_ref().unwrap();
    assert!(found.left.matches("write").count() <= 6 && !found.left.contains("handle"), "{}", found.left);
}

#[test]
fn a_mistake_in_a_law_file_names_its_line_and_cause() {
    let law = |rest: &str| format!("[[law]]\nname = 'x'\nright = 'true'\n{rest}");
    for (text, place, cause) in [
        (law("left = 'G'"), "4:9", "nothing says what G ranges over"),
        (law("left = 'a, , b'"), "4:12", "syntax error"),
        (law("left = '1'"), "4:8", "must be a goal"),
        (law("left = 'G'\nvariables.G = 'gaol'"), "5:15", "did you mean goal?"),
        (law("left = 'G'\nvariables.G = []"), "5:15", "at least one term"),
        (law("left = 'G'\nvariables = { G = ['H'], H = 'goal' }"), "5:21", "a list cannot use it"),
        (law("lefft = 'true'"), "4:1", "unknown field `lefft`"),
        (law("left = 'true'\n") + &law("left = 'true'"), "6:8", "a name of its own"),
        (format!("program = 'p :- .'\n{}", law("left = 'p'")), "1:1", "syntax error"),
        ("format = 3\nfuture = 1".to_owned(), "1:10", "format 1 or 2, not 3"),
        (law("left = 'true'\nexpect = 'holds'"), "5:10", "`expect` needs format 2"),
        (
            format!("format = 2\n{}", law("left = 'G'\nvariables.G = { raise = false }")),
            "6:17",
            "unknown field `raise`",
        ),
        (
            format!("format = 2\n{}", law("left = 'G'\nvariables.G = 'goal'\nwhen = 'var(G)'")),
            "7:8",
            "cannot test G",
        ),
        (
            format!("format = 2\n{}", law("left = 'true'\nborrow.c = 'iso:try/3'")),
            "6:12",
            "no scoped construct try/3",
        ),
        (String::new(), "1:1", "has no law"),
    ] {
        let finished = Workspace::with(&[("l.toml", &text)]).catchpole(&["laws", "l.toml"]);
        assert_eq!(finished.code, 2, "{text}");
        assert!(
            finished.stderr.contains(&format!("l.toml:{place}")) && finished.stderr.contains(cause),
            "{}",
            finished.stderr
        );
    }
    let misspelt =
        Workspace::with(&[("l.toml", &law("left = 'hanlde(true, _, true)'"))]).catchpole(&["laws", "l.toml"]);
    assert!(
        misspelt.stderr.contains("l.toml:4:9") && misspelt.stderr.contains("did you mean handle/3?"),
        "{}",
        misspelt.stderr
    );
}

#[test]
fn the_table_states_its_reach_and_fits_the_screen() {
    let arguments =
        ["laws", "-d", "all", "--cases", "3000", "--law", "innermost-wins,handler-shares-variables"];
    let printed = Workspace::with(&[]).catchpole(&arguments).stdout;
    let (table, notes) = printed
        .split_once("Features: core, native, errors, cleanup, database, coroutines, continuations, caller.")
        .unwrap();
    assert!(table.lines().all(|line| line.len() <= 100), "{table}");
    assert!(["fails (native)", "holds to ", "proved"].iter().all(|cell| table.contains(cell)), "{table}");
    assert!(
        Dialect::shipped().iter().all(|dialect| table.split_whitespace().any(|word| word == dialect.name()))
    );
    assert!(
        notes.contains("no counterexample in any play of up to N replies")
            && notes.contains("from the seed 0")
    );

    let refused = Workspace::with(&[]).catchpole(&["laws", "--features", "core,threads"]);
    assert!(refused.code == 2 && refused.stderr.contains("'threads'"), "{}", refused.stderr);
}

#[test]
fn coroutines_break_the_laws_that_take_a_binding_for_quiet() {
    let laws = Laws::builtin().only(&["quiet-goal", "undoes-bindings"]).unwrap();
    for law in laws.test(&[common::dialect("iso")], &Search::default()).unwrap().laws {
        let ruling = &law.verdicts["iso"];
        assert_eq!(ruling.needs, Some(vec![Feature::Coroutines]), "{}", law.name);
        assert!(ruling.counterexample.as_ref().unwrap().left.contains("freeze("), "{ruling:?}");
    }
}

#[test]
fn the_laws_of_control() {
    let report =
        Laws::shipped("control").unwrap().test(&[common::dialect("iso")], &Search::default()).unwrap();
    let broken = report.laws.iter().filter(|law| law.verdicts["iso"].verdict != Verdict::Holds);
    let broken =
        Vec::from_iter(broken.map(|law| (law.name.as_str(), law.verdicts["iso"].needs.as_deref().unwrap())));
    // A shift parts a cut from its choices, and cannot leave a setup or a `findall/3`.
    let (by_shifts, broken): (Vec<_>, Vec<_>) =
        broken.into_iter().partition(|(_, needs)| *needs == [Feature::Continuations]);
    assert_eq!(
        Vec::from_iter(by_shifts.iter().map(|&(name, _)| name)),
        ["once-is-cut", "if-then-else-is-cut", "not-is-cut-fail", "findall-is-a-loop", "setup-runs-once"]
    );
    let core: &[Feature] = &[];
    assert_eq!(
        broken,
        [
            ("or-unit", &[Feature::Cleanup][..]),
            ("fail-absorbs-after", core),
            ("and-then-or", core),
            ("double-negation", core),
            ("cleanup-follows-failure", &[Feature::Coroutines])
        ]
    );
}

#[test]
fn a_search_that_is_cut_short_says_what_it_knows() {
    let arguments =
        ["laws", "--law", "handles", "--cases", "1000000000", "--timeout", "0", "--format", "json"];
    let report = Workspace::with(&[]).catchpole(&arguments).json();
    assert_eq!(
        (&report["interrupted"], &report["laws"][0]["verdicts"]["iso"]["verdict"]),
        (&Value::Bool(true), &"unknown".into())
    );
}

#[test]
fn a_search_obeys_its_limits_while_it_reads_and_loads_a_program() {
    let numbers = Vec::from_iter((0..100_000).map(|number| number.to_string())).join(",");
    for program in [format!("big([{numbers}])."), "big(1). :- repeat, atom_length(a, _), fail.".to_owned()] {
        let file = format!("program = '{program}'\n[[law]]\nname = 'l'\nleft = 'big(_)'\nright = 'true'");
        let mut search = catchpole::Search::default();
        search.limits.interrupt = Some(std::sync::Arc::new(true.into()));
        let laws = catchpole::Laws::from_toml("l.toml", &file).unwrap();
        let report = laws.test(&catchpole::Dialect::shipped(), &search).unwrap();
        assert!(report.interrupted);
        assert!(report.laws[0].verdicts.values().all(|ruling| ruling.verdict == catchpole::Verdict::Unknown));
    }
}

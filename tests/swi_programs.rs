//! Programs that were written for SWI-Prolog, and tried only on it, and that system's own libraries.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{self, Finished, Workspace};

fn library_folder() -> Option<String> {
    common::installed("swipl").then_some(())?;
    let goal = "absolute_file_name(library(lists), F, [file_type(prolog), access(read)]), file_directory_name(F, D), write(D)";
    Some(common::feed(Command::new("swipl").args(["-q", "-f", "none", "-g", goal, "-t", "halt"]), b"").stdout)
}

fn entries(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path().canonicalize().unwrap());
    paths.collect()
}

fn run_tests(file: &Path, flags: &[&str]) -> Finished {
    Workspace::with(&[]).catchpole(&[&["run", file.to_str().unwrap(), "-g", "run_tests"], flags].concat())
}

#[test]
fn each_passes_its_own_tests_unchanged() {
    let Some(library) = library_folder() else { return };
    let programs = entries("tests/data/swi-programs");
    assert!(programs.len() >= 30);
    for program in programs {
        let finished = run_tests(&program.join("main.pl"), &["-d", "swi-9", "--library-path", &library]);
        let is_clean = finished.code == 0 && !finished.stderr.to_lowercase().contains("warning");
        assert!(is_clean && finished.stderr.contains("passed"), "{}: {}", program.display(), finished.stderr);
    }
}

#[test]
fn run_tests_fails_just_when_a_test_does() {
    let suites = entries("tests/data/plunit");
    assert!(suites.len() > 20);
    for suite in suites {
        let passes = std::fs::read_to_string(&suite).unwrap().starts_with("% passes");
        let finished = run_tests(&suite, &["-d", "swi-9"]);
        assert_eq!(finished.code, i32::from(!passes), "{}: {}", suite.display(), finished.stderr);
    }
}

#[test]
fn one_suite_runs_under_each_dialect() {
    let suite = ":- begin_tests(t).
        test(error, error(instantiation_error)) :- atom_length(_, _).
        test(skips, true(var(X))) :- handle((raise(e), X = resumed), e, true).
        :- end_tests(t).";
    let workspace = Workspace::with(&[("t.pl", suite)]);
    for (dialect, code) in [("iso", 0), ("sicstus", 0), ("swi", 0), ("ciao", 1), ("vip", 1)] {
        let finished = run_tests(&workspace.0.path().join("t.pl"), &["-d", dialect]);
        assert!(
            finished.code == code && !finished.stderr.contains("t:error"),
            "{dialect}: {}",
            finished.stderr
        );
    }
}

#[test]
fn clpfd_solves_under_each_dialect() {
    let Some(library) = library_folder() else { return };
    let program =
        ":- use_module(library(clpfd)). p(X, Y) :- X + Y #= 10, X - Y #= 4, [X, Y] ins 0..9, label([X]).";
    let workspace = Workspace::with(&[("p.pl", program)]);
    for dialect in ["swi-9", "iso", "ciao", "vip", "tuprolog", "prolog-2"] {
        let finished = workspace.catchpole(&[
            "run",
            "p.pl",
            "-d",
            dialect,
            "--library-path",
            &library,
            "-g",
            "p(X, Y), Z #> X",
        ]);
        assert_eq!((&*finished.stdout, &*finished.stderr), ("X = 7, Y = 3, Z in 8..sup\n", ""), "{dialect}");
    }
}

#[test]
fn what_an_installed_library_does_is_in_no_trace_or_comparison() {
    let Some(library) = library_folder() else { return };
    let workspace = Workspace::with(&[("p.pl", ":- use_module(library(clpfd)).")]);
    for command in ["trace", "compare"] {
        let shown =
            workspace.catchpole(&[command, "p.pl", "--library-path", &library, "-g", "X #> 1, X = 2"]).stdout;
        assert!(shown.contains("X = 2") && !shown.contains('$'), "{shown}");
    }
}

#[test]
fn most_installed_libraries_load_and_the_others_say_why_not() {
    let Some(library) = library_folder() else { return };
    let files = Vec::from_iter(
        entries(&library).into_iter().filter(|file| file.extension().is_some_and(|end| end == "pl")),
    );
    let loads = |file: &&PathBuf| {
        let goal = format!("use_module(library('{}'))", file.file_stem().unwrap().display());
        let Finished { code, stderr, .. } =
            Workspace::with(&[]).catchpole(&["run", "-d", "swi-9", "--library-path", &library, "-g", &goal]);
        let reasons = ["not support", "there is no", "unknown procedure", "no permission"];
        assert!(code == 0 || reasons.iter().any(|reason| stderr.contains(reason)), "{goal}: {stderr}");
        code == 0
            && !stderr.contains("error")
            && !stderr.contains("this directive")
            && !stderr.contains("left out")
    };
    let loaded = files.iter().filter(loads).count();
    assert!(loaded * 5 >= files.len() * 4, "{loaded} of {}", files.len());
}

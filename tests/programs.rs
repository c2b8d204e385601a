//! Programs in the style of SWI-Prolog's users print here what they print there.

use std::path::PathBuf;
use std::process::Command;

use crate::common;

/// Runs each program with a command, and compares its output with the `.out` file beside it.
fn check_all(command: impl Fn(&PathBuf) -> Command) {
    let files = std::fs::read_dir("tests/data/programs").unwrap().map(|entry| entry.unwrap().path());
    let programs: Vec<PathBuf> =
        files.filter(|file| file.extension().is_some_and(|end| end == "pl")).collect();
    assert!(programs.len() >= 10);
    for program in programs {
        let finished = common::feed(&mut command(&program), b"");
        let recorded = std::fs::read_to_string(program.with_extension("out")).unwrap();
        assert_eq!(
            (finished.code, finished.stdout),
            (0, recorded),
            "{}: {}",
            program.display(),
            finished.stderr
        );
    }
}

#[test]
fn each_prints_what_is_recorded() {
    check_all(|program| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_catchpole"));
        command.arg("run").arg(program).args(["-g", "main"]);
        command
    });
}

#[test]
fn the_recordings_are_what_swi_prolog_prints() {
    if common::installed("swipl") {
        check_all(|program| {
            let mut command = Command::new("swipl");
            command.args(["-q", "-f", "none", "-g", "main", "-t", "halt"]).arg(program);
            command
        });
    }
}

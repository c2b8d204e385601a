//! Runs the commands that the documents show.

use std::process::Command;

use crate::common;

#[test]
fn transcripts() {
    let cases = trycmd::TestCases::new();
    cases.case("README.md").case("docs/*.md").case("papers/*/README.md");
    // Its system error comes from a device that only some systems have.
    if !common::is_available("/dev/full", std::path::Path::new("/dev/full").exists()) {
        cases.skip("papers/iuliani-2009/README.md");
    }
}

fn catchpole(arguments: &str) -> common::Finished {
    let finished = common::feed(
        Command::new(env!("CARGO_BIN_EXE_catchpole")).args(shlex::split(arguments).unwrap()),
        b"",
    );
    assert_eq!((finished.code, finished.stderr.as_str()), (0, ""), "{arguments}");
    finished
}

#[test]
fn the_readme_shows_what_its_commands_print() {
    let readme = include_str!("../README.md");
    let commands: Vec<&str> =
        readme.lines().filter_map(|line| line.strip_prefix("cargo run --release -- ")).collect();
    let [compare, tree] = commands[..] else { panic!("the README should have two commands") };
    assert!(readme.contains(&catchpole(compare).stdout));
    let (tree, _) = tree.split_once(" -o ").unwrap();
    assert_eq!(
        catchpole(&format!("{tree} --format svg")).stdout,
        include_str!("../docs/resume.svg"),
        "the README's picture is out of date"
    );
}

#[test]
fn each_example_says_what_to_run_and_shows_a_difference() {
    let files = std::fs::read_dir("examples").unwrap().map(|entry| entry.unwrap().path());
    for file in files.filter(|file| file.extension().is_some_and(|extension| extension == "pl")) {
        let text = std::fs::read_to_string(&file).unwrap();
        let command = text.lines().find_map(|line| line.strip_prefix("% catchpole ")).unwrap();
        assert!(catchpole(command).stdout.contains("dialects fall into"), "{}", file.display());
    }
}

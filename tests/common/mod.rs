//! What the tests share.

pub mod generate;
pub mod mutants;
pub mod results;
mod swipl;
pub mod table;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use catchpole::{Dialect, Experiment, Outcome, Overlay, Program};
pub use swipl::agrees_with_swipl;

pub fn dialect(name: &str) -> Dialect {
    Dialect::find(name).unwrap()
}

pub fn experiment(program: &str, goal: &str) -> Experiment {
    Experiment::new(Program::new().with_text("test.pl", program)).with_goal(goal)
}

pub fn run(dialect_name: &str, program: &str, goal: &str) -> Outcome {
    experiment(program, goal)
        .run(&dialect(dialect_name), Overlay::new())
        .unwrap_or_else(|error| panic!("{goal}: {error}"))
}

/// An outcome in a line: its output, each answer, and its end unless that is `exhausted`.
pub fn summary(outcome: &Outcome) -> String {
    let output = Some(format!("{:?}", outcome.output)).filter(|_| !outcome.output.is_empty());
    let end = Some(outcome.end.to_string()).filter(|end| end != "exhausted");
    let parts: Vec<String> =
        output.into_iter().chain(outcome.answers.iter().map(ToString::to_string)).chain(end).collect();
    if parts.is_empty() { "false".to_owned() } else { parts.join(" ; ") }
}

#[track_caller]
pub fn check(dialect: &str, program: &str, goal: &str, expected: &str) {
    assert_eq!(summary(&run(dialect, program, goal)), expected, "{goal} in {dialect}");
}

/// Whether an outside program is there. Without it a test is skipped, except in CI.
pub fn installed(program: &str) -> bool {
    is_available(program, is_on_path(program))
}

pub fn is_on_path(program: &str) -> bool {
    std::env::var_os("PATH")
        .is_some_and(|path| std::env::split_paths(&path).any(|directory| directory.join(program).is_file()))
}

pub fn is_available(what: &str, found: bool) -> bool {
    assert!(found || std::env::var_os("CI").is_none(), "{what} is not installed");
    is_at_hand(what, found)
}

/// Says that a test is skipped, if what it needs was not found.
pub fn is_at_hand(what: &str, found: bool) -> bool {
    if !found {
        // The test harness hides what `eprintln!` writes.
        std::io::stderr().write_all(format!("skipped: this test needs {what}\n").as_bytes()).unwrap();
    }
    found
}

pub struct Finished {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error} in {:?}; {}", self.stdout, self.stderr))
    }
}

pub fn feed(command: &mut Command, input: &[u8]) -> Finished {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The program may end without reading it all.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Finished {
        code: output.status.code().expect("killed by a signal"),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// An empty directory to run the command in.
pub struct Workspace(pub tempfile::TempDir);

impl Workspace {
    pub fn with(files: &[(&str, &str)]) -> Workspace {
        let workspace = Workspace(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| workspace.write(name, text.as_bytes()));
        workspace
    }

    pub fn write(&self, name: &str, bytes: &[u8]) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Option<String> {
        std::fs::read_to_string(self.0.path().join(name)).ok()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_catchpole"));
        command.args(arguments).current_dir(self.0.path());
        command
    }

    pub fn catchpole(&self, arguments: &[&str]) -> Finished {
        feed(&mut self.command(arguments), b"")
    }
}

/// Checks that a file of the manual is as the product makes it now. With `REFRESH_DOCS` set, it makes it so.
pub fn check_file(path: &Path, fresh: &str) {
    if std::env::var_os("REFRESH_DOCS").is_some() {
        return std::fs::write(path, fresh).unwrap();
    }
    let old = std::fs::read_to_string(path).unwrap();
    let difference = old.lines().zip(fresh.lines()).find(|(old, fresh)| old != fresh);
    assert!(old == fresh, "{} is out of date: {difference:?}", path.display());
}

/// The files under a directory that have an extension, with their texts.
pub fn files(directory: &str, extension: &str) -> impl Iterator<Item = (PathBuf, String)> {
    let paths = walkdir::WalkDir::new(directory).into_iter().map(|entry| entry.unwrap().into_path());
    let paths = paths.filter(move |path| path.extension().is_some_and(|own| own == extension));
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
}

//! The JVM's life, and the rules of JNI.

use std::process::Command;

use serde_json::json;

use crate::common::{Finished, Workspace, feed, installed};

/// A workspace whose only class is in `lib/K.JAR`.
fn with_quirks() -> Option<Workspace> {
    let twin = ("twin.toml", "name = 'twin'\nextends = 'tuprolog'");
    let source = ("Quirks.java", include_str!("data/java/Quirks.java"));
    let workspace = installed("javac").then(|| Workspace::with(&[twin, source, ("lib/README", "")]))?;
    for line in ["javac -d classes Quirks.java", "jar cf lib/K.JAR -C classes ."] {
        let words = Vec::from_iter(line.split(' '));
        let status = Command::new(words[0]).args(&words[1..]).current_dir(workspace.0.path()).status();
        assert!(status.unwrap().success(), "{line}");
    }
    Some(workspace)
}

/// The JVM prints its complaints about JNI to standard output, where they spoil any expected text.
fn checked(workspace: &Workspace, arguments: &[&str]) -> Finished {
    let mut command = workspace.command(&[arguments, &["--classpath", "lib/*"]].concat());
    let finished = feed(command.env("JAVA_TOOL_OPTIONS", "-Xcheck:jni"), b"");
    assert!(!finished.stderr.contains("WARNING"), "{}", finished.stderr);
    finished
}

#[test]
fn an_exit_halts_the_run_and_loses_nothing() {
    let Some(workspace) = with_quirks() else { return };
    for exit in [
        "class('System') <- exit(5)",
        "class('Quirks') <- exitElsewhere(5)",
        "class('Quirks') <- exitAndGoOn(5)",
    ] {
        let goal = format!(
            "write(a), open(o, write, S), write(S, kept), class('Quirks') <- hook(b), {exit}, write(c)"
        );
        let finished = checked(&workspace, &["run", "-d", "tuprolog", "-g", &goal, "--format", "json"]);
        let outcome =
            json!({"dialect": "tuprolog", "output": "ab", "answers": [], "end": "halted", "code": 5});
        assert_eq!((finished.code, finished.json()), (5, outcome), "{exit}");
        assert_eq!(workspace.read("o").as_deref(), Some("kept"));
    }
}

#[test]
fn an_exit_ends_only_one_run_of_a_comparison() {
    let Some(workspace) = with_quirks() else { return };
    let goal = "current_prolog_flag(dialect, _D), (_D == twin -> java_call(class('System'), exit(3), _) ; true), \
        java_call(class('Math'), abs(-1), X)";
    let report =
        checked(&workspace, &["compare", "-d", "twin.toml,tuprolog", "-g", goal, "--format", "json"]).json();
    assert_eq!(report["outcomes"]["twin"]["code"], 3);
    assert_eq!(report["outcomes"]["tuprolog"]["answers"], json!([{"X": "1"}]));
}

#[test]
fn hooks_run_and_values_cross_whole() {
    let Some(workspace) = with_quirks() else { return };
    for (goal, printed) in [
        ("class('Quirks') <- hook(bye), write(hi)", "hibye"),
        ("class('Quirks') <- put(195), class('Quirks') <- put(169)", "é"),
        // By way of a double, it would be rounded down to 2^53.
        ("class('Quirks') <- single(9007199791611905) returns _X, write(_X)", "9007200328482816"),
        (
            "java_object('java.lang.StringBuilder', [], b), b <- append(1), b <- toString returns _X, write(_X)",
            "1",
        ),
    ] {
        assert_eq!(checked(&workspace, &["run", "-d", "tuprolog", "-g", goal]).stdout, printed, "{goal}");
    }
}

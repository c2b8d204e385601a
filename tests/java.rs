//! The JavaLibrary against a real JVM. `tests/data/java/calls.txt` follows chapter 7 of Iuliani's thesis.

use std::process::Command;

use catchpole::Program;

use crate::common::{self, Workspace, feed, installed, table};

/// A workspace with the class `Meter` in `classes`.
fn with_meter() -> Option<Workspace> {
    let workspace = installed("javac")
        .then(|| Workspace::with(&[("twin.toml", "name = \"twin\"\nextends = \"tuprolog\"")]))?;
    let mut javac = Command::new("javac");
    assert!(
        javac
            .arg("-d")
            .arg(workspace.0.path().join("classes"))
            .arg("tests/data/java/Meter.java")
            .status()
            .unwrap()
            .success()
    );
    Some(workspace)
}

const HELPERS: &str = "
    pick(Value, Type) :- class('Meter') <- pick(Value) returns Type.
    new(Object) :- java_object('java.lang.Object', [], Object).
    litter(Count) :- forall(between(1, Count, _), new(_)).
    source('package fleet; public class Van { public int seats() { return new Object() { int n = 3; }.n; } }').
";

#[test]
fn each_call_does_what_chapter_7_says() {
    let Some(workspace) = with_meter() else { return };
    let program =
        Program::new().with_text("helpers.pl", HELPERS).with_classpath(workspace.0.path().join("classes"));
    let class = |ball: &str| format!("! {}", ball.split('\'').nth(1).unwrap_or(ball));
    table::check_program("tests/data/java/calls.txt", "tuprolog", &program, class);
}

#[test]
fn each_run_of_a_comparison_has_its_own_names_and_classes() {
    let Some(workspace) = with_meter() else { return };
    let goal = "java_object('Meter', [], m), java_object('Meter', [], X), class('Meter').made <- get(N)";
    for (directory, classpath) in [(".", "classes"), ("classes", ".")] {
        let twin = workspace.0.path().join("twin.toml");
        let dialects = format!("tuprolog,{}", twin.display());
        let mut command = workspace.command(&[
            "compare",
            "-d",
            &dialects,
            "--classpath",
            classpath,
            "-g",
            goal,
            "--format",
            "json",
        ]);
        let json = feed(command.current_dir(workspace.0.path().join(directory)), b"").json();
        assert_eq!(json["groups"], serde_json::json!([["tuprolog", "twin"]]), "in {directory}");
        assert_eq!(json["outcomes"]["twin"]["answers"], serde_json::json!([{"X": "'$obj_0'", "N": "2"}]));
    }
}

#[test]
fn a_loop_holds_on_to_no_object() {
    let Some(workspace) = with_meter() else { return };
    // Either all the names or all the arrays would be far more than there is room for.
    let goal = "between(1, 20000, _), java_object('byte[]', [20000], _), fail ; write(done)";
    let mut command = workspace.command(&["run", "-d", "tuprolog", "--max-memory", "2M", "-g", goal]);
    assert_eq!(feed(command.env("JAVA_TOOL_OPTIONS", "-Xmx128m"), b"").stdout, "done");
}

#[test]
fn a_name_that_the_program_made_outlasts_its_terms() {
    let Some(workspace) = with_meter() else { return };
    let goal = "\\+ \\+ (atom_concat(my, list, _N), java_object('java.util.ArrayList', [], _N)),
        forall(between(1, 20000, _I), atomic_list_concat([junk, _I], _)), atom_concat(my, list, _M), java_call(_M, size, S)";
    assert_eq!(workspace.catchpole(&["run", "-d", "tuprolog", "-g", goal]).stdout, "S = 0\n");
}

#[test]
fn a_call_that_does_not_return_ends_with_the_time() {
    let Some(workspace) = with_meter() else { return };
    assert_eq!(
        workspace
            .catchpole(&[
                "run",
                "-d",
                "tuprolog",
                "--timeout",
                "0.5",
                "-g",
                "class('Thread') <- sleep(1000000)"
            ])
            .code,
        4
    );
}

#[test]
fn trees_and_traces_show_the_exception_and_the_finally() {
    let Some(workspace) = with_meter() else { return };
    let goal = "java_catch(class('Integer') <- parseInt(x), [(_, write(caught))], write(finally))";
    let trace = workspace.catchpole(&["trace", "-d", "tuprolog", "-g", goal]).stdout;
    let order = ["NumberFormatException", "after unwinding", "| caught", "| finally"]
        .map(|part| trace.find(part).unwrap());
    assert!(order.is_sorted(), "{trace}");
    let tree = workspace.catchpole(&["tree", "-d", "tuprolog", "-g", goal, "--format", "json"]).json();
    let has = |kind: &str, text: &str| {
        tree["nodes"]
            .as_array()
            .unwrap()
            .iter()
            .any(|node| node["kind"] == kind && node["label"].as_str().unwrap().contains(text))
    };
    assert!(
        has("raise", "NumberFormatException") && has("handler", "") && has("goal", "write(finally)"),
        "{tree}"
    );
}

#[test]
fn without_java_a_call_says_what_to_install_and_the_rest_runs() {
    let workspace = Workspace::with(&[]);
    let mut command =
        workspace.command(&["run", "-d", "tuprolog", "-g", "write(before), class('Math') <- abs(1)"]);
    let finished = feed(command.env("PATH", workspace.0.path()).env_remove("JAVA_HOME"), b"");
    assert_eq!((finished.code, finished.stdout.trim()), (3, "before"));
    assert!(finished.stderr.contains("install a JDK"), "{}", finished.stderr);
}

#[test]
fn only_tuprolog_has_the_operators() {
    common::check(
        "tuprolog",
        "p(a . b <- c as d returns e). q(1) . q(2).",
        "p(returns(<-([a|b], as(c, d)), e)), q(2)",
        "true",
    );
    for dialect in
        catchpole::Dialect::shipped().iter().map(|dialect| dialect.name()).filter(|&name| name != "tuprolog")
    {
        // SWI-Prolog has an `as` of its own.
        let expected =
            if ["swi-9", "swi-10", "swi-intercept"].contains(&dialect) { "Name = as" } else { "false" };
        common::check(
            dialect,
            "",
            "member(Name, ['<-', returns, as, '.']), current_op(_, _, Name)",
            expected,
        );
    }
    let session = feed(
        &mut Workspace::with(&[]).command(&["repl", "-d", "tuprolog"]),
        b":dialect iso\ncurrent_op(_, _, as).\n",
    );
    assert_eq!(session.stdout.trim(), "false.");
}

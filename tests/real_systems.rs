//! The Prologs that are installed, as columns of a comparison and as sides of a search.

use serde_json::json;

use crate::common::{self, Workspace};

#[test]
fn swi_is_swi_prolog_on_generated_programs() {
    if common::installed("swipl") {
        let report =
            Workspace::with(&[]).catchpole(&["distinguish", "swi", "swipl", "--format", "json"]).json();
        assert_eq!((&report["found"], &report["cases"]), (&json!(false), &json!(10_000)), "{report}");
    }
}

#[test]
fn iso_is_gnu_prolog_on_generated_programs() {
    if common::installed("gprolog") {
        let report =
            Workspace::with(&[]).catchpole(&["distinguish", "iso", "gprolog", "--format", "json"]).json();
        assert_eq!((&report["found"], &report["cases"]), (&json!(false), &json!(10_000)), "{report}");
    }
}

#[test]
fn a_search_finds_where_a_real_system_departs() {
    if common::installed("swipl") {
        let report =
            Workspace::with(&[]).catchpole(&["distinguish", "swipl", "iso", "--format", "json"]).json();
        assert_eq!(report["goal"], "handle((X = a, raise(b)), X, true)");
    }
}

#[test]
fn a_residual_goal_is_not_overlooked() {
    if common::installed("gprolog") {
        let arguments =
            ["compare", "-g", "catch(dif(X, a), _, true)", "-d", "iso", "--real", "gprolog", "--check"];
        assert_eq!(Workspace::with(&[]).catchpole(&arguments).code, 1);
    }
}

const PROGRAM: &str = "
:- op(700, xfx, ===>).
:- initialization((write(loaded), nl)).
p(a ===> 'b c $(x)').
p(E) :- handle(atom_length(_, _), E, (write(E), write(_))).
p(_) :- open('made', write, S), close(S), read(X), raise(X).
";

#[test]
fn real_systems_join_a_comparison() {
    if !common::installed("swipl") || !common::installed("gprolog") {
        return;
    }
    let workspace = Workspace::with(&[("p.pl", PROGRAM)]);
    let compare = |goal, more: &[&str]| {
        let arguments =
            ["compare", "p.pl", "-g", goal, "-d", "iso", "--real", "swipl,gprolog", "--format", "json"];
        common::feed(workspace.command(&arguments).args(more), b"oops.\n").json()
    };
    let report = compare("p(X).", &[]);
    assert_eq!(report["groups"], json!([["iso", "swipl", "gprolog"]]), "{report}");
    assert_eq!(report["outcomes"]["gprolog"]["answers"][0]["X"], "a===>'b c $(x)'");
    assert_eq!(report["outcomes"]["swipl"]["ball"], "oops");
    assert_eq!(workspace.read("made"), None);

    let report = compare("X is 4 / 2", &[]);
    assert_eq!(report["groups"], json!([["iso", "gprolog"], ["swipl"]]));
    assert!(report["divergences"][0]["reason"].as_str().unwrap().contains("swipl answered X = 2;"));
    assert_eq!(compare("halt(7)", &[])["groups"], json!([["iso", "swipl", "gprolog"]]));
    assert_eq!(compare("repeat", &["--max-answers", "3"])["groups"], json!([["iso", "swipl", "gprolog"]]));
    assert_eq!(compare("repeat, fail", &["--timeout", "0.3"])["outcomes"]["gprolog"]["limit"], "time");
}

#[test]
fn a_missing_system_is_named() {
    let workspace = Workspace::with(&[]);
    let finished = common::feed(
        workspace.command(&["compare", "-g", "true", "--real", "gprolog"]).env("PATH", "."),
        b"",
    );
    assert!(
        finished.code == 2 && finished.stderr.contains("gprolog is not installed"),
        "{}",
        finished.stderr
    );
}

fn compare_with_both(workspace: &Workspace, arguments: &[&str]) -> serde_json::Value {
    let common = ["compare", "-d", "iso", "--real", "swipl,gprolog", "--format", "json"];
    workspace.catchpole(&[&common, arguments].concat()).json()
}

#[test]
fn what_a_real_system_does_in_its_own_way_is_no_difference() {
    if !common::installed("swipl") || !common::installed("gprolog") {
        return;
    }
    let workspace = Workspace::with(&[
        ("one.pl", ":- initialization(write(one)).\np(1)."),
        ("sub/two.pl", ":- include(part).\n:- initialization(write(two)).\nq(2). % no newline"),
        ("sub/part.pl", "r(3).\n"),
        ("data", "fact(1).\n"),
    ]);
    for goal in [
        "p(X), q(Y), r(Z)",
        "open(data, read, S), read(S, T), write(S)",
        "current_output(S), current_input(T), X = f(S, T, S)",
        "X = 'é∀', write(X)",
        "write(a), abort",
        "write(a), halt(1)",
        "catch(atom_length(_, _), E, (write(x), write(E))), write(f(A, B, A)), write(_), write(1)",
        "X is 4 / 2, throw(error(mine, X))",
        "X = 0.1, Y is -(10 ^ 17), Z = [a|_], W = {'A b'}, V = 1 - -1. % a comment",
        "put_char('\\x1e\\'), write(after)",
        "\\+ (member(F, ['driver.pl', 'cases.pl', output, results, input]), catch(open(F, read, _), _, fail))",
        "open(output, write, S), write(S, x), close(S), open(results, write, T), close(T), write(kept)",
    ] {
        let report = compare_with_both(&workspace, &["one.pl", "sub/two.pl", "-g", goal]);
        assert_eq!(report["groups"], json!([["iso", "swipl", "gprolog"]]), "{goal}: {report}");
    }
}

#[test]
fn nothing_else_is_overlooked() {
    if !common::installed("swipl") || !common::installed("gprolog") {
        return;
    }
    // `_N` is 2 in SWI-Prolog and 2.0 in the others.
    for goal in [
        "throw(ioerror(a, _N))",
        "throw(error(a, _N, b))",
        "X = ioerror(type_error(a, b), _N)",
        "X = error(data, _N)",
        "write(ioerror(type_error(a, b), _N))",
        "write(error(type_error(a, _N), c))",
        "( _N == 2 -> write(step_1) ; write(step_2) )",
        "( _N == 2 -> write('_1') ; write('_2') )",
        "( _N == 2 -> X = '_1' ; X = '_2' )",
        "( _N == 2 -> write(f(_A, _A)) ; write(f(_, _)) )",
        "write(_), ( _N == 2 -> write(1) ; write(2) )",
        "( _N == 2 -> X = Y ; true )",
        "( _N == 2 -> abort ; halt(1) )",
        "X = \"ab\"",
    ] {
        let report = compare_with_both(&Workspace::with(&[]), &["-g", &format!("_N is 4 / 2, {goal}")]);
        assert_eq!(report["groups"], json!([["iso", "gprolog"], ["swipl"]]), "{goal}: {report}");
    }
    let report = compare_with_both(&Workspace::with(&[]), &["-g", "X = f(\"a\\\"b\")"]);
    assert_eq!(report["outcomes"]["swipl"]["answers"][0]["X"], "f(\"a\\\"b\")");
}

#[test]
fn a_result_that_cannot_be_read_neither_agrees_nor_differs() {
    if !common::installed("swipl") || !common::installed("gprolog") {
        return;
    }
    let workspace = Workspace::with(&[("p.pl", "p(été)."), ("deep.pl", "p :- p, q.\nq.")]);
    for (arguments, unreadable, reason) in [
        (&["-g", "X = f(X)"][..], json!(["swipl", "gprolog"]), "cyclic"),
        (&["p.pl", "-g", "true"], json!(["gprolog"]), "could not load the program"),
        (&["-g", "X = été"], json!(["gprolog"]), "could not read the goal"),
        (&["deep.pl", "-g", "p", "--timeout", "1"], json!(["gprolog"]), "stack overflow"),
    ] {
        let report = compare_with_both(&workspace, arguments);
        assert_eq!(report["unreadable"], unreadable, "{report}");
        assert!(report["outcomes"]["gprolog"]["reason"].as_str().unwrap().contains(reason), "{report}");
        assert!(
            !report["groups"].to_string().contains("gprolog")
                && !report["divergences"].to_string().contains("gprolog")
        );
    }
    let finished =
        workspace.catchpole(&["compare", "-g", "X = f(X)", "-d", "iso,swi", "--real", "swipl", "--check"]);
    assert!(
        finished.code == 2
            && finished.stdout.contains("could not be read")
            && !finished.stdout.contains("All")
    );
}

#[cfg(unix)]
#[test]
fn a_signal_takes_the_process_and_its_folders_too() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    if !common::installed("swipl") {
        return;
    }
    let signal = |name: &str, pid: &str| {
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {pid}")])
            .stderr(Stdio::null())
            .status()
            .unwrap()
            .success()
    };
    for (name, number) in [("INT", 2), ("TERM", 15), ("HUP", 1)] {
        let (workspace, temporary) = (Workspace::with(&[]), tempfile::tempdir().unwrap());
        let goal = format!(
            "current_prolog_flag(pid, P), open('{}/pid', write, S), write(S, P), nl(S), close(S), repeat, fail",
            workspace.0.path().display()
        );
        let mut command =
            workspace.command(&["compare", "-d", "iso", "--real", "swipl", "--timeout", "100", "-g", &goal]);
        let mut child = command.env("TMPDIR", temporary.path()).stdin(Stdio::null()).spawn().unwrap();
        let pid = loop {
            match workspace.read("pid").filter(|pid| pid.ends_with('\n')) {
                Some(pid) => break pid,
                None => assert!(child.try_wait().unwrap().is_none(), "it ended by itself"),
            }
            std::thread::sleep(std::time::Duration::from_millis(10));
        };
        assert!(signal(name, &child.id().to_string()));
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert!(!signal("0", pid.trim()), "swipl outlived SIG{name}");
        assert_eq!(temporary.path().read_dir().unwrap().count(), 0);
    }
}

#[test]
fn a_user_s_file_adds_a_system() {
    if !common::installed("gprolog") {
        return;
    }
    let shipped = |extension| std::fs::read_to_string(format!("systems/gprolog.{extension}")).unwrap();
    let file = shipped("toml").replace("name = \"gprolog\"", "name = \"mine\"");
    let workspace = Workspace::with(&[("own/mine.toml", &file), ("own/gprolog.pl", &shipped("pl"))]);
    let arguments =
        ["compare", "-g", "X is 4 / 2", "-d", "iso,swi-9", "--real", "own/mine.toml", "--format", "json"];
    assert_eq!(workspace.catchpole(&arguments).json()["groups"], json!([["iso", "mine"], ["swi-9"]]));
}

#[test]
fn a_mistake_in_a_system_s_file_is_named_with_its_place() {
    let file = "format = 1\nname = \"mine\"\ndialect = \"iso\"\ndriver = \"absent.pl\"\ncommand = [\"x\", \"{driver}\", \"{job}\"]";
    for (text, place) in [(file, "mine.toml:4:"), (&file.replace("mine", " "), "mine.toml:2:")] {
        let finished = Workspace::with(&[("mine.toml", text)]).catchpole(&[
            "compare",
            "-g",
            "true",
            "--real",
            "mine.toml",
        ]);
        assert!(finished.code == 2 && finished.stderr.contains(place), "{}", finished.stderr);
    }
}

#[test]
fn the_library_path_is_passed_on() {
    if common::installed("swipl") {
        let workspace = Workspace::with(&[
            ("p.pl", ":- use_module(library(own))."),
            ("lib/own.pl", ":- module(own, [own/1]).\nown(1)."),
        ]);
        let arguments = "compare p.pl -g own(X) -d swi-9 --real swipl --library-path lib --format json";
        let report = workspace.catchpole(&Vec::from_iter(arguments.split(' '))).json();
        assert_eq!(report["outcomes"]["swipl"]["answers"][0]["X"], "1", "{report}");
    }
}

/// No package has these systems, so they are skipped in CI too. The recorded outcomes in `languages/` stand in.
#[test]
fn ciao_and_eclipse_are_their_dialects_on_generated_programs() {
    for (dialect, system, program) in
        [("ciao-1.25", "real:ciao", "ciaosh"), ("eclipse", "real:eclipse", "eclipse")]
    {
        if common::is_at_hand(program, common::is_on_path(program)) {
            let arguments = [
                "distinguish",
                dialect,
                system,
                "--language",
                "native",
                "--cases",
                "1000",
                "--format",
                "json",
            ];
            let report = Workspace::with(&[]).catchpole(&arguments).json();
            assert_eq!((&report["found"], &report["cases"]), (&json!(false), &json!(1000)), "{report}");
        }
    }
}

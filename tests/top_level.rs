//! The top level, from a pipe.

use crate::common::{Finished, Workspace, feed};

fn session(files: &[(&str, &str)], arguments: &[&str], input: &str) -> Finished {
    feed(&mut Workspace::with(files).command(arguments), input.as_bytes())
}

#[test]
fn a_semicolon_asks_for_more_and_anything_else_is_the_next_query() {
    let finished = session(
        &[],
        &[],
        "member(X, [1,2,3]).\n;\nmember(Y, [a,b]). ; fail.\n(true ; fail).\n;\nwrite(last)",
    );
    assert_eq!(finished.stdout, "X = 1 ;\nX = 2.\nY = a ;\nY = b.\nfalse.\ntrue ;\nfalse.\nlast\ntrue.\n");
    assert_eq!((finished.code, finished.stderr.as_str()), (0, ""));
}

#[test]
fn a_query_may_take_several_lines_and_keeps_its_variable_names() {
    let finished = session(&[], &["repl"], "% a comment\nPair =\n  Key-'a. b',\n  Same = Key.\n");
    assert_eq!(finished.stdout, "Pair = Same-'a. b', Key = Same.\n");
}

#[test]
fn errors_are_readable_and_the_top_level_goes_on() {
    let finished = session(
        &[],
        &[],
        "atom_length(abc, three).\nlenght([], N).\nbad(.\n:nonsense\nX = 1.\nhalt(5).\nY = 2.\n",
    );
    assert_eq!((finished.code, finished.stdout.as_str()), (5, "X = 1.\n"));
    for message in [
        "expected integer, found three",
        "did you mean length/2?",
        "syntax error",
        "unknown command :nonsense",
    ] {
        assert!(finished.stderr.contains(message), "{}", finished.stderr);
    }
}

#[test]
fn a_query_reads_the_lines_that_follow_it() {
    let finished = session(&[], &[], "read(T).\nhello.\n[user].\np(1).\nend_of_file.\np(X).\n");
    assert_eq!(finished.stdout, "T = hello.\ntrue.\nX = 1.\n");
}

#[test]
fn switching_dialect_loads_the_files_again_and_keeps_what_was_asserted() {
    let files = [("p.pl", "def_exception(e, write(defined)).\np :- handle((raise(f), write(on)), f, true).")];
    let finished =
        session(&files, &["p.pl"], "assertz(kept).\np.\n:dialect vip\np, kept.\nraise(e).\n:dialect\n");
    assert!(
        finished.stdout.starts_with("true.\ntrue.\non\ntrue.\ndefined\ntrue.\nThis is vip."),
        "{}",
        finished.stdout
    );
    assert_eq!(finished.stderr, "");
}

#[test]
fn each_query_has_the_limits_afresh() {
    let finished = session(&[], &["--max-steps", "100"], "tell(file), repeat, fail.\nwrite(back).\n");
    assert_eq!(finished.stdout, "back\ntrue.\n");
    assert!(finished.stderr.contains("--max-steps"));
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_a_query_and_not_the_top_level() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    let workspace = Workspace::with(&[]);
    let mut child = workspace
        .command(&[])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(b"writeln(running), flush_output, repeat, catch(fail, _, true).\nX = alive.\n")
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "running");
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    assert_eq!(lines.collect::<Vec<_>>(), ["X = alive."]);
    assert!(String::from_utf8_lossy(&child.wait_with_output().unwrap().stderr).contains("interrupted"));
}

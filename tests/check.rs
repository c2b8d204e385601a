//! The static check: what it reports, where, and where it stays quiet.

use catchpole::{Experiment, Program};

use crate::common::{self, Workspace};

/// Each finding as `kind line:column`.
fn findings(dialect: &str, program: &str) -> Vec<String> {
    let experiment = Experiment::new(Program::new().with_text("p.pl", program));
    let findings = experiment.check(&common::dialect(dialect)).unwrap().findings;
    findings
        .iter()
        .map(|found| format!("{} {}:{}", found.kind, found.location.line(), found.location.column()))
        .collect()
}

#[test]
fn each_mistake_is_found_at_its_place() {
    for (dialect, program, expected) in [
        ("iso", "p :- true,\n  throw(oops).", "unhandled-raise 2:3"),
        ("iso", "p :- catch(q, other, true).\nq :- throw(oops).", "unhandled-raise 2:6"),
        ("iso", "p :- catch(true, e, true), q.\nq :- findall(x, throw(e), _).", "unhandled-raise 2:17"),
        ("iso", "p :- catch(throw(e), e, throw(e)).", "unhandled-raise 1:25"),
        ("iso", ":- throw(e).", "unhandled-raise 1:4"),
        ("iso", "g --> [a], { throw(e) }.", "unhandled-raise 1:14"),
        ("sicstus", "p :- on_exception(f(1), raise_exception(f(2)), true).", "unhandled-raise 1:25"),
        ("ciao", "p :- intercept(throw(e), e, throw(e)).", "unhandled-raise 1:29"),
        ("ciao-1.25", "p :- intercept(throw(e), e, true).", "unhandled-raise 1:16"),
        ("ciao-1.25", "p :- catch(send_signal(e), e, true).", "unhandled-raise 1:12"),
        ("tuprolog", "p :- catch(java_throw(e), _, true).", "unhandled-raise 1:12"),
        ("mprolog", "error_handler(_, true).\np :- raise_error(e).", "unhandled-raise 2:6"),
        ("prolog-1", "p :- signal_error(e).", "unhandled-raise 1:6"),
        ("vip", "p :- raise_exception(e).", "unhandled-raise 1:6"),
        ("vip", "p :- mark(a), resume(b, true).", "unset-mark 1:15"),
        ("vip", "def_exception(e, (e :- resume(k, fail))).\np :- raise(e).", "unset-mark 1:24"),
        ("vip", "p.\ndef_exception(e, true).", "unraised-definition 2:1"),
        (
            "vip",
            ":- def_exception(f(1), true).\n:- def_exception(f(_), fail).\np :- raise(f(1)).",
            "hidden-handler 1:4",
        ),
        ("iso", "p :- catch(catch(q, _, true), e, true).\nq :- throw(e).", "hidden-handler 1:6"),
        ("iso", "p :- catch(q, e(1), true).\nq :- catch(throw(e(1)), e(N), write(N)).", "hidden-handler 1:6"),
        ("tuprolog", "p :- java_catch(java_throw(e), [(_, true), (e, true)], 0).", "hidden-handler 1:6"),
        ("vip", "p :- true, catch(throw(e), e, true).", "missing-construct 1:12"),
        ("iso", "p :- intercept(true, e, true).", "missing-construct 1:6"),
    ] {
        assert_eq!(findings(dialect, program), [expected], "{program} in {dialect}");
    }
}

#[test]
fn it_is_quiet_on_what_is_right_or_known_only_at_run_time() {
    for (dialect, program) in [
        ("iso", "p(E) :- throw(E)."),
        ("iso", "p(G) :- catch(G, e, true).\nq :- throw(e)."),
        ("iso", "p :- catch(maplist(q, [1]), e(_), true).\nq(N) :- throw(e(N))."),
        ("iso", "p :- catch(phrase(g, _), e, true).\ng --> h.\nh --> { throw(e) }."),
        ("iso", "p :- G = catch(q, e, true), call(G).\nq :- throw(e)."),
        ("iso", "p :- call(catch(q, e), true).\nq :- throw(e)."),
        ("iso", ":- dynamic(d/0).\np :- assertz((d :- q)), catch(d, e, true).\nq :- throw(e)."),
        ("iso", "data(throw(e)). data(intercept(a, b, c))."),
        ("iso", "p :- catch(catch(throw(e), E, throw(E)), e, true)."),
        ("iso", "p(P) :- catch(catch(throw(e), P, true), e, true)."),
        ("iso", "p :- catch((catch(q, _, true), q), e, true).\nq :- throw(e)."),
        ("iso", "p(X) :- catch(catch(true, _, _ is X), error(_, _), true)."),
        ("iso", "mark(_).\np :- mark(a)."),
        ("ciao", "p :- intercept(catch(throw(a), b, true), a, throw(b))."),
        ("ciao-1.25", "p :- send_signal(e, _), catch(send_signal(f), error(_, _), true)."),
        ("vip", "def_exception(type_error(_, _), true).\ndef_exception(e, true).\np(X) :- raise(X)."),
        ("vip", "p(L) :- mark(L), resume(k, fail).\nq(L) :- resume(L, fail)."),
        ("vip", "p(G) :- G, raise(e), resume(k, true)."),
        ("vip", "p :- def_exception(e, true), raise(e), def_exception(_, fail)."),
        ("vip", "p :- ( def_exception(e, true) ; def_exception(_, fail) ), raise(e)."),
        (
            "vip",
            "def_exception(e, true).\ndef_exception(_, fail).\np :- revoke_exception(_, fail), raise(e).",
        ),
        ("mprolog", "p :- error_protect((raise_error(a), signal_error(b)), true)."),
        ("prolog-1", "p :- set_prolog_flag(error_break, off), signal_error(e)."),
        ("prolog-2", "error_handler(_, _, exit).\np :- signal_error(e)."),
    ] {
        assert_eq!(findings(dialect, program), [""; 0], "{program} in {dialect}");
    }
}

#[test]
fn the_examples_have_no_mistakes() {
    let files = std::fs::read_dir("examples").unwrap().map(|entry| entry.unwrap().path());
    for file in files.filter(|file| file.extension().is_some_and(|extension| extension == "pl")) {
        let text = std::fs::read_to_string(&file).unwrap();
        let named = text.split_once(" -d ").and_then(|(_, rest)| rest.split([' ', ',', '\n']).next());
        let dialect = named.filter(|&name| name != "all").unwrap_or("iso");
        assert_eq!(findings(dialect, &text), [""; 0], "{}", file.display());
    }
}

#[test]
fn the_command_runs_nothing_and_lists_the_exceptions() {
    let program = ":- op(700, xfx, is_late), tell(touched).\n:- op(700, xfx, lacks).\np :- catch(throw(a lacks b), _ lacks _, true).";
    let workspace = Workspace::with(&[("p.pl", program), ("bad.pl", "p :- .")]);
    let finished = workspace.catchpole(&["check", "p.pl", "--format", "json"]);
    let audit = finished.json();
    assert_eq!((finished.code, workspace.read("touched")), (0, None));
    assert_eq!([&audit["declared"][0]["term"], &audit["raised"][0]["term"]], ["_A lacks _B", "a lacks b"]);
    assert_eq!(audit["raised"][0]["at"], "p.pl:3:12");
    let code = |arguments: &[&str]| workspace.catchpole(&[&["check"], arguments].concat()).code;
    assert_eq!(
        [code(&["p.pl", "-d", "vip"]), code(&["p.pl", "-d", "vip", "--as-portable"]), code(&["bad.pl"])],
        [1, 0, 2]
    );
}

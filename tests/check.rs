//! The static check: what it reports, where, and where it stays quiet.

use std::collections::BTreeSet;

use catchpole::{Dialect, Experiment, Program};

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
fn it_sees_into_the_goals_of_every_meta_predicate() {
    let own = ":- meta_predicate twice(0), each(1, ?).\ntwice(G) :- G, G.\neach(G, L) :- maplist(G, L).\n";
    for call in [
        "once(G)",
        "call_with_time_limit(1, G)",
        "call_with_inference_limit(G, 9, _)",
        "setup_call_catcher_cleanup(true, true, _, G)",
        "findnsols(1, _, G, _)",
        "aggregate_all(count, _, G, _)",
        "bagof(X, X^G, _)",
        "distinct(limit(1, user:G))",
        "freeze(_, G)",
        "call(call_nth(G), 1)",
        "catch_with_backtrace(G, other, true)",
        "twice(G)",
        "each(call_nth(G), [1])",
    ] {
        let program = format!("{own}p :- {}.", call.replace('G', "throw(e)"));
        let column = 6 + call.find('G').unwrap();
        assert_eq!(findings("swi-9", &program), [format!("unhandled-raise 4:{column}")], "{call}");
        let guarded = format!("{own}p :- catch({}, e, true).", call.replace('G', "throw(e)"));
        assert_eq!(findings("swi-9", &guarded), [""; 0], "{call}");
    }
    let module = ":- module(m, []).\n:- meta_predicate go(0).\ngo(G) :- G.\np :- go((throw(e), nl)).";
    assert_eq!(findings("swi-9", module), ["dead-goal 4:20"]);
    assert_eq!(findings("tuprolog", "p :- solve((throw(e), nl))."), ["dead-goal 1:23"]);
}

#[test]
fn a_meta_predicate_may_guard_its_goal_and_other_arguments_are_data() {
    for program in [
        "p :- catch_with_backtrace(q, e, true).\nq :- throw(e).",
        ":- meta_predicate safely(0).\nsafely(G) :- catch(G, _, true).\np :- safely(throw(e)).",
        ":- meta_predicate note(?, 0).\nnote(_, G) :- G.\np :- note(throw(e), true).",
        "distinct(_).\np :- distinct(throw(e)).",
        "p :- call_with_time_limit(throw(e), true).",
        "p :- intercept_all(X, send_signal(X), X, _).",
        "p :- freeze(X, throw(e)), catch(X = 1, e, true).",
        "p :- catch((catch(freeze(X, throw(e)), e, true), X = 1), e, true).",
        ":- meta_predicate 3.\n:- meta_predicate(_).\n:- meta_predicate q(-1).\nq(_).\np :- q(throw(e)).",
    ] {
        assert_eq!(findings("swi-9", program), [""; 0], "{program}");
    }
}

#[test]
fn it_is_quiet_on_what_is_right_or_known_only_at_run_time() {
    for (dialect, program) in [
        ("iso", "p(E) :- throw(E)."),
        ("iso", "t :- catch(s(X), found(X), write(X)).\ns(X) :- member(X, [1]), throw(found(X))."),
        ("iso", "t :- freeze(X, bad), catch(X = 1, e, true).\nbad :- throw(e)."),
        ("iso", "t :- catch(print(x), e, true).\nportray(x) :- throw(e)."),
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
        ("mprolog", "p :- error_protect((raise_error(a) ; signal_error(b)), true)."),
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
        // These are what the examples are there to show.
        let is_shown = |found: &String| {
            ["dead-goal", "pattern-shares-variable"].iter().any(|kind| found.starts_with(kind))
        };
        assert_eq!(
            findings(dialect, &text).into_iter().find(|found| !is_shown(found)),
            None,
            "{}",
            file.display()
        );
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

#[test]
fn the_ordinary_mistakes_are_just_those_that_their_comments_name() {
    let text = include_str!("data/mistakes.pl");
    let workspace = Workspace::with(&[("p.pl", text)]);
    let found = |flags: &[&str]| {
        let audit = workspace.catchpole(&[&["check", "p.pl", "--format", "json"], flags].concat()).json();
        let findings = audit["findings"].as_array().unwrap().iter();
        BTreeSet::from_iter(findings.map(|own| format!("{} {}", own["line"], own["kind"].as_str().unwrap())))
    };
    let comments =
        (1..).zip(text.lines()).skip(1).filter_map(|(line, text)| Some((line, text.split_once("% ")?.1)));
    let named = BTreeSet::from_iter(
        comments.flat_map(|(line, kinds)| kinds.split(' ').map(move |kind| format!("{line} {kind}"))),
    );
    assert_eq!(found(&["--pedantic"]), named);
    assert_eq!([found(&[]).len(), found(&["--allow", "impossible-pattern,dead-goal"]).len()], [9, 4]);
}

#[test]
fn each_ordinary_mistake_follows_from_the_dialect() {
    for (program, faulty, sound) in [
        ("p(X) :- handle(atom_length(X, _), type_error(_, _), fail).", "iso", "vip"),
        ("p(X) :- handle(atom_length(X, _), error(type_error(_, _), _), fail).", "vip", "swi"),
        ("p(X) :- handle(atom_length(X, _), error(_, type_error(_, _, _, _)), fail).", "swi", "sicstus"),
        ("p(X) :- handle(atom_length(X, _), error(instanciation_error, _), fail).", "iso", ""),
        ("p :- handle(raise(error(a)), _, fail).", "iso", "vip"),
        ("p :- handle((X = 1, raise(e)), e, write(X)).", "iso", "tuprolog"),
        ("p :- handle((raise(e), nl), e, true).", "swi", "ciao"),
        ("p :- handle(raise(e), e, (write(a), !, fail)).", "ciao", ""),
    ] {
        assert_eq!(findings(faulty, program).len(), 1, "{program} in {faulty}");
        assert!(sound.is_empty() || findings(sound, program).is_empty(), "{program} in {sound}");
    }
    let own = "format = 1\nname = 'own'\nextends = 'iso'\n[[errors]]\nball = 'fault(Name, Formal)'";
    let (own, program) = (
        Dialect::from_toml("own.toml", own).unwrap(),
        "p :- catch(atom_length(_, _), error(instantiation_error, _), true).",
    );
    let help = common::experiment(program, "p").check(&own).unwrap().findings.remove(0).help;
    assert_eq!(help.as_deref(), Some("write fault(_, instantiation_error)"));
    assert_eq!(
        findings("vip", "p :- catch(true, _, true), handle(!, _, true)."),
        ["missing-construct 1:6", "opaque-cut 1:35"]
    );
}

#[test]
fn it_is_quiet_on_the_idioms_of_real_programs() {
    for program in [
        "p(N) :- catch((length(_, M), throw(count(M))), count(M), N = M).",
        "p(F) :- catch(open(F, read, _), error(existence_error(_, F), _), fail).",
        "p(Y) :- catch(q(X), _, r(X)), Y = X.\nq(1).\nr(2).",
        "p :- catch((member(X, [1, 2]), !, write(X)), _, true).",
        "p :- catch(q, error(mine(_), _), true).\nq.",
        "p :- catch(q, error(E), write(E)).\nq :- r(G), G.\nr(true).",
        "g --> { catch(h, e, true) }.\nh :- phrase(k, _).\nk --> { throw(e) }, !.",
        ":- module(m, [p/0]).\np :- throw(for_my_callers).",
        ":- dynamic(mark/1).\np :- mark(a).",
    ] {
        assert_eq!(findings("iso", program), [""; 0], "{program}");
    }
}

#[test]
fn a_raise_is_followed_through_long_chains_and_cycles() {
    // Each ball has one handler, far up the chain. The last has its handler where it cannot help.
    let link = |index: usize| {
        format!(
            "c{index} :- catch(c{}, e({}), true), ( fail -> throw(e({index})) ; true ).\n",
            index + 1,
            index + 700
        )
    };
    let chain = String::from_iter((0..1400).map(link)) + "c1400 :- catch(true, last, true), throw(last).";
    let unhandled = |program: &str| {
        findings("iso", program).iter().filter(|found| found.starts_with("unhandled-raise")).count()
    };
    assert_eq!(unhandled(&chain), 701);
    let late = chain.replace("e(2099), true", "e(5), true");
    assert_eq!([unhandled(&late), unhandled(&(late.clone() + "\nc1400 :- c0."))], [701, 700]);
}

#[test]
fn a_long_clause_has_each_mistake_at_its_place() {
    let goals = (0..20_000).map(|n| format!("catch(X{n} = é, e, print(X{n})), "));
    let program = format!("p :- {}true.", String::from_iter(goals));
    let last = program[..program.rfind("catch").unwrap()].chars().count() + 1;
    let found = findings("iso", &program);
    assert_eq!((found.len(), found.last()), (20_000, Some(&format!("undone-binding 1:{last}"))));
}

#[test]
fn a_check_obeys_the_limits() {
    let workspace = Workspace::with(&[("p.pl", &"p :- catch(q, e, true).\n".repeat(50_000))]);
    for (flag, value, words) in [("--timeout", "0", "time limit"), ("--max-memory", "1M", "memory")] {
        let finished = workspace.catchpole(&["check", "p.pl", flag, value]);
        assert!(finished.code == 2 && finished.stderr.contains(words), "{flag}: {}", finished.stderr);
    }
}

//! A comparison sees what a run leaves behind, and invents no difference.

use catchpole::{Dialect, Overlay};
use serde_json::{Value, json};

use crate::common::{self, Workspace};

const PROGRAM: &str = ":- dynamic(seen/1).\nseen(old).\n:- nb_setval(loaded, 1).\n:- assertz(early(1)).
count(0) :- !.\ncount(N) :- M is N - 1, count(M).";

/// Compares `iso`, which skips the goal, with `ciao`, which runs it.
fn only_in_ciao(goal: &str, more: &[&str]) -> Value {
    let workspace = Workspace::with(&[("p.pl", PROGRAM), ("old.txt", "old")]);
    let goal = format!("handle((raise(e), {goal}), e, true)");
    let report = workspace
        .catchpole(&[&["compare", "p.pl", "-g", &goal, "-d", "iso,ciao", "--format", "json"], more].concat())
        .json();
    assert_eq!((workspace.read("old.txt").as_deref(), workspace.read("new.txt")), (Some("old"), None));
    report
}

#[test]
fn each_effect_parts_two_dialects_unless_it_is_ignored() {
    let nothing = json!({"stderr": "", "files": {}, "database": {}, "globals": {}});
    for (goal, aspect, expected) in [
        ("write(user_error, oops)", "stderr", json!("oops")),
        ("open('new.txt', write, _S), write(_S, x), close(_S)", "files", json!({"new.txt": "x"})),
        ("open('old.txt', append, _S), write(_S, er)", "files", json!({"old.txt": "older"})),
        ("delete_file('old.txt')", "files", json!({"old.txt": null})),
        ("assertz(seen(new))", "database", json!({"seen/1": ["seen(old)", "seen(new)"]})),
        ("retract(seen(_))", "database", json!({"seen/1": []})),
        ("assertz(('$mine'(_X) :- q(_X, _)))", "database", json!({"'$mine'/1": ["'$mine'(_A):-q(_A,_B)"]})),
        ("atom_concat(ma, de, _Name), assertz(_Name)", "database", json!({"made/0": ["made"]})),
        ("abolish(seen/1)", "database", json!({"seen/1": null})),
        ("assertz(q(1)), retract(q(1))", "database", json!({"q/1": []})),
        ("nb_setval('flag(k)', 1)", "globals", json!({"'flag(k)'": "1"})),
        ("recordz(key, 1)", "database", json!({"records": ["recorded(key,1)"]})),
        ("nb_setval(loaded, f(_))", "globals", json!({"loaded": "f(_A)"})),
        ("flag(calls, _, 3)", "globals", json!({"flag(calls)": "3"})),
    ] {
        let (report, mut effects) = (only_in_ciao(goal, &[]), nothing.clone());
        effects[aspect] = expected;
        assert_eq!(report["groups"], json!([["iso"], ["ciao"]]), "{goal}");
        assert_eq!(
            (&report["outcomes"]["iso"]["effects"], &report["outcomes"]["ciao"]["effects"]),
            (&nothing, &effects)
        );
        assert_eq!(only_in_ciao(goal, &["--ignore", aspect])["groups"], json!([["iso", "ciao"]]), "{goal}");
    }
    assert_eq!(only_in_ciao("nl", &["--ignore", "output,files"])["groups"], json!([["iso", "ciao"]]));
}

#[test]
fn what_is_put_back_or_is_a_library_s_is_no_effect() {
    for goal in [
        "assertz(seen(new)), retract(seen(new))",
        "retract(seen(old)), assertz(seen(old))",
        "nb_setval(loaded, 1)",
        "b_setval(passing, 1)",
        "open('new.txt', write, _S), close(_S), delete_file('new.txt')",
        "open('old.txt', write, _S), write(_S, old), close(_S)",
        "gensym(a, _), distinct(_X, member(_X, [1]))",
    ] {
        assert_eq!(only_in_ciao(goal, &[])["groups"], json!([["iso", "ciao"]]), "{goal}");
    }
}

fn groups(dialects: &[Dialect], program: &str, goal: &str) -> usize {
    common::experiment(program, goal).compare(dialects, &Overlay::new()).unwrap().groups.len()
}

#[test]
fn every_dialect_sees_one_world_and_keeps_its_own_state_to_itself() {
    let mine = "name = 'mine'\nextends = 'iso'\nportable = { handle = 'logged/3', raise = 'throw/1' }\n\
        prelude = 'logged(G, P, H) :- assertz(log(P)), nb_setval(depth, 1), catch(G, P, H).'";
    let dialects = [Dialect::shipped(), vec![Dialect::from_toml("mine.toml", mine).unwrap()]].concat();
    // The languages word their messages differently.
    let dialects =
        Vec::from_iter(dialects.iter().map(|dialect| dialect.with_language(catchpole::Language::Iso)));
    for goal in [
        "once(handle(true, e, true))",
        "get_time(T), forall(between(1, 3000, _), handle(true, e, true)), get_time(U), U > T, statistics(runtime, R)",
        "X is cputime, count(5000), Y is cputime, Y > X, Z is realtime, random(R)",
        "get_time(_T), repeat, get_time(_U), _U > _T + 0.01, !",
        "tmp_file(a, F), tmp_file(a, G), F \\== G, open(F, write, _S), writeq(_S, f(_)), close(_S)",
        "once(handle(true, e, true)), writeq(f(X, _, X)), term_to_atom(g(_), A), print_message(error, h(_)), assertz(k(A))",
        "X = as(a, b), assertz(seen(as(a, b)))",
    ] {
        assert_eq!(groups(&dialects, PROGRAM, goal), 1, "{goal}");
    }
}

#[test]
fn only_a_variable_that_was_written_is_taken_for_one() {
    // `_X` is 1 in `tuprolog`, which keeps bindings, and unbound in `iso`.
    for goal in [
        "( var(_X) -> write(id_G1) ; write(id_G2) )",
        "writeq(f(_)), ( var(_X) -> write('_G1') ; write('_G2') )",
        "( var(_X) -> writeq(f(_A, _A)) ; writeq(f(_, _)) )",
        "writeq(_), ( var(_X) -> write(1) ; write(2) )",
        "( var(_X) -> Y = '$VAR'(1) ; Y = '$VAR'(1 + 0) )",
        "( var(_X) -> Y = f(Y) ; Y = f('...') )",
    ] {
        let goal = format!("handle((_X = 1, raise(e)), e, true), {goal}");
        assert_eq!(groups(&["iso", "tuprolog"].map(common::dialect), "", &goal), 2, "{goal}");
    }
}

#[test]
fn what_the_directives_do_counts_where_the_dialects_disagree_about_it() {
    let program = ":- handle((raise(e), assertz(late(1))), e, true).";
    assert_eq!(groups(&["iso", "ciao"].map(common::dialect), program, "true"), 2);
}

#[test]
fn an_agreement_says_how_far_it_looked() {
    let printed = |goal, limit| Workspace::with(&[]).catchpole(&["compare", "-g", goal, limit, "5"]).stdout;
    assert!(printed("repeat, fail", "--max-steps").contains("agree only as far as they were run"));
    assert!(printed("repeat", "--max-answers").contains("may have more answers"));
    assert!(!printed("true", "--max-answers").contains("only as far"));
}

#[test]
fn the_sharing_of_variables_counts_in_every_text() {
    for show in [
        "write(user_error, f(_A, _B))",
        "open(f, write, _S), writeq(_S, f(_A, _B)), close(_S)",
        "term_to_atom(f(_A, _B), X)",
    ] {
        let goal = format!("handle((_A = _B, raise(e)), e, true), {show}");
        let arguments = ["compare", "-g", &goal, "-d", "iso,swi,tuprolog", "--format", "json"];
        let report = Workspace::with(&[]).catchpole(&arguments).json();
        assert_eq!(report["groups"], json!([["iso", "swi"], ["tuprolog"]]), "{show}");
    }
}

#[test]
fn the_records_of_a_prelude_and_a_flag_of_zero_are_no_effects() {
    let dialect = "name = 'noting'\nextends = 'iso'\nportable = { handle = 'h/3', raise = 'throw/1' }\n\
        prelude = 'h(G, P, H) :- recorda(notes, P), flag(k, _, 0), catch(G, P, H).'";
    let arguments = ["compare", "-g", "handle(k == k, a, true)", "-d", "iso,noting.toml", "--check"];
    assert_eq!(Workspace::with(&[("noting.toml", dialect)]).catchpole(&arguments).code, 0);
}

#[test]
fn code_that_two_languages_read_differently_is_no_effect() {
    let groups = |program| {
        let dialects = ["iso", "swi-9"].map(crate::common::dialect);
        crate::common::experiment(program, "p")
            .compare(&dialects, &catchpole::Overlay::new())
            .unwrap()
            .groups
            .len()
    };
    assert_eq!(groups("p :- format(\"a\", [])."), 1);
    assert_eq!(groups(":- assertz(d(\"a\")). p."), 2);
}

#[cfg(unix)]
#[test]
fn open_files_behave_in_a_comparison_as_on_disk() {
    for goal in [
        "put(write, new), open(f, read, _In), delete_file(f), put(write, later), read_string(_In, _, X)",
        "open(f, read, _In), delete_file(f), put(write, later), read_string(_In, _, X)",
        "open(f, write, _Out), delete_file(f), put(write, new), write(_Out, lost), close(_Out), read_file_to_string(f, X, [])",
        "open(f, read, _In), put(append, er), seek(_In, 0, eof, X)",
    ] {
        let program = "put(Mode, Text) :- open(f, Mode, Out), write(Out, Text), close(Out).";
        let workspace = Workspace::with(&[("p.pl", program), ("f", "old")]);
        let goal = format!("{goal}, write(X), nl");
        let compared = workspace.catchpole(&[
            "compare",
            "p.pl",
            "-g",
            &goal,
            "-d",
            "swi-9,swi",
            "--language",
            "swi",
            "--format",
            "json",
        ]);
        let on_disk = workspace.catchpole(&["run", "p.pl", "-g", &goal, "-d", "swi-9"]).stdout;
        assert_eq!(
            compared.json()["outcomes"]["swi-9"]["output"],
            format!("{}\n", on_disk.lines().next().unwrap()),
            "{goal}"
        );
    }
}

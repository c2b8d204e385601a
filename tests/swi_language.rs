//! The SWI language. Each line of a file in `data/swi` is `Goal  ==>  Result`, in the words of
//! `driver.pl`. The results are SWI-Prolog's, except in `departures.txt`.

use std::process::Command;

use catchpole::{Dialect, Language, Machine, Overlay, Program};

use crate::common::results::Results;
use crate::common::{self, Workspace, check};

const RESULTS: Results = Results { folder: "swi", terminator: "\n" };

fn check_here(name: &str) {
    RESULTS.check(name, |workspace| workspace.command(&["run", "driver.pl", "-g", "main", "-d", "swi-9"]));
}

macro_rules! tables {
    ($($name:ident)*) => {
        const AS_IN_SWI_PROLOG: &[&str] = &[$(stringify!($name)),*];
        $(
            #[test]
            fn $name() {
                check_here(stringify!($name));
            }
        )*
    };
}

tables!(reading writing arithmetic text terms format streams dates);

#[test]
fn departures() {
    check_here("departures");
}

#[test]
fn the_results_are_those_of_swi_prolog() {
    if !common::installed("swipl") {
        return;
    }
    for name in AS_IN_SWI_PROLOG {
        RESULTS.check(name, |workspace| {
            let mut command = Command::new("swipl");
            command
                .args(["-q", "-f", "none", "-g", "prompt(_, ''), main", "-t", "halt", "driver.pl"])
                .envs([("LC_ALL", "C.UTF-8"), ("TZ", "UTC")])
                .current_dir(workspace.0.path());
            command
        });
    }
}

#[test]
fn inlined_arithmetic_agrees_with_the_built_in_in_both_languages() {
    let program = "
        sample(X) :- member(E, [0, 1, -1, 2, 4, -7, 0.0, -0.0, 1.0, 2.0, -2.5, inf, nan, 1 << 70]), X is E.
        inlined(A / B, X) :- X is A / B.
        inlined(A ** B, X) :- B < 99, X is A ** B.
        inlined(A ^ B, X) :- B < 99, X is A ^ B.
        inlined(A + B, X) :- X is A + B.
        inlined(A * B, X) :- X is A * B.
        inlined(max(A, B), X) :- X is max(A, B).
        inlined(min(A, B), X) :- X is min(A, B).
        inlined(atan2(A, B), X) :- X is atan2(A, B).
        inlined(copysign(A, B), X) :- X is copysign(A, B).
        inlined(round(A), X) :- X is round(A).
        inlined(sign(A), X) :- X is sign(A).
        inlined(sqrt(A), X) :- X is sqrt(A).
        expression(E) :-
            sample(A), sample(B), B < 99,
            member(E, [A / B, A ** B, A ^ B, A + B, A * B, max(A, B), min(A, B), atan2(A, B), copysign(A, B),
                       round(A), sign(A), sqrt(A)]).
        outcome(Goal, X, Outcome) :- catch((Goal, Outcome = X), error(Outcome, _), true).
        differs(E, One, Other) :- expression(E), outcome(inlined(E, X), X, One), outcome(Y is E, Y, Other), One \\== Other.";
    for dialect in ["iso", "swi-9"] {
        check(dialect, program, "aggregate_all(count, expression(_), N), \\+ differs(_, _, _)", "N = 1848");
    }
}

#[test]
fn strings_are_indexed_copied_and_collected() {
    let program = r#"
        colour("red", 1). colour("a name that takes more than one word", 2). colour("", 3). colour(red, 4).
        kind(X, number) :- number(X).
        kind(X, string) :- string(X).
        grow(0, Text, Text) :- !.
        grow(N, Text, Grown) :- string_concat(Text, "é", Longer), M is N - 1, grow(M, Longer, Grown)."#;
    let goal = r#"findall(_S-_N, colour(_S, _N), [_, _Long-_|_]), colour(_Long, A), colour("red", B), kind("1", K),
        grow(20, "x", _Grown), assertz(kept(_Grown)), kept(_Back), sub_string(_Back, 19, _, 0, End)"#;
    let mut machine = Machine::new(&common::dialect("swi-9"), Overlay::new());
    machine.load(&Program::new().with_text("test.pl", program)).unwrap();
    machine.collect_at_every_step();
    let answers: Vec<String> = machine.solve(goal).unwrap().map(|answer| answer.to_string()).collect();
    assert_eq!(answers, [r#"A = 2, B = 1, K = string, End = "éé""#]);
}

#[test]
fn what_is_lacking_is_refused_by_name() {
    for (text, feature) in [
        ("X = _{a: 1}", "dicts"),
        ("X = point{x: 1}", "dicts"),
        ("X = Y.key", "dicts"),
        ("write(Y.put(a, 1))", "dicts"),
        ("X = 1r3", "rationals"),
        ("X = {|string||it's|}", "quasi-quotations"),
        ("X = f()", "compound terms with no arguments"),
    ] {
        let experiment = common::experiment(&format!("p(X, Y) :- {text}."), "true");
        let message = experiment.run(&common::dialect("swi-9"), Overlay::new()).unwrap_err().to_string();
        assert!(message.contains(feature) && message.contains("not supported"), "{text}: {message}");
    }
}

#[test]
fn iso_keeps_its_own_ways() {
    check(
        "iso",
        "",
        r#"X = "a", string_concat(a, b, S), Q is 4 / 2, msort([1, 2.0], L)"#,
        "X = [97], S = ab, Q = 2.0, L = [2.0,1]",
    );
    check("iso", "", "atom([]), \\+ current_op(_, _, as), term_to_atom(X, '- 1'), integer(X)", "X = -1");
}

#[test]
fn in_iso_as_is_an_operator_only_in_an_import_list() {
    let reads = |text: &str| format!("catch(term_to_atom(T, '{text}'), error(syntax_error(_), _), fail)");
    check("iso", "", &reads(":- use_module(m, [a/1 as b, as/2])"), "T = (:-use_module(m,[as(a/1,b),as/2]))");
    check("iso", "", &reads(":- other(m, [a/1 as b])"), "false");
}

#[test]
fn the_language_combines_with_any_dialect() {
    let ciao = common::dialect("ciao").with_language(Language::Swi);
    let outcome =
        common::experiment("", r#"handle((raise("e"), X is 4 / 2), E, print(E))"#).run(&ciao, Overlay::new());
    assert_eq!(common::summary(&outcome.unwrap()), r#""\"e\"" ; X = 2"#);

    let heir = Dialect::from_toml("heir.toml", "name = 'heir'\nextends = 'swi-9'").unwrap();
    assert_eq!(heir.language(), Language::Swi);
    assert_eq!(serde_json::to_value(&heir).unwrap()["language"], "swi");
    assert!(serde_json::to_value(common::dialect("swi")).unwrap().get("language").is_none());
}

#[test]
fn the_flag_overrides_the_language_of_every_dialect() {
    let workspace = Workspace::with(&[]);
    let compare = |flags: &[&str]| {
        workspace
            .catchpole(&[&["compare", "-g", "X is 4 / 2", "-d", "swi,swi-9", "--check"], flags].concat())
            .code
    };
    assert_eq!([compare(&[]), compare(&["--language", "swi"]), compare(&["--language", "iso"])], [1, 0, 0]);
}

#[test]
fn variables_are_no_difference_between_the_languages() {
    let finished =
        Workspace::with(&[]).catchpole(&["compare", "-g", "write(f(_))", "-d", "swi,swi-9", "--check"]);
    assert_eq!(finished.code, 0, "{}", finished.stdout);
}

#[test]
fn a_limit_ends_a_sleep() {
    let finished = Workspace::with(&[]).catchpole(&["run", "-g", "sleep(1000)", "--timeout", "0.1"]);
    assert!(finished.code != 0 && finished.stderr.contains("time"), "{}", finished.stderr);
    check("iso", "", "get_time(_A), sleep(0.02), get_time(_B), _B - _A >= 0.019", "true");
}

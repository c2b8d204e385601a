//! Runaways end with the limit that stopped them, and loops that make only garbage need no room.

use std::time::Duration;

use catchpole::{Limits, Overlay};

use crate::common::{self, Workspace, summary};

const PROGRAM: &str = "
    doubled(0, 1) :- !.
    doubled(N, Half + Half) :- M is N - 1, doubled(M, Half).
    retry :- catch(spin, _, retry).
    spin :- spin.
    churn(0) :- !.
    churn(N) :- handle((length(List, 3), raise(ball(N, List))), ball(_, _), true), M is N - 1, churn(M).
    churn_globally(0) :- !.
    churn_globally(N) :- length(List, 3), raise(e(List)), M is N - 1, churn_globally(M).
    renew(0) :- !.
    renew(N) :- assertz((latest(N) :- integer(N))), latest(N), retract((latest(N) :- _)), M is N - 1, renew(M).
    names(N) :- atom_number(Digits, N), atom_concat(runaway_, Digits, _), M is N + 1, names(M).
";

const LONG_WORK: [&str; 6] = [
    "retry",
    "repeat, catch((doubled(80, _T), _ is _T), _, fail)",
    "doubled(80, _T), catch(term_to_atom(_T, _), _, true), spin",
    "doubled(80, Answer)",
    "repeat, catch(_ is 7 ^ (10 ^ 6), _, true), fail",
    "numlist(1, 300, _L), _X = [_L|_X], length(_Many, 300), repeat, msort([_X, _X|_Many], _), fail",
];

fn run(dialect: &str, goal: &str, change: impl FnOnce(&mut Limits)) -> String {
    let mut limits = Limits::default();
    change(&mut limits);
    summary(
        &common::experiment(PROGRAM, goal)
            .with_limits(limits)
            .run(&common::dialect(dialect), Overlay::new())
            .unwrap(),
    )
}

#[test]
fn steps_run_out_inside_a_built_in_and_no_handler_sees_it() {
    for goal in LONG_WORK.into_iter().chain(["_ is 7 ^ (10 ^ 7)", "_X is 1 << 10000000, write(_X)"]) {
        assert_eq!(run("iso", goal, |limits| limits.steps = Some(2000)), "step limit", "{goal}");
    }
}

#[test]
fn reading_a_long_integer_counts_as_steps() {
    let digits = "7".repeat(400_000);
    let with = |options: &[&str], goal| {
        let files =
            [("long.pl", &*format!("long({digits}).")), ("digits.pl", &format!("digits('{digits}')."))];
        Workspace::with(&files).catchpole(&[&["run", "-g", goal], options].concat())
    };
    for goal in [
        "consult(long)",
        "open('long.pl', read, _S), read(_S, _)",
        "digits(_A), atom_number(_A, _)",
        "digits(_A), term_to_atom(_, _A)",
        "digits(_A), atom_codes(_A, _C), number_codes(_, _C)",
        "digits(_A), atom_codes(_A, _C), name(_, _C)",
    ] {
        let code = |steps| with(&["digits.pl", "--max-steps", steps], goal).code;
        assert_eq!((code("500"), code("1000")), (4, 0), "{goal}");
    }
    let refused = with(&["long.pl", "--max-memory", "1M"], "true").stderr;
    assert!(refused.contains("this integer has more than") && refused.contains("long.pl:1:6"), "{refused}");
}

#[test]
fn time_runs_out_inside_a_built_in() {
    for goal in LONG_WORK {
        assert_eq!(
            run("iso", goal, |limits| limits.time = Some(Duration::from_millis(50))),
            "time limit",
            "{goal}"
        );
    }
}

#[test]
fn long_texts_are_not_compared_with_each_other_at_every_place() {
    let long = "format(atom(_A), '~*c', [1000000, 97]), format(atom(_B), '~*cz', [1000000, 98])";
    let split = format!("{long}, split_string(_A, _B, _B, [_A])");
    assert_eq!(run("iso", &split, |_| {}), "true");
    let misspelt = format!("{long}, assertz(_B), _A");
    assert_eq!(Workspace::with(&[]).catchpole(&["run", "-g", &misspelt]).code, 3);
}

#[test]
fn waiting_for_input_ends_with_the_time() {
    for (command, code) in [("run", 4), ("compare", 0)] {
        let (reader, _writer) = std::io::pipe().unwrap();
        let mut command = Workspace::with(&[]).command(&[
            command,
            "-g",
            "catch(read(_), _, true)",
            "--timeout",
            "0.1",
            "--format",
            "json",
        ]);
        let output = command.current_dir(".").stdin(reader).output().unwrap();
        assert_eq!(output.status.code(), Some(code));
        assert!(String::from_utf8(output.stdout).unwrap().contains(r#""time""#));
    }
}

#[test]
fn what_would_outgrow_the_memory_is_a_resource_error() {
    for goal in ["_ is 7 ^ (10 ^ 12)", "_ is 1 << (10 ^ 12)", "names(0)"] {
        assert_eq!(
            run("vip", goal, |limits| limits.memory = 4 << 20),
            "uncaught resource_error(memory)",
            "{goal}"
        );
    }
}

#[test]
fn garbage_frames_and_retracted_clauses_are_collected() {
    assert_eq!(
        run("iso", "aggregate_all(count, between(1, 300000, _), 300000)", |limits| limits.memory = 2 << 20),
        "true"
    );
    let goal = "def_exception(e(_), true), churn_globally(200000), renew(20000)";
    assert_eq!(run("vip", goal, |limits| limits.memory = 2 << 20), "true");
    for dialect in ["iso", "swi", "ciao", "ciao-classic"] {
        assert_eq!(
            run(dialect, "churn(200000), renew(20000)", |limits| limits.memory = 2 << 20),
            "true",
            "{dialect}"
        );
    }
}

#[test]
fn tables_that_a_program_grows_count_as_memory() {
    // The names are made beforehand, so that only the table can be to blame.
    let names = "between(1, 100000, _N), atom_number(_A, _N), _Code is _N + 65536, char_code(_C, _Code)";
    assert_eq!(run("iso", &format!("{names}, fail"), |_| ()), "false");
    for grow in ["op(200, xfy, _A)", "char_conversion(_C, a)"] {
        let goal = format!("catch(({names}, {grow}, fail), error(E, _), true)");
        let ended = run("iso", &goal, |limits| limits.memory = 2 << 20);
        assert!(ended.contains("resource_error(memory)"), "{grow}: {ended}");
    }
}

#[test]
fn the_goal_is_read_within_the_limits() {
    let goal = format!("_ = {}", "9".repeat(100_000));
    assert_eq!(run("iso", &goal, |limits| limits.steps = Some(10)), "step limit");
}

#[test]
fn an_alarm_may_go_off_at_any_step_of_backtracking() {
    for allowance in 1..40 {
        let limited = |goal| format!("ignore(call_with_inference_limit({goal}, {allowance}, _))");
        for goal in ["(d(_), fail)", "(between(1, 9, _), findall(inner, true, _), fail)"] {
            let goal =
                format!("forall(between(1, 50, _I), assertz(d(_I))), findall(outer, {}, L)", limited(goal));
            assert_eq!(run("iso", &goal, |_| {}), "L = [outer]", "{goal}");
        }
    }
}

#[test]
fn a_query_may_fail_with_its_memory_full() {
    let goal = "catch((repeat, assertz(f(x)), fail), _, true), garbage_collect, fail";
    assert_eq!(run("iso", goal, |limits| limits.memory = 4 << 20), "false");
}

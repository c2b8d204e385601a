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
    names(N) :- atom_number(Digits, N), atom_concat(runaway_, Digits, Name), functor(_, Name, 1), M is N + 1, names(M).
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

/// It ends with the limit on steps if a limit of the program's is lost.
fn limited(dialect: &str, goal: &str) -> String {
    run(dialect, goal, |limits| limits.steps = Some(3_000_000))
}

#[test]
fn an_inner_limit_on_inferences_does_not_swallow_an_outer_one() {
    let inner = [
        "call_with_inference_limit((repeat, fail), 1000000, _)",
        "call_with_inference_limit(true, 1000000, _)",
        "call_with_inference_limit(spin, 7, _)",
        "call_with_inference_limit(retry, 1000000, _)",
        "call_with_inference_limit(call_with_inference_limit(spin, 100000, _), 1000000, _)",
        "call_with_inference_limit(call_with_time_limit(100, spin), 1000000, _)",
        "call_with_inference_limit(setup_call_cleanup(true, spin, true), 1000000, _)",
        "call_with_inference_limit(between(1, 9, _I), 1000000, _), _I > 5",
    ];
    // The outer limit runs out at each step of the inner one in turn.
    for (allowance, inner) in (0..40).chain([500]).flat_map(|allowance| inner.map(|inner| (allowance, inner)))
    {
        let goal = format!("call_with_inference_limit(({inner}, spin), {allowance}, R)");
        for dialect in ["iso", "tuprolog", "vip"] {
            if !(inner.contains("retry") && dialect == "vip") {
                assert_eq!(limited(dialect, &goal), "R = inference_limit_exceeded", "{goal} in {dialect}");
            }
        }
    }
}

#[test]
fn a_limit_holds_just_while_its_goal_runs() {
    for dialect in ["iso", "tuprolog", "ciao"] {
        for goal in [
            "catch(call_with_inference_limit(throw(out), 50, _), out, true)",
            "handle(call_with_time_limit(0.0001, raise(out)), out, true)",
            "\\+ call_with_inference_limit(fail, 50, _)",
            "once(call_with_inference_limit(member(_, [a, b]), 50, _))",
        ] {
            assert_eq!(limited(dialect, &format!("{goal}, churn(300)")), "true", "{goal} in {dialect}");
        }
    }
    let inside = "call_with_time_limit(0.01, (catch(spin, _, write(inner)), spin))";
    assert_eq!(
        limited("iso", &format!("catch(call_with_time_limit(0.1, {inside}), E, true)")),
        r#""inner" ; E = time_limit_exceeded"#
    );
}

#[test]
fn limits_that_have_ended_need_no_room() {
    let program = "
        loop(0) :- !.
        loop(N) :- call_with_time_limit(9, call_with_inference_limit(true, 99, _)), M is N - 1, loop(M).";
    let mut limits = Limits::default();
    limits.memory = 2 << 20;
    let experiment = common::experiment(program, "loop(50000)").with_limits(limits);
    assert_eq!(summary(&experiment.run(&common::dialect("iso"), Overlay::new()).unwrap()), "true");
}

#[test]
fn the_time_limit_of_a_goal_ends_a_long_built_in() {
    for goal in [
        r#"doubled(80, _T), format("~w", [_T])"#,
        r#"format(atom(_), "~*c", [20000000, 97])"#,
        "doubled(80, _T), _ is _T",
        "doubled(80, _T), term_to_atom(_T, _)",
    ] {
        let goal = format!("catch(call_with_time_limit(0.01, ({goal})), E, true), write(after)");
        assert_eq!(limited("iso", &goal), r#""after" ; E = time_limit_exceeded"#, "{goal}");
    }
}

#[test]
fn the_time_limit_of_a_goal_ends_a_wait_for_input() {
    for command in ["run", "compare"] {
        for wait in ["read(_)", "get_char(_)", "at_end_of_stream", "consult(user)"] {
            let (reader, _writer) = std::io::pipe().unwrap();
            let goal = format!("catch(call_with_time_limit(0.02, {wait}), E, true)");
            let mut command = Workspace::with(&[]).command(&[command, "-g", &goal, "--timeout", "20"]);
            let output = command.current_dir(".").stdin(reader).output().unwrap();
            let text = String::from_utf8(output.stdout).unwrap();
            assert!(text.contains("E = time_limit_exceeded"), "{wait}: {text}");
        }
    }
}

#[test]
fn a_rule_for_errors_that_has_an_error_itself_meets_the_limits() {
    let depth = 100_000;
    for run in [
        format!("nope({}a{})", "f(".repeat(depth), ")".repeat(depth)),
        format!("{}a{}", "nope(".repeat(depth), ")".repeat(depth)),
        format!("nope([{}a])", "a,".repeat(depth)),
        format!("nope({}a)", "a,".repeat(depth)),
    ] {
        let workspace = Workspace::with(&[(
            "d.toml",
            &format!("name = 'd'\nextends = 'iso'\n[[errors]]\nrun = '{run}'"),
        )]);
        let goal = "atom_length(_, _)";
        let finished = workspace.catchpole(&["run", "-d", "d.toml", "-g", goal, "--max-steps", "20000"]);
        assert_eq!(finished.code, 4, "{}", finished.stderr);
    }
}

#[test]
fn a_signal_passes_the_frames_of_another_channel_without_copying_them() {
    // Each handler keeps the scope that it ran in, through the choice that it leaves.
    let program = "
        nest(0) :- !.
        nest(N) :- M is N - 1, catch(call_cleanup((send_signal(at(N)), nest(M)), true), never, true).";
    let mut limits = Limits::default();
    limits.memory = 16 << 20;
    let goal = "once(intercept(nest(5000), at(_), member(_, [a, b])))";
    let outcome = common::experiment(program, goal).with_limits(limits);
    assert_eq!(summary(&outcome.run(&common::dialect("ciao-1.25"), Overlay::new()).unwrap()), "true");
}

#[test]
fn a_handler_sees_the_frames_on_both_sides_of_its_own() {
    for (ball, expected) in [("a", "a"), ("b", "b"), ("c", "c"), ("d", "d")] {
        let inside = "catch(catch(send_signal(s), a, write(a)), b, write(b))";
        let goal = format!("catch(catch(intercept({inside}, s, throw({ball})), c, write(c)), d, write(d))");
        common::check("ciao-1.25", "", &goal, &format!("{expected:?} ; true"));
    }
}

#[cfg(unix)]
#[test]
fn waiting_for_a_program_or_a_pipe_ends_with_the_time() {
    let open = "open('/dev/stdin', read, S), read(S, _)";
    for (arguments, code, words) in [
        (&["run", "-"][..], 2, "did not end in time"),
        (&["check", "/dev/stdin"], 2, "did not end in time"),
        (&["run", "-g", open], 4, "limit of time"),
        (&["run", "-g", "consult('/dev/stdin')"], 4, "limit of time"),
    ] {
        let (reader, _writer) = std::io::pipe().unwrap();
        let mut command = Workspace::with(&[]).command(&[arguments, &["--timeout", "0.1"]].concat());
        let output = command.current_dir(".").stdin(reader).output().unwrap();
        let errors = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(code) && errors.contains(words), "{arguments:?}: {errors}");
    }
}

#[test]
fn a_clause_that_would_outgrow_the_memory_is_refused() {
    let workspace = Workspace::with(&[("long.pl", &format!("a.\nlong([{}a]).\nb.", "a,".repeat(100_000)))]);
    for command in ["run", "check", "trace"] {
        let finished = workspace.catchpole(&[command, "long.pl", "-g", "b", "--max-memory", "4M"]);
        let is_named =
            finished.stderr.contains("more than 131072 tokens") && finished.stderr.contains("long.pl:2:1");
        assert!(finished.code == 2 && is_named, "{command}: {}", finished.stderr);
    }
    assert_eq!(
        workspace.catchpole(&["run", "long.pl", "-g", "a, b", "--max-memory", "4M", "--keep-going"]).code,
        0
    );
}

#[test]
fn many_modules_may_define_one_name() {
    let make = "atomic_list_concat([m, _N], _M), assertz(_M:p(_N)), current_module(_M)";
    let goal = format!("forall(between(1, 30000, _N), ({make})), m7:p(X)");
    for dialect in ["iso", "swi-9"] {
        assert_eq!(run(dialect, &goal, |limits| limits.time = Some(Duration::from_secs(60))), "X = 7");
    }
}

//! The library's machine: forks, and what the engine promises about space.

use catchpole::{Machine, Overlay, Program};

use crate::common;

fn machine(dialect: &str, program: &str) -> Machine {
    let mut machine = Machine::new(&common::dialect(dialect), Overlay::new());
    assert_eq!(machine.load(&Program::new().with_text("test.pl", program)).unwrap(), None);
    machine
}

fn texts(answers: impl Iterator<Item = catchpole::Answer>) -> Vec<String> {
    answers.map(|answer| answer.to_string()).collect()
}

#[test]
fn a_fork_goes_on_from_the_same_answer_and_shares_nothing_after() {
    let mut original = machine("vip", ":- dynamic(n/1). n(1). n(2). n(3).");
    let goal = "mark(k), retract(n(X)), def_exception(e(X), true), write(X), current_mark(M)";
    assert_eq!(texts(original.solve(goal).unwrap().take(1)), ["X = 1, M = k"]);

    let mut fork = original.fork();
    assert_eq!(texts(fork.remaining_answers()), ["X = 2, M = k", "X = 3, M = k"]);
    assert_eq!(fork.take_output(), "123");

    assert_eq!(texts(original.remaining_answers().take(1)), ["X = 2, M = k"]);
    assert_eq!(original.take_output(), "12");
    assert_eq!(texts(original.solve("n(X) ; ask_exceptions(e(X), _)").unwrap()), ["X = 3", "X = 2", "X = 1"]);
}

#[test]
fn a_call_sees_the_clauses_as_they_were_when_it_began() {
    let mut machine = machine("iso", ":- dynamic(n/1). n(1). n(2).");
    assert_eq!(texts(machine.solve("n(X), assertz(n(0)), retractall(n(2))").unwrap()), ["X = 1", "X = 2"]);
    assert_eq!(texts(machine.solve("n(X)").unwrap()), ["X = 1", "X = 0", "X = 0"]);
}

#[test]
fn deterministic_goals_leave_no_choice_point() {
    let program =
        "colour(red). colour(green). size(f(_), 1). size([], 0). size(2.5, 2). :- dynamic(d/1). d(a). d(b).";
    for goal in [
        "colour(red)",
        "size(f(x), _)",
        "size(2.5, _)",
        "size(_, 1)",
        "d(a)",
        "catch(true, _, true)",
        "catch(throw(e), e, true)",
    ] {
        let mut machine = machine("iso", program);
        let mut answers = machine.solve(goal).unwrap();
        assert!(answers.next().is_some() && answers.is_finished(), "{goal}");
    }
    let mut machine = machine("iso", program);
    let mut answers = machine.solve("colour(_)").unwrap();
    assert!(answers.next().is_some() && !answers.is_finished());
}

#[test]
fn a_running_clause_outlives_its_retraction() {
    let mut machine = machine(
        "iso",
        ":- dynamic(once_only/1).\nonce_only(X) :- retract((once_only(_) :- _)), garbage_collect, (fail ; length([a], X)).",
    );
    machine.collect_at_every_step();
    assert_eq!(texts(machine.solve("once_only(X)").unwrap()), ["X = 1"]);
}

#[test]
fn a_clause_too_large_to_compile_runs_all_the_same() {
    let chain: String = (0..300).map(|n| format!("X{} is X{n} + 1, ", n + 1)).collect();
    let nested = format!("{}Y = deep{}", "(fail ; \\+ fail, (".repeat(40), ", true))".repeat(40));
    let mut machine =
        machine("iso", &format!("long(X0, X300) :- {chain}!.\nlong(_, none).\nnested(Y) :- {nested}."));
    assert_eq!(texts(machine.solve("long(0, X), nested(Y)").unwrap()), ["X = 300, Y = deep"]);
}

#[test]
fn an_answer_invents_no_name_that_the_query_uses() {
    crate::common::check("iso", "", "length(L, 2), _A = _A, _C = 1", "L = [_B,_D]");
    crate::common::check("iso", "", "_A = 1, throw(f(_))", "uncaught f(_B)");
}

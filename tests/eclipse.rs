//! ECLiPSe's events.

use crate::common::{self, check};

const PROGRAM: &str = "fixed(1).
    number(N, _) :- throw(N).
    zero(_, X is _) :- member(X, [0, 1]).
    all(A, B, C, D) :- write([A, B, C, D]).
    two(_) :- member(_, [1, 2]).";

#[test]
fn each_error_has_its_number() {
    for (number, goal) in [
        (4, "atom_length(_, _)"),
        (4, "throw(_)"),
        (5, "atom_length(f(x), _)"),
        (5, "event(3)"),
        (6, "atom_length(a, -1)"),
        (6, "set_event_handler(a, all/5)"),
        (20, "_ is 1 // 0"),
        (20, "_ is 0 / 0"),
        (21, "_ is foo"),
        (63, "assertz(fixed(2))"),
        (63, "clause(fixed(_), _)"),
        (94, "assertz(atom(_))"),
        (68, "nothing"),
        (170, "open(no_such_file, read, _)"),
        (7, "number_codes(_, \"a\")"),
    ] {
        let query = format!("set_event_handler({number}, number/2), catch({goal}, N, true)");
        check("eclipse", PROGRAM, &query, &format!("N = {number}"));
        check("eclipse", PROGRAM, &format!("block({goal}, Ball, true)"), "Ball = abort");
    }
}

#[test]
fn a_handler_takes_the_place_of_the_goal() {
    check("eclipse", PROGRAM, "set_event_handler(20, zero/2), X is 1 // 0", "X = 0");
    check("eclipse", PROGRAM, "set_event_handler(20, zero/2), error(20, X is 1)", "X = 0 ; X = 1");
    check("eclipse", PROGRAM, "set_event_handler(68, all/4), foo(1)", "\"[68,foo(1),user,user]\" ; true");
    check("eclipse", "", "set_event_handler(68, nothing/2), foo", "uncaught abort");
    check("eclipse", "", "set_event_handler(5, fail/0), \\+ atom_length(f(x), _)", "true");
    check("eclipse", "", "set_event_handler(4, true/0), catch(atom_length(_, _), _, fail)", "true");
    check("eclipse", "", "set_event_handler(4, true/0), error(default(4), g)", "uncaught abort");
}

#[test]
fn handlers_last_until_they_are_reset() {
    let set = "( set_event_handler(4, true/0), fail ; true )";
    check("eclipse", "", &format!("{set}, get_event_handler(4, S, _)"), "S = true/0");
    check("eclipse", "", &format!("{set}, reset_event_handler(4), atom_length(_, _)"), "uncaught abort");
    let restore = format!("get_event_handler(4, _S, _), {set}, set_event_handler(4, _S), atom_length(_, _)");
    check("eclipse", "", &restore, "uncaught abort");
    check("eclipse", PROGRAM, "set_event_handler(e, two/1), event(e)", "true ; true");
    check("eclipse", PROGRAM, "set_event_handler(e, two/1), reset_event_handler(e), event(e)", "true");
    check("eclipse", "", "get_event_handler(e, _, _)", "false");
}

#[test]
fn a_module_s_handler_runs_in_that_module() {
    let program = ":- module(m, [go/1]). go(X) :- set_event_handler(20, own/2), X is 1 // 0. own(_, 7 is _).";
    check("eclipse", program, "go(X), get_event_handler(20, S, M)", "X = 7, S = own/2, M = m");
}

#[test]
fn its_names_still_fail_in_tuprolog_and_an_event_needs_no_handler() {
    check("tuprolog", "", "event(a) ; error(a, b) ; block(true, _, true) ; exit_block(a)", "false");
    let workspace = common::Workspace::with(&[("p.pl", "main :- event(e).")]);
    assert_eq!(workspace.catchpole(&["check", "p.pl", "-d", "eclipse"]).code, 0);
}

//! The calls that led to an uncaught ball, and the handlers that declined it.

use catchpole::{Dialect, End, Overlay};

use crate::common::{Workspace, dialect, experiment, feed};

const PROGRAM: &str = "top :- handle(down(3), oops(2), true), write(done).
down(0) :- !, relay(1), nl.
down(N) :- M is N - 1, down(M), write(N).
relay(X) :- leaf(X).
leaf(X) :- raise(oops(X)).
sums :- maplist(positive, [1, a]), nl.
positive(X) :- ( X > 0 -> true ; true ).
slip :- write(a), no_such(1).
signal :- intercept(throw(e), e, true).";

/// Each caller as `name/arity line:column`, and each handler as `line:column reason`.
fn trace(dialect: &Dialect, goal: &str) -> Option<[Vec<String>; 2]> {
    let End::Uncaught { backtrace, declined, .. } =
        experiment(PROGRAM, goal).run(dialect, Overlay::new()).unwrap().end
    else {
        return None;
    };
    let place = |at: Option<String>| at.unwrap().split_once(':').unwrap().1.to_owned();
    let callers = backtrace.into_iter().map(|own| format!("{} {} x{}", own.goal, place(own.at), own.times));
    Some([
        callers.collect(),
        declined.into_iter().map(|own| format!("{} {}", place(own.at), own.reason)).collect(),
    ])
}

#[test]
fn every_dialect_that_leaves_a_ball_uncaught_tells_the_way_to_it() {
    let traces =
        Vec::from_iter(Dialect::shipped().into_iter().filter_map(|own| Some((trace(&own, "top")?, own))));
    assert!(traces.len() > 10);
    for ([callers, declined], dialect) in traces {
        assert_eq!(
            callers,
            ["leaf/1 5:12 x1", "down/1 2:15 x1", "down/1 3:24 x3", "top/0 1:8 x1"],
            "{}",
            dialect.name()
        );
        // An unhandled signal becomes an error, which the handler of signals does not see.
        let reasons = ["1:8 oops(1) does not unify with oops(2)", "1:8 the handler is on the signal channel"];
        assert!(
            declined.len() == 1 && reasons.iter().any(|reason| declined[0].starts_with(reason)),
            "{}: {declined:?}",
            dialect.name()
        );
    }
}

#[test]
fn the_first_entry_is_the_raise_s_own_place_and_the_library_is_left_out() {
    let callers = |goal| trace(&dialect("iso"), goal).unwrap()[0].clone();
    assert_eq!(callers("sums"), ["positive/1 7:18 x1", "sums/0 6:9 x1"]);
    assert_eq!(callers("slip"), ["slip/0 8:19 x1"]);
    assert_eq!(callers("true, atom_length(_, _)"), ["atom_length/2 1:7 x1"]);
    assert_eq!(
        trace(&dialect("swi"), "signal").unwrap()[1],
        ["9:11 the handler is on the signal channel, and the ball on the throw channel"]
    );
}

#[test]
fn a_run_a_directive_and_the_top_level_show_it() {
    let workspace = Workspace::with(&[("p.pl", PROGRAM), ("start.pl", ":- initialization(top).")]);
    let messages = [
        workspace.catchpole(&["run", "p.pl", "-g", "top"]).stderr,
        workspace.catchpole(&["run", "p.pl", "start.pl"]).stderr,
        feed(&mut workspace.command(&["repl", "p.pl"]), b"top.\n").stderr,
    ];
    for message in messages {
        assert!(
            message.contains("down/1 at p.pl:3:24, 3 times")
                && message.contains("oops(1) does not unify with oops(2)"),
            "{message}"
        );
    }
}

#[test]
fn loops_through_last_calls_stay_in_constant_memory() {
    let program = "plain(N) :- N > 0, M is N - 1, plain(M).
        called(N) :- N > 0, M is N - 1, call(called, M).
        late(N) :- N > 0, M is N - 1, ( current_predicate(again/1) -> true ; assertz((again(K) :- late(K))) ), again(M).";
    let workspace = Workspace::with(&[("p.pl", program)]);
    for goal in ["plain(500000)", "called(500000)", "late(500000)"] {
        assert_eq!(workspace.catchpole(&["run", "p.pl", "-g", goal, "--max-memory", "4M"]).code, 1, "{goal}");
    }
}

#[test]
fn a_raise_in_a_handler_has_its_own_place() {
    let program =
        "a :- catch(throw(x), E,\n  (nl, throw(wrapped(E)))), nl.\nb :- handle(raise(x), x, raise(y)), nl.";
    for (name, goal, place) in [("iso", "a", ":2:8"), ("ciao", "b", ":3:26")] {
        let End::Uncaught { backtrace, .. } =
            experiment(program, goal).run(&dialect(name), Overlay::new()).unwrap().end
        else {
            panic!("{goal} has no uncaught ball")
        };
        assert!(backtrace[0].at.as_ref().unwrap().ends_with(place), "{backtrace:?}");
    }
}

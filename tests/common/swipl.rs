//! Running generated goals here and in SWI-Prolog.

use std::process::Command;

use proptest::strategy::{Strategy, ValueTree};

use super::generate::runner;
use super::{Workspace, feed, installed};

const DRIVER: &str = ":- style_check(-singleton). :- style_check(-no_effect).
    next.
    shown(X) :- ( var(X) -> write('_') ; write(X) ).
    try(N) :- catch(forall(case(N, X, Y), (shown(X), shown(Y))), Ball, uncaught(Ball)), nl.
    uncaught(Ball) :- write(!), ( Ball = error(Formal, _) -> write(Formal) ; write(Ball) ).
    main :- forall(clause(case(N, _, _), _), try(N)).";

/// Each goal must write the same, give `X` and `Y` the same values, and raise the same ball.
pub fn agrees_with_swipl(clauses: &str, goal: impl Strategy<Value = String>, cases: u32) {
    if !installed("swipl") {
        return;
    }
    let mut runner = runner(cases);
    let goals =
        Vec::from_iter((0..runner.config().cases).map(|_| goal.new_tree(&mut runner).unwrap().current()));
    let mut program = format!("{DRIVER}\n{clauses}\n");
    program.extend(
        goals.iter().enumerate().map(|(index, goal)| format!("case({index}, X, Y) :- {goal}, next.\n")),
    );
    let workspace = Workspace::with(&[("p.pl", &program)]);
    let mut swipl = Command::new("swipl");
    swipl.args(["-q", "-f", "none", "-g", "main", "-t", "halt", "p.pl"]).current_dir(workspace.0.path());
    let (theirs, ours) =
        (feed(&mut swipl, b""), workspace.catchpole(&["run", "p.pl", "-d", "swi-9", "-g", "main"]).stdout);
    assert_eq!(theirs.stdout.lines().count(), goals.len(), "{}", theirs.stderr);
    let results =
        goals.iter().zip(theirs.stdout.lines().zip(ours.lines().chain(std::iter::repeat("nothing"))));
    let mut wrong = Vec::from_iter(results.filter(|(_, (theirs, ours))| theirs != ours));
    wrong.sort_by_key(|(goal, _)| goal.len());
    assert!(wrong.is_empty(), "{} differ, such as {:#?}", wrong.len(), &wrong[..wrong.len().min(12)]);
}

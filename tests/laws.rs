//! The unwinding laws, on generated goals in generated contexts.
//!
//! A law that holds must survive every instance. One that does not must meet a counterexample,
//! which shows that the instances are sharp enough for the first kind to mean something.

use catchpole::{Dialect, End, Limits, Overlay};
use proptest::prelude::*;
use proptest::test_runner::TestError;

use crate::common;
use crate::common::generate::{ANY, GROUND, QUIET, context, fill, runner};

/// `G` and `H` are any goals, `Q` neither raises nor handles, and `C` and `D` have no variables either.
struct Law {
    name: &'static str,
    left: &'static str,
    right: &'static str,
    holds_in: &'static [&'static str],
}

const UNWINDING: &[&str] = &["iso", "sicstus"];
const SCOPED: &[&str] = &["iso", "sicstus", "ciao"];
const ALL: &[&str] = &["iso", "sicstus", "ciao", "vip"];

const fn law(
    name: &'static str,
    left: &'static str,
    right: &'static str,
    holds_in: &'static [&'static str],
) -> Law {
    Law { name, left, right, holds_in }
}

const SCOPED_LAWS: [Law; 14] = [
    law("quiet-goal", "handle(Q, _, H)", "Q", SCOPED),
    law("handles", "handle(raise(a), a, C)", "C", SCOPED),
    law("handler-shares-variables", "handle(raise(a), a, Q)", "Q", UNWINDING),
    law("mismatch-propagates", "handle(raise(a), b, H)", "raise(a)", UNWINDING),
    law("skips-the-rest", "handle((raise(a), D), a, C)", "C", UNWINDING),
    law("resumes", "handle((raise(a), D), a, C)", "(C, D)", &["ciao"]),
    law("drops-inner-choices", "handle((raise(a) ; D), a, C)", "C", SCOPED),
    law("undoes-bindings", "handle((X = a, raise(a)), a, C)", "(\\+ \\+ X = a, C)", UNWINDING),
    law("innermost-wins", "handle(handle(raise(a), a, C), a, H)", "handle(raise(a), a, C)", ALL),
    law("reraise-is-identity", "handle(G, a, raise(a))", "G", SCOPED),
    law("distributes-over-or", "handle((G ; H), a, C)", "(handle(G, a, C) ; handle(H, a, C))", &[]),
    law("distributes-over-and", "handle((G, H), a, C)", "(handle(G, a, C), handle(H, a, C))", &[]),
    law("disjoint-handlers-commute", "handle(handle(G, a, C), b, D)", "handle(handle(G, b, D), a, C)", ALL),
    law("associates", "handle(handle(G, _, H), _, C)", "handle(G, _, handle(H, _, C))", UNWINDING),
];

const VIP_LAWS: [Law; 4] = [
    law("unused-mark", "(mark(m), G)", "G", &["vip"]),
    law("resume-fail-commits", "(mark(m), Q, resume(m, fail))", "(once(Q), fail)", &["vip"]),
    law(
        "action-replaces-raise",
        "(def_exception(a, C), raise_exception(a))",
        "(def_exception(a, C), C)",
        &["vip"],
    ),
    law("revoke-undoes-define", "(def_exception(a, C), revoke_exception(a, _))", "true", &["vip"]),
];

/// The smallest instance that was found to break the law.
fn counterexample(law: &Law, dialect: &Dialect, cases: u32) -> Option<String> {
    let mut limits = Limits::default();
    limits.steps = Some(2000);
    let goals = [ANY.goal(), ANY.goal(), QUIET.goal(), GROUND.goal(), GROUND.goal()];
    let result = runner(cases).run(&(goals, context()), |(goals, context)| {
        let goals = goals.map(|goal| format!("call({goal})"));
        let parts: Vec<(char, &str)> = "GHQCD".chars().zip(goals.iter().map(String::as_str)).collect();
        let sides = [law.left, law.right]
            .map(|side| format!("_ = X-Y, {}", fill(&context, &[('□', &fill(side, &parts))])));
        let [left, right] = sides.each_ref().map(|goal| {
            common::experiment("", goal).with_limits(limits.clone()).run(dialect, Overlay::new()).unwrap()
        });
        let both_loop = matches!((&left.end, &right.end), (End::Limit { .. }, End::Limit { .. }));
        prop_assert!(
            both_loop || left.agrees_with(&right),
            "{sides:#?} give {} and {}",
            common::summary(&left),
            common::summary(&right)
        );
        Ok(())
    });
    result.err().map(|error| match error {
        TestError::Fail(reason, _) => reason.to_string(),
        TestError::Abort(reason) => panic!("{reason}"),
    })
}

fn check(laws: &[Law], name: &str) {
    let dialect = common::dialect(name);
    for law in laws {
        if law.holds_in.contains(&name) {
            let found = counterexample(law, &dialect, 400);
            assert!(found.is_none(), "{} fails in {name}: {}", law.name, found.unwrap_or_default());
        } else {
            assert!(counterexample(law, &dialect, 20_000).is_some(), "{} should fail in {name}", law.name);
        }
    }
}

#[test]
fn iso() {
    check(&SCOPED_LAWS, "iso");
}

#[test]
fn sicstus() {
    check(&SCOPED_LAWS, "sicstus");
}

#[test]
fn ciao() {
    check(&SCOPED_LAWS, "ciao");
}

#[test]
fn vip() {
    check(&SCOPED_LAWS, "vip");
    check(&VIP_LAWS, "vip");
}

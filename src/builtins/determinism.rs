//! The claims that a goal is deterministic. `load/guards.rs` translates `$/0`.

use super::Registry;
use super::database::named_procedures;
use super::homes::Sharing;
use crate::engine::{Arg, Claim, Flow, Formal, Machine, Step};
use crate::term::Cell;

pub(super) fn install(registry: &mut Registry) {
    registry.library("det", 1, det);
    registry.library("$", 0, |m| match m.conventions().loading.determinism_checks {
        true => Err(Formal::Unsupported("$/0 outside the body of a loaded clause").into()),
        false => Ok(Flow::Succeed),
    });
    registry.library("$", 1, |m| {
        let [goal] = m.args();
        call_checked(m, goal, *m.unqualified(goal), Claim::Goal)
    });
    registry.meta_predicate("$", "0");
    registry.library("$guard", 2, |m| {
        let [predicate, goal] = m.args();
        call_checked(m, goal, *predicate, Claim::Guard)
    });
}

/// An installed library is taken at its word, and in ISO's language a declaration is often another system's.
fn det(m: &mut Machine) -> Step {
    if m.conventions().loading.determinism_checks && m.database.modules().is_own(m.context()) {
        for callee in named_procedures(m, m.args::<1>()[0], Sharing::Own)? {
            m.update(|database| database.declare_deterministic(callee));
        }
    }
    Ok(Flow::Succeed)
}

fn call_checked(m: &mut Machine, goal: Arg, subject: Cell, claim: Claim) -> Step {
    let body = m.body(goal)?;
    m.expect_one_answer(subject, claim);
    Ok(m.call_body(body))
}

//! Delimited continuations.

use super::Registry;

pub(super) fn install(registry: &mut Registry) {
    registry.library("reset", 3, |m| {
        let [goal, pattern, result] = m.args();
        let body = m.body(goal)?;
        m.then_reset(*pattern, *result);
        Ok(m.call_body(body))
    });
    registry.meta_predicate("reset", "0, ?, -");
    for name in ["shift", "shift_for_copy"] {
        registry.library(name, 1, |m| m.shift(m.saved::<1>()[0]));
    }
    registry.library("call_continuation", 1, |m| {
        let [list] = m.args();
        let continuations = m.list(list)?;
        m.call_continuations(&continuations)
    });
}

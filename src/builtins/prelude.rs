//! What the dialects' preludes need beyond the library. Programs cannot call these.

use super::Registry;
use crate::engine::{Flow, Machine, Step};
use crate::term::atoms;

pub(super) fn install(registry: &mut Registry) {
    registry.hidden("on_a_terminal", 0, |m| Ok(m.host.is_interactive().into()));
    registry.hidden("is_foreign", 1, is_foreign);
    registry.hidden("set_available", 2, set_available);
}

/// Whether an indicator names a predicate that only other dialects have.
fn is_foreign(m: &mut Machine) -> Step {
    let [indicator] = m.args();
    let functor = m.predicate_indicator(indicator)?;
    Ok((!m.database.is_withdrawn(functor) && (m.hooks.advice)(functor).is_some()).into())
}

fn set_available(m: &mut Machine) -> Step {
    let [indicators, available] = m.args();
    for (_, indicator) in m.members(indicators)? {
        let functor = m.any_indicator(indicator)?;
        m.update(|database| database.set_withdrawn(functor, *available != atoms::TRUE.into()));
    }
    Ok(Flow::Succeed)
}

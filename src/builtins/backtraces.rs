//! Backtraces as terms, for `library(prolog_stack)`.

use super::Registry;
use crate::engine::{ActiveCall, Machine, Module, RaiseSite};
use crate::term::{Cell, Functor, functors};

pub(super) fn install(registry: &mut Registry) {
    registry.hidden("current_frames", 2, |m| {
        let [depth, found] = m.args();
        let calls = m.active_calls(m.natural(depth)?, None);
        let frames = frames(m, &calls);
        m.unify(found, frames)
    });
}

/// The module of the handler that `catch_with_backtrace/3` installs.
pub fn backtrace_module() -> Module {
    Module::library("prolog_stack")
}

/// The error that such a handler is to get. There is none if the ball has no room for a backtrace, or has
/// one.
pub fn add_backtrace(m: &mut Machine, handler: Cell, ball: Cell, site: RaiseSite) -> Option<Cell> {
    let [depth] = m.heap.matching(handler, Functor::named("recover", 2))?;
    let depth = usize::try_from(depth.as_int()?).ok().filter(|&depth| depth > 0)?;
    let [formal, context] = m.heap.matching(ball, functors::ERROR)?;
    let [place, remark] = match context.is_var() {
        true => [context, m.heap.new_var()],
        false => m.heap.matching(context, Functor::named("context", 2))?,
    };
    (m.heap.functor(place) != Some(Functor::named("prolog_stack", 1))).then_some(())?;

    let calls = m.calls_at(site, depth);
    let frames = frames(m, &calls);
    let stack = m.heap.build("prolog_stack", &[frames]);
    let context = m.heap.build("context", &[stack, remark]);
    Some(m.heap.pair(functors::ERROR, formal, context))
}

/// A list of `frame(Level, Where, Head)`.
fn frames(m: &mut Machine, calls: &[ActiveCall]) -> Cell {
    let levels = (1..=calls.len()).rev();
    let frames = Vec::from_iter(calls.iter().zip(levels).map(|(call, level)| frame(m, call, level)));
    m.heap.list(&frames)
}

fn frame(m: &mut Machine, (callee, location): &ActiveCall, level: usize) -> Cell {
    let (indicator, head) = (callee.indicator(&mut m.heap), m.heap.skeleton(callee.functor));
    let place = match location {
        Some(at) => {
            let name = m.heap.new_string(&m.show(indicator));
            let line = m.heap.pair(functors::QUALIFIED, at.file().into(), Cell::count(at.line()));
            m.heap.build("pred_line", &[name, line])
        }
        None => m.heap.build("call", &[indicator]),
    };
    let head = if callee.module == Module::SYSTEM { head } else { callee.module.export(&mut m.heap, head) };
    m.heap.build("frame", &[Cell::count(level), place, head])
}

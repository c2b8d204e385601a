//! Conditional loading: `:- if(Goal).`, `:- elif(Goal).`, `:- else.` and `:- endif.`

use super::directives::outside_a_file;
use crate::builtins::Registry;
use crate::engine::{Arg, Conditional, Fault, Flow, Formal, Machine, NativeContinuation, Step};
use crate::term::{Cell, Functor};

pub(super) fn install(registry: &mut Registry) {
    registry.library("if", 1, begin);
    registry.library("elif", 1, next_branch);
    registry.library("else", 0, next_branch);
    registry.library("endif", 0, |m| {
        section(m)?;
        m.loader.stack.last_mut().map(|loading| loading.sections.pop());
        Ok(Flow::Succeed)
    });
}

pub(super) fn is_conditional(directive: Functor) -> bool {
    matches!(directive.spelling(), ("if" | "elif", 1) | ("else" | "endif", 0))
}

fn begin(m: &mut Machine) -> Step {
    let ([condition], location) = (m.args(), m.loader.stack.last().and_then(|file| file.directive.clone()));
    let Some((loading, location)) = m.loader.stack.last_mut().zip(location) else {
        return Err(outside_a_file(m, condition));
    };
    loading
        .sections
        .push((if loading.is_skipping() { Conditional::Past } else { Conditional::Sought }, location));
    next_branch(m)
}

fn section(m: &mut Machine) -> Result<&mut Conditional, Fault> {
    let directive = m.heap.indicator(m.callee);
    let misplaced = Formal::Term(m.heap.build("context_error", &["outside_if".into(), directive]));
    let innermost = m.loader.stack.last_mut().and_then(|loading| loading.sections.last_mut());
    innermost.map(|(section, _)| section).ok_or_else(|| misplaced.into())
}

static HOLDS: NativeContinuation<0> =
    NativeContinuation::new(|m| section(m).map(|section| *section = Conditional::Taken).is_ok().into());

fn next_branch(m: &mut Machine) -> Step {
    let section = section(m)?;
    if *section != Conditional::Sought {
        *section = Conditional::Past;
        return Ok(Flow::Succeed);
    }
    let condition = m.body(m.optional_arg(0).unwrap_or(Arg::new(Cell::from("true"), 0)))?;
    m.optionally();
    m.then(&HOLDS, []);
    Ok(m.call_body(condition))
}

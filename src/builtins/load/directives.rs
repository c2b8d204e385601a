//! `initialization/1` and the other small directives that are about the file itself.

use crate::builtins::Registry;
use crate::engine::{Arg, Domain, Fault, Flow, Formal, Loading, Machine, Step};
use crate::syntax::Encoding;

pub(super) fn install(registry: &mut Registry) {
    registry.library("initialization", 1, initialization);
    registry.meta_predicate("initialization", "0");
    registry.library("initialization", 2, initialization);
    registry.meta_predicate("initialization", "0, +");
    registry.library("encoding", 1, encoding);
    // A declaration for other systems' compilers, which changes nothing here.
    registry.library("mode", 1, |_| Ok(Flow::Succeed));
}

/// The load that a directive belongs to: that of the file itself, or of the one that includes it.
fn enclosing_load(m: &mut Machine) -> Option<&mut Loading> {
    let load = m.loader.stack.last()?.load;
    m.loader.stack.iter_mut().find(|loading| loading.load == load)
}

/// The fault of a directive that is called when no file is being loaded.
pub(super) fn outside_a_file(m: &mut Machine, arg: Arg) -> Fault {
    let directive = m.heap.indicator(m.callee);
    arg.fault(Formal::Term(m.heap.build("context_error", &["query".into(), directive])))
}

fn initialization(m: &mut Machine) -> Step {
    let [goal] = m.args();
    let body = m.body(goal)?;
    let when = m.optional_arg(1).map(Arg::atom).transpose()?.map(|when| when.text());
    let Some(location) =
        m.loader.stack.last().and_then(|loading| loading.directive.clone()).filter(|_| when != Some("now"))
    else {
        return Ok(m.call_body(body));
    };
    let body = m.context().export(&mut m.heap, body);
    let stored = m.heap.store(&[body]);
    m.charge(stored.bytes());
    if when == Some("main") {
        m.loader.main = Some(stored);
    } else if let Some(loading) = enclosing_load(m) {
        loading.queue(stored, location);
    }
    Ok(Flow::Succeed)
}

/// The file was decoded by this directive before it was read, so only the name is left to check.
fn encoding(m: &mut Machine) -> Step {
    let [name] = m.args();
    name.atom()?.text().parse::<Encoding>().map_err(|_| name.outside(Domain::Encoding))?;
    if m.loader.stack.is_empty() { Err(outside_a_file(m, name)) } else { Ok(Flow::Succeed) }
}

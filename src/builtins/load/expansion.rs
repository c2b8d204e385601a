//! A program's own `term_expansion/2`, which sees each term that is read after it is defined.

use crate::builtins::Registry;
use crate::engine::{Alternative, Flow, Machine, Sequel, Step};
use crate::term::{Cell, Functor, ListEnd};

pub(super) fn install(registry: &mut Registry) {
    registry.library("$expand", 1, expand);
}

fn hook() -> Functor {
    Functor::named("term_expansion", 2)
}

/// The directive that offers a term to the hook, if there is one.
pub(super) fn offer(m: &mut Machine, term: Cell) -> Option<Cell> {
    m.database.procedure(hook())?;
    Some(m.heap.build("$expand", &[term]))
}

/// The term is read once more, so that it keeps its names and places.
static DECLINED: Alternative = Alternative::new(|m| {
    if let Some(loading) = m.loader.stack.last_mut()
        && let Some(term) = &loading.directive
    {
        (loading.offset, loading.declined) = (term.span.start, true);
    }
    Flow::Succeed
});

static EXPANDED: Sequel<1> = Sequel::new(|m| {
    let [result] = m.saved();
    let (items, end) = m.heap.list_items(result);
    let terms = if end == ListEnd::Nil { items } else { vec![result] };
    if let Some(loading) = m.loader.stack.last_mut() {
        loading.expanded.extend(terms.into_iter().map(|term| m.heap.store(&[term])));
    }
    Flow::Succeed
});

fn expand(m: &mut Machine) -> Step {
    let ([term], result) = (m.saved(), m.heap.new_var());
    let goal = m.heap.pair(hook(), term, result);
    m.or_else(&DECLINED, &[]);
    m.then(&EXPANDED, [result]);
    Ok(m.call_body(goal))
}

//! Offering each term that is read to the hooks that are defined by then. `library/expansion.pl` runs them.

use crate::builtins::Registry;
use crate::engine::{Alternative, Callee, Flow, Machine, Module, NativeContinuation, Step};
use crate::term::{Cell, Functor, ListEnd, functors};

pub(super) fn install(registry: &mut Registry) {
    registry.hidden("expand", 1, expand);
    registry.hidden("hook_modules", 3, |m| {
        let [module, name, found] = m.args();
        let hooks = Vec::from_iter(hooks(m, Module(module.atom()?), name.atom()?.text()));
        let hooks = Vec::from_iter(hooks.into_iter().map(|hook| {
            m.heap.pair(functors::INDICATOR, hook.module.into(), Cell::count(hook.functor.arity()))
        }));
        let hooks = m.heap.list(&hooks);
        m.unify(found, hooks)
    });
    registry.hidden("set_expander", 1, |m| {
        let [closure] = m.saved();
        let qualified = m.context().qualify(&mut m.heap, closure);
        m.loader.expander = (closure != "none".into()).then(|| m.heap.store(&[qualified]));
        Ok(Flow::Succeed)
    });
    registry.library("compile_aux_clauses", 1, |m| {
        let [clauses] = m.saved();
        Ok(queue(m, clauses))
    });
}

pub(super) const HOOKS: [&str; 2] = ["term_expansion", "goal_expansion"];

/// The definitions of a hook that apply in a module, its own first.
fn hooks(m: &Machine, module: Module, name: &str) -> impl Iterator<Item = Callee> {
    let functors = [4, 2].map(|arity| Functor::named(name, arity));
    let candidates = m
        .database
        .modules()
        .lineage(module)
        .flat_map(move |module| functors.map(|functor| Callee::new(functor, module)));
    candidates.filter(|&hook| m.database.procedure(hook).is_some_and(|procedure| procedure.clauses.len() > 0))
}

/// The directive that offers a term to the hooks, if there are any.
pub(super) fn offer(m: &mut Machine, term: Cell) -> Option<Cell> {
    // Only a rule or a directive has goals, and a long file of facts must not pay for them.
    let has_goals = matches!(
        m.heap.functor(m.heap.unqualified(term).1),
        Some(functors::RULE | functors::GRAMMAR_RULE | functors::SINGLE_SIDED_RULE | functors::DIRECTIVE)
    );
    let is_hooked = |name: &&str| hooks(m, m.loader.source_module(), name).next().is_some();
    (m.loader.expander.is_some() || HOOKS[..1 + usize::from(has_goals)].iter().any(is_hooked))
        .then_some(())?;
    let goal = m.heap.build("expand", &[term]);
    Some(Module::LIBRARY.qualify(&mut m.heap, goal))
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

static EXPANDED: NativeContinuation<1> = NativeContinuation::new(|m| queue(m, m.saved::<1>()[0]));

/// Has a term, or each of a list, loaded next.
fn queue(m: &mut Machine, terms: Cell) -> Flow {
    let (items, end) = m.heap.list_items(terms);
    let terms = if end == ListEnd::Nil { items } else { vec![terms] };
    if let Some(loading) = m.loader.stack.last_mut() {
        loading.expanded.extend(terms.into_iter().map(|term| m.heap.store(&[term])));
    }
    Flow::Succeed
}

fn expand(m: &mut Machine) -> Step {
    let ([term], result) = (m.saved(), m.heap.new_var());
    let expander =
        m.loader.expander.as_ref().map_or("none".into(), |closure| m.heap.instantiate::<1>(closure)[0]);
    m.or_else(&DECLINED, &[]);
    m.then(&EXPANDED, [result]);
    Ok(m.call_library("expansion", "changed", &[expander, term, result]))
}

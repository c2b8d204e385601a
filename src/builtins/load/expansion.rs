//! Offering each term that is read to the hooks that are defined by then. `library/expansion.pl` runs them.

use crate::builtins::Registry;
use crate::engine::{Alternative, Callee, Flow, Machine, Module, NativeContinuation, Step};
use crate::syntax::{Parsed, Variable};
use crate::term::{Cell, Heap, ListEnd, StoredTerm, functors};

pub(super) fn install(registry: &mut Registry) {
    registry.hidden("expand", 2, expand);
    registry
        .hidden("language_expands", 0, |m| Ok((!m.syntax.conventions().loading.expands.0.is_empty()).into()));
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
        Ok(queue(m, [clauses, Cell::NIL]))
    });
}

pub(super) const HOOKS: [&str; 2] = ["term_expansion", "goal_expansion"];

/// The definitions of a hook that apply in a module, its own first.
fn hooks(m: &Machine, module: Module, name: &str) -> impl Iterator<Item = Callee> {
    let conventions = m.database.conventions_of(module);
    let functors = conventions.loading.expansion_hooks.0.iter().filter(move |own| own.name().text() == name);
    let is_apart =
        conventions.modules.isolated && m.database.modules().lineage(module).all(|own| own != Module::USER);
    let modules = m.database.modules().lineage(module).chain(is_apart.then_some(Module::USER));
    let candidates =
        modules.flat_map(move |module| functors.clone().map(move |&functor| Callee::new(functor, module)));
    candidates.filter(|&hook| m.database.procedure(hook).is_some_and(|procedure| procedure.clauses.len() > 0))
}

/// The directive that offers a term to the hooks, if there are any.
pub(super) fn offer(m: &mut Machine, parsed: &Parsed) -> Option<Cell> {
    let term = parsed.term;
    // Only a rule or a directive has goals, and a long file of facts must not pay for them.
    let has_goals = matches!(
        m.heap.functor(m.heap.unqualified(term).1),
        Some(functors::RULE | functors::GRAMMAR_RULE | functors::SINGLE_SIDED_RULE | functors::DIRECTIVE)
    );
    let is_hooked = |name: &&str| hooks(m, m.loader.source_module(), name).next().is_some();
    (m.loader.expander.is_some()
        || HOOKS[..1 + usize::from(has_goals)].iter().any(is_hooked)
        || is_for_language(m, term))
    .then_some(())?;
    let names = parsed.variable_names(&mut m.heap, |_| true);
    let goal = m.heap.build("expand", &[term, names]);
    Some(Module::LIBRARY.qualify(&mut m.heap, goal))
}

/// Whether a term that has just been read has any functor that the language expands.
fn is_for_language(m: &Machine, term: Cell) -> bool {
    let functors = &m.syntax.conventions().loading.expands.0;
    let mut pending = Vec::from_iter((!functors.is_empty()).then_some(term));
    std::iter::from_fn(|| pending.pop().inspect(|&term| pending.extend(m.heap.args(term))))
        .any(|term| m.heap.functor(term).is_some_and(|own| functors.contains(&own)))
}

/// A term that an expansion made, whose variables keep the names that they had in the text.
pub(super) fn with_names(heap: &mut Heap, stored: &StoredTerm) -> Parsed {
    let [term, names] = heap.instantiate(stored);
    let named = heap.list_items(names).0.into_iter().filter_map(|pair| {
        let [name, cell] = heap.matching(pair, functors::UNIFY).filter(|[_, cell]| cell.is_var())?;
        // An expansion may leave a variable alone, and that is no slip of the program's.
        Some((name.as_atom()?, Variable { cell, occurrences: 2, span: 0..0 }))
    });
    Parsed { variables: named.collect(), ..Parsed::of(term) }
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

static EXPANDED: NativeContinuation<2> = NativeContinuation::new(|m| queue(m, m.saved()));

/// Has a term, or each of a list, loaded next.
fn queue(m: &mut Machine, [terms, names]: [Cell; 2]) -> Flow {
    let (items, end) = m.heap.list_items(terms);
    let terms = if end == ListEnd::Nil { items } else { vec![terms] };
    if let Some(loading) = m.loader.stack.last_mut() {
        loading.expanded.extend(terms.into_iter().map(|term| m.heap.store(&[term, names])));
    }
    Flow::Succeed
}

fn expand(m: &mut Machine) -> Step {
    let ([term, names], result) = (m.saved(), m.heap.new_var());
    let expander =
        m.loader.expander.as_ref().map_or("none".into(), |closure| m.heap.instantiate::<1>(closure)[0]);
    m.or_else(&DECLINED, &[]);
    m.then(&EXPANDED, [result, names]);
    Ok(m.call_library("expansion", "changed", &[expander, term, result]))
}

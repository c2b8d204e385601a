//! References to clauses. One is `'$clause'(Module, Name, Arity, Position)`.

use std::sync::Arc;

use super::Registry;
use super::database::assert;
use crate::engine::{Arg, Callee, Clause, ClauseEnd, Flow, Formal, Machine, Module, Step};
use crate::term::{Cell, Functor};

const REFERENCE: &str = "$clause";

pub(super) fn install(registry: &mut Registry) {
    registry.library("asserta", 2, |m| assert_with_reference(m, ClauseEnd::Front));
    registry.library("assertz", 2, |m| assert_with_reference(m, ClauseEnd::Back));
    registry.library("assert", 2, |m| assert_with_reference(m, ClauseEnd::Back));
    registry.hidden("clause_references", 2, clause_references);
    registry.hidden("referenced_clause", 4, |m| {
        let [reference, module, head, body] = m.args();
        let Some(clause) = referenced(m, reference) else { return Ok(Flow::Fail) };
        let [own_head, own_body] = m.heap.instantiate(&clause.term);
        m.unify_all([(module, clause.callee().module.into()), (head, own_head), (body, own_body)])
    });
    registry.hidden("erase_clause", 1, |m| {
        let [reference] = m.args();
        let Some(clause) = referenced(m, reference) else { return Ok(Flow::Fail) };
        m.check_modifiable(clause.callee(), reference)?;
        m.update(|database| database.remove_clause(&clause));
        Ok(Flow::Succeed)
    });
}

fn reference(m: &mut Machine, Callee { functor, module }: Callee, position: i64) -> Cell {
    m.heap.build(
        REFERENCE,
        &[module.into(), functor.name().into(), Cell::count(functor.arity()), Cell::int(position)],
    )
}

fn referenced(m: &Machine, reference: Arg) -> Option<Arc<Clause>> {
    let [module, name, arity, position] = m.heap.matching(*reference, Functor::named(REFERENCE, 4))?;
    let functor = Functor::new(name.as_atom()?, u8::try_from(arity.as_int()?).ok()?.into());
    m.database
        .procedure(Callee::new(functor, Module(module.as_atom()?)))?
        .clauses
        .at(position.as_int()?)
        .cloned()
}

fn assert_with_reference(m: &mut Machine, end: ClauseEnd) -> Step {
    let [_, result] = m.args();
    if !result.is_var() {
        return Err(result.fault(Formal::Uninstantiation(*result)));
    }
    let home = assert(m, end)?;
    let reference = reference(m, home, m.database.latest(end));
    m.unify(result, reference)
}

/// The references of the clauses that may match a head.
fn clause_references(m: &mut Machine) -> Step {
    let [head, list] = m.args();
    let (functor, written, head) = m.head(head)?;
    let home = m.seen_home(functor, written);
    let candidates = m.clauses_for(home, *head).into_iter().flatten();
    let references = Vec::from_iter(candidates.map(|clause| reference(m, home, clause.position)));
    let references = m.heap.list(&references);
    m.unify(list, references)
}

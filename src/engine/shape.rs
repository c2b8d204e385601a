//! From a fault to a ball, by the dialect's templates.

use std::sync::Arc;

use super::Fault;
use crate::term::{Cell, Functor, Heap, StoredTerm};

/// An ordered list of rules, each a pattern for the formal term and the ball to raise for it.
#[derive(Clone, Default)]
pub struct Shapes(Arc<Vec<Rule>>);

#[derive(Clone)]
struct Rule {
    /// The pattern's functor, to pass over most rules without instantiating them.
    class: Option<Functor>,
    /// The pattern, the ball, and then the variables for [`Shapes::PARAMETERS`].
    template: StoredTerm,
}

impl Shapes {
    /// What a ball's template can mention.
    pub const PARAMETERS: [&str; 6] = ["Formal", "Goal", "Name", "Arity", "ArgNo", "Culprit"];

    /// Adds a rule that is tried after those already there.
    pub fn add(&mut self, heap: &mut Heap, pattern: Cell, ball: Cell, parameters: [Cell; 6]) {
        let template = heap.store(&[&[pattern, ball], &parameters[..]].concat());
        Arc::make_mut(&mut self.0).push(Rule { class: heap.functor(pattern), template });
    }

    /// The ball for a fault of `goal`. Without a rule for it, that is the bare formal term.
    pub fn ball(&self, heap: &mut Heap, fault: &Fault, goal: Cell) -> Cell {
        let formal = fault.formal.to_term(heap);
        let (name, arity) = match heap.functor(goal) {
            Some(functor) => (functor.name().into(), functor.arity()),
            None => (goal, 0),
        };
        let values = [formal, goal, name, Cell::count(arity), Cell::count(fault.argument), fault.blamed()];
        let class = heap.functor(formal);
        for rule in self.0.iter().filter(|rule| rule.class.is_none() || rule.class == class) {
            let [pattern, ball, parameters @ ..] = heap.instantiate::<8>(&rule.template);
            if pattern.is_var() || heap.subsumes(pattern, formal) {
                heap.unify(pattern, formal);
                for (parameter, value) in parameters.into_iter().zip(values) {
                    heap.unify(parameter, value);
                }
                return heap.resolve(ball);
            }
        }
        formal
    }
}

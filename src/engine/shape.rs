//! From a fault to a ball, by the dialect's templates.

use std::sync::Arc;

use super::fault::Fault;
use crate::term::{Cell, Functor, Heap, StoredTerm};

/// An ordered list of rules, each a pattern for the formal term and the ball to raise for it.
#[derive(Clone, Default)]
pub struct Shapes(Arc<Vec<Rule>>);

/// What to do with the term that a rule makes of a fault.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Response {
    Raise,
    /// Call it, from the prelude, in place of the goal at fault.
    Run,
}

#[derive(Clone)]
struct Rule {
    response: Response,
    /// The pattern's functor, to pass over most rules without instantiating them.
    class: Option<Functor>,
    /// The pattern, the ball, and then the variables for [`Shapes::PARAMETERS`].
    template: StoredTerm,
}

impl Shapes {
    /// What a ball's template can mention.
    pub const PARAMETERS: [&str; 6] = ["Formal", "Goal", "Name", "Arity", "ArgNo", "Culprit"];

    /// Adds a rule that is tried after those already there.
    pub fn add(
        &mut self,
        heap: &mut Heap,
        pattern: Cell,
        (response, ball): (Response, Cell),
        parameters: [Cell; 6],
    ) {
        let template = heap.store(&[&[pattern, ball], &parameters[..]].concat());
        Arc::make_mut(&mut self.0).push(Rule { response, class: heap.functor(pattern), template });
    }

    /// What to do about a fault of `goal`. Without a rule for it, that is to raise the bare formal term.
    pub fn respond(&self, heap: &mut Heap, fault: &Fault, goal: Cell) -> (Response, Cell) {
        let formal = fault.formal.to_term(heap);
        let (name, arity) = match heap.functor(goal) {
            Some(functor) => (functor.name().into(), functor.arity()),
            None => (goal, 0),
        };
        let values = [formal, goal, name, Cell::count(arity), Cell::count(fault.argument), fault.blamed()];
        let class = heap.functor(formal);
        // With no memory left, nothing can run.
        let rules = self.0.iter().filter(|rule| rule.response == Response::Raise || !fault.is_memory());
        for rule in rules.filter(|rule| rule.class.is_none() || rule.class == class) {
            let [pattern, ball, parameters @ ..] = heap.instantiate::<8>(&rule.template);
            if pattern.is_var() || heap.subsumes(pattern, formal) {
                heap.unify(pattern, formal);
                for (parameter, value) in parameters.into_iter().zip(values) {
                    heap.unify(parameter, value);
                }
                return (rule.response, heap.resolve(ball));
            }
        }
        (Response::Raise, formal)
    }
}

//! From a fault to a ball, by the dialect's templates.

use std::sync::Arc;

use super::channel::Channel;
use super::fault::Fault;
use super::module::{Callee, Module};
use crate::term::{Cell, Functor, Heap, StoredTerm, functors};

/// What a dialect makes of the built-ins' errors.
#[derive(Clone, Default)]
pub struct ErrorTemplates {
    /// In order, each a pattern for the formal term and the ball to raise for it.
    rules: Arc<Vec<Rule>>,
    /// Whether any of them mentions the caller or the function, which take time to build.
    has_contexts: bool,
    /// Whether every caller goes by the name of `call/1`.
    hides_callers: bool,
}

/// What to do with the term that a rule makes of a fault.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Response {
    Raise(Channel),
    /// Call it, from the prelude, in place of the goal at fault.
    Run,
}

#[derive(Clone)]
struct Rule {
    response: Response,
    /// The pattern's functor, to pass over most rules without instantiating them.
    class: Option<Functor>,
    /// The pattern, the ball, and then the variables for `Formal` and for the other parameters that it mentions.
    template: StoredTerm,
    /// The positions of those among the [`ErrorTemplates::PARAMETERS`].
    mentioned: Vec<usize>,
}

impl ErrorTemplates {
    /// What a ball's template can mention.
    pub const PARAMETERS: [&str; 9] =
        ["Formal", "Goal", "Name", "Arity", "ArgNo", "Culprit", "Caller", "Function", "SystemFunction"];

    /// Adds a rule that is tried after those already there.
    pub fn add(
        &mut self,
        heap: &mut Heap,
        pattern: Cell,
        (response, ball): (Response, Cell),
        parameters: [Cell; 9],
    ) {
        let is_mentioned =
            |&index: &usize| [pattern, ball].iter().any(|&term| heap.occurs(parameters[index], term));
        let mentioned = Vec::from_iter([0].into_iter().chain((1..parameters.len()).filter(is_mentioned)));
        let roots = [pattern, ball].into_iter().chain(mentioned.iter().map(|&index| parameters[index]));
        let template = heap.store(&Vec::from_iter(roots));
        self.has_contexts |= mentioned.iter().any(|&index| {
            matches!(ErrorTemplates::PARAMETERS[index], "Caller" | "Function" | "SystemFunction")
        });
        Arc::make_mut(&mut self.rules).push(Rule {
            response,
            class: heap.functor(pattern),
            template,
            mentioned,
        });
    }

    pub fn without_callers(&self) -> ErrorTemplates {
        ErrorTemplates { hides_callers: true, ..self.clone() }
    }

    pub fn has_contexts(&self) -> bool {
        self.has_contexts
    }

    /// All that a built-in may come to for a formal term, which need not be whole. What the fault would fill in is left open.
    pub fn possible(&self, heap: &mut Heap, formal: Cell) -> Vec<(Response, Cell)> {
        let mut found = Vec::new();
        for rule in self.rules.iter() {
            let ([pattern, ball, own], formal) = (heap.instantiate::<3>(&rule.template), heap.copy(formal));
            let is_last = heap.subsumes(pattern, formal);
            if heap.unifiable(pattern, formal) && heap.unify(pattern, formal) && heap.unify(own, formal) {
                found.push((rule.response, heap.resolve(ball)));
            }
            if is_last {
                return found;
            }
        }
        found.push((Response::Raise(Channel::THROW), formal));
        found
    }

    /// What it makes of a formal term, in terms of some values for the [parameters](ErrorTemplates::PARAMETERS).
    /// Those may be variables. Only the rules that pass a test count.
    pub fn filled(
        &self,
        heap: &mut Heap,
        values: [Cell; 9],
        counts: impl Fn(Response) -> bool,
    ) -> (Response, Cell) {
        let (formal, class) = (values[0], heap.functor(values[0]));
        let rules = self.rules.iter().filter(|rule| counts(rule.response));
        for rule in rules.filter(|rule| rule.class.is_none() || rule.class == class) {
            let (first_parameter, [pattern, ball]) = (heap.top() + 2, heap.instantiate(&rule.template));
            if pattern.is_var() || heap.subsumes(pattern, formal) {
                heap.unify(pattern, formal);
                for (addr, &index) in (first_parameter..).zip(&rule.mentioned) {
                    heap.unify(heap.get(addr), values[index]);
                }
                return (rule.response, heap.resolve(ball));
            }
        }
        (Response::Raise(Channel::THROW), formal)
    }

    /// What to do about a fault of `goal`. Without a rule for it, that is to raise the bare formal term.
    /// `owner` is the caller of the goal, which only [some templates](ErrorTemplates::has_contexts) need.
    pub fn respond(
        &self,
        heap: &mut Heap,
        fault: &Fault,
        goal: Cell,
        owner: Option<Callee>,
    ) -> (Response, Cell) {
        let formal = fault.formal.to_term(heap);
        let (name, arity) = match heap.functor(goal) {
            Some(functor) => (functor.name().into(), functor.arity()),
            None => (goal, 0),
        };
        let (position, mut contexts) = (Cell::count(fault.argument), [Cell::NIL; 3]);
        if let Some(owner) = owner {
            let owner = if self.hides_callers { Callee::new(functors::CALL, Module::SYSTEM) } else { owner };
            let function = fault.culprit.and_then(|culprit| heap.functor(culprit));
            let function = function.filter(|function| function.arity() > 0).map(|own| heap.indicator(own));
            let plain = function.unwrap_or_else(|| heap.pair(functors::INDICATOR, name, Cell::count(arity)));
            contexts = [
                owner.indicator(heap),
                plain,
                function.unwrap_or_else(|| Module::SYSTEM.qualify(heap, plain)),
            ];
        }
        let [caller, function, in_system] = contexts;
        let values =
            [formal, goal, name, Cell::count(arity), position, fault.blamed(), caller, function, in_system];
        // With no memory left, nothing can run, and only a throw can be taken.
        self.filled(heap, values, |response| {
            response == Response::Raise(Channel::THROW) || !fault.is_memory()
        })
    }
}

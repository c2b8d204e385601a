//! Finding the goals in a body: the arguments that a predicate calls, and the parts of control constructs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::{Clause, Database, GoalArgument};
use crate::term::{Addr, Functor, Heap, functors};

/// The goals and commas that are visited in one conjunction, which may be cyclic.
const MAX_CONJUNCTION_PARTS: usize = 1 << 12;
/// The same for a whole body, which may hold many conjunctions.
const MAX_BODY_PARTS: usize = 1 << 16;

/// The arguments that each predicate calls, in a program that has been read and not loaded.
#[derive(Default)]
pub struct MetaPredicates {
    own: FxHashMap<Functor, Vec<GoalArgument>>,
    libraries: Vec<Database>,
}

impl MetaPredicates {
    /// `database` is that of the machine that read the clauses.
    pub fn new(database: &Database, clauses: &[Arc<Clause>]) -> MetaPredicates {
        let mut own = FxHashMap::<_, Vec<_>>::default();
        // Modules are not told apart, so namesakes call only what all of their declarations say.
        for (functor, goals) in database.declared_goal_arguments() {
            own.entry(functor).or_insert_with(|| goals.clone()).retain(|goal| goals.contains(goal));
        }
        // A program's own definition hides the library's, and its declaration too.
        for clause in clauses {
            own.entry(clause.functor()).or_default();
        }
        own.retain(|&functor, _| !database.is_protected(functor));
        MetaPredicates { own, libraries: vec![database.clone()] }
    }

    /// Adds the predicates that only other dialects have.
    pub fn with_libraries(mut self, others: impl Iterator<Item = Database>) -> MetaPredicates {
        self.libraries.extend(others);
        self
    }

    pub fn goal_arguments(&self, functor: Functor) -> Vec<GoalArgument> {
        let mut built_in = self.libraries.iter().map(|library| library.goal_arguments(functor));
        self.own
            .get(&functor)
            .cloned()
            .or_else(|| built_in.find(|goals| !goals.is_empty()))
            .unwrap_or_default()
    }
}

/// The cells of the goals of the conjunction in a cell, or of the first few thousand.
pub fn conjuncts(heap: &Heap, body: Addr) -> impl Iterator<Item = Addr> {
    walk(heap, body, |functor| functor == functors::AND).take(MAX_CONJUNCTION_PARTS).flatten()
}

/// The same inside every control construct.
pub fn simple_goals(heap: &Heap, body: Addr) -> impl Iterator<Item = Addr> {
    let is_control =
        |functor: Functor| matches!(functor.spelling(), ("," | ";" | "|" | "->" | "*->", 2) | ("\\+", 1));
    walk(heap, body, is_control).take(MAX_BODY_PARTS).flatten()
}

/// Each goal in the order of the text, and `None` for each construct that is entered. So a cyclic body can be
/// cut short, even if it has no goal.
fn walk(heap: &Heap, body: Addr, enters: fn(Functor) -> bool) -> impl Iterator<Item = Option<Addr>> {
    let mut pending = vec![body];
    std::iter::from_fn(move || {
        let cell = pending.pop()?;
        let goal = heap.resolve(heap.get(cell));
        let Some(construct) = heap.functor(goal).filter(|&functor| enters(functor)) else {
            return Some(Some(cell));
        };
        pending.extend((1..=construct.arity()).rev().map(|index| goal.addr() + index));
        Some(None)
    })
}

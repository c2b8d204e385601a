//! The states of the machine, and what its rules must be told of the terms in them.

use super::stop::Stop;
use super::store::Store;
use super::term::{Sort, Term};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    /// A sequence of what is left to do, with the active handler frames among it.
    pub goals: Term,
    pub store: Term,
    /// A sequence of choices and cleanups, the youngest first.
    pub stack: Term,
}

impl State {
    pub fn parts(&self) -> impl Iterator<Item = &Term> {
        [&self.goals, &self.store, &self.stack].into_iter()
    }

    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> State {
        State { goals: change(&self.goals), store: change(&self.store), stack: change(&self.stack) }
    }
}

/// What the rules must be told of terms and of other goals. A run knows all that, and a proof has only names for much of it.
pub trait World {
    /// A name that is greater than any before.
    fn fresh(&mut self, sort: Sort) -> Term;
    fn copy(&mut self, term: &Term, store: &Store) -> Result<Term, Stop>;
    fn unify(&mut self, left: &Term, right: &Term, store: Store) -> Result<Option<Store>, Stop>;
    fn unifies(&mut self, pattern: &Term, ball: &Term, store: &Store) -> Result<bool, Stop>;
    fn subsumes(&mut self, pattern: &Term, ball: &Term, store: &Store) -> Result<bool, Stop>;
    /// What stands in a body for a part that is neither an atom nor a compound, if it can be called. A cut there goes to `barrier`.
    fn goal(&mut self, part: &Term, barrier: Option<&Term>) -> Result<Option<Term>, Stop>;
    /// A list of solutions with one more at its end.
    fn append(&mut self, solutions: &Term, last: &Term) -> Result<Term, Stop>;
    /// Any other function of a premise. It has no value if the premise does not hold.
    fn apply(&mut self, function: &str, args: &[Term]) -> Result<Option<Term>, Stop>;
}

//! Places inside the arguments of a goal, by which many clauses can be told apart when their arguments' names cannot.

use std::sync::Arc;

use crate::engine::clause::Clause;
use crate::engine::code::key_in;
use crate::engine::registers::Registers;
use crate::term::{Cell, Functor, Heap, args_in, functors, resolve_in};

const MAX_LENGTH: usize = 6;

/// The most places of one clause that are considered.
const MAX_CANDIDATES: usize = 64;

/// An argument, one of its arguments, and so on. Shorter paths come first, and the empty one leads nowhere.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Path {
    length: u8,
    steps: [u8; MAX_LENGTH],
}

impl Path {
    /// The first path after this one at which most of the clauses have keys, and not all the same.
    pub fn next_telling(self, clauses: &[Arc<Clause>]) -> Option<Path> {
        let is_telling = |path: &Path| {
            let keys = || clauses.iter().filter_map(|clause| path.key_in_clause(clause));
            let first = keys().next();
            keys().any(|key| Some(key) != first) && 2 * keys().count() > clauses.len()
        };
        paths_in(&clauses[clauses.len() / 2]).into_iter().filter(|&path| path > self).find(is_telling)
    }

    fn then(mut self, step: usize) -> Option<Path> {
        *self.steps.get_mut(usize::from(self.length))? = step.try_into().ok()?;
        self.length += 1;
        Some(self)
    }

    /// The term at its end, from the argument at its start.
    #[inline]
    fn follow(self, cells: &[Cell], argument: Cell) -> Option<Cell> {
        let inward =
            |term, &step: &u8| Some(resolve_in(cells, *args_in(cells, term).get(usize::from(step))?));
        self.steps[1..usize::from(self.length)].iter().try_fold(resolve_in(cells, argument), inward)
    }

    fn term_in(self, clause: &Clause) -> Option<Cell> {
        self.follow(clause.term.cells(), argument_as_called(clause, self.steps[0].into()))
    }

    pub fn leads_into_body(self, clause: &Clause) -> bool {
        argument_as_called(clause, self.steps[0].into()) != clause.argument(self.steps[0].into())
    }

    /// Two terms that have different keys at one path do not unify, whatever lies on the way.
    pub fn key_in_clause(self, clause: &Clause) -> Option<Cell> {
        key_in(clause.term.cells(), self.term_in(clause)?)
    }

    #[inline]
    pub fn key_in_goal(self, heap: &Heap, registers: &Registers) -> Option<Cell> {
        key_in(heap.cells(), self.follow(heap.cells(), registers[self.steps[0]])?)
    }
}

/// The first paths that lead somewhere in a clause, in order.
fn paths_in(clause: &Clause) -> Vec<Path> {
    let inside = |path: Path, count| (0..count).map_while(move |step| path.then(step));
    let mut paths = Vec::from_iter(inside(Path::default(), clause.functor().arity()));
    for index in 0..MAX_CANDIDATES {
        let Some(&path) = paths.get(index).filter(|_| paths.len() < MAX_CANDIDATES) else { break };
        paths.extend(inside(
            path,
            path.term_in(clause).map_or(0, |term| args_in(clause.term.cells(), term).len()),
        ));
    }
    paths
}

/// An argument of the head, or what the body's first goal unifies it with, as that of a grammar rule does.
fn argument_as_called(clause: &Clause, argument: usize) -> Cell {
    let (cells, own) = (clause.term.cells(), clause.argument(argument));
    let matching = |term: Cell, functor: Functor| {
        (term.is_compound() && cells[term.addr()] == functor.header()).then(|| args_in(cells, term))
    };
    let first_goal = matching(cells[1], functors::AND).map_or(cells[1], |goals| goals[0]);
    match matching(first_goal, functors::UNIFY) {
        Some(&[left, right]) if own.is_var() && left == own => right,
        _ => own,
    }
}

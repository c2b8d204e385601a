//! What a policy can do to the machine while it is being asked.

use std::marker::PhantomData;

use super::{Anchor, Kept, Term};
use crate::engine::control::{AnchorCell, Owner};
use crate::engine::machine::Root;
use crate::engine::store::key_of;
use crate::engine::{Machine, Sequel};
use crate::term::{Cell, Heap, Number, functors};

/// A policy's access to terms, handler frames and marks. It sees only the frames and marks that
/// it made itself.
pub struct Control<'m, 'a> {
    machine: &'m mut Machine,
    policy: usize,
    terms: PhantomData<Term<'a>>,
}

impl<'m, 'a> Control<'m, 'a> {
    pub(super) fn new(machine: &'m mut Machine, policy: usize) -> Self {
        Control { machine, policy, terms: PhantomData }
    }

    fn heap(&mut self) -> &mut Heap {
        &mut self.machine.heap
    }

    fn resolve(&self, term: Term<'a>) -> Cell {
        self.machine.heap.resolve(term.cell())
    }

    /// Opens a handler frame that stays active while the construct's goal runs.
    #[inline]
    pub fn open_frame(&mut self, kind: usize, terms: &[Term<'a>]) {
        self.machine.open_frame(Owner::Policy { policy: self.policy, kind }, terms);
    }

    /// Runs a goal, as `call/1` would, each time that the running predicate has succeeded. A frame
    /// that is opened after this call is inactive by then.
    pub fn afterwards(&mut self, goal: Term<'a>) {
        static CALL: Sequel<1> = Sequel::new(|machine| machine.call_goal(machine.saved::<1>()[0]));
        self.machine.then(&CALL, [goal.cell()]);
    }

    /// The value of a flag that the dialect declares.
    pub fn flag(&self, name: &str) -> Option<&str> {
        Some(self.machine.flags.own.iter().find(|flag| flag.name.text() == name)?.value.text())
    }

    /// Marks the point just after the running predicate.
    pub fn set_mark(&mut self, kind: usize, terms: &[Term<'a>]) {
        self.machine.set_mark(Owner::Policy { policy: self.policy, kind }, terms);
    }

    /// The innermost active frame.
    pub fn innermost_frame(&self) -> Option<Anchor<'a>> {
        self.first_in(self.machine.scope)
    }

    /// The youngest live mark.
    pub fn youngest_mark(&self) -> Option<Anchor<'a>> {
        self.first_in(self.machine.heap.get(Root::Marks.addr()))
    }

    /// The next active frame outwards, or the next older mark.
    #[inline]
    pub fn beyond(&self, anchor: Anchor<'a>) -> Option<Anchor<'a>> {
        self.first_in(anchor.rest.cell())
    }

    #[inline(always)]
    fn first_in(&self, mut list: Cell) -> Option<Anchor<'a>> {
        let heap = &self.machine.heap;
        loop {
            let [anchor, rest] = heap.matching(list, functors::CONS)?;
            match AnchorCell(anchor).owner(heap) {
                Owner::Policy { policy, kind } if policy == self.policy => {
                    return Some(Anchor { cell: AnchorCell(anchor), rest: Term::new(rest), kind });
                }
                _ => list = rest,
            }
        }
    }

    /// The terms that were left with a frame or a mark.
    ///
    /// # Panics
    /// If there were fewer than `N`.
    #[inline]
    pub fn terms<const N: usize>(&self, anchor: Anchor<'a>) -> [Term<'a>; N] {
        let cells = anchor.cell.terms(&self.machine.heap);
        std::array::from_fn(|index| Term::new(cells[index]))
    }

    /// A fresh variable.
    pub fn variable(&mut self) -> Term<'a> {
        Term::new(self.heap().new_var())
    }

    /// An integer.
    pub fn integer(&mut self, value: i64) -> Term<'a> {
        Term::new(self.heap().new_int(value))
    }

    /// A compound term, or an atom if there are no arguments.
    pub fn compound(&mut self, name: &str, args: &[Term<'a>]) -> Term<'a> {
        let args: Vec<Cell> = args.iter().map(|arg| arg.cell()).collect();
        Term::new(self.heap().build(name, &args))
    }

    /// Whether the term is unbound.
    pub fn is_variable(&self, term: Term<'a>) -> bool {
        self.resolve(term).is_var()
    }

    /// The value of a term that is an integer of up to 64 bits.
    pub fn as_integer(&self, term: Term<'a>) -> Option<i64> {
        match self.machine.heap.number(self.resolve(term))? {
            Number::Int(value) => Some(value),
            _ => None,
        }
    }

    /// The elements of a list, as far as it is one.
    pub fn elements(&self, list: Term<'a>) -> Vec<Term<'a>> {
        self.machine.heap.list_items(list.cell()).0.into_iter().map(Term::new).collect()
    }

    /// The arguments of a term that has this name and `N` arguments; with none, of this atom.
    pub fn destructure<const N: usize>(&self, term: Term<'a>, name: &str) -> Option<[Term<'a>; N]> {
        let (heap, term) = (&self.machine.heap, self.resolve(term));
        (heap.functor(term)?.spelling() == (name, N)).then(|| heap.unpack(term).map(Term::new))
    }

    /// Numbers for the first few names and constants of a term, as it is written, up to its first
    /// variable. Terms that unify agree as far as both go, so these can serve as the key of an index.
    pub fn symbols(&self, term: Term<'a>) -> Vec<u64> {
        const MOST: usize = 8;
        let (heap, mut pending) = (&self.machine.heap, vec![term.cell()]);
        let next = || {
            let term = heap.resolve(pending.pop()?);
            pending.extend(heap.args(term).iter().take(MOST).rev());
            key_of(heap, term).map(Cell::bits)
        };
        std::iter::from_fn(next).take(MOST).collect()
    }

    /// Unifies two terms, or binds nothing.
    pub fn unify(&mut self, left: Term<'a>, right: Term<'a>) -> bool {
        self.heap().attempt(|heap| heap.unify(left.cell(), right.cell()))
    }

    /// Whether two terms would unify.
    #[inline]
    pub fn unifiable(&mut self, left: Term<'a>, right: Term<'a>) -> bool {
        self.heap().unifiable(left.cell(), right.cell())
    }

    /// A copy with fresh variables.
    #[inline]
    pub fn copy(&mut self, term: Term<'a>) -> Term<'a> {
        Term::new(self.heap().copy(term.cell()))
    }

    /// Copies that share variables as the originals do.
    pub fn copy_together<const N: usize>(&mut self, terms: [Term<'a>; N]) -> [Term<'a>; N] {
        let terms = terms.map(Term::cell);
        let (names, copies) = (self.machine.names_for_copies(&terms), self.heap().copy_together(terms));
        self.machine.name_copies(&copies, names.as_ref());
        copies.map(Term::new)
    }

    /// Copies terms out of the machine.
    pub fn keep<const N: usize>(&mut self, terms: [Term<'a>; N]) -> Kept<N> {
        let stored = self.heap().store(&terms.map(Term::cell));
        self.machine.charge(stored.bytes());
        Kept(stored, self.machine.names_for_kept(&terms.map(Term::cell)))
    }

    /// Fresh copies of kept terms.
    pub fn recall<const N: usize>(&mut self, kept: &Kept<N>) -> [Term<'a>; N] {
        let copies = kept.instantiate(self.heap());
        self.machine.name_copies(&copies, kept.1.as_ref());
        copies.map(Term::new)
    }

    /// Whether a fresh copy of the first of the kept terms would unify with a term.
    pub fn recognises<const N: usize>(&mut self, kept: &Kept<N>, term: Term<'a>) -> bool {
        self.heap().tentatively(|heap| {
            let [first] = heap.instantiate(&kept.0);
            heap.unify(first, term.cell())
        })
    }
}

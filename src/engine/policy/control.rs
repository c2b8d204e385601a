//! What a policy can do to the machine while it is being asked.

use std::marker::PhantomData;

use super::refusal::Place;
use super::transfer::{Anchor, Kept, Term};
use crate::engine::code::{CodePtr, key_of};
use crate::engine::control::{ControlState, FrameGroup, Owner, Position, Root};
use crate::engine::flags::Flags;
use crate::engine::loader::Loader;
use crate::engine::meter::Meter;
use crate::engine::module::Module;
use crate::engine::notes::{CopyNames, Names, Notes};
use crate::term::{Cell, Functor, Heap, Number};

/// A policy's access to terms, handler frames and marks. It sees only the frames and marks that
/// it made itself.
pub struct Control<'m, 'a> {
    parts: BorrowedParts<'m>,
    policy: usize,
    terms: PhantomData<Term<'a>>,
}

/// The parts of a machine that a policy can touch.
pub struct BorrowedParts<'m> {
    pub heap: &'m mut Heap,
    pub control: &'m mut ControlState,
    pub meter: &'m mut Meter,
    pub flags: &'m Flags,
    pub loader: &'m Loader,
    pub notes: &'m mut Option<Box<Notes>>,
    /// Where to return to in order to call the one saved goal.
    pub call: CodePtr,
}

impl<'m, 'a> Control<'m, 'a> {
    pub(in crate::engine) fn new(parts: BorrowedParts<'m>, policy: usize) -> Self {
        Control { parts, policy, terms: PhantomData }
    }

    fn heap(&mut self) -> &mut Heap {
        self.parts.heap
    }

    /// The names that copies of some terms should give their variables, if anyone is watching.
    fn names_for_copies(&mut self, terms: &[Cell]) -> Option<CopyNames> {
        let (notes, heap) = (self.parts.notes.as_ref()?, &mut *self.parts.heap);
        let list = heap.list(terms);
        Some(notes.names.borrow().for_copies(&heap.variables(list)))
    }

    /// The same for terms that are kept, which an observer may see long after a directive has made them.
    fn names_for_kept(&mut self, terms: &[Cell]) -> Option<CopyNames> {
        let Some(loading) = self.parts.loader.stack.last() else { return self.names_for_copies(terms) };
        let (list, mut names) = (self.heap().list(terms), Names::default());
        loading.variables.iter().for_each(|&(addr, name)| names.give(addr, name));
        Some(names.for_copies(&self.heap().variables(list)))
    }

    fn name_copies(&mut self, copies: &[Cell], names: Option<&CopyNames>) {
        if let Some((notes, names)) = self.parts.notes.as_mut().zip(names) {
            let list = self.parts.heap.list(copies);
            notes.names.get_mut().name_copies(&self.parts.heap.variables(list), names);
        }
    }

    fn resolve(&self, term: Term<'a>) -> Cell {
        self.parts.heap.resolve(term.cell())
    }

    /// Where the goal that is running stands.
    pub fn place(&self) -> Place {
        self.place_at(self.parts.control.continuation)
    }

    /// Where the goal that made a frame or a mark stands.
    pub fn place_of(&self, anchor: Anchor<'a>) -> Place {
        self.place_at(anchor.cell.continuation(self.parts.heap))
    }

    fn place_at(&self, continuation: Cell) -> Place {
        Place::of(
            self.parts.heap,
            continuation,
            self.parts.loader.stack.last().and_then(|file| file.directive.as_ref()),
        )
    }

    /// Opens a handler frame that stays active while the construct's goal runs.
    #[inline]
    pub fn open_frame(&mut self, kind: usize, terms: &[Term<'a>]) {
        let owner = Owner::Policy { policy: self.policy, kind };
        self.parts.control.open_frame(self.parts.heap, owner, FrameGroup::ALONE, terms);
    }

    /// The same for a frame whose handler only [unwinds](super::Transfer::unwind). Each bit of `topics`
    /// stands for some raises that it may take, as the policy sees fit. A [search](Control::frame_for) for
    /// other topics passes any number of such frames at once.
    #[inline]
    pub fn open_unwinding_frame(&mut self, kind: usize, topics: u8, terms: &[Term<'a>]) {
        let owner = Owner::Policy { policy: self.policy, kind };
        self.parts.control.open_frame(self.parts.heap, owner, FrameGroup::fixed(topics), terms);
    }

    /// Runs a goal, as `call/1` would, each time that the running predicate has succeeded. A frame
    /// that is opened after this call is inactive by then.
    pub fn afterwards(&mut self, goal: Term<'a>) {
        self.parts.control.then(self.parts.heap, self.parts.call, [goal.cell()]);
    }

    /// The value of a flag that the dialect declares.
    pub fn flag(&self, name: &str) -> Option<&str> {
        Some(self.parts.flags.own.iter().find(|flag| flag.name.text() == name)?.value.text())
    }

    /// Marks the point just after the running predicate.
    pub fn set_mark(&mut self, kind: usize, terms: &[Term<'a>]) {
        self.parts.control.set_mark(self.parts.heap, Owner::Policy { policy: self.policy, kind }, terms);
    }

    /// The innermost active frame.
    pub fn innermost_frame(&self) -> Option<Anchor<'a>> {
        self.search(Position::first(self.parts.heap, self.parts.control.scope), None)
    }

    /// The youngest live mark.
    pub fn youngest_mark(&self) -> Option<Anchor<'a>> {
        self.search(Position::first(self.parts.heap, self.parts.heap.get(Root::Marks.addr())), None)
    }

    /// The next active frame outwards, or the next older mark.
    #[inline]
    pub fn beyond(&self, anchor: Anchor<'a>) -> Option<Anchor<'a>> {
        self.search(anchor.position().next(self.parts.heap), None)
    }

    /// The innermost active frame, or the next beyond one. It may leave out those that were
    /// [opened](Control::open_unwinding_frame) with none of these topics.
    #[inline(always)]
    pub fn frame_for(&self, topics: u8, beyond: Option<Anchor<'a>>) -> Option<Anchor<'a>> {
        let start = match beyond {
            Some(frame) => frame.position().next(self.parts.heap),
            None => Position::first(self.parts.heap, self.parts.control.scope),
        };
        self.search(start, Some(topics))
    }

    #[inline(always)]
    fn search(&self, mut next: Option<Position>, topics: Option<u8>) -> Option<Anchor<'a>> {
        let heap = &*self.parts.heap;
        loop {
            let position @ Position { anchor, rest } = next?;
            next = match anchor.owner(heap) {
                _ if topics.is_some_and(|topics| !anchor.group(heap).has_any(topics)) => {
                    Position::first(heap, rest)
                }
                Owner::Policy { policy, kind } if policy == self.policy => {
                    return Some(Anchor { cell: anchor, rest: Term::new(rest), kind });
                }
                _ => position.next(heap),
            };
        }
    }

    /// The terms that were left with a frame or a mark.
    ///
    /// # Panics
    /// If there were fewer than `N`.
    #[inline(always)]
    pub fn terms<const N: usize>(&self, anchor: Anchor<'a>) -> [Term<'a>; N] {
        let cells = &anchor.cell.terms(&*self.parts.heap)[..N];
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

    /// Whether a variable occurs in a term.
    pub fn occurs(&self, variable: Term<'a>, term: Term<'a>) -> bool {
        self.parts.heap.occurs(self.resolve(variable), self.resolve(term))
    }

    #[inline]
    pub(crate) fn has_functor(&self, term: Term<'a>, functor: Functor) -> bool {
        self.parts.heap.functor(self.resolve(term)) == Some(functor)
    }

    /// The value of a term that is an integer of up to 64 bits.
    pub fn as_integer(&self, term: Term<'a>) -> Option<i64> {
        match self.parts.heap.number(self.resolve(term))? {
            Number::Int(value) => Some(value),
            _ => None,
        }
    }

    /// The elements of a list, as far as it is one.
    pub fn elements(&self, list: Term<'a>) -> Vec<Term<'a>> {
        self.parts.heap.list_items(list.cell()).0.into_iter().map(Term::new).collect()
    }

    /// The arguments of a term that has this name and `N` arguments; with none, of this atom.
    pub fn destructure<const N: usize>(&self, term: Term<'a>, name: &str) -> Option<[Term<'a>; N]> {
        let (heap, term) = (&*self.parts.heap, self.resolve(term));
        (heap.functor(term)?.spelling() == (name, N)).then(|| heap.unpack(term).map(Term::new))
    }

    /// A term without any `Module:` in front.
    pub fn unqualified(&self, term: Term<'a>) -> Term<'a> {
        Term::new(self.parts.heap.unqualified(term.cell()).1)
    }

    /// A goal that was found inside a term, with the module that this has in front, if any.
    pub fn qualified_as(&mut self, whole: Term<'a>, goal: Term<'a>) -> Term<'a> {
        let module = self.parts.heap.unqualified(whole.cell()).0.map_or(Module::USER, Module);
        Term::new(module.export(self.parts.heap, goal.cell()))
    }

    /// Numbers for the first few names and constants of a term, as it is written, up to its first
    /// variable. Terms that unify agree as far as both go, so these can serve as the key of an index.
    pub fn symbols(&self, term: Term<'a>) -> Vec<u64> {
        const MOST: usize = 8;
        let (heap, mut pending) = (&*self.parts.heap, vec![term.cell()]);
        let next = || {
            let term = heap.resolve(pending.pop()?);
            pending.extend(heap.args(term).iter().take(MOST).rev());
            // The number of an atom must last, if the policy is to keep it.
            term.as_atom().map(Cell::atom).or_else(|| key_of(heap, term)).map(Cell::bits)
        };
        std::iter::from_fn(next).take(MOST).collect()
    }

    /// Unifies two terms, or binds nothing.
    pub fn unify(&mut self, left: Term<'a>, right: Term<'a>) -> bool {
        self.heap().attempt(|heap| heap.unify(left.cell(), right.cell()))
    }

    /// Whether two terms would unify.
    #[inline(always)]
    pub fn unifiable(&mut self, left: Term<'a>, right: Term<'a>) -> bool {
        self.heap().unifiable(left.cell(), right.cell())
    }

    /// Whether the second term is an instance of the first.
    pub fn subsumes(&mut self, general: Term<'a>, specific: Term<'a>) -> bool {
        self.heap().subsumes(general.cell(), specific.cell())
    }

    /// A copy with fresh variables.
    #[inline]
    pub fn copy(&mut self, term: Term<'a>) -> Term<'a> {
        Term::new(self.heap().copy(term.cell()))
    }

    /// Copies that share variables as the originals do.
    pub fn copy_together<const N: usize>(&mut self, terms: [Term<'a>; N]) -> [Term<'a>; N] {
        let terms = terms.map(Term::cell);
        let (names, copies) = (self.names_for_copies(&terms), self.heap().copy_together(terms));
        self.name_copies(&copies, names.as_ref());
        copies.map(Term::new)
    }

    /// Copies terms out of the machine.
    pub fn keep<const N: usize>(&mut self, terms: [Term<'a>; N]) -> Kept<N> {
        let stored = self.heap().store(&terms.map(Term::cell));
        self.parts.meter.charge(stored.bytes());
        Kept(stored, self.names_for_kept(&terms.map(Term::cell)))
    }

    /// Fresh copies of kept terms.
    pub fn recall<const N: usize>(&mut self, kept: &Kept<N>) -> [Term<'a>; N] {
        let copies = kept.instantiate(self.heap());
        self.name_copies(&copies, kept.1.as_ref());
        copies.map(Term::new)
    }

    /// Whether a fresh copy of the first of the kept terms would unify with a term.
    pub fn recognises<const N: usize>(&mut self, kept: &Kept<N>, term: Term<'a>) -> bool {
        // A policy may try all that it has kept, at each raise.
        const WORK: u64 = 32;
        if self.parts.meter.charge_steps(WORK) {
            self.parts.meter.poll_soon();
        }
        self.heap().tentatively(|heap| {
            let [first] = heap.instantiate(&kept.0);
            heap.unify(first, term.cell())
        })
    }
}

//! What an observer can see of the machine.

use std::borrow::Cow;
use std::cell::{Ref, RefCell};
use std::hash::{Hash, Hasher};

use fixedbitset::FixedBitSet;
use rustc_hash::FxHasher;
use smallvec::SmallVec;

use super::pending::Pending;
use crate::engine::control::{AnchorCell, ControlState, Frame, Owner, Root, anchors};
use crate::engine::loader::Loader;
use crate::engine::notes::Notes;
use crate::engine::policy::{HandlerPolicy, Kept, Term};
use crate::engine::term_writer::TermWriter;
use crate::syntax::{Location, Syntax, WriteOptions, names_in_order, write_term};
use crate::term::{Addr, Cell, Functor, Heap};

/// How many subterms go into a digest.
const DIGESTED: usize = 32;

/// The machine as it is at an event.
pub struct View<'a> {
    pub(in crate::engine) term_writer: TermWriter<'a>,
    pub(in crate::engine) control: &'a ControlState,
    pub(in crate::engine) policies: &'a [Box<dyn HandlerPolicy>],
    pub(in crate::engine) loader: &'a Loader,
    pub(in crate::engine) steps: u64,
    pub(in crate::engine) notes: &'a Notes,
    /// The running goals that no frame has yet, outermost first.
    pub(in crate::engine) held: &'a [Cell],
    pub(in crate::engine) classify: fn(&Heap, Frame) -> Pending,
    pub(in crate::engine) missed: Option<Missed>,
    pub(in crate::engine) requests: RefCell<Requests>,
}

/// What the machine is to do once the observer has returned.
#[derive(Default)]
pub struct Requests {
    pub lines: String,
    pub stops: bool,
}

/// What happened during a skip. The event that ends it does not count.
#[derive(Clone, Copy)]
pub struct Missed {
    pub steps: u64,
    pub raises: u64,
    pub constructs: u64,
}

impl View<'_> {
    /// If this event ends a skip, what happened during that.
    pub fn missed(&self) -> Option<Missed> {
        self.missed
    }

    /// How often each predicate was called during it.
    pub fn missed_calls(&self) -> impl Iterator<Item = (Functor, u64)> {
        self.notes.call_counts.iter()
    }

    /// The stamp that the next choice point, handler frame or mark will get.
    pub fn clock(&self) -> u64 {
        self.control.choices.clock().0
    }

    /// The number of inferences made so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// A term as `writeq/1` would show it, with the program's names for its variables, and cut
    /// short if it is long.
    pub fn write(&self, term: Term<'_>) -> String {
        self.write_named(term, 1200)
    }

    /// The same as an argument, or as one goal of a conjunction.
    pub fn write_argument(&self, term: Term<'_>) -> String {
        self.write_named(term, 999)
    }

    fn write_named(&self, term: Term<'_>, priority: u16) -> String {
        self.write_with(term, priority, &|var| Some(self.notes.names.borrow_mut().get_or_invent(var.addr())))
    }

    /// A term as it could be read again, unless it has more than so many parts.
    pub fn write_whole(&self, term: Term<'_>, most: usize) -> Option<String> {
        let heap = self.term_writer.heap;
        heap.is_smaller_than(term.cell(), most).then(|| {
            let names = names_in_order(heap, term.cell());
            let names = |var| names(var).map(|name| name[1..].to_owned());
            self.term_writer.write(term.cell(), &WriteOptions { names: Some(&names), ..WriteOptions::SOURCE })
        })
    }

    /// The same with `_` for every variable, to compare with a term of another run.
    pub(crate) fn write_anonymously(&self, term: Term<'_>) -> String {
        self.write_with(term, 1200, &|_| Some("_".to_owned()))
    }

    /// The same as the right side of `=`.
    pub(crate) fn write_value(&self, term: Term<'_>) -> String {
        self.write_with(term, 699, &|_| Some("_".to_owned()))
    }

    fn write_with(&self, term: Term<'_>, priority: u16, names: &dyn Fn(Cell) -> Option<String>) -> String {
        self.term_writer
            .write(term.cell(), &WriteOptions { priority, names: Some(names), ..WriteOptions::ABRIDGED })
    }

    pub(crate) fn functor(&self, term: Term<'_>) -> Option<Functor> {
        self.term_writer.heap.functor(self.term_writer.heap.unqualified(term.cell()).1)
    }

    pub(crate) fn is_variable(&self, term: Term<'_>) -> bool {
        self.term_writer.heap.resolve(term.cell()).is_var()
    }

    /// The term that some positions of arguments lead to, each counted from 0.
    pub(crate) fn subterm<'t>(&self, term: Term<'t>, path: &[usize]) -> Option<Term<'t>> {
        let heap = self.term_writer.heap;
        let step = |term: Cell, &index: &usize| heap.args(heap.resolve(term)).get(index).copied();
        path.iter().try_fold(heap.unqualified(term.cell()).1, step).map(Term::new)
    }

    /// Digests of the top of a term: one of its names, and one of its integers and strings too.
    pub(crate) fn digests(&self, term: Term<'_>) -> [u64; 2] {
        let (heap, [mut names, mut constants]) = (self.term_writer.heap, <[FxHasher; 2]>::default());
        let mut parts = SmallVec::<[Cell; DIGESTED]>::from_elem(term.cell(), 1);
        let mut next = 0;
        while let Some(part) = parts.get(next).map(|&part| heap.resolve(part)) {
            heap.functor(part).hash(&mut names);
            (heap.functor(part), part.as_int()).hash(&mut constants);
            heap.string(part).map(|string| string.slice(0..DIGESTED)).hash(&mut constants);
            parts.extend(heap.args(part).iter().copied().take(DIGESTED - parts.len()));
            next += 1;
        }
        [names.finish(), constants.finish()]
    }

    /// The goal of the latest call as it is bound now, unless a raise has come since. Only an observer of calls alone has it.
    pub(crate) fn last_goal(&self) -> Option<Term<'_>> {
        self.notes.last_goal.map(Term::new)
    }

    pub(crate) fn heap(&self) -> &Heap {
        self.term_writer.heap
    }

    /// Whether a variable has a name in the program's text.
    pub(crate) fn is_named(&self, var: Cell) -> bool {
        self.notes.names.borrow().is_from_source(var.addr())
    }

    pub(crate) fn syntax(&self) -> &Syntax {
        self.term_writer.syntax
    }

    pub(crate) fn written_variables(&self) -> Ref<'_, FixedBitSet> {
        Ref::map(self.term_writer.written_variables.borrow(), |written| &written.names)
    }

    /// `Name = Value`, if the variable has a name and a value.
    fn equation(&self, addr: Addr) -> Option<String> {
        let name = self
            .notes
            .names
            .borrow()
            .get(addr)
            .filter(|_| self.term_writer.heap.get(addr) != Cell::var(addr))?;
        let value = self.write_named(Term::new(Cell::var(addr)), 699);
        // A variable that has got attributes has only moved.
        (value != name
            || self.term_writer.heap.attributes(self.term_writer.heap.resolve(Cell::var(addr))).is_none())
        .then(|| format!("{name} = {value}"))
    }

    /// The bindings from a position of the trail on, of the variables below an address.
    fn trailed(&self, from: usize, below: Addr) -> impl Iterator<Item = String> {
        let entries = self.term_writer.heap.trail().get(from..).unwrap_or_default().iter();
        entries.filter(move |entry| entry.addr < below).filter_map(|entry| self.equation(entry.addr))
    }

    /// The bindings that were made since the event before, each as `Name = Value`.
    pub fn bindings(&self) -> impl Iterator<Item = String> {
        // During a skip the collector may have tidied the trail.
        let unbound = self.notes.skipping.iter().flat_map(|skipping| &skipping.unbound).flatten();
        let seen = if self.notes.skipping.is_some() { usize::MAX } else { self.notes.trail_seen };
        self.trailed(seen, Addr::MAX).chain(unbound.filter_map(|&addr| self.equation(addr)))
    }

    /// Those that were made since an active frame or a live mark, of variables that are older than it.
    pub fn bindings_since(&self, anchor: u64) -> impl Iterator<Item = String> {
        let level = self.anchor(anchor).map(|found| found.level(self.term_writer.heap));
        level.into_iter().flat_map(|level| self.trailed(level.trail, level.cells))
    }

    /// All that are in force, oldest variable first.
    pub fn all_bindings(&self) -> impl Iterator<Item = String> {
        let addresses: Vec<Addr> = self.notes.names.borrow().addresses().collect();
        addresses.into_iter().filter_map(|addr| self.equation(addr))
    }

    /// An active frame or a live mark.
    pub(super) fn anchor(&self, stamp: u64) -> Option<AnchorCell> {
        let heap = self.term_writer.heap;
        let mut all = self.anchors(self.control.scope).chain(self.anchors(heap.get(Root::Marks.addr())));
        all.find(|found| found.stamp(heap).0 == stamp)
    }

    pub(super) fn anchors(&self, list: Cell) -> impl Iterator<Item = AnchorCell> {
        let heap = self.term_writer.heap;
        anchors(heap, list).filter(|anchor| matches!(anchor.owner(heap), Owner::Policy { .. }))
    }

    /// The stamps of the active handler frames, innermost first.
    pub fn frames(&self) -> impl Iterator<Item = u64> {
        self.anchors(self.control.scope).map(|frame| frame.stamp(self.term_writer.heap).0)
    }

    /// The stamps of the live marks, youngest first.
    pub fn marks(&self) -> impl Iterator<Item = u64> {
        self.anchors(self.term_writer.heap.get(Root::Marks.addr()))
            .map(|mark| mark.stamp(self.term_writer.heap).0)
    }

    /// The stamps of the choice points, youngest first.
    pub fn choices(&self) -> impl Iterator<Item = u64> {
        self.control.choices.alternatives().map(|stamp| stamp.0)
    }

    /// The handlers that hold everywhere, in the order in which they are tried.
    pub(crate) fn global_handlers(&self) -> Vec<String> {
        let mut scratch = Heap::default();
        let kept = self.policies.iter().flat_map(|policy| policy.global_handlers());
        let describe = |kept: Kept<2>| {
            let terms = kept.instantiate(&mut scratch);
            let list = scratch.list(&terms);
            let names = names_in_order(&scratch, list);
            let options = WriteOptions { names: Some(&names), priority: 999, ..WriteOptions::ABRIDGED };
            let [pattern, action] =
                terms.map(|term| write_term(&scratch, self.term_writer.syntax, term, &options));
            format!("{pattern} runs {action}")
        };
        kept.map(describe).collect()
    }

    /// What the program has written to standard output since the event before.
    pub fn output(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.notes.output)
    }

    /// The directive that is running.
    pub(crate) fn directive(&self) -> Option<Location> {
        self.loader.stack.last()?.directive.clone()
    }

    /// Writes a line of its own among the program's output.
    pub(crate) fn say(&self, line: &str) {
        self.requests.borrow_mut().lines.extend([line, "\n"]);
    }

    /// Ends the run at its next step, as an interrupt would.
    pub fn stop(&self) {
        self.requests.borrow_mut().stops = true;
    }
}

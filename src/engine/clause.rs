//! Clauses. Each keeps its term, and is compiled when it is first run.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::code::{Code, Site, key_in};
use super::module::{Callee, Module};
use crate::syntax::{Location, Parsed};
use crate::term::{Addr, Atom, Cell, Functor, Heap, StoredTerm, args_in, atoms};

/// What code is compiled for. Each mode has the probes of the one before, and more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    /// No probes.
    Fast,
    /// Calls and clauses. Last calls stay last calls, so a run of any length can be watched. Variables have bare names.
    Calls,
    /// Exits too, and what was bound since the event before.
    Boxes,
    /// Each goal knows those that follow it, and a branch or a commit is a goal like any other.
    Resolvents,
}

impl Mode {
    pub const COUNT: usize = Mode::Resolvents as usize + 1;
}

/// The code of a clause in each mode. Most are never watched, and have no room for that.
#[derive(Default)]
pub struct Compiled {
    fast: OnceLock<Code>,
    observed: OnceLock<Box<[OnceLock<Code>; Mode::COUNT - 1]>>,
}

impl Compiled {
    #[inline]
    pub(in crate::engine) fn of(&self, mode: Mode) -> &OnceLock<Code> {
        match (mode as usize).checked_sub(1) {
            None => &self.fast,
            Some(index) => &self.observed.get_or_init(Box::default)[index],
        }
    }
}

/// The text that a clause was read from.
pub struct Origin<'a> {
    pub location: Location,
    pub parsed: &'a Parsed,
    /// Its place in its procedure, from 1. A query has none.
    pub number: Option<usize>,
}

/// What an observer is told about a clause. Addresses count within the stored term.
#[derive(Clone)]
pub struct SourceMap {
    pub location: Location,
    pub number: Option<usize>,
    pub variables: Vec<(Addr, Atom)>,
    /// For a cell that holds a goal or heads it, where that goal starts in the text.
    goals: Vec<(u32, u32)>,
}

impl SourceMap {
    /// For an instance of the clause that starts at `base`, gives the place of the goal in a cell.
    pub fn places(&self, base: Addr) -> impl Fn(&Heap, Addr) -> Location + use<> {
        let location = self.location.clone();
        let offsets: FxHashMap<Addr, usize> =
            self.goals.iter().map(|&(addr, offset)| (base + addr as Addr, offset as usize)).collect();
        move |heap, cell| {
            let goal = heap.resolve(heap.get(cell));
            let offset =
                offsets.get(&cell).or_else(|| offsets.get(&goal.addr()).filter(|_| goal.is_compound()));
            let start = location.span.start + offset.unwrap_or(&0);
            location.source.at(start..start)
        }
    }
}

pub struct Clause {
    /// The head and the body.
    pub term: StoredTerm,
    /// Orders the clauses of a procedure. The database sets it.
    pub position: i64,
    /// Where its goals are looked up.
    pub module: Module,
    /// The module of its procedure. The database sets it.
    pub(in crate::engine) home: Module,
    pub source: Option<Box<SourceMap>>,
    pub(in crate::engine) code: Compiled,
}

impl Clause {
    /// `head` is callable and `body` is a converted body.
    pub fn new(heap: &mut Heap, head: Cell, body: Cell, module: Module, origin: Option<Origin>) -> Clause {
        let arity = origin.as_ref().map_or(0, |origin| heap.args(origin.parsed.term).len());
        let (term, source) = heap.store_plain(&[head, body], |moved| {
            let Origin { location, parsed, number } = origin?;
            let variables = parsed.variables.iter();
            let variables =
                variables.filter_map(|(&name, var)| Some((moved.find(var.cell.addr())?, name))).collect();
            let is_rule = body != atoms::TRUE.into();
            let goals = parsed.places.iter().filter(|_| is_rule).filter_map(|place| {
                // The body is the second root, and the `:-` around it is not stored.
                let cell = match moved.find(place.parent.addr()) {
                    Some(parent) => parent + 1 + place.index,
                    None if place.parent == parsed.term && place.index + 1 == arity => 1,
                    // The braces of a grammar rule are not stored either.
                    None if place.term.is_compound() => moved.find(place.term.addr())?,
                    None => return None,
                };
                Some((cell.try_into().ok()?, (place.offset - location.span.start).try_into().ok()?))
            });
            let goals = goals.collect();
            Some(Box::new(SourceMap { location, number, variables, goals }))
        });
        Clause { term, position: 0, module, home: module, source, code: Default::default() }
    }

    /// The same clause, to be compiled afresh.
    pub(in crate::engine) fn uncompiled(&self) -> Clause {
        Clause { term: self.term.clone(), source: self.source.clone(), code: Default::default(), ..*self }
    }

    pub fn functor(&self) -> Functor {
        let cells = self.term.cells();
        cells[0]
            .as_atom()
            .map_or_else(|| Functor::from_header(cells[cells[0].addr()]), |name| Functor::new(name, 0))
    }

    /// Its place in its procedure, from 1, unless it was asserted.
    pub fn number(&self) -> Option<usize> {
        if self.module.is_library() { Some(self.position as usize + 1) } else { self.source.as_ref()?.number }
    }

    pub fn callee(&self) -> Callee {
        Callee::new(self.functor(), self.home)
    }

    pub fn is_fact(&self) -> bool {
        self.term.cells()[1] == atoms::TRUE.into()
    }

    /// Its arguments, if it is a fact and they are all atoms and small integers.
    #[inline]
    pub(in crate::engine) fn constants(&self) -> Option<&[Cell]> {
        let args = args_in(self.term.cells(), self.term.cells()[0]);
        (self.is_fact() && !args.iter().any(|arg| arg.is_pointer())).then_some(args)
    }

    /// An estimate of its memory, with its share of the indexes and of compiled code.
    pub(in crate::engine) fn bytes(&self) -> usize {
        size_of::<Clause>() + 96 + self.term.bytes() * if self.is_fact() { 1 } else { 4 }
    }

    /// The index key of an argument of the head; none for a variable.
    #[inline]
    pub(in crate::engine) fn key(&self, argument: usize) -> Option<Cell> {
        key_in(self.term.cells(), self.argument(argument))
    }

    /// An argument of the head, as a cell of the stored term.
    #[inline]
    pub(in crate::engine) fn argument(&self, argument: usize) -> Cell {
        let cells = self.term.cells();
        cells[cells[0].addr() + 1 + argument]
    }

    /// Where the goal at a site stands.
    pub(in crate::engine) fn place_of(&self, site: Site) -> Option<Location> {
        let mut heap = Heap::default();
        let base = heap.load_block(self.term.cells());
        Some(self.source.as_ref()?.places(base)(&heap, base + Addr::from(site.0)))
    }

    /// The predicate of the goal at a site.
    pub(in crate::engine) fn functor_at(&self, site: Site) -> Option<Functor> {
        let mut heap = Heap::default();
        let base = heap.load_block(self.term.cells());
        heap.functor(heap.resolve(heap.get(base + Addr::from(site.0))))
    }

    /// The site of a goal that was called as a term, such as a handler's, by the goal at `around` or in its place. It is that of
    /// the one subterm which could be the goal, or else `around`.
    pub(in crate::engine) fn site_of(&self, heap: &mut Heap, goal: Cell, around: Site) -> Site {
        heap.tentatively(|heap| {
            let base = heap.load_block(self.term.cells());
            let outer = heap.resolve(heap.get(base + Addr::from(around.0)));
            // A handler that resumes runs in place of another raise, and its construct is somewhere around that.
            let start = if heap.functor(outer) == heap.functor(goal) { 1 } else { Addr::from(around.0) };
            let (mut pending, mut found) = (vec![base + start], Vec::new());
            while let Some(addr) = pending.pop() {
                let term = heap.resolve(heap.get(addr));
                if term.is_compound() && heap.unifiable(term, goal) {
                    found.push(Site((addr - base) as u16));
                }
                pending.extend((1..=heap.args(term).len()).map(|index| term.addr() + index));
            }
            if let [only] = found[..] { only } else { around }
        })
    }

    /// Whether a call has ever had it among its candidates, unless it is a dynamic fact.
    pub fn has_run(&self) -> bool {
        self.compiled().next().is_some()
    }

    /// Whether the bits of a code cell point into its code.
    pub fn has_code_at(&self, address: u64) -> bool {
        self.compiled().any(|code| code.cell_range().contains(&address))
    }

    pub(in crate::engine) fn compiled(&self) -> impl Iterator<Item = &Code> {
        let observed = self.code.observed.get().into_iter().flat_map(|codes| codes.iter());
        observed.chain([&self.code.fast]).filter_map(OnceLock::get)
    }
}

//! The heap and its trail.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Addr, Atom, Cell, Functor, Tag, TransientAtoms, atoms, functors};

/// How far the heap and the trail had grown at some moment.
#[derive(Clone, Copy, Default, Debug, PartialEq, Eq)]
pub struct Level {
    pub cells: usize,
    pub trail: usize,
}

/// A level that is held for a few instructions, with no collection among them.
#[derive(Clone, Copy)]
pub struct Trial {
    level: Level,
    boundary: Addr,
}

/// An overwritten cell.
#[derive(Clone, Copy)]
pub struct TrailEntry {
    pub addr: Addr,
    pub old: Cell,
}

/// An address that can be replaced through a shared reference.
#[derive(Default)]
struct SharedAddr(AtomicUsize);

impl Clone for SharedAddr {
    fn clone(&self) -> SharedAddr {
        SharedAddr(self.0.load(Ordering::Relaxed).into())
    }
}

/// What a language says about terms themselves. The default is ISO's.
#[derive(Clone, Copy, Default, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TermConventions {
    /// Integers and floats are ordered together, by value, with NaN first. Otherwise all floats come first.
    pub numbers_by_value: bool,
    /// `[]` is no atom, and comes before them all.
    pub reserved_nil: bool,
}

#[derive(Clone, Default)]
pub struct Heap {
    pub(super) cells: Vec<Cell>,
    pub(super) trail: Vec<TrailEntry>,
    /// Changes to cells below this are trailed. It is the heap's top when a level was last taken
    /// or returned to, and no cut lowers it. That trails a little too much, which the collector
    /// tidies, and never too little, however long a handler frame or a mark outlives the choices.
    boundary: Addr,
    /// What survived the last collection, and has not been undone since.
    tenured: Level,
    /// No undoing takes away the cells below this, since [`Heap::overwrite`] has put a term there. They are tenured.
    frozen: Addr,
    lowest_top: SharedAddr,
    pub atoms: TransientAtoms,
    pub conventions: TermConventions,
    pub(super) uses_attributes: bool,
    /// The first entry of the trail that may be a binding whose goals have not been woken.
    pub(super) waking_from: Option<usize>,
    /// These save each copy an allocation, and are empty between copies.
    pub(super) scratch: Vec<Cell>,
    /// The cells that a copy has replaced by forwarding addresses.
    pub(super) originals: Vec<(Addr, Cell)>,
}

/// How a part of a unification went.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Matched {
    No,
    Yes,
    /// It succeeded, and may have bound an attributed variable.
    Waking,
}

/// The header of the record that follows an attributed variable.
pub(super) const ATTRIBUTES: Cell = Functor::new(atoms::ATTRIBUTES, 1).header();

/// Whether a record of attributes follows the variable at an address.
#[inline(always)]
pub fn has_attributes_in(cells: &[Cell], var: Addr) -> bool {
    cells.get(var + 1) == Some(&ATTRIBUTES)
}

/// [`Heap::resolve`] for any block of cells, such as a stored term's.
#[inline(always)]
pub fn resolve_in(cells: &[Cell], mut cell: Cell) -> Cell {
    while cell.is_var() {
        let next = cells[cell.addr()];
        if next == cell {
            break;
        }
        cell = next;
    }
    cell
}

/// The same for [`Heap::args`].
#[inline]
pub fn args_in(cells: &[Cell], term: Cell) -> &[Cell] {
    if !term.is_compound() {
        return &[];
    }
    let first = term.addr() + 1;
    &cells[first..first + Functor::from_header(cells[term.addr()]).arity()]
}

impl Heap {
    pub fn with_capacity(cells: usize) -> Heap {
        Heap { cells: Vec::with_capacity(cells), ..Heap::default() }
    }

    #[inline(always)]
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    #[inline(always)]
    pub fn top(&self) -> Addr {
        self.cells.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.cells.as_slice()) + size_of_val(self.trail.as_slice()) + self.atoms.bytes()
    }

    #[inline(always)]
    pub fn get(&self, addr: Addr) -> Cell {
        self.cells[addr]
    }

    #[inline(always)]
    pub fn slice(&self, start: Addr, len: usize) -> &[Cell] {
        &self.cells[start..start + len]
    }

    #[inline(always)]
    pub fn array<const N: usize>(&self, start: Addr) -> [Cell; N] {
        let cells = self.slice(start, N);
        std::array::from_fn(|index| cells[index])
    }

    #[inline(always)]
    pub fn push(&mut self, cell: Cell) {
        self.cells.push(cell);
    }

    /// Appends the cells and returns the address of the first.
    #[inline(always)]
    pub fn append<const N: usize>(&mut self, cells: [Cell; N]) -> Addr {
        self.record(cells, 0, |_| Cell::NIL)
    }

    #[inline(always)]
    pub fn extend(&mut self, cells: impl IntoIterator<Item = Cell>) {
        self.cells.extend(cells);
    }

    /// Appends some fixed cells and `count` more, and returns the address of the first.
    #[inline(always)]
    pub fn record<const N: usize>(
        &mut self,
        fixed: [Cell; N],
        count: usize,
        more: impl FnMut(usize) -> Cell,
    ) -> Addr {
        let start = self.top();
        super::short::append(&mut self.cells, fixed, count, more);
        start
    }

    pub fn clear(&mut self) {
        self.trail.clear();
        self.frozen = 0;
        self.undo_to(Level::default());
    }

    /// Follows bindings to a value or an unbound variable.
    #[inline(always)]
    pub fn resolve(&self, cell: Cell) -> Cell {
        resolve_in(&self.cells, cell)
    }

    /// Whether a resolved term is `[]`, where that is not counted as an atom.
    #[inline(always)]
    pub fn is_reserved(&self, term: Cell) -> bool {
        term == Cell::NIL && self.conventions.reserved_nil
    }

    /// The functor of a resolved compound term.
    #[inline(always)]
    pub fn header(&self, compound: Cell) -> Functor {
        Functor::from_header(self.get(compound.addr()))
    }

    /// The functor of a resolved term, if it is callable.
    #[inline]
    pub fn functor(&self, term: Cell) -> Option<Functor> {
        match term.as_atom() {
            Some(name) => Some(Functor::new(name, 0)),
            None => term.is_compound().then(|| self.header(term)),
        }
    }

    /// A resolved argument, counted from zero.
    #[inline(always)]
    pub fn arg(&self, compound: Cell, index: usize) -> Cell {
        self.resolve(self.get(compound.addr() + 1 + index))
    }

    /// The unresolved arguments of a resolved term; none unless it is compound.
    #[inline]
    pub fn args(&self, term: Cell) -> &[Cell] {
        args_in(&self.cells, term)
    }

    /// The first `N` arguments of a resolved compound term, resolved.
    #[inline]
    pub fn unpack<const N: usize>(&self, compound: Cell) -> [Cell; N] {
        std::array::from_fn(|index| self.arg(compound, index))
    }

    /// The resolved arguments of a resolved term, if it has this functor.
    #[inline]
    pub fn matching<const N: usize>(&self, term: Cell, functor: Functor) -> Option<[Cell; N]> {
        (term.is_compound() && self.header(term) == functor).then(|| self.unpack(term))
    }

    #[inline(always)]
    pub fn new_var(&mut self) -> Cell {
        let var = Cell::var(self.top());
        self.push(var);
        var
    }

    /// A compound term, or the bare name when there are no arguments.
    #[inline]
    pub fn compound(&mut self, name: Atom, args: &[Cell]) -> Cell {
        if args.is_empty() {
            return name.into();
        }
        Cell::structure(
            self.record([Functor::new(name, args.len()).header()], args.len(), |index| args[index]),
        )
    }

    pub fn build(&mut self, name: &str, args: &[Cell]) -> Cell {
        self.compound(Atom::new(name), args)
    }

    #[inline(always)]
    pub fn pair(&mut self, functor: Functor, left: Cell, right: Cell) -> Cell {
        Cell::structure(self.append([functor.header(), left, right]))
    }

    /// The most general term with this functor.
    pub fn skeleton(&mut self, functor: Functor) -> Cell {
        if functor.arity() == 0 {
            return functor.name().into();
        }
        let addr = self.append([functor.header()]);
        self.extend((addr + 1..addr + 1 + functor.arity()).map(Cell::var));
        Cell::structure(addr)
    }

    /// A term without the `Module:` in front of it, and the innermost such module.
    #[inline(always)]
    pub fn unqualified(&self, term: Cell) -> (Option<Atom>, Cell) {
        let term = self.resolve(term);
        if !self.is_qualified(term) {
            return (None, term);
        }
        match self.unpack(term) {
            [name, inner] if name.is(Tag::Atom) && !self.is_qualified(inner) => (name.as_atom(), inner),
            _ => self.innermost(term),
        }
    }

    #[inline(always)]
    pub fn is_qualified(&self, term: Cell) -> bool {
        term.is_compound() && self.header(term) == functors::QUALIFIED
    }

    #[cold]
    fn innermost(&self, mut term: Cell) -> (Option<Atom>, Cell) {
        let mut module = None;
        // The bound is for a cyclic term.
        for _ in 0..64 {
            let Some([name, inner]) = self.matching(term, functors::QUALIFIED) else { break };
            let Some(name) = name.as_atom() else { break };
            (module, term) = (Some(name), inner);
        }
        (module, term)
    }

    /// `Name/Arity`.
    pub fn indicator(&mut self, functor: Functor) -> Cell {
        self.pair(functors::INDICATOR, functor.name().into(), Cell::count(functor.arity()))
    }

    /// Binds an unbound variable.
    #[inline(always)]
    pub fn bind(&mut self, var: Cell, value: Cell) {
        self.bind_noting(var, value);
    }

    /// The same, and says whether that may wake goals.
    #[inline(always)]
    pub fn bind_noting(&mut self, var: Cell, value: Cell) -> Matched {
        let addr = var.addr();
        self.cells[addr] = value;
        if addr < self.boundary {
            self.trail.push(TrailEntry { addr, old: var });
            if self.uses_attributes && has_attributes_in(&self.cells, addr) {
                self.bind_attributed(var, value);
                return Matched::Waking;
            }
        }
        Matched::Yes
    }

    /// Overwrites any cell, until backtracking.
    pub fn assign(&mut self, addr: Addr, value: Cell) {
        let old = std::mem::replace(&mut self.cells[addr], value);
        if addr < self.boundary {
            self.trail.push(TrailEntry { addr, old });
        }
    }

    /// Replaces a cell for good, by a copy of a term.
    pub fn overwrite(&mut self, addr: Addr, term: Cell) {
        let term = self.resolve(term);
        let copy = if term.is_pointer() { self.copy_together([term])[0] } else { term };
        self.link(addr, copy);
    }

    /// Replaces a cell for good, by the term itself. The bindings of its arguments last as well.
    pub fn link(&mut self, addr: Addr, mut term: Cell) {
        if term.addr() >= self.frozen && self.args(term).iter().any(|&arg| self.resolve(arg) != arg) {
            let values = Vec::from_iter(self.args(term).iter().map(|&arg| self.resolve(arg)));
            term = self.compound(self.header(term).name(), &values);
        }
        self.cells[addr] = term;
        if term.is_pointer() {
            self.freeze();
        }
    }

    /// Keeps all the cells that there are from being taken away by undoing.
    pub fn freeze(&mut self) {
        self.tenure();
        self.frozen = self.top();
    }

    /// Takes a level that [`Heap::undo_to`] can return to.
    #[inline(always)]
    pub fn checkpoint(&mut self) -> Level {
        self.boundary = self.top();
        Level { cells: self.top(), trail: self.trail.len() }
    }

    #[inline(always)]
    fn undo_bindings(&mut self, kept: usize) {
        while self.trail.len() > kept
            && let Some(TrailEntry { addr, old }) = self.trail.pop()
        {
            self.cells[addr] = old;
        }
    }

    #[inline(always)]
    pub fn undo_to(&mut self, level: Level) {
        self.undo_bindings(level.trail);
        let mut cells = level.cells;
        if cells <= self.tenured.cells {
            cells = cells.max(self.frozen);
            self.tenured = Level { cells, trail: level.trail.min(self.tenured.trail) };
        }
        self.cells.truncate(cells);
        self.boundary = cells;
        if cells < *self.lowest_top.0.get_mut() {
            *self.lowest_top.0.get_mut() = cells;
        }
    }

    /// Undoes the changes to the cells that are older than a level. The others, of which none may be tenured, stay.
    #[inline]
    pub(super) fn undo_older_cells(&mut self, level: Level) {
        while self.trail.len() > level.trail
            && let Some(TrailEntry { addr, old }) = self.trail.pop()
        {
            if addr < level.cells {
                self.cells[addr] = old;
            }
        }
    }

    #[inline(always)]
    pub fn begin_trial(&mut self) -> Trial {
        Trial { boundary: self.boundary, level: self.checkpoint() }
    }

    #[inline(always)]
    pub fn undo_trial(&mut self, Trial { level, boundary }: Trial) {
        self.undo_bindings(level.trail);
        self.cells.truncate(level.cells);
        self.boundary = boundary;
    }

    /// Keeps what a trial did, and forgets the last bindings if only the trial could have undone them.
    #[inline(always)]
    pub fn keep_trial(&mut self, Trial { level, boundary }: Trial) {
        self.boundary = boundary;
        while self.trail.len() > level.trail && self.trail.last().is_some_and(|last| last.addr >= boundary) {
            self.trail.pop();
        }
    }

    /// The lowest that undoing has brought the top since this was last called. The cells below it have lasted.
    pub fn take_lowest_top(&self) -> Addr {
        self.lowest_top.0.swap(Addr::MAX, Ordering::Relaxed)
    }

    /// Gives the cells that are older than a level their values of then. Unlike [`Heap::undo_to`] it takes nothing away,
    /// and backtracking undoes it.
    pub fn revert_to(&mut self, level: Level) {
        // Of several entries for one cell, the first has its oldest value.
        let mut seen = rustc_hash::FxHashSet::default();
        for position in level.trail..self.trail.len() {
            let TrailEntry { addr, old } = self.trail[position];
            if addr < level.cells && seen.insert(addr) && self.cells[addr] != old {
                self.assign(addr, old);
            }
        }
    }

    /// Runs `attempt`, and undoes all that it did unless it returns true.
    #[inline]
    pub fn attempt(&mut self, attempt: impl FnOnce(&mut Heap) -> bool) -> bool {
        let level = self.checkpoint();
        let succeeded = attempt(self);
        if !succeeded {
            self.undo_to(level);
        }
        succeeded
    }

    /// Runs `trial`, and undoes all that it did.
    #[inline]
    pub fn tentatively<T>(&mut self, trial: impl FnOnce(&mut Heap) -> T) -> T {
        let level = self.checkpoint();
        let result = trial(self);
        self.undo_to(level);
        result
    }

    pub fn trail(&self) -> &[TrailEntry] {
        &self.trail
    }

    #[inline(always)]
    pub fn tenured(&self) -> Level {
        self.tenured
    }

    /// Lends the cells and the trail to the collector, with the end of the frozen cells, and tenures what it leaves.
    pub fn rearrange(&mut self, collect: impl FnOnce(&mut Vec<Cell>, &mut Vec<TrailEntry>, &mut Addr)) {
        collect(&mut self.cells, &mut self.trail, &mut self.frozen);
        self.tenure();
    }

    pub fn tenure(&mut self) {
        self.tenured = self.checkpoint();
    }

    /// The header and the raw words of a boxed number or a string.
    #[inline]
    pub fn blob(&self, boxed: Cell) -> &[Cell] {
        debug_assert!(boxed.is(Tag::Boxed));
        self.slice(boxed.addr(), 1 + self.get(boxed.addr()).blob_len())
    }
}

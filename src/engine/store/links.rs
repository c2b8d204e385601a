//! Continuations as terms.
//!
//! A continuation is a chain of *links*, each `'$continuation'(Number, Next, Values...)`. A program can take one
//! apart and build another, so it holds no address: its number is looked up here, and its arity is checked.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::code::CodePtr;
use crate::term::{Cell, Functor, Heap, Tag, atoms};

/// What a link stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum LinkKind {
    /// The start of a whole continuation, with the stamp of its shift. The links after it go inwards, and all are put
    /// in place at once.
    Start,
    /// A frame that returns here, with its saved values.
    Frame(CodePtr),
    /// A `reset/3`, with its pattern and its result.
    Reset,
    /// A handler frame, with its stamp and so many terms.
    Handler { policy: usize, kind: usize, terms: usize },
    /// A running handler, with the stamp of the frame that it does not see.
    Outside,
}

impl LinkKind {
    fn values(self) -> usize {
        match self {
            LinkKind::Start | LinkKind::Outside => 1,
            LinkKind::Frame(code) => code.saved(),
            LinkKind::Reset => 2,
            LinkKind::Handler { terms, .. } => 1 + terms,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Link {
    pub role: LinkKind,
    /// Another link, or `[]`.
    pub next: Cell,
    term: Cell,
}

impl Link {
    pub fn values(self, heap: &Heap) -> &[Cell] {
        &heap.args(self.term)[2..]
    }
}

/// The roles that links may refer to. No number is used twice.
#[derive(Clone, Default)]
pub struct Links {
    roles: FxHashMap<usize, LinkKind>,
    numbers: FxHashMap<LinkKind, usize>,
    made: usize,
    /// How many roles there may be before it is worth looking for those that no term has.
    allowance: usize,
}

impl Links {
    /// `value` gives each of the values that the role has.
    pub fn write(
        &mut self,
        heap: &mut Heap,
        role: LinkKind,
        next: Cell,
        value: impl Fn(&Heap, usize) -> Cell,
    ) -> Cell {
        let number = *self.numbers.entry(role).or_insert_with(|| {
            self.made += 1;
            self.roles.insert(self.made, role);
            self.made
        });
        let header = Functor::new(atoms::CONTINUATION, 2 + role.values()).header();
        let link = Cell::structure(heap.append([header, Cell::count(number), next]));
        (0..role.values()).for_each(|index| heap.push(value(heap, index)));
        link
    }

    #[inline(always)]
    pub fn read(&self, heap: &Heap, term: Cell) -> Option<Link> {
        let term = heap.resolve(term);
        let functor = heap.functor(term).filter(|functor| functor.name() == atoms::CONTINUATION)?;
        let values = functor.arity().checked_sub(2)?;
        let role = *self.roles.get(&(heap.arg(term, 0).as_int()? as usize))?;
        (role.values() == values).then(|| Link { role, next: heap.arg(term, 1), term })
    }

    pub fn len(&self) -> usize {
        self.roles.len()
    }

    /// The code cells of the frames.
    pub fn return_addresses(&self) -> impl Iterator<Item = u64> {
        let address = |role: &LinkKind| {
            if let LinkKind::Frame(code) = role { Some(code.to_cell().bits()) } else { None }
        };
        self.roles.values().filter_map(address)
    }

    pub fn is_crowded(&self) -> bool {
        self.len() > 1024 + self.allowance
    }

    /// Forgets the roles that a census has not found. Any link that it missed is no continuation from now on.
    pub fn keep_only(&mut self, LinkSet { numbers, cells }: LinkSet) {
        self.roles.retain(|number, _| numbers.contains(number));
        self.numbers.retain(|_, number| numbers.contains(number));
        self.allowance = 2 * self.len() + cells / 256;
    }
}

/// The numbers of the links in some blocks of cells.
#[derive(Default)]
pub struct LinkSet {
    numbers: FxHashSet<usize>,
    cells: usize,
}

impl LinkSet {
    pub fn add(&mut self, cells: &[Cell]) {
        let is_link = |header: Cell| {
            header.is(Tag::Functor) && Functor::from_header(header).name() == atoms::CONTINUATION
        };
        self.numbers.extend(cells.windows(2).filter(|pair| is_link(pair[0])).map(|pair| pair[1].addr()));
        self.cells += cells.len();
    }
}

//! The one-word representation of terms.

use std::cmp::Ordering;
use std::fmt;

use super::Atom;
use super::atom::TABLE;
use super::atom_table::FIRST_MADE;

/// An index into the heap.
pub type Addr = usize;

/// The most arguments that a compound term can have.
pub const MAX_ARITY: usize = (1 << 24) - 1;

/// A tagged word: the low three bits are the [`Tag`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Cell(u64);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Tag {
    /// A variable. An unbound one points at itself.
    Ref,
    /// Points at a `Functor` header followed by arguments, or at a `Code` header of a frame.
    Struct,
    /// Points at a `Blob` header: a float, a big integer or a string.
    Boxed,
    /// A 61-bit integer.
    Int,
    Atom,
    Functor,
    /// Heads raw words that are not cells.
    Blob,
    /// Heads a continuation frame, and holds its return address.
    Code,
}

const TAG_BITS: u32 = 3;
const TAG_MASK: u64 = 7;

impl Cell {
    pub const NIL: Cell = Cell::atom(super::atoms::NIL);
    pub const MAX_INT: i64 = i64::MAX >> TAG_BITS;
    pub const MIN_INT: i64 = i64::MIN >> TAG_BITS;

    #[inline(always)]
    pub const fn new(tag: Tag, payload: usize) -> Cell {
        Cell((payload as u64) << TAG_BITS | tag as u64)
    }

    #[inline(always)]
    pub const fn var(addr: Addr) -> Cell {
        Cell::new(Tag::Ref, addr)
    }

    #[inline(always)]
    pub const fn structure(addr: Addr) -> Cell {
        Cell::new(Tag::Struct, addr)
    }

    #[inline(always)]
    pub const fn atom(atom: Atom) -> Cell {
        Cell::new(Tag::Atom, atom.0 as usize)
    }

    /// An integer that is known to fit, such as a count or an index.
    #[inline(always)]
    pub const fn int(value: i64) -> Cell {
        debug_assert!(Cell::MIN_INT <= value && value <= Cell::MAX_INT);
        Cell((value << TAG_BITS) as u64 | Tag::Int as u64)
    }

    #[inline(always)]
    pub const fn count(value: usize) -> Cell {
        Cell::int(value as i64)
    }

    #[inline(always)]
    pub const fn checked_int(value: i64) -> Option<Cell> {
        if (value << TAG_BITS) >> TAG_BITS == value { Some(Cell::int(value)) } else { None }
    }

    #[inline(always)]
    pub const fn from_bits(bits: u64) -> Cell {
        Cell(bits)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub const fn tag(self) -> Tag {
        match self.0 & TAG_MASK {
            0 => Tag::Ref,
            1 => Tag::Struct,
            2 => Tag::Boxed,
            3 => Tag::Int,
            4 => Tag::Atom,
            5 => Tag::Functor,
            6 => Tag::Blob,
            _ => Tag::Code,
        }
    }

    #[inline(always)]
    pub const fn is(self, tag: Tag) -> bool {
        self.0 & TAG_MASK == tag as u64
    }

    #[inline(always)]
    pub const fn is_var(self) -> bool {
        self.is(Tag::Ref)
    }

    #[inline(always)]
    pub const fn is_compound(self) -> bool {
        self.is(Tag::Struct)
    }

    #[inline(always)]
    pub const fn is_atom(self) -> bool {
        self.is(Tag::Atom)
    }

    #[inline(always)]
    pub const fn is_callable(self) -> bool {
        self.is(Tag::Struct) || self.is(Tag::Atom)
    }

    /// Whether it is a number or a string. Only the heap can tell which.
    #[inline(always)]
    pub const fn is_literal(self) -> bool {
        self.is(Tag::Int) || self.is(Tag::Boxed)
    }

    #[inline(always)]
    pub const fn is_atomic(self) -> bool {
        !self.is_var() && !self.is_compound()
    }

    /// Whether the payload is a heap address.
    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        self.0 & TAG_MASK <= Tag::Boxed as u64
    }

    /// The payload: a heap address, when the cell is a pointer.
    #[inline(always)]
    pub const fn addr(self) -> Addr {
        (self.0 >> TAG_BITS) as Addr
    }

    /// The same kind of pointer, to another address.
    #[inline(always)]
    pub const fn moved_to(self, addr: Addr) -> Cell {
        Cell((addr as u64) << TAG_BITS | self.0 & TAG_MASK)
    }

    /// The cell as it reads once its block has moved up by `distance`.
    #[inline(always)]
    pub const fn shifted(self, distance: usize) -> Cell {
        if self.is_pointer() { self.advanced(distance) } else { self }
    }

    /// The same for a cell that is known to be a pointer, unless the distance is 0.
    #[inline(always)]
    pub const fn advanced(self, distance: usize) -> Cell {
        Cell(self.0.wrapping_add((distance as u64) << TAG_BITS))
    }

    #[inline(always)]
    pub const fn as_int(self) -> Option<i64> {
        if self.is(Tag::Int) { Some(self.0 as i64 >> TAG_BITS) } else { None }
    }

    /// The order of two cells, if both are integers. These need not take the tags off.
    #[inline(always)]
    pub fn compare_ints(self, other: Cell) -> Option<Ordering> {
        (self.is(Tag::Int) && other.is(Tag::Int)).then(|| (self.0 as i64).cmp(&(other.0 as i64)))
    }

    /// The sum of two integers, if it fits.
    #[inline(always)]
    pub fn checked_add(self, other: Cell) -> Option<Cell> {
        (self.0 as i64).checked_add(other.untagged()).map(|sum| Cell(sum as u64))
    }

    #[inline(always)]
    pub fn checked_sub(self, other: Cell) -> Option<Cell> {
        (self.0 as i64).checked_sub(other.untagged()).map(|difference| Cell(difference as u64))
    }

    #[inline(always)]
    pub fn checked_mul(self, other: Cell) -> Option<Cell> {
        (self.0 as i64 >> TAG_BITS)
            .checked_mul(other.untagged())
            .map(|product| Cell(product as u64 | Tag::Int as u64))
    }

    /// Eight times an integer.
    #[inline(always)]
    fn untagged(self) -> i64 {
        self.0 as i64 - Tag::Int as i64
    }

    /// The number of an atom that was made transient, and may still be.
    #[inline(always)]
    pub(super) fn made_number(self) -> Option<u32> {
        Some(self.addr() as u32).filter(|&number| self.is(Tag::Atom) && number >= FIRST_MADE)
    }

    /// The atom, which lasts from now on even if it was [transient](super::TransientAtoms).
    #[inline(always)]
    pub fn as_atom(self) -> Option<Atom> {
        if let Some(number) = self.made_number() {
            TABLE.pin(number);
        }
        self.is(Tag::Atom).then_some(Atom(self.addr() as u32))
    }

    /// The number of raw words after a `Blob` header.
    #[inline(always)]
    pub const fn blob_len(self) -> usize {
        self.addr() >> 2
    }
}

impl From<Atom> for Cell {
    fn from(atom: Atom) -> Cell {
        Cell::atom(atom)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Cell {
        Cell::atom(Atom::new(text))
    }
}

impl From<char> for Cell {
    fn from(c: char) -> Cell {
        Cell::atom(Atom::from_char(c))
    }
}

impl fmt::Debug for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.as_int(), self.as_atom(), self.tag()) {
            (Some(value), ..) => value.fmt(f),
            (_, Some(atom), _) => atom.fmt(f),
            (.., Tag::Functor) => Functor::from_header(*self).fmt(f),
            (.., tag) => write!(f, "{tag:?}({})", self.addr()),
        }
    }
}

/// A name and an arity, packed as the header of a compound term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Functor(Cell);

impl Functor {
    #[inline(always)]
    pub const fn new(name: Atom, arity: usize) -> Functor {
        Functor(Cell((name.0 as u64) << 32 | Cell::new(Tag::Functor, arity).0))
    }

    pub fn named(name: &str, arity: usize) -> Functor {
        Functor::new(Atom::new(name), arity)
    }

    #[inline(always)]
    pub const fn from_header(header: Cell) -> Functor {
        Functor(header)
    }

    #[inline(always)]
    pub const fn header(self) -> Cell {
        self.0
    }

    #[inline(always)]
    pub const fn name(self) -> Atom {
        Atom((self.0.0 >> 32) as u32)
    }

    #[inline(always)]
    pub const fn arity(self) -> usize {
        (self.0.0 as u32 >> TAG_BITS) as usize
    }

    /// The name and arity in a form that `match` can take apart.
    pub fn spelling(self) -> (&'static str, usize) {
        (self.name().text(), self.arity())
    }
}

impl fmt::Debug for Functor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}/{}", self.name(), self.arity())
    }
}

/// The functors that Rust code matches on.
pub mod functors {
    use super::super::atoms;
    use super::Functor;

    pub const CONS: Functor = Functor::new(atoms::DOT, 2);
    pub const CURLY: Functor = Functor::new(atoms::CURLY, 1);
    pub const AND: Functor = Functor::new(atoms::COMMA, 2);
    pub const OR: Functor = Functor::new(atoms::SEMICOLON, 2);
    pub const BAR: Functor = Functor::new(atoms::BAR, 2);
    pub const IF: Functor = Functor::new(atoms::ARROW, 2);
    pub const SOFT_IF: Functor = Functor::new(atoms::SOFT_ARROW, 2);
    pub const NOT: Functor = Functor::new(atoms::NOT, 1);
    pub const CUT: Functor = Functor::new(atoms::CUT, 0);
    pub const TRUE: Functor = Functor::new(atoms::TRUE, 0);
    pub const CALL: Functor = Functor::new(atoms::CALL, 1);
    pub const TRANSPARENT_CALL: Functor = Functor::new(atoms::TRANSPARENT_CALL, 1);
    pub const RULE: Functor = Functor::new(atoms::NECK, 2);
    pub const SINGLE_SIDED_RULE: Functor = Functor::new(atoms::SINGLE_SIDED, 2);
    pub const ATT: Functor = Functor::new(atoms::ATT, 3);
    pub const DIRECTIVE: Functor = Functor::new(atoms::NECK, 1);
    pub const QUERY: Functor = Functor::new(atoms::QUERY, 1);
    pub const GRAMMAR_RULE: Functor = Functor::new(atoms::RULE_ARROW, 2);
    pub const UNIFY: Functor = Functor::new(atoms::EQUALS, 2);
    pub const PAIR: Functor = Functor::new(atoms::MINUS, 2);
    pub const INDICATOR: Functor = Functor::new(atoms::SLASH, 2);
    pub const GRAMMAR_INDICATOR: Functor = Functor::new(atoms::DOUBLE_SLASH, 2);
    pub const EXISTS: Functor = Functor::new(atoms::CARET, 2);
    pub const QUALIFIED: Functor = Functor::new(atoms::COLON, 2);
    pub const ERROR: Functor = Functor::new(atoms::ERROR, 2);
    pub const VAR: Functor = Functor::new(atoms::VAR, 1);
    pub const SHOWN: Functor = Functor::new(atoms::SHOWN, 3);
    pub const STREAM: Functor = Functor::new(atoms::STREAM, 1);
}

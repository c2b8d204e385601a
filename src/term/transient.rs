//! The atoms that a program makes as it runs, which are freed once no cell has them.
//!
//! Only the cells of one machine hold a transient atom. Taking an [`Atom`] from such a cell pins it, and so does storing
//! a term or copying the heap. The methods here read the text of an atom without that.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fixedbitset::FixedBitSet;

use super::atom::TABLE;
use super::atom_table::{AtomText, FIRST_MADE, OVERHEAD};
use super::{Atom, Cell, Tag};

/// How much the atoms may grow by between two sweeps, at the least. So few stay in the cache.
const LEAST_GROWTH: usize = 1 << 18;

#[derive(Default)]
pub struct TransientAtoms {
    /// It gets its name in the table with its first atom.
    owner: Option<u64>,
    numbers: Vec<u32>,
    bytes: usize,
    /// How much more they may take before a sweep is worth its while.
    allowance: usize,
}

/// Both heaps then have the atoms, so neither can free them.
impl Clone for TransientAtoms {
    fn clone(&self) -> TransientAtoms {
        self.numbers.iter().for_each(|&number| TABLE.pin(number));
        TransientAtoms::default()
    }
}

impl TransientAtoms {
    pub fn make(&mut self, text: &str) -> Cell {
        static OWNERS: AtomicU64 = AtomicU64::new(0);
        if text.chars().nth(1).is_none() {
            return text.into();
        }
        let owner = *self.owner.get_or_insert_with(|| OWNERS.fetch_add(1, Relaxed));
        let (number, is_new) = TABLE.intern_for(Some(owner), text);
        if is_new {
            self.numbers.push(number);
            self.bytes += text.len() + OVERHEAD;
        }
        Cell::new(Tag::Atom, number as usize)
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn are_many(&self) -> bool {
        self.bytes > LEAST_GROWTH + self.allowance
    }

    /// Pins the atoms in some cells that are leaving the heap.
    #[inline]
    pub(super) fn pin_among(&self, cells: &[Cell]) {
        if !self.numbers.is_empty() {
            cells.iter().filter_map(|cell| cell.made_number()).for_each(|number| TABLE.pin(number));
        }
    }

    /// A census in which none has been seen yet.
    pub fn census(&self) -> AtomCensus {
        let count = self.numbers.iter().max().map_or(0, |last| last - FIRST_MADE + 1);
        AtomCensus { seen: FixedBitSet::with_capacity(count as usize), cells: 0 }
    }

    /// Frees those that a census has not seen.
    pub fn sweep(&mut self, AtomCensus { seen, cells }: AtomCensus) {
        self.bytes = TABLE.sweep(&mut self.numbers, |number| seen.contains((number - FIRST_MADE) as usize));
        self.allowance = 2 * self.bytes + cells * size_of::<Cell>();
    }
}

/// The transient atoms in some blocks of cells. A raw word that looks like one only keeps it longer.
pub struct AtomCensus {
    seen: FixedBitSet,
    cells: usize,
}

impl AtomCensus {
    pub fn add(&mut self, cells: &[Cell]) {
        for place in cells.iter().filter_map(|cell| Some((cell.made_number()? - FIRST_MADE) as usize)) {
            if place < self.seen.len() {
                self.seen.insert(place);
            }
        }
        self.cells += cells.len();
    }
}

impl Cell {
    fn atom_number(self) -> Option<u32> {
        self.is(Tag::Atom).then_some(self.addr() as u32)
    }

    #[inline]
    pub fn atom_text(self) -> Option<Cow<'static, str>> {
        self.part_of_text(|atom| atom.text)
    }

    /// The text of an atom's characters in a range, as far as it has them.
    #[inline]
    pub fn atom_slice(self, range: Range<usize>) -> Option<Cow<'static, str>> {
        self.part_of_text(|atom| atom.slice(range))
    }

    #[inline]
    fn part_of_text(self, part: impl for<'a> FnOnce(AtomText<'a>) -> &'a str) -> Option<Cow<'static, str>> {
        let number = self.atom_number()?;
        Some(match TABLE.lasting(number) {
            Some(atom) => part(atom).into(),
            None => TABLE.copy(number, part).into(),
        })
    }

    /// The length of an atom in characters.
    pub fn atom_length(self) -> Option<usize> {
        self.atom_number().map(|number| TABLE.chars(number))
    }

    /// The atom, unless it is a transient one. No operator, flag or other name that the engine keeps is.
    #[inline]
    pub fn lasting_atom(self) -> Option<Atom> {
        self.atom_number().filter(|&number| number < FIRST_MADE || TABLE.lasting(number).is_some()).map(Atom)
    }

    /// The alphabetical order of two cells, if both are atoms.
    #[inline]
    pub(super) fn compare_atoms(self, other: Cell) -> Option<Ordering> {
        let numbers = [self.atom_number()?, other.atom_number()?];
        Some(match numbers.map(|number| TABLE.prefix(number)) {
            [None, None] => Atom(numbers[0]).compare(Atom(numbers[1])),
            [Some(own), Some(other)] if own != other => own.cmp(&other),
            _ => TABLE.read(numbers, |[own, other]| own.text.cmp(other.text)),
        })
    }
}

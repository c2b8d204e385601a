//! The operations on big integers that take one pass, done where the numbers lie.
//!
//! `dashu` does the rest. It owns its numbers, and copying them in and out costs several such passes.

use std::cmp::Ordering;

use dashu_int::{DoubleWord, Word};

use super::number::{NEGATIVE, POSITIVE, blob_header};
use super::{Addr, Cell, Heap, Tag};

/// An integer as a sign and limbs, the least significant first.
#[derive(Clone, Copy)]
struct SignedLimbs {
    negative: bool,
    limbs: Limbs,
}

#[derive(Clone, Copy)]
enum Limbs {
    One(Cell),
    OnHeap { start: Addr, len: usize },
}

impl SignedLimbs {
    fn limbs<'a>(&'a self, cells: &'a [Cell]) -> &'a [Cell] {
        match self.limbs {
            Limbs::One(ref only) => std::slice::from_ref(only),
            Limbs::OnHeap { start, len } => &cells[start..start + len],
        }
    }
}

fn word(limb: Cell) -> Word {
    limb.bits() as Word
}

#[allow(clippy::useless_conversion, reason = "a word is narrower on 32-bit targets")]
fn limb(word: Word) -> Cell {
    Cell::from_bits(word.into())
}

/// Adds limbs of one length, and returns the carry. Subtracting is adding the complement and one.
fn add_limbs<const SUBTRACT: bool>(result: &mut [Cell], left: &[Cell], right: &[Cell]) -> bool {
    let mut carry = SUBTRACT;
    let mut add = |result: &mut [Cell], left: &[Cell], right: &[Cell]| {
        for ((result, &left), &right) in result.iter_mut().zip(left).zip(right) {
            let sum;
            (sum, carry) = word(left).carrying_add(if SUBTRACT { !word(right) } else { word(right) }, carry);
            *result = limb(sum);
        }
    };
    // Within a run of a fixed length, the carry stays in the processor's flag.
    let (result, left, right) = (result.as_chunks_mut::<8>(), left.as_chunks::<8>(), right.as_chunks::<8>());
    for ((result, left), right) in result.0.iter_mut().zip(left.0).zip(right.0) {
        add(result, left, right);
    }
    add(result.1, left.1, right.1);
    carry
}

impl Heap {
    fn operand(&self, term: Cell) -> Option<SignedLimbs> {
        if let Some(value) = term.as_int() {
            let magnitude = Word::try_from(u128::from(value.unsigned_abs())).ok()?;
            return Some(SignedLimbs { negative: value < 0, limbs: Limbs::One(limb(magnitude)) });
        }
        let header = self.is_integer(term).then(|| self.get(term.addr()))?;
        let (start, len) = (term.addr() + 1, header.blob_len());
        Some(SignedLimbs {
            negative: header == blob_header(NEGATIVE, len),
            limbs: Limbs::OnHeap { start, len },
        })
    }

    fn compare_magnitudes(&self, left: &SignedLimbs, right: &SignedLimbs) -> Ordering {
        let [left, right] =
            [left, right].map(|operand| operand.limbs(&self.cells).iter().rev().copied().map(word));
        left.len().cmp(&right.len()).then_with(|| left.cmp(right))
    }

    /// The order of two resolved terms, if both are integers.
    pub(super) fn compare_integers(&self, left: Cell, right: Cell) -> Option<Ordering> {
        let (left, right) = (self.operand(left)?, self.operand(right)?);
        let by_size = self.compare_magnitudes(&left, &right);
        Some(right.negative.cmp(&left.negative).then(if left.negative { by_size.reverse() } else { by_size }))
    }

    /// The sum of two resolved terms, or their difference, if both are integers.
    pub fn add_integers(&mut self, left: Cell, right: Cell, subtract: bool) -> Option<Cell> {
        let (mut larger, mut smaller) = (self.operand(left)?, self.operand(right)?);
        smaller.negative ^= subtract;
        if self.compare_magnitudes(&larger, &smaller).is_lt() {
            std::mem::swap(&mut larger, &mut smaller);
        }
        let opposed = larger.negative != smaller.negative;
        Some(self.new_integer(larger.negative, &larger, |cells, own, result| {
            let other = smaller.limbs(cells);
            let ((own_low, own_high), (low, high)) =
                (own.split_at(other.len()), result.split_at_mut(other.len()));
            let mut carry = if opposed {
                add_limbs::<true>(low, own_low, other)
            } else {
                add_limbs::<false>(low, own_low, other)
            };
            for (result, &left) in high.iter_mut().zip(own_high) {
                let sum;
                (sum, carry) = word(left).carrying_add(if opposed { Word::MAX } else { 0 }, carry);
                *result = limb(sum);
            }
            Word::from(carry && !opposed)
        }))
    }

    /// The product of two resolved terms, if they are integers, one is small, and it has under `max_bits`.
    pub fn scale_integer(&mut self, left: Cell, right: Cell, max_bits: usize) -> Option<Cell> {
        let (left, right) = (self.operand(left)?, self.operand(right)?);
        let (large, factor) = match (left.limbs(&self.cells), right.limbs(&self.cells)) {
            (long, short) if (long.len() + short.len()) * Word::BITS as usize > max_bits => return None,
            (_, &[factor]) => (left, DoubleWord::from(word(factor))),
            (&[factor], _) => (right, DoubleWord::from(word(factor))),
            _ => return None,
        };
        Some(self.new_integer(left.negative != right.negative, &large, |_, own, result| {
            result.iter_mut().zip(own).fold(0, |carry, (result, &own)| {
                let product = DoubleWord::from(word(own)) * factor + DoubleWord::from(carry);
                *result = limb(product as Word);
                (product >> Word::BITS) as Word
            })
        }))
    }

    /// `fill` gets the heap and the operand's limbs, writes as many of the result's, and returns one more.
    #[inline(always)]
    fn new_integer(
        &mut self,
        negative: bool,
        operand: &SignedLimbs,
        fill: impl FnOnce(&[Cell], &[Cell], &mut [Cell]) -> Word,
    ) -> Cell {
        let (addr, length) = (self.top(), operand.limbs(&self.cells).len());
        self.cells.resize(addr + 1 + length, limb(0));
        let (cells, result) = self.cells.split_at_mut(addr + 1);
        let last = fill(cells, operand.limbs(cells), result);
        self.push(limb(last));

        let limbs = &self.cells[addr + 1..];
        let length = limbs.iter().rposition(|&limb| word(limb) != 0).map_or(0, |last| last + 1);
        let magnitude = limbs[..length].iter().rev().try_fold(0i64, |high, &limb| {
            i64::try_from(i128::from(high) << Word::BITS | i128::from(word(limb))).ok()
        });
        let small = magnitude.and_then(|value| Cell::checked_int(if negative { -value } else { value }));
        self.cells[addr] = blob_header(if negative { NEGATIVE } else { POSITIVE }, length);
        self.cells.truncate(if small.is_some() { addr } else { addr + 1 + length });
        small.unwrap_or(Cell::new(Tag::Boxed, addr))
    }
}

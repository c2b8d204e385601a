//! Strings. Unlike an atom, one lies on the heap, and so is freed.

use std::cmp::Ordering;
use std::ops::Range;

use super::number::{STRING, blob_header, blob_kind};
use super::{Cell, Heap, Tag};

const WORD: usize = size_of::<u64>();

/// How many characters lie between two stops.
const STRIDE: usize = 64;

/// A string where it lies: its size in bytes, its length in characters, its UTF-8, and its stops.
#[derive(Clone, Copy)]
pub struct PackedString<'a> {
    size: usize,
    length: usize,
    /// Big-endian and padded with zeros, so that they sort as the text does.
    words: &'a [Cell],
    /// Unless it is ASCII, the offsets of its characters at every [`STRIDE`] but the first.
    stops: &'a [Cell],
}

impl PackedString<'_> {
    /// The length in characters.
    pub fn length(self) -> usize {
        self.length
    }

    pub fn text(self) -> String {
        self.decode(0..self.size)
    }

    /// The text of its characters in a range, as far as it has them.
    pub fn slice(self, range: Range<usize>) -> String {
        self.decode(self.offset(range.start)..self.offset(range.end))
    }

    /// Where the character with this index starts.
    fn offset(self, index: usize) -> usize {
        if index >= self.length {
            return self.size;
        } else if self.size == self.length {
            return index;
        }
        let stop = (index / STRIDE).checked_sub(1).map_or(0, |stop| self.stops[stop].addr());
        let starts_character =
            |&at: &usize| self.words[at / WORD].bits().to_be_bytes()[at % WORD] >> 6 != 0b10;
        (stop..self.size).filter(starts_character).nth(index % STRIDE).unwrap_or(self.size)
    }

    fn decode(self, offsets: Range<usize>) -> String {
        let words = &self.words[offsets.start / WORD..offsets.end.div_ceil(WORD)];
        let mut bytes = Vec::from_iter(words.iter().map(|word| word.bits().to_be_bytes())).into_flattened();
        if !offsets.start.is_multiple_of(WORD) {
            bytes.drain(..offsets.start % WORD);
        }
        bytes.truncate(offsets.len());
        String::from_utf8(bytes).expect("it was packed from a text, and is cut between characters")
    }

    pub(super) fn compare(self, other: PackedString) -> Ordering {
        let [left, right] = [self.words, other.words].map(|words| words.iter().map(|word| word.bits()));
        left.cmp(right).then(self.size.cmp(&other.size))
    }
}

impl Heap {
    #[inline]
    pub fn is_string(&self, term: Cell) -> bool {
        term.is(Tag::Boxed) && blob_kind(self.get(term.addr())) == STRING
    }

    /// A resolved term, if it is a string.
    #[inline]
    pub fn string(&self, term: Cell) -> Option<PackedString<'_>> {
        let [_, size, length, rest @ ..] = self.is_string(term).then(|| self.blob(term))? else {
            return None;
        };
        let (words, stops) = rest.split_at(size.addr().div_ceil(WORD));
        Some(PackedString { size: size.addr(), length: length.addr(), words, stops })
    }

    pub fn new_string(&mut self, text: &str) -> Cell {
        let length = if text.is_ascii() { text.len() } else { text.chars().count() };
        let stops = if length == text.len() { 0 } else { (length - 1) / STRIDE };
        let header = blob_header(STRING, 2 + text.len().div_ceil(WORD) + stops);
        let addr = self.append([header, Cell::count(text.len()), Cell::count(length)]);
        self.extend(text.as_bytes().chunks(WORD).map(|chunk| {
            let mut bytes = [0; WORD];
            bytes[..chunk.len()].copy_from_slice(chunk);
            Cell::from_bits(u64::from_be_bytes(bytes))
        }));
        self.extend(
            text.char_indices().step_by(STRIDE).skip(1).take(stops).map(|(offset, _)| Cell::count(offset)),
        );
        Cell::new(Tag::Boxed, addr)
    }
}

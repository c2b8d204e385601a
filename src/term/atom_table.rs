//! The texts of atoms, by number. The table belongs to the process, so that machines can share compiled code.
//!
//! An atom that a program makes starts out *transient*: one heap owns it, and may free it. It is *pinned*, and lasts
//! from then on, as soon as anything else may know its number.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use hashbrown::HashTable;
use parking_lot::RwLock;
use rustc_hash::FxBuildHasher;

/// The numbers from here on are those of atoms that were made transient.
pub const FIRST_MADE: u32 = 1 << 31;

/// What an atom costs besides its text: an entry, a hash bucket and the allocator's header.
pub const OVERHEAD: usize = 88;

const STRIDE: usize = 64;

thread_local! {
    pub static LASTING_BYTES: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

#[derive(Clone, Copy)]
pub struct AtomText<'a> {
    pub text: &'a str,
    /// The length in characters.
    pub chars: usize,
    /// If it is long and not ASCII, the offsets of its characters at every [`STRIDE`].
    stops: Option<&'a Vec<usize>>,
}

impl<'a> AtomText<'a> {
    fn needs_stops(text: &str, chars: usize) -> bool {
        chars > STRIDE && chars < text.len()
    }

    fn leak(text: Box<str>) -> AtomText<'static> {
        LASTING_BYTES.set(LASTING_BYTES.get() + text.len() + OVERHEAD);
        let (chars, offsets) = (text.chars().count(), || text.char_indices().map(|(offset, _)| offset));
        let stops = AtomText::needs_stops(&text, chars)
            .then(|| &*Box::leak(Box::new(offsets().step_by(STRIDE).collect())));
        AtomText { text: Box::leak(text), chars, stops }
    }

    /// The text of its characters in a range, as far as it has them.
    pub fn slice(self, range: Range<usize>) -> &'a str {
        let AtomText { text, chars, stops } = self;
        let offset = |index: usize| {
            if index >= chars || chars == text.len() {
                return if index < chars { index } else { text.len() };
            }
            let (stop, further) = stops.map_or((0, index), |stops| (stops[index / STRIDE], index % STRIDE));
            stop + text[stop..].chars().take(further).map(char::len_utf8).sum::<usize>()
        };
        &text[offset(range.start)..offset(range.end)]
    }
}

#[derive(Default)]
pub struct Table {
    interned: boxcar::Vec<AtomText<'static>>,
    /// For each number from [`FIRST_MADE`].
    made: boxcar::Vec<Made>,
    index: RwLock<Index>,
}

/// What can be known without the lock of an atom that was made transient.
#[derive(Default)]
struct Made {
    /// Its text, once it is pinned.
    pinned: OnceLock<&'static AtomText<'static>>,
    chars: AtomicUsize,
    /// How many times a long text has been copied out of it.
    copies: AtomicUsize,
    /// The first bytes of its text, big-endian and padded with zeros, so that they sort as the text does.
    prefix: [AtomicU64; 2],
}

#[derive(Default)]
struct Index {
    /// Each number beside the hash of its text, so that growing and probing read no text.
    by_text: HashTable<(u32, u32)>,
    /// For each number from [`FIRST_MADE`], the atom while it is transient.
    transient: Vec<Option<Transient>>,
    free: Vec<u32>,
}

struct Transient {
    text: Box<str>,
    owner: u64,
}

/// The place of a number among those from [`FIRST_MADE`].
fn place(number: u32) -> usize {
    (number - FIRST_MADE) as usize
}

fn hash(text: &str) -> u32 {
    FxBuildHasher.hash_one(text) as u32
}

fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Index {
    fn transient(&self, number: u32) -> Option<&Transient> {
        self.transient.get(number.checked_sub(FIRST_MADE)? as usize)?.as_ref()
    }

    fn insert(&mut self, hash: u32, number: u32) -> u32 {
        self.by_text.insert_unique(widened(hash), (hash, number), |&(hash, _)| widened(hash));
        number
    }
}

impl Table {
    /// None while the atom is transient.
    #[inline]
    pub fn lasting(&self, number: u32) -> Option<AtomText<'static>> {
        match number {
            ..FIRST_MADE => Some(self.interned[number as usize]),
            _ => self.made.get(place(number))?.pinned.get().map(|&&text| text),
        }
    }

    /// The length of an atom in characters.
    #[inline]
    pub fn chars(&self, number: u32) -> usize {
        match number {
            ..FIRST_MADE => self.interned[number as usize].chars,
            _ => self.made[place(number)].chars.load(Relaxed),
        }
    }

    /// For an atom that was made transient, words that sort as the start of its text does.
    #[inline]
    pub fn prefix(&self, number: u32) -> Option<[u64; 2]> {
        (number >= FIRST_MADE)
            .then(|| self.made[place(number)].prefix.each_ref().map(|word| word.load(Relaxed)))
    }

    fn text<'a>(&self, index: &'a Index, number: u32) -> AtomText<'a> {
        match index.transient(number) {
            Some(Transient { text, .. }) => AtomText { text, chars: self.chars(number), stops: None },
            None => self.lasting(number).expect("an atom that a cell holds is not freed"),
        }
    }

    /// Shows the texts of any atoms. `read` must make no atom.
    pub fn read<const N: usize, T>(&self, numbers: [u32; N], read: impl FnOnce([AtomText; N]) -> T) -> T {
        let index = self.index.read();
        read(numbers.map(|number| self.text(&index, number)))
    }

    /// A copy of some of a transient atom's text. A long atom that is read often is pinned, and then needs no copies.
    pub fn copy(&self, number: u32, part: impl FnOnce(AtomText) -> &str) -> String {
        const LONG: usize = 1024;
        const OFTEN: usize = 16;
        let copy = self.read([number], |[atom]| part(atom).to_owned());
        if copy.len() > LONG && self.made[place(number)].copies.fetch_add(1, Relaxed) >= OFTEN {
            self.pin(number);
        }
        copy
    }

    fn find(&self, index: &Index, hash: u32, text: &str) -> Option<u32> {
        let is_it = |&(own, number): &(u32, u32)| own == hash && self.text(index, number).text == text;
        index.by_text.find(widened(hash), is_it).map(|&(_, number)| number)
    }

    /// A new lasting atom, which its text does not lead to.
    pub fn add(&self, text: &str) -> u32 {
        self.interned.push(AtomText::leak(text.into())) as u32
    }

    /// The lasting atom with a text. Each thread remembers the latest ones, which spares it the lock.
    pub fn intern(&self, text: &str) -> u32 {
        thread_local! {
            static RECENT: [std::cell::Cell<u32>; 512] = const { [const { std::cell::Cell::new(0) }; 512] };
        }
        let hash = hash(text);
        RECENT.with(|recent| {
            let recent = &recent[hash as usize % recent.len()];
            if self.lasting(recent.get()).is_none_or(|known| known.text != text) {
                let index = self.index.read();
                let lasting =
                    self.find(&index, hash, text).filter(|&number| index.transient(number).is_none());
                drop(index);
                recent.set(lasting.unwrap_or_else(|| self.intern_for(None, text).0));
            }
            recent.get()
        })
    }

    /// The atom with a text, and whether it is a new one that this owner must free.
    pub fn intern_for(&self, owner: Option<u64>, text: &str) -> (u32, bool) {
        let (hash, mut index) = (hash(text), self.index.write());
        if let Some(number) = self.find(&index, hash, text) {
            if index.transient(number).is_some_and(|atom| Some(atom.owner) != owner) {
                self.pin_in(&mut index, number);
            }
            return (number, false);
        }
        let chars = if text.is_ascii() { text.len() } else { text.chars().count() };
        let Some(owner) = owner.filter(|_| !AtomText::needs_stops(text, chars)) else {
            return (index.insert(hash, self.add(text)), false);
        };
        let number = index.free.pop().unwrap_or_else(|| {
            index.transient.push(None);
            FIRST_MADE + self.made.push(Made::default()) as u32
        });
        let (made, mut prefix) = (&self.made[place(number)], [[0; 8]; 2]);
        prefix.as_flattened_mut().iter_mut().zip(text.bytes()).for_each(|(to, byte)| *to = byte);
        made.prefix
            .iter()
            .zip(prefix)
            .for_each(|(word, bytes)| word.store(u64::from_be_bytes(bytes), Relaxed));
        made.chars.store(chars, Relaxed);
        made.copies.store(0, Relaxed);
        index.transient[place(number)] = Some(Transient { text: text.into(), owner });
        (index.insert(hash, number), true)
    }

    /// Makes an atom last. The number may be any from [`FIRST_MADE`], even one that no atom has.
    #[cold]
    pub fn pin(&self, number: u32) {
        if self.lasting(number).is_none() {
            self.pin_in(&mut self.index.write(), number);
        }
    }

    fn pin_in(&self, index: &mut Index, number: u32) {
        if index.transient(number).is_some()
            && let Some(Transient { text, .. }) = index.transient[place(number)].take()
        {
            self.made[place(number)].pinned.get_or_init(|| Box::leak(Box::new(AtomText::leak(text))));
        }
    }

    /// Frees those of an owner's atoms that are not in use, and leaves it those that are still transient. Returns their size.
    pub fn sweep(&self, owned: &mut Vec<u32>, is_used: impl Fn(u32) -> bool) -> usize {
        let (mut index, mut bytes) = (self.index.write(), 0);
        owned.retain(|&number| {
            let Some(Transient { text, .. }) = index.transient(number) else { return false };
            if is_used(number) {
                bytes += text.len() + OVERHEAD;
                return true;
            }
            let hash = widened(hash(text));
            if let Ok(entry) = index.by_text.find_entry(hash, |&(_, own)| own == number) {
                entry.remove();
            }
            index.transient[place(number)] = None;
            index.free.push(number);
            false
        });
        bytes
    }
}

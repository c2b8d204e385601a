//! Interned atoms. The table belongs to the process, so that machines can share compiled code.

use std::cmp::Ordering;
use std::fmt;
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::LazyLock;

use hashbrown::HashTable;
use parking_lot::RwLock;
use rustc_hash::FxBuildHasher;

/// An index into the atom table. That of an ASCII character is its code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Atom(pub(super) u32);

const ASCII: u32 = 128;

struct AtomEntry {
    text: &'static str,
    chars: usize,
    /// If it is long and not ASCII, the offsets of its characters at every [`STRIDE`].
    stops: Option<&'static Vec<usize>>,
}

const STRIDE: usize = 64;

struct Table {
    entries: boxcar::Vec<AtomEntry>,
    /// Each atom beside its hash, so that growing and probing read no text.
    by_text: RwLock<HashTable<(u32, Atom)>>,
}

/// What an atom costs besides its text: an entry, a hash bucket and the allocator's header.
const OVERHEAD: usize = 88;

thread_local! {
    static BYTES: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let table = Table { entries: boxcar::Vec::new(), by_text: RwLock::new(HashTable::with_capacity(1024)) };
    for code in 0..ASCII as u8 {
        table.add(char::from(code).encode_utf8(&mut [0; 4]));
    }
    for &(text, atom) in atoms::ALL {
        // No text leads to these, so no program can forge the engine's own records.
        if [atoms::ANCHOR, atoms::ATTRIBUTES, atoms::CONTINUATION].contains(&atom) {
            table.add(text)
        } else {
            table.intern(text)
        };
    }
    table
});

impl Table {
    fn add(&self, text: &str) -> Atom {
        Atom::note_lasting(text.len() + OVERHEAD);
        let chars = text.chars().count();
        let stops = (chars > STRIDE && chars < text.len()).then(|| {
            &*Box::leak(Box::new(text.char_indices().step_by(STRIDE).map(|(offset, _)| offset).collect()))
        });
        Atom(self.entries.push(AtomEntry { text: Box::leak(text.into()), chars, stops }) as u32)
    }

    fn intern(&self, text: &str) -> Atom {
        let hash = FxBuildHasher.hash_one(text) as u32;
        let widened = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_it = |&(own, atom): &(u32, Atom)| own == hash && self.entries[atom.0 as usize].text == text;
        if let Some(&(_, atom)) = self.by_text.read().find(widened(hash), is_it) {
            return atom;
        }
        let mut by_text = self.by_text.write();
        let entry = by_text.entry(widened(hash), is_it, |&(hash, _)| widened(hash));
        entry.or_insert_with(|| (hash, self.add(text))).get().1
    }
}

impl Atom {
    #[inline]
    pub fn new(text: &str) -> Atom {
        if let &[code] = text.as_bytes() { Atom(code.into()) } else { TABLE.intern(text) }
    }

    #[inline]
    pub fn from_char(c: char) -> Atom {
        if c.is_ascii() { Atom(c.into()) } else { Atom::new(c.encode_utf8(&mut [0; 4])) }
    }

    /// The alphabetical order. UTF-8 sorts as its code points do.
    #[inline]
    pub fn compare(self, other: Atom) -> Ordering {
        if self == other || self.0.max(other.0) < ASCII {
            self.0.cmp(&other.0)
        } else {
            self.text().cmp(other.text())
        }
    }

    #[inline]
    pub fn text(self) -> &'static str {
        TABLE.entries[self.0 as usize].text
    }

    /// The length in characters.
    pub fn length(self) -> usize {
        TABLE.entries[self.0 as usize].chars
    }

    /// The text of its characters in a range, as far as it has them.
    pub fn slice(self, range: Range<usize>) -> &'static str {
        let AtomEntry { text, chars, stops } = TABLE.entries[self.0 as usize];
        let offset = |index: usize| {
            if index >= chars || chars == text.len() {
                return if index < chars { index } else { text.len() };
            }
            let (stop, further) = stops.map_or((0, index), |stops| (stops[index / STRIDE], index % STRIDE));
            stop + text[stop..].chars().take(further).map(char::len_utf8).sum::<usize>()
        };
        &text[offset(range.start)..offset(range.end)]
    }

    /// The character of a one-character atom.
    #[inline]
    pub fn as_char(self) -> Option<char> {
        if self.0 < ASCII {
            return char::from_u32(self.0);
        }
        let entry = &TABLE.entries[self.0 as usize];
        entry.text.chars().next().filter(|_| entry.chars == 1)
    }

    /// Counts something else that is never freed among [the bytes made](Atom::bytes_made).
    pub fn note_lasting(bytes: usize) {
        BYTES.set(BYTES.get() + bytes);
    }

    /// The memory of the atoms that this thread has made. They are never freed.
    pub fn bytes_made() -> usize {
        BYTES.get()
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text())
    }
}

macro_rules! predefine {
    ($($name:ident $text:literal)* ; $($mark:ident $code:literal)*) => {
        /// The atoms that Rust code matches on.
        pub mod atoms {
            use super::{ASCII, Atom};

            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            enum Index { $($name),* }
            pub(super) const ALL: &[(&str, Atom)] = &[$(($text, $name)),*];
            $(pub const $name: Atom = Atom(ASCII + Index::$name as u32);)*
            $(pub const $mark: Atom = Atom($code as u32);)*
        }
    };
}

predefine! {
    NIL "[]" CURLY "{}" ARROW "->" SOFT_ARROW "*->" NECK ":-" QUERY "?-" RULE_ARROW "-->" NOT "\\+"
    TRUE "true" FALSE "false" FAIL "fail" CALL "call" DOUBLE_SLASH "//" ERROR "error" VAR "$VAR"
    STREAM "$stream" END_OF_FILE "end_of_file" THROW "throw" CUT_TO "$cut" TRANSPARENT_CALL "$call"
    ANCHOR "$anchor" ATTRIBUTES "$attributes" ATT "att" USER "user" SYSTEM "system" LIBRARY "$library" PRELUDE "$prelude"
    SHOWN "$shown" SINGLE_SIDED "=>" CONTINUATION "$continuation" CALL_CONTINUATION "call_continuation";
    DOT '.' COMMA ',' SEMICOLON ';' BAR '|' CUT '!' EQUALS '=' LESS '<' GREATER '>' PLUS '+' MINUS '-'
    SLASH '/' CARET '^' COLON ':'
}

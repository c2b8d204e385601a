//! Interned atoms. The table belongs to the process, so that machines can share compiled code.

use std::fmt;
use std::sync::{LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

/// An index into the atom table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Atom(pub(super) u32);

struct Entry {
    text: &'static str,
    chars: usize,
}

struct Table {
    entries: boxcar::Vec<Entry>,
    by_text: RwLock<FxHashMap<&'static str, Atom>>,
    ascii: [Atom; 128],
}

/// What an atom costs besides its text: an entry, a hash bucket and the allocator's header.
const OVERHEAD: usize = 80;

thread_local! {
    static BYTES: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table =
        Table { entries: boxcar::Vec::new(), by_text: RwLock::default(), ascii: [atoms::NIL; 128] };
    for text in atoms::TEXTS {
        table.intern(text);
    }
    // No text leads to this atom, so no program can forge the engine's own records.
    table.by_text.get_mut().unwrap_or_else(PoisonError::into_inner).remove("$anchor");
    for code in 0..128u8 {
        table.ascii[usize::from(code)] = table.intern(char::from(code).encode_utf8(&mut [0; 4]));
    }
    table
});

impl Table {
    fn intern(&self, text: &str) -> Atom {
        if let Some(&atom) = self.by_text.read().unwrap_or_else(PoisonError::into_inner).get(text) {
            return atom;
        }
        let mut by_text = self.by_text.write().unwrap_or_else(PoisonError::into_inner);
        if let Some(&atom) = by_text.get(text) {
            return atom;
        }
        let text: &'static str = Box::leak(text.into());
        let atom = Atom(self.entries.push(Entry { text, chars: text.chars().count() }) as u32);
        by_text.insert(text, atom);
        BYTES.set(BYTES.get() + text.len() + OVERHEAD);
        atom
    }
}

impl Atom {
    pub fn new(text: &str) -> Atom {
        TABLE.intern(text)
    }

    pub fn from_char(c: char) -> Atom {
        match TABLE.ascii.get(c as usize) {
            Some(&atom) => atom,
            None => Atom::new(c.encode_utf8(&mut [0; 4])),
        }
    }

    pub fn text(self) -> &'static str {
        TABLE.entries[self.0 as usize].text
    }

    /// The length in characters.
    pub fn length(self) -> usize {
        TABLE.entries[self.0 as usize].chars
    }

    /// The character of a one-character atom.
    pub fn as_char(self) -> Option<char> {
        let entry = &TABLE.entries[self.0 as usize];
        entry.text.chars().next().filter(|_| entry.chars == 1)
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
    ($($name:ident $text:literal)*) => {
        /// The atoms that Rust code matches on.
        pub mod atoms {
            use super::Atom;

            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            enum Index { $($name),* }
            pub(super) const TEXTS: &[&str] = &[$($text),*];
            $(pub const $name: Atom = Atom(Index::$name as u32);)*
        }
    };
}

predefine! {
    NIL "[]" DOT "." CURLY "{}" COMMA "," SEMICOLON ";" BAR "|" ARROW "->" SOFT_ARROW "*->"
    NECK ":-" QUERY "?-" RULE_ARROW "-->" CUT "!" NOT "\\+" TRUE "true" FALSE "false" FAIL "fail"
    CALL "call" EQUALS "=" LESS "<" GREATER ">" PLUS "+" MINUS "-" SLASH "/" DOUBLE_SLASH "//"
    CARET "^" COLON ":" ERROR "error" VAR "$VAR" STREAM "$stream" END_OF_FILE "end_of_file"
    THROW "throw" CUT_TO "$cut" TRANSPARENT_CALL "$call" ANCHOR "$anchor"
}

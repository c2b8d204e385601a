//! Atoms that last as long as the process.

use std::cmp::Ordering;
use std::fmt;
use std::sync::LazyLock;

use super::atom_table::{AtomText, LASTING_BYTES, Table};

const ASCII: u32 = 128;

/// An index into the atom table. That of an ASCII character is its code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Atom(pub(super) u32);

pub(super) static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let table = Table::default();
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

impl Atom {
    #[inline]
    pub fn new(text: &str) -> Atom {
        if let &[code] = text.as_bytes() { Atom(code.into()) } else { Atom(TABLE.intern(text)) }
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
    fn entry(self) -> AtomText<'static> {
        TABLE.lasting(self.0).expect("an `Atom` is never a transient one")
    }

    #[inline]
    pub fn text(self) -> &'static str {
        self.entry().text
    }

    /// The character of a one-character atom.
    #[inline]
    pub fn as_char(self) -> Option<char> {
        if self.0 < ASCII {
            return char::from_u32(self.0);
        }
        let entry = self.entry();
        entry.text.chars().next().filter(|_| entry.chars == 1)
    }

    /// Counts something that is never freed among [the bytes made](Atom::bytes_made).
    pub fn note_lasting(bytes: usize) {
        LASTING_BYTES.set(LASTING_BYTES.get() + bytes);
    }

    /// The memory of the lasting atoms that this thread has made.
    pub fn bytes_made() -> usize {
        LASTING_BYTES.get()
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

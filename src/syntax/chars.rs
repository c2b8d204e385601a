//! Character classes (ISO 6.5), extended to Unicode.

use super::LanguageDefinition;

pub fn is_layout(c: char) -> bool {
    // This takes in the no-break space. A byte-order mark turns up where files were joined.
    c.is_whitespace() || c == '\u{feff}'
}

pub fn is_alphanumeric(c: char) -> bool {
    unicode_ident::is_xid_continue(c)
}

pub fn starts_variable(c: char) -> bool {
    c == '_' || (c.is_uppercase() && is_alphanumeric(c))
}

/// Letters of scripts without case start atoms too.
pub fn starts_name(c: char) -> bool {
    unicode_ident::is_xid_start(c) && !c.is_uppercase()
}

pub fn is_graphic(c: char) -> bool {
    matches!(
        c,
        '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<'..='@' | '^' | '~' | '\\'
            | '¬' | '±' | '×' | '÷'
            | '\u{2190}'..='\u{22ff}' // arrows and mathematical operators
            | '\u{27f0}'..='\u{27ff}'
    )
}

/// Whether it shows as itself between quotes.
pub fn is_visible(c: char) -> bool {
    !c.is_control() && (c == ' ' || !is_layout(c))
}

/// A mark for the layout engine, which has no shape of its own.
pub fn is_format(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}')
}

impl LanguageDefinition {
    /// Whether it can be part of a name such as `=..`. SWI-Prolog takes any sign beyond ASCII.
    pub(crate) fn is_symbol(self, c: char) -> bool {
        match self.conventions().reading.unicode_symbols && !c.is_ascii() {
            true => !is_alphanumeric(c) && is_visible(c) && !is_format(c),
            false => is_graphic(c) && typographic(c).is_none(),
        }
    }
}

/// What a word processor leaves in place of a quote or a hyphen, and what was meant.
pub fn typographic(c: char) -> Option<(&'static str, char)> {
    match c {
        '‘' | '’' | '‚' | '‛' => Some(("curly quote", '\'')),
        '“' | '”' | '„' | '‟' => Some(("curly quote", '"')),
        '‐' | '‑' | '–' | '—' | '−' => Some(("typographic dash", '-')),
        _ => None,
    }
}

/// The control characters that have a symbolic escape.
pub const ESCAPES: [(char, char); 7] =
    [('a', '\x07'), ('b', '\x08'), ('f', '\x0c'), ('n', '\n'), ('r', '\r'), ('t', '\t'), ('v', '\x0b')];

//! Quoting atoms so that they read back.

use std::borrow::Cow;
use std::fmt::Write;

use super::chars::{ESCAPES, is_alphanumeric, is_graphic, is_layout, starts_name, typographic};
use crate::term::{Atom, Functor};

/// The atom as `writeq/1` shows it.
pub fn quote_atom(atom: Atom) -> Cow<'static, str> {
    let text = atom.text();
    if reads_bare(text) { text.into() } else { quote(text, '\'').into() }
}

/// A text between two of this mark, with the escapes that it needs.
pub(super) fn quote(text: &str, mark: char) -> String {
    let mut quoted = String::from(mark);
    for c in text.chars() {
        match ESCAPES.iter().find(|(_, control)| *control == c) {
            Some(&(letter, _)) => quoted.extend(['\\', letter]),
            None if c == '\\' || c == mark => quoted.extend(['\\', c]),
            None if c.is_control() || (is_layout(c) && c != ' ') => {
                let _ = write!(quoted, "\\{:o}\\", c as u32);
            }
            None => quoted.push(c),
        }
    }
    quoted.push(mark);
    quoted
}

/// `Name/Arity`, with the name quoted.
pub fn indicator(functor: Functor) -> String {
    format!("{}/{}", quote_atom(functor.name()), functor.arity())
}

fn reads_bare(text: &str) -> bool {
    match text {
        "[]" | "{}" | "!" | ";" => true,
        "" | "." => false,
        _ if text.starts_with(starts_name) => text.chars().all(is_alphanumeric),
        _ => !text.starts_with("/*") && text.chars().all(|c| is_graphic(c) && typographic(c).is_none()),
    }
}

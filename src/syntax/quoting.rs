//! Quoting atoms so that they read back.

use std::borrow::Cow;
use std::fmt::Write;

use super::chars::{ESCAPES, is_alphanumeric, is_format, is_visible, starts_name};
use super::{Escapes, LanguageDefinition};
use crate::term::{Atom, Functor};

/// The atom as `writeq/1` shows it.
pub fn quote_atom(atom: Atom) -> Cow<'static, str> {
    quote_name(atom.text().into(), LanguageDefinition::default(), Escapes::Octal)
}

pub(super) fn quote_name(
    text: Cow<'static, str>,
    language: LanguageDefinition,
    escapes: Escapes,
) -> Cow<'static, str> {
    if reads_bare(&text, language) { text } else { quote(&text, '\'', escapes).into() }
}

/// A text between two of this mark, with the escapes that it needs.
pub(super) fn quote(text: &str, mark: char, escapes: Escapes) -> String {
    let mut quoted = String::from(mark);
    for c in text.chars() {
        match ESCAPES.iter().find(|(_, control)| *control == c) {
            _ if escapes == Escapes::Never => {
                quoted.extend(std::iter::repeat_n(c, 1 + usize::from(c == mark)))
            }
            Some(&(letter, _)) => quoted.extend(['\\', letter]),
            None if c == '\\' || c == mark => quoted.extend(['\\', c]),
            None if is_visible(c) && (escapes == Escapes::Octal || !is_format(c)) => quoted.push(c),
            None => {
                let _ = match escapes {
                    Escapes::Octal => write!(quoted, "\\{:o}\\", c as u32),
                    Escapes::Unicode => write!(quoted, "\\u{:04X}", c as u32),
                    _ => write!(quoted, "\\x{:X}\\", c as u32),
                };
            }
        }
    }
    quoted.push(mark);
    quoted
}

/// `Name/Arity`, with the name quoted.
pub fn indicator(functor: Functor) -> String {
    format!("{}/{}", quote_atom(functor.name()), functor.arity())
}

fn reads_bare(text: &str, language: LanguageDefinition) -> bool {
    match text {
        "[]" | "{}" | "!" | ";" => true,
        "" | "." => false,
        _ if text.starts_with(starts_name) => text.chars().all(is_alphanumeric),
        _ => !text.starts_with("/*") && text.chars().all(|c| language.is_symbol(c)),
    }
}

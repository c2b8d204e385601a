//! Written text, in which the names that variables happened to get do not count.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::engine::Machine;
use crate::syntax::{Language, variable_key};

/// What a run knows about its texts, and they do not show.
#[derive(Clone, Debug, Default)]
pub struct Markings {
    /// The keys of the names that variables were written with. Any other `_G1` is plain text.
    variables: FixedBitSet,
    /// The offsets in standard output at which a built-in began to write.
    seams: FixedBitSet,
    is_guessed: bool,
}

impl Markings {
    /// For a real system, which tells neither. Any word such as `_12` is taken for a variable.
    pub fn guessed() -> Markings {
        Markings { is_guessed: true, ..Markings::default() }
    }

    pub fn output<'a>(&'a self, text: &'a str) -> Transcript<'a> {
        let variables = (!self.is_guessed).then_some(&self.variables);
        Transcript { text, variables, seams: variables.and(Some(&self.seams)) }
    }

    /// For any text of the run other than its standard output.
    pub fn text<'a>(&'a self, text: &'a str) -> Transcript<'a> {
        Transcript::new(text, &self.variables)
    }
}

impl Machine {
    pub(super) fn take_marked_output(&mut self) -> (String, Markings) {
        let markings = Markings {
            variables: self.written_variables.take(),
            seams: self.host.seams(),
            is_guessed: false,
        };
        (self.take_output(), markings)
    }
}

#[derive(Clone, Copy)]
pub struct Transcript<'a> {
    pub text: &'a str,
    variables: Option<&'a FixedBitSet>,
    seams: Option<&'a FixedBitSet>,
}

impl<'a> Transcript<'a> {
    pub fn new(text: &'a str, variables: &'a FixedBitSet) -> Self {
        Transcript { text, variables: Some(variables), seams: None }
    }

    pub fn is_guessed(self) -> bool {
        self.variables.is_none()
    }

    /// Whether a built-in began to write at an offset.
    pub fn has_seam(self, offset: usize) -> bool {
        self.seams.is_some_and(|seams| seams.contains(offset))
    }

    /// The name of the variable that was written at an offset, if one was. A digit may follow it.
    pub fn variable_at(self, offset: usize) -> Option<&'a str> {
        const LONGEST: usize = 12;
        let Some(variables) = self.variables else {
            let is_word = !self.text[..offset].ends_with(|c: char| c.is_alphanumeric() || c == '_');
            return Some(
                &self.text[offset..offset + variable_length(&self.text[offset..]).filter(|_| is_word)?],
            );
        };
        Language::ALL.into_iter().find_map(|language| {
            let (prefix, start) = (language.variable_prefix(), language.variable_prefix().len());
            let digits = self.text[offset..].strip_prefix(prefix)?.bytes().take(LONGEST);
            let is_own =
                |(index, byte): &(usize, u8)| byte.is_ascii_digit() && !self.has_seam(offset + start + index);
            let longest = digits.enumerate().take_while(is_own).count();
            let mut names = (1..=longest).rev().map(|length| &self.text[offset..offset + start + length]);
            names.find(|name| {
                name[start..].parse().is_ok_and(|addr| variables.contains(variable_key(addr, language)))
            })
        })
    }

    /// Each written variable with its offset, and then an empty name at the end of the text.
    fn names(self) -> impl Iterator<Item = (usize, &'a str)> {
        // A real system's `_12` may be an atom. Only `resembles` takes it for a variable.
        let starts = self.text.match_indices(if self.is_guessed() { "_G" } else { "_" });
        let names = starts.filter_map(move |(offset, _)| Some((offset, self.variable_at(offset)?)));
        names.chain([(self.text.len(), "")])
    }

    /// The text with `_` for each variable.
    pub fn anonymous(self) -> String {
        let mut from = 0;
        let between =
            self.names().map(|(at, name)| &self.text[std::mem::replace(&mut from, at + name.len())..at]);
        Vec::from_iter(between).join("_")
    }

    /// Whether a variable that was written before an offset may have another name by a later one.
    pub fn may_rename(self, from: usize, to: usize) -> bool {
        match self.seams {
            Some(seams) => (from..=to).any(|offset| seams.contains(offset)),
            // Where the seams are not known, a line is taken to be written at once.
            None => self.is_guessed() || self.text[from..to].contains('\n'),
        }
    }

    /// Whether the texts are equal up to the names of variables.
    pub fn matches(self, other: Transcript) -> bool {
        let (mut from, mut renaming) = ([0, 0], Renaming::default());
        self.names().zip(other.names()).all(|((at, name), (other_at, other_name))| {
            let [start, other_start] =
                std::mem::replace(&mut from, [at + name.len(), other_at + other_name.len()]);
            if self.text[start..at] != other.text[other_start..other_at] {
                return false;
            }
            if name.is_empty() || other_name.is_empty() {
                return name == other_name;
            }
            if self.may_rename(start, at) || other.may_rename(other_start, other_at) {
                renaming = Renaming::default();
            }
            renaming.admits(name, other_name)
        })
    }
}

pub fn count_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// The length of what may be any Prolog's name for a variable, at the start of a text.
pub fn variable_length(text: &str) -> Option<usize> {
    let number = text.strip_prefix("_G").or_else(|| text.strip_prefix('_'))?;
    Some(count_digits(number)).filter(|&digits| digits > 0).map(|digits| text.len() - number.len() + digits)
}

/// A one-to-one pairing of names. It holds only within what one built-in wrote, because between
/// two a variable can move, and its name can pass to another.
#[derive(Default)]
pub struct Renaming<'a>([FxHashMap<&'a str, &'a str>; 2]);

impl<'a> Renaming<'a> {
    pub fn admits(&mut self, left: &'a str, right: &'a str) -> bool {
        let [forth, back] = &mut self.0;
        *forth.entry(left).or_insert(right) == right && *back.entry(right).or_insert(left) == left
    }
}

//! Text as an argument and as a result: an atom, a string, a number, or a list of characters or codes.

use std::borrow::Cow;
use std::ops::Range;

use super::arguments::character;
use crate::engine::{Arg, Fault, Formal, Machine, Step, Type};
use crate::syntax::{Numeral, float_text, parse_bare_number, parse_number};
use crate::term::{Atom, Cell, ListEnd, Number, functors};

pub type Text = Cow<'static, str>;

/// How a list spells a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    Chars,
    Codes,
}

/// What a predicate makes of the text that it finds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Atom,
    /// In the ISO language, which has none, an atom.
    String,
}

impl Machine {
    /// The text that a list spells, or none if it is partial or has an unbound element.
    pub(super) fn spelt(&self, arg: Arg, spelling: Spelling) -> Result<Option<String>, Fault> {
        let (mut text, mut is_whole, mut misfit) = (String::with_capacity(24), true, None);
        let end = self.heap.walk_list(*arg, |item| {
            let found = match spelling {
                Spelling::Chars => item.as_atom().and_then(Atom::as_char),
                Spelling::Codes => item.as_int().and_then(|code| char::from_u32(code.try_into().ok()?)),
            };
            match found {
                Some(c) => text.push(c),
                None if item.is_var() => is_whole = false,
                None => misfit = misfit.or(Some(item)),
            }
        });
        match misfit.map(|item| arg.part(item)) {
            _ if end == ListEnd::Improper => Err(arg.expected(Type::List)),
            Some(item) if spelling == Spelling::Chars => character(item).map(|_| None),
            Some(item) => self.listed_code(item).map(|_| None),
            None => Ok((is_whole && end == ListEnd::Nil).then_some(text)),
        }
    }

    /// A character code, with the fault that the language has for a bad one.
    pub(super) fn listed_code(&self, arg: Arg) -> Result<char, Fault> {
        self.character_code(arg).map_err(|fault| {
            if self.conventions().text.interchangeable { arg.expected(Type::CharacterCode) } else { fault }
        })
    }

    /// The same as [`Machine::spelt`], but SWI-Prolog takes a string or the other spelling too.
    pub(super) fn leniently_spelt(&self, arg: Arg, spelling: Spelling) -> Result<Option<String>, Fault> {
        match self.heap.string(*arg) {
            _ if !self.conventions().text.interchangeable => self.spelt(arg, spelling),
            Some(string) => Ok(Some(string.text())),
            None => self.spelt(arg, self.spelling_of(*arg)),
        }
    }

    fn spelling_of(&self, list: Cell) -> Spelling {
        match self.heap.matching(list, functors::CONS) {
            Some([first]) if first.is_literal() => Spelling::Codes,
            Some([first])
                if self.conventions().text.interchangeable
                    && !first.is_var()
                    && first.as_atom().and_then(Atom::as_char).is_none() =>
            {
                Spelling::Codes
            }
            _ => Spelling::Chars,
        }
    }

    pub(super) fn spell(&mut self, text: &str, spelling: Spelling) -> Result<Cell, Fault> {
        self.reserve_cells(3 * text.len())?;
        Ok(if spelling == Spelling::Chars { self.heap.chars(text) } else { self.heap.codes(text) })
    }

    pub(super) fn number_text(&self, number: Number) -> Result<String, Fault> {
        match number {
            Number::Float(value) => Ok(float_text(value, self.language(), true)),
            _ => self.numeral(number),
        }
    }

    /// The number that is the whole of a text. In ISO, layout and comments may come first.
    pub(super) fn numeral_in(&self, text: &str) -> Option<Numeral> {
        if self.conventions().text.interchangeable {
            parse_bare_number(text, self.language())
        } else {
            parse_number(text).ok()
        }
    }

    pub(super) fn new_number(&mut self, numeral: Numeral) -> Result<Cell, Fault> {
        let value = self.value_of(numeral)?;
        Ok(self.heap.new_number(&value))
    }

    /// The text of an atom, a string or a number.
    pub(super) fn atomic_text(&self, arg: Arg) -> Result<Text, Fault> {
        match (arg.atom_text(), self.heap.string(*arg)) {
            (Some(text), _) => Ok(text),
            (_, Some(string)) => Ok(string.text().into()),
            _ => Ok(self
                .number_text(self.heap.number(*arg).ok_or_else(|| arg.expected(Type::Atomic))?)?
                .into()),
        }
    }

    /// The text of what ISO says must be an atom. SWI-Prolog takes any atomic term, and calls that `kind`.
    #[inline]
    pub(super) fn atom_text(&self, arg: Arg, kind: Type) -> Result<Text, Fault> {
        match arg.atom_text() {
            Some(text) => Ok(text),
            None if !self.conventions().text.interchangeable => Err(arg.expected(Type::Atom)),
            None if arg.is_literal() => self.atomic_text(arg),
            None => Err(arg.expected(kind)),
        }
    }

    /// The text of an atomic term, or of a list of characters or codes. `[]` is the empty text.
    pub(super) fn text(&self, arg: Arg) -> Result<Text, Fault> {
        self.text_called(arg, Type::Text)
    }

    /// The same, where SWI-Prolog has another name for the type that it expects.
    pub(super) fn text_called(&self, arg: Arg, kind: Type) -> Result<Text, Fault> {
        if *arg == Cell::NIL || self.heap.matching::<0>(*arg, functors::CONS).is_some() {
            let text = self.spelt(arg, self.spelling_of(*arg))?;
            text.map(Into::into).ok_or_else(|| arg.fault(Formal::Instantiation))
        } else if arg.is_compound() && self.conventions().text.interchangeable {
            Err(arg.expected(kind))
        } else {
            self.atomic_text(arg)
        }
    }

    /// The same, where SWI-Prolog takes no number.
    pub(super) fn proper_text(&self, arg: Arg) -> Result<Text, Fault> {
        if self.heap.is_number(*arg) && self.conventions().text.interchangeable {
            Err(arg.expected(Type::Text))
        } else {
            self.text(arg)
        }
    }

    /// A character, its code, or a text of just that character.
    pub(super) fn any_character(&self, arg: Arg) -> Result<char, Fault> {
        let code = arg.as_int().and_then(|code| char::from_u32(code.try_into().ok()?));
        let alone = || {
            let text = self.text(arg).ok().filter(|_| !self.heap.is_number(*arg))?;
            text.parse().ok()
        };
        code.or_else(|| arg.as_atom()?.as_char()).or_else(alone).ok_or_else(|| arg.expected(Type::Character))
    }

    /// Any text as an atom or a string, whose parts can be had without reading it all.
    pub(super) fn packed(&mut self, arg: Arg) -> Result<Cell, Fault> {
        if self.heap.is_string(*arg) || (arg.is_atom() && *arg != Cell::NIL) {
            return Ok(*arg);
        }
        let text = self.text(arg)?;
        Ok(self.heap.new_string(&text))
    }

    /// The length of an atom or a string.
    pub(super) fn packed_length(&self, text: Cell) -> usize {
        text.atom_length().or_else(|| Some(self.heap.string(text)?.length())).unwrap_or(0)
    }

    /// Some of the characters of an atom or a string.
    pub(super) fn packed_slice(&self, text: Cell, range: Range<usize>) -> Text {
        match self.heap.string(text) {
            Some(string) => string.slice(range).into(),
            None => text.atom_slice(range).unwrap_or_default(),
        }
    }

    pub(super) fn new_text(&mut self, text: &str, form: Form) -> Cell {
        if form == Form::Atom || !self.conventions().text.strings {
            return self.new_atom(text);
        }
        self.charge(text.len());
        self.heap.new_string(text)
    }

    /// Ends a built-in with a text. An argument that is given need only spell the same.
    pub(super) fn unify_text(&mut self, arg: Arg, text: &str, form: Form) -> Step {
        if !arg.is_var() && (form == Form::String || self.conventions().text.interchangeable) {
            return Ok((self.text(arg)? == text).into());
        }
        let made = self.new_text(text, form);
        self.unify(arg, made)
    }
}

//! Atoms, characters and numbers as text (ISO 8.16), and the predicates on strings that mirror them.

use super::Registry;
use super::arguments::{character, optional};
use super::spelling::{Form, Spelling, Text};
use crate::engine::{Alternative, Arg, Fault, Flow, Formal, Machine, Step, Type};
use crate::term::Cell;

pub(super) fn install(registry: &mut Registry) {
    registry.iso("atom_length", 2, atom_length);
    registry.iso("atom_concat", 3, |m| concat(m, Form::Atom));
    registry.iso("sub_atom", 5, |m| sub_text(m, Form::Atom));
    registry.iso("atom_chars", 2, |m| text_spelling(m, Form::Atom, Spelling::Chars));
    registry.iso("atom_codes", 2, |m| text_spelling(m, Form::Atom, Spelling::Codes));
    registry.iso("char_code", 2, char_code);
    registry.iso("number_chars", 2, |m| number_spelling(m, Spelling::Chars));
    registry.iso("number_codes", 2, |m| number_spelling(m, Spelling::Codes));
    registry.library("name", 2, name);
    registry.library("string_length", 2, text_length);
    registry.library("string_concat", 3, |m| concat(m, Form::String));
    registry.library("sub_string", 5, |m| sub_text(m, Form::String));
    registry.library("string_chars", 2, |m| text_spelling(m, Form::String, Spelling::Chars));
    registry.library("string_codes", 2, |m| text_spelling(m, Form::String, Spelling::Codes));
}

/// An alternative keeps the form of its results among its terms.
const FORMS: [Form; 2] = [Form::Atom, Form::String];

/// The text of an argument of a predicate on atoms, or of one on strings.
#[inline]
fn text_for(m: &Machine, arg: Arg, form: Form, kind: Type) -> Result<Text, Fault> {
    if form == Form::Atom { m.atom_text(arg, kind) } else { m.text_called(arg, kind) }
}

fn packed_for(m: &mut Machine, arg: Arg, form: Form) -> Result<Cell, Fault> {
    match form {
        Form::Atom if arg.is_atom() => Ok(*arg),
        Form::Atom if !arg.is_literal() || !m.conventions().text.interchangeable => {
            Err(arg.expected(Type::Atom))
        }
        Form::String if arg.is_compound() => {
            m.text_called(arg, Type::String).map(|text| m.heap.new_string(&text))
        }
        _ => m.packed(arg),
    }
}

fn atom_length(m: &mut Machine) -> Step {
    let [atom, length] = m.args();
    if m.conventions().text.interchangeable {
        return text_length(m);
    }
    let chars = atom.atom_length().ok_or_else(|| atom.expected(Type::Atom))?;
    optional(length, |length| m.natural(length))?;
    m.unify(length, Cell::count(chars))
}

fn text_length(m: &mut Machine) -> Step {
    let [text, length] = m.args();
    let text = m.packed(text)?;
    optional(length, |length| {
        if m.conventions().text.interchangeable {
            m.integer(length).map(drop)
        } else {
            m.natural(length).map(drop)
        }
    })?;
    m.unify(length, Cell::count(m.packed_length(text)))
}

fn concat(m: &mut Machine, form: Form) -> Step {
    let [front, back, whole] = m.args();
    let text = |arg| optional(arg, |arg| text_for(m, arg, form, Type::Atomic));
    let (start, end, all) = (text(front)?, text(back)?, text(whole)?);
    let (unknown, value) = match (start.as_deref(), end.as_deref(), all.as_deref()) {
        (Some(start), Some(end), Some(all)) => return Ok((all.strip_prefix(start) == Some(end)).into()),
        (Some(start), None, Some(all)) => (back, all.strip_prefix(start)),
        (None, Some(end), Some(all)) => (front, all.strip_suffix(end)),
        (None, None, Some(_)) => {
            let whole = packed_for(m, whole, form)?;
            return Ok(split_at(m, [*front, *back, whole, Cell::count(0), Cell::count(form as usize)]));
        }
        (Some(start), Some(end), None) => {
            m.reserve(2 * (start.len() + end.len()))?;
            return m.unify_text(whole, &[start, end].concat(), form);
        }
        (None, _, None) => return Err(front.fault(Formal::Instantiation)),
        (_, None, None) => return Err(back.fault(Formal::Instantiation)),
    };
    value.map_or(Ok(Flow::Fail), |value| m.unify_text(unknown, value, form))
}

static NEXT_SPLIT: Alternative = Alternative::new(|m| split_at(m, m.saved()));

fn split_at(m: &mut Machine, [front, back, whole, index, form]: [Cell; 5]) -> Flow {
    let (index, length) = (index.addr(), m.packed_length(whole));
    if index < length {
        m.or_else(&NEXT_SPLIT, &[front, back, whole, Cell::count(index + 1), form]);
    }
    let [start, end] =
        [0..index, index..length].map(|range| m.new_text(&m.packed_slice(whole, range), FORMS[form.addr()]));
    (m.heap.unify(front, start) && m.heap.unify(back, end)).into()
}

/// What the arguments of `sub_atom/5` already say.
struct SubAtomSearch {
    text: Cell,
    total: usize,
    before: Option<usize>,
    length: Option<usize>,
    after: Option<usize>,
    sub: Option<Text>,
}

impl SubAtomSearch {
    /// The text is an atom or a string, and so is the part if it is known.
    fn new(m: &Machine, [text, before, length, after, sub]: [Cell; 5]) -> SubAtomSearch {
        let count = |arg: Cell| m.natural(Arg::new(arg, 0)).ok();
        let known = |arg: Cell| if arg.is_var() { None } else { count(arg) };
        let sub_length = (!sub.is_var()).then(|| m.packed_length(sub));
        SubAtomSearch {
            text,
            total: m.packed_length(text),
            before: known(before),
            length: sub_length.or(known(length)),
            after: known(after),
            sub: sub_length.map(|length| m.packed_slice(sub, 0..length)),
        }
    }

    /// The first start and length that fit, from these on.
    fn next(&self, m: &Machine, (start, length): (usize, usize)) -> Option<(usize, usize)> {
        let last = self.total.checked_sub(self.length.unwrap_or(0))?.checked_sub(self.after.unwrap_or(0))?;
        let fixed = self.before.or(self.length.and(self.after).map(|_| last));
        let (start, length) = match self.length.or(self.after) {
            // With either of those known, each start has one length.
            Some(_) if length > 0 => (start + 1, 0),
            None if start + length > self.total => (start + 1, 0),
            _ => (start, length),
        };
        let start = match (fixed, &self.sub) {
            (Some(fixed), _) => Some(fixed).filter(|&fixed| fixed >= start)?,
            (None, None) => start,
            (None, Some(sub)) => self.find(m, sub, start)?,
        };
        (start <= last).then(|| (start, self.length.or(self.after.map(|_| last - start)).unwrap_or(length)))
    }

    /// A string must be copied to be searched, so this looks through a window that doubles.
    fn find(&self, m: &Machine, sub: &str, start: usize) -> Option<usize> {
        let mut width = 256 + sub.len();
        loop {
            let end = self.total.min(start + width);
            let window = m.packed_slice(self.text, start..end);
            match window.find(sub) {
                Some(offset) => return Some(start + window[..offset].chars().count()),
                None if end == self.total => return None,
                None => width *= 2,
            }
        }
    }

    /// Where to look for the answer after this one.
    fn beyond(&self, m: &Machine, (start, length): (usize, usize)) -> Option<(usize, usize)> {
        let from = (start, length + 1);
        self.next(m, from).map(|_| from)
    }
}

fn sub_text(m: &mut Machine, form: Form) -> Step {
    let [text, before, length, after, sub] = m.args();
    let text = packed_for(m, text, form)?;
    let sub = optional(sub, |sub| packed_for(m, sub, form))?.unwrap_or(*sub);
    for count in [length, before, after] {
        optional(count, |count| m.natural(count))?;
    }
    let (zero, form) = (Cell::count(0), Cell::count(form as usize));
    Ok(next_sub_text(m, [text, *before, *length, *after, sub, form, zero, zero]))
}

static NEXT_SUB_TEXT: Alternative = Alternative::new(|m| next_sub_text(m, m.saved()));

fn next_sub_text(m: &mut Machine, [text, before, length, after, sub, form, start, count]: [Cell; 8]) -> Flow {
    let search = SubAtomSearch::new(m, [text, before, length, after, sub]);
    let Some(found @ (start, count)) = search.next(m, (start.addr(), count.addr())) else {
        return Flow::Fail;
    };
    if let Some((start, count)) = search.beyond(m, found) {
        m.or_else(
            &NEXT_SUB_TEXT,
            &[text, before, length, after, sub, form, Cell::count(start), Cell::count(count)],
        );
    }
    let part = m.packed_slice(text, start..start + count);
    let found = match search.sub {
        Some(known) if known != part => return Flow::Fail,
        Some(_) => sub,
        None => m.new_text(&part, FORMS[form.addr()]),
    };
    let counts = [(before, start), (length, count), (after, search.total - start - count)];
    (counts.into_iter().all(|(arg, value)| m.heap.unify(arg, Cell::count(value))) && m.heap.unify(sub, found))
        .into()
}

fn text_spelling(m: &mut Machine, form: Form, spelling: Spelling) -> Step {
    let [whole, list] = m.args();
    let kind = if form == Form::Atom { Type::Atom } else { Type::Text };
    let known = optional(whole, |whole| text_for(m, whole, form, kind))?;
    let spelt = match form {
        Form::String if known.is_none() && !m.conventions().text.interchangeable => {
            Some(m.text(list)?.into_owned())
        }
        _ => m.leniently_spelt(list, spelling)?,
    };
    match (known, spelt) {
        (Some(known), Some(text)) => Ok((known == text).into()),
        (Some(known), None) => {
            let spelt = m.spell(&known, spelling)?;
            m.unify(list, spelt)
        }
        (None, Some(text)) => m.unify_text(whole, &text, form),
        (None, None) => Err(whole.fault(Formal::Instantiation)),
    }
}

fn char_code(m: &mut Machine) -> Step {
    let [char, code] = m.args();
    match (optional(char, character)?, optional(code, |code| m.listed_code(code))?) {
        (Some(c), _) => m.unify(code, Cell::count(c as usize)),
        (None, Some(c)) => m.unify(char, c),
        (None, None) => Err(char.fault(Formal::Instantiation)),
    }
}

fn number_spelling(m: &mut Machine, spelling: Spelling) -> Step {
    let [number, list] = m.args();
    let known =
        optional(number, |number| m.heap.number(*number).ok_or_else(|| number.expected(Type::Number)))?;
    match (known, m.leniently_spelt(list, spelling)?) {
        (_, Some(text)) => {
            let read =
                m.numeral_in(if m.conventions().text.interchangeable { text.trim_start() } else { &text });
            let read =
                m.new_number(read.ok_or_else(|| list.fault(Formal::Syntax("illegal_number".to_owned())))?)?;
            m.unify(number, read)
        }
        (Some(known), None) => {
            let spelt = m.spell(&m.number_text(known)?, spelling)?;
            m.unify(list, spelt)
        }
        (None, None) => Err(number.fault(Formal::Instantiation)),
    }
}

fn name(m: &mut Machine) -> Step {
    let [atomic, list] = m.args();
    if !atomic.is_var() {
        let codes = m.spell(&m.atomic_text(atomic)?, Spelling::Codes)?;
        return m.unify(list, codes);
    }
    let text =
        m.leniently_spelt(list, Spelling::Codes)?.ok_or_else(|| atomic.fault(Formal::Instantiation))?;
    let made = match m.numeral_in(&text) {
        Some(read) => m.new_number(read)?,
        None => m.new_atom(&text),
    };
    m.unify(atomic, made)
}

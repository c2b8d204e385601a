//! Predicates on text that ISO lacks and programs expect. They take any text. Where SWI-Prolog gives
//! a string, so do they in its language, and in ISO's they give an atom.

use smallvec::SmallVec;

use super::Registry;
use super::spelling::{Form, Text};
use crate::engine::{Arg, Domain, Fault, Flow, Formal, Machine, Step, Type};
use crate::syntax::{Parsed, Sentence, WriteOptions, scan, scan_text};
use crate::term::{Cell, ListEnd};

pub(super) fn install(registry: &mut Registry) {
    registry.library("string", 1, |m| Ok(m.heap.is_string(m.saved::<1>()[0]).into()));
    registry.library("atomic_list_concat", 2, atomic_list_concat);
    registry.library("atomic_list_concat", 3, atomic_list_concat);
    for arity in 2..=3 {
        registry.library("atomics_to_string", arity, |m| {
            let ([list], (_, [whole])) = (m.args(), m.last_args());
            let joined = join(m, list, &m.list(list)?, &glue(m)?)?;
            m.unify_text(whole, &joined, Form::String)
        });
    }
    registry.library("upcase_atom", 2, |m| change_case(m, Form::Atom, Case::Upper));
    registry.library("downcase_atom", 2, |m| change_case(m, Form::Atom, Case::Lower));
    registry.library("string_upper", 2, |m| change_case(m, Form::String, Case::Upper));
    registry.library("string_lower", 2, |m| change_case(m, Form::String, Case::Lower));
    registry.library("text_to_string", 2, |m| {
        let [text, string] = m.args();
        // In ISO the result is an atom like any other, which a list does not match.
        m.unify_text(
            string,
            &m.proper_text(text)?,
            if m.conventions().text.strings { Form::String } else { Form::Atom },
        )
    });
    registry.library("atom_string", 2, |m| atom_string(m, m.args()));
    registry.library("string_to_atom", 2, |m| {
        let [string, atom] = m.args();
        atom_string(m, [atom, string])
    });
    registry.library("atom_number", 2, atom_number);
    registry.library("number_string", 2, number_string);
    registry.library("term_to_atom", 2, |m| term_text(m, Form::Atom));
    registry.library("term_string", 2, |m| term_text(m, Form::String));
    registry.library("atom_to_term", 3, atom_to_term);
    registry.library("split_string", 4, split_string);
    registry.hidden("code_at", 3, |m| {
        let [index, text, code] = m.args();
        let (index, text) = (m.natural(index)?, m.packed(text)?);
        let found = index.checked_sub(1).and_then(|start| m.packed_slice(text, start..index).chars().next());
        found.map_or(Ok(Flow::Fail), |c| m.unify(code, Cell::count(c as usize)))
    });
    registry.hidden("utf8_bytes", 2, utf8_bytes);
}

fn part_text(m: &Machine, part: Arg) -> Result<Text, Fault> {
    if part.is_compound() && m.conventions().text.interchangeable {
        Err(part.expected(Type::Text))
    } else {
        m.atomic_text(part)
    }
}

/// The separator, which the running predicate has if it has three arguments.
fn glue(m: &Machine) -> Result<Text, Fault> {
    if m.callee.arity() == 3 { part_text(m, m.args::<2>()[1]) } else { Ok(Text::default()) }
}

fn join(m: &Machine, list: Arg, items: &[Cell], glue: &str) -> Result<String, Fault> {
    let mut joined = String::new();
    for (index, &item) in items.iter().enumerate() {
        let part = part_text(m, list.part(item))?;
        m.reserve(2 * (joined.len() + glue.len() + part.len()))?;
        joined.extend([if index > 0 { glue } else { "" }, &part]);
    }
    Ok(joined)
}

fn atomic_list_concat(m: &mut Machine) -> Step {
    let ([list], (before, [whole]), glue) = (m.args(), m.last_args(), glue(m)?);
    m.partial_list(list)?;
    let (items, end) = m.heap.list_items(*list);
    if end == ListEnd::Nil && !items.iter().any(|item| item.is_var()) {
        let joined = m.new_atom(&join(m, list, &items, &glue)?);
        return m.unify(whole, joined);
    }
    let separator = before.filter(|_| m.callee.arity() == 3 && !whole.is_var());
    let separator = separator.ok_or_else(|| list.fault(Formal::Instantiation))?;
    if glue.is_empty() {
        return Err(separator.outside(Domain::NonEmptyAtom));
    }
    let parts: Vec<Cell> = m.atomic_text(whole)?.split(&*glue).map(|part| m.new_atom(part)).collect();
    let parts = m.heap.list(&parts);
    m.unify(list, parts)
}

#[derive(Clone, Copy)]
pub enum Case {
    Lower,
    Upper,
}

impl Case {
    /// The character in this case, unless that takes several, as `ß` does.
    pub fn of(self, c: char) -> char {
        fn only(mut changed: impl ExactSizeIterator<Item = char>) -> Option<char> {
            if changed.len() == 1 { changed.next() } else { None }
        }
        match self {
            Case::Lower => only(c.to_lowercase()),
            Case::Upper => only(c.to_uppercase()),
        }
        .unwrap_or(c)
    }
}

fn change_case(m: &mut Machine, form: Form, case: Case) -> Step {
    let [text, converted] = m.args();
    let text = m.text_called(text, Type::Atomic)?;
    let changed = match case {
        _ if m.conventions().text.unicode_classes => text.chars().map(|c| case.of(c)).collect(),
        Case::Lower => text.to_lowercase(),
        Case::Upper => text.to_uppercase(),
    };
    m.unify_text(converted, &changed, form)
}

fn atom_string(m: &mut Machine, [atom, string]: [Arg; 2]) -> Step {
    match atom.given() {
        Some(atom) => m.unify_text(string, &m.text_called(atom, Type::Atom)?, Form::String),
        None => m.unify_text(atom, &m.text_called(string, Type::String)?, Form::Atom),
    }
}

/// Unifies with the number that a text is, and fails if it is none.
fn read_number(m: &mut Machine, text: &str, number: Arg) -> Step {
    let digits =
        text.strip_prefix('+').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit())).unwrap_or(text);
    match m.numeral_in(digits) {
        Some(read) if m.conventions().text.interchangeable || !text.contains(char::is_whitespace) => {
            let read = m.new_number(read)?;
            m.unify(number, read)
        }
        _ => Ok(Flow::Fail),
    }
}

fn atom_number(m: &mut Machine) -> Step {
    let [atom, number] = m.args();
    match m.heap.number(*number) {
        Some(known) if atom.is_var() => m.unify_text(atom, &m.number_text(known)?, Form::Atom),
        _ if m.conventions().text.interchangeable && atom.is_var() => Err(number.expected(Type::Number)),
        _ if m.conventions().text.interchangeable && !atom.is_atom() && !m.heap.is_string(*atom) => {
            Err(atom.expected(Type::Atom))
        }
        _ => read_number(m, &m.text(atom)?, number),
    }
}

fn number_string(m: &mut Machine) -> Step {
    let [number, string] = m.args();
    match string.given() {
        Some(string) if m.conventions().text.interchangeable => {
            read_number(m, m.text_called(string, Type::List)?.trim_start(), number)
        }
        Some(string) => read_number(m, m.text(string)?.trim_matches([' ', '\t', '\n']), number),
        None if m.conventions().text.interchangeable && !m.heap.is_number(*number) => {
            Err(number.expected(Type::Number))
        }
        None => m.unify_text(string, &m.text(number)?, Form::String),
    }
}

impl Machine {
    /// SWI-Prolog reads the first term of a text, and ISO the whole of it.
    pub(super) fn sentence_in(&self, mut text: &str) -> Sentence {
        match self.conventions().text.interchangeable.then(|| scan(&mut text, 0, &self.syntax)) {
            Some(first) if first.is_end_of_input() => scan_text("end_of_file", &self.syntax),
            Some(first) => first.with_optional_full_stop(),
            None => scan_text(text, &self.syntax),
        }
    }
}

fn read_text(m: &mut Machine, arg: Arg) -> Result<Parsed, Fault> {
    let sentence = m.sentence_in(&m.text(arg)?);
    m.parse(sentence)?.map_err(|error| arg.fault(Formal::Syntax(error.message)))
}

fn term_text(m: &mut Machine, form: Form) -> Step {
    let [term, text] = m.args();
    if text.is_var() {
        let written = match m.conventions().text.interchangeable {
            true => m.write_in_full(*term, WriteOptions { quoted: true, ..WriteOptions::PLAIN })?,
            false => m.write_in_full(*term.bound()?, WriteOptions::WRITEQ)?,
        };
        return m.unify_text(text, &written, form);
    }
    let parsed = read_text(m, text)?;
    m.unify(term, parsed.term)
}

fn atom_to_term(m: &mut Machine) -> Step {
    let [atom, term, bindings] = m.args();
    let parsed = read_text(m, atom)?;
    let names = parsed.variable_names(&mut m.heap, |_| true);
    m.unify_all([(term, parsed.term), (bindings, names)])
}

fn split_string(m: &mut Machine) -> Step {
    let [text, separators, padding, fields] = m.args();
    let (text, separators, padding) =
        (m.proper_text(text)?, m.proper_text(separators)?, m.proper_text(padding)?);
    let [separators, padding] = [separators, padding].map(|set| {
        let mut set = SmallVec::<[char; 8]>::from_iter(set.chars());
        set.sort_unstable();
        set
    });
    let is_padding = |c| padding.binary_search(&c).is_ok();
    let (mut rest, mut after_padding, mut found) = (text.trim_matches(is_padding), false, Vec::new());
    loop {
        // A run of separators that are padding too is one. In ISO, padding after any separator joins it.
        let field = if after_padding || !m.conventions().text.strings {
            rest.trim_start_matches(is_padding)
        } else {
            rest
        };
        let stop = field.char_indices().find(|(_, c)| separators.binary_search(c).is_ok());
        let text = &field[..stop.map_or(field.len(), |(offset, _)| offset)];
        found.push(m.new_text(text.trim_matches(is_padding), Form::String));
        let Some((offset, separator)) = stop else { break };
        (rest, after_padding) = (&field[offset + separator.len_utf8()..], is_padding(separator));
    }
    let found = m.heap.list(&found);
    m.unify(fields, found)
}

fn utf8_bytes(m: &mut Machine) -> Step {
    let [text, bytes] = m.args();
    if !text.is_var() {
        let text = m.text(text)?;
        m.reserve_cells(3 * text.len())?;
        let list = m.heap.list_with_tail(text.bytes().map(|byte| Cell::int(byte.into())), Cell::NIL);
        return m.unify(bytes, list);
    }
    let byte = |item: Cell| {
        item.as_int()
            .and_then(|value| value.try_into().ok())
            .ok_or_else(|| bytes.part(item).expected(Type::Byte))
    };
    let encoded: Vec<u8> = m.list(bytes)?.into_iter().map(byte).collect::<Result<_, _>>()?;
    m.unify_text(text, &String::from_utf8_lossy(&encoded), Form::String)
}

//! Atoms, characters and numbers as text (ISO 8.16).

use super::Registry;
use super::arguments::{Spelling, character, optional};
use crate::engine::{Alternative, Arg, Fault, Flow, Formal, Machine, Step, Type};
use crate::syntax::parse_number;
use crate::term::{Atom, Cell};

pub(super) fn install(registry: &mut Registry) {
    registry.iso("atom_length", 2, atom_length);
    registry.iso("atom_concat", 3, atom_concat);
    registry.iso("sub_atom", 5, sub_atom);
    registry.iso("atom_chars", 2, |m| atom_spelling(m, Spelling::Chars));
    registry.iso("atom_codes", 2, |m| atom_spelling(m, Spelling::Codes));
    registry.iso("char_code", 2, char_code);
    registry.iso("number_chars", 2, |m| number_spelling(m, Spelling::Chars));
    registry.iso("number_codes", 2, |m| number_spelling(m, Spelling::Codes));
    registry.library("name", 2, name);
}

fn atom_length(m: &mut Machine) -> Step {
    let [atom, length] = m.args();
    let atom = atom.atom()?;
    optional(length, |length| m.natural(length))?;
    m.unify(length, Cell::count(atom.length()))
}

fn atom_concat(m: &mut Machine) -> Step {
    let [front, back, whole] = m.args();
    let text = |arg| optional(arg, |arg| arg.atom().map(Atom::text));
    let (unknown, value) = match (text(front)?, text(back)?, text(whole)?) {
        (Some(start), _, Some(all)) => (back, all.strip_prefix(start)),
        (None, Some(end), Some(all)) => (front, all.strip_suffix(end)),
        (None, None, Some(_)) => return Ok(split_at(m, [*front, *back, *whole, Cell::count(0)])),
        (Some(start), Some(end), None) => {
            m.reserve(2 * (start.len() + end.len()))?;
            let joined = m.new_atom(&[start, end].concat());
            return m.unify(whole, joined);
        }
        (None, _, None) => return Err(front.fault(Formal::Instantiation)),
        (_, None, None) => return Err(back.fault(Formal::Instantiation)),
    };
    let Some(value) = value else { return Ok(Flow::Fail) };
    let value = m.new_atom(value);
    m.unify(unknown, value)
}

static NEXT_SPLIT: Alternative = Alternative::new(|m| split_at(m, m.saved()));

fn split_at(m: &mut Machine, [front, back, whole, offset]: [Cell; 4]) -> Flow {
    let (start, end) = text_of(whole).split_at(offset.addr());
    if let Some(next) = end.chars().next() {
        m.or_else(&NEXT_SPLIT, &[front, back, whole, Cell::count(start.len() + next.len_utf8())]);
    }
    let (start, end) = (m.new_atom(start), m.new_atom(end));
    (m.heap.unify(front, start) && m.heap.unify(back, end)).into()
}

/// The text of a term that was checked to be an atom.
fn text_of(atom: Cell) -> &'static str {
    atom.as_atom().map_or("", Atom::text)
}

/// What the arguments of `sub_atom/5` already say.
struct Search {
    atom: Atom,
    before: Option<usize>,
    length: Option<usize>,
    after: Option<usize>,
    sub: Option<Atom>,
}

impl Search {
    fn read(m: &Machine) -> Result<Search, Fault> {
        let [atom, before, length, after, sub] = m.args();
        let count = |arg| optional(arg, |arg| m.natural(arg));
        let (atom, sub) = (atom.atom()?, optional(sub, Arg::atom)?);
        let length = count(length)?;
        Ok(Search {
            atom,
            before: count(before)?,
            length: sub.map(Atom::length).or(length),
            after: count(after)?,
            sub,
        })
    }

    /// The first start and length that fit, from these on.
    fn next(&self, (start, length): (usize, usize)) -> Option<(usize, usize)> {
        let total = self.atom.length();
        let last = total.checked_sub(self.length.unwrap_or(0))?.checked_sub(self.after.unwrap_or(0))?;
        let fixed = self.before.or(self.length.and(self.after).map(|_| last));
        let (start, length) = match self.length.or(self.after) {
            // With either of those known, each start has one length.
            Some(_) if length > 0 => (start + 1, 0),
            None if start + length > total => (start + 1, 0),
            _ => (start, length),
        };
        let start = match (fixed, self.sub) {
            (Some(fixed), _) => Some(fixed).filter(|&fixed| fixed >= start)?,
            (None, None) => start,
            (None, Some(sub)) => {
                let rest = self.atom.slice(start..total);
                start + rest[..rest.find(sub.text())?].chars().count()
            }
        };
        (start <= last).then(|| (start, self.length.or(self.after.map(|_| last - start)).unwrap_or(length)))
    }

    /// Where to look for the answer after this one.
    fn beyond(&self, (start, length): (usize, usize)) -> Option<(usize, usize)> {
        let from = (start, length + 1);
        self.next(from).map(|_| from)
    }
}

fn sub_atom(m: &mut Machine) -> Step {
    let search = Search::read(m)?;
    Ok(next_sub_atom(m, &search, (0, 0)))
}

static NEXT_SUB_ATOM: Alternative = Alternative::new(|m| {
    let [.., start, length] = m.saved::<7>();
    Search::read(m).map_or(Flow::Fail, |search| next_sub_atom(m, &search, (start.addr(), length.addr())))
});

fn next_sub_atom(m: &mut Machine, search: &Search, from: (usize, usize)) -> Flow {
    let [atom, before, length, after, sub] = m.saved();
    let Some(found @ (start, count)) = search.next(from) else { return Flow::Fail };
    if let Some((start, count)) = search.beyond(found) {
        m.or_else(
            &NEXT_SUB_ATOM,
            &[atom, before, length, after, sub, Cell::count(start), Cell::count(count)],
        );
    }
    let text = search.atom.slice(start..start + count);
    let found = match search.sub {
        Some(known) if known.text() != text => return Flow::Fail,
        Some(known) => known.into(),
        None => m.new_atom(text),
    };
    let rest = search.atom.length() - start - count;
    let counts = [(before, start), (length, count), (after, rest)];
    (counts.into_iter().all(|(arg, value)| m.heap.unify(arg, Cell::count(value))) && m.heap.unify(sub, found))
        .into()
}

fn atom_spelling(m: &mut Machine, spelling: Spelling) -> Step {
    let [atom, list] = m.args();
    let known = optional(atom, Arg::atom)?;
    match (known, m.spelt(list, spelling)?) {
        (Some(known), _) => {
            let spelt = m.spell(known.text(), spelling)?;
            m.unify(list, spelt)
        }
        (None, Some(text)) => {
            let made = m.new_atom(&text);
            m.unify(atom, made)
        }
        (None, None) => Err(atom.fault(Formal::Instantiation)),
    }
}

fn char_code(m: &mut Machine) -> Step {
    let [char, code] = m.args();
    match (optional(char, character)?, optional(code, |code| m.character_code(code))?) {
        (Some(c), _) => m.unify(code, Cell::count(c as usize)),
        (None, Some(c)) => m.unify(char, c),
        (None, None) => Err(char.fault(Formal::Instantiation)),
    }
}

fn number_spelling(m: &mut Machine, spelling: Spelling) -> Step {
    let [number, list] = m.args();
    let known =
        optional(number, |number| m.heap.number(*number).ok_or_else(|| number.expected(Type::Number)))?;
    match (known, m.spelt(list, spelling)?) {
        (_, Some(text)) => {
            let read = parse_number(&text).map_err(|error| list.fault(Formal::Syntax(error.message)))?;
            let read = m.heap.new_number(&m.value_of(read)?);
            m.unify(number, read)
        }
        (Some(known), None) => {
            let spelt = m.spell(&m.numeral(known)?, spelling)?;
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
    let text = m.spelt(list, Spelling::Codes)?.ok_or_else(|| atomic.fault(Formal::Instantiation))?;
    let made = match parse_number(&text) {
        Ok(read) => m.heap.new_number(&m.value_of(read)?),
        Err(_) => m.new_atom(&text),
    };
    m.unify(atomic, made)
}

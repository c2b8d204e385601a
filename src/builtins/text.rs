//! Predicates on text that ISO lacks and programs expect. There is no string type: where other
//! systems give a string, these give an atom, and they take any text.

use rustc_hash::FxHashSet;

use super::Registry;
use super::arguments::character;
use crate::engine::{Arg, Domain, Fault, Flow, Formal, Machine, Step};
use crate::syntax::{Parsed, WriteOptions, parse_number, scan_text};
use crate::term::{Cell, ListEnd};

pub(super) fn install(registry: &mut Registry) {
    registry.library("atomic_list_concat", 2, atomic_list_concat);
    registry.library("atomic_list_concat", 3, atomic_list_concat);
    registry.library("upcase_atom", 2, |m| convert(m, str::to_uppercase));
    registry.library("downcase_atom", 2, |m| convert(m, str::to_lowercase));
    registry.library("text_to_string", 2, |m| convert(m, str::to_owned));
    registry.library("atom_number", 2, atom_number);
    registry.library("term_to_atom", 2, term_to_atom);
    registry.library("atom_to_term", 3, atom_to_term);
    registry.library("split_string", 4, split_string);
    registry.hidden("in_class", 2, in_class);
}

fn atomic_list_concat(m: &mut Machine) -> Step {
    let ([list], (before, [whole])) = (m.args(), m.last_args());
    let separator = before.filter(|_| m.callee.arity() == 3);
    let glue = separator.map(|separator| m.atomic_text(separator)).transpose()?.unwrap_or_default();
    m.partial_list(list)?;
    let (items, end) = m.heap.list_items(*list);
    if end == ListEnd::Nil && !items.iter().any(|item| item.is_var()) {
        let parts: Vec<_> =
            items.iter().map(|&item| m.atomic_text(list.part(item))).collect::<Result<_, _>>()?;
        m.reserve(2 * parts.iter().map(|part| part.len() + glue.len()).sum::<usize>())?;
        let joined = m.new_atom(&parts.join(&*glue));
        return m.unify(whole, joined);
    }
    let separator = separator.filter(|_| !whole.is_var()).ok_or_else(|| list.fault(Formal::Instantiation))?;
    if glue.is_empty() {
        return Err(separator.outside(Domain::NonEmptyAtom));
    }
    let parts: Vec<Cell> = m.atomic_text(whole)?.split(&*glue).map(|part| m.new_atom(part)).collect();
    let parts = m.heap.list(&parts);
    m.unify(list, parts)
}

fn convert(m: &mut Machine, change: fn(&str) -> String) -> Step {
    let [text, converted] = m.args();
    let changed = m.new_atom(&change(&m.text(text)?));
    m.unify(converted, changed)
}

fn atom_number(m: &mut Machine) -> Step {
    let [atom, number] = m.args();
    if let (true, Some(known)) = (atom.is_var(), m.heap.number(*number)) {
        let written = m.new_atom(&m.numeral(known)?);
        return m.unify(atom, written);
    }
    let text = m.text(atom)?;
    let digits =
        text.strip_prefix('+').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit())).unwrap_or(&text);
    match parse_number(digits) {
        Ok(read) if !text.contains(char::is_whitespace) => {
            let read = m.heap.new_number(&m.value_of(read)?);
            m.unify(number, read)
        }
        _ => Ok(Flow::Fail),
    }
}

fn read_atom(m: &mut Machine, atom: Arg) -> Result<Parsed, Fault> {
    let sentence = scan_text(&m.text(atom)?, &m.syntax);
    m.parse(sentence)?.map_err(|error| atom.fault(Formal::Syntax(error.message)))
}

fn term_to_atom(m: &mut Machine) -> Step {
    let [term, atom] = m.args();
    if atom.is_var() {
        let written = m.new_atom(&m.write_in_full(*term.bound()?, WriteOptions::WRITEQ)?);
        return m.unify(atom, written);
    }
    let parsed = read_atom(m, atom)?;
    m.unify(term, parsed.term)
}

fn atom_to_term(m: &mut Machine) -> Step {
    let [atom, term, bindings] = m.args();
    let parsed = read_atom(m, atom)?;
    let names = parsed.variable_names(&mut m.heap, |_| true);
    m.unify_all([(term, parsed.term), (bindings, names)])
}

fn split_string(m: &mut Machine) -> Step {
    let [text, separators, padding, fields] = m.args();
    let (text, separators, padding) = (m.text(text)?, m.text(separators)?, m.text(padding)?);
    let [separators, padding] = [separators, padding].map(|set| FxHashSet::from_iter(set.chars()));
    let is_padding = |c| padding.contains(&c);
    let (mut rest, mut found) = (text.trim_matches(is_padding), Vec::new());
    loop {
        // Padding is skipped before the search, so a run of separators that are padding too is one.
        rest = rest.trim_start_matches(is_padding);
        let (field, after) = rest
            .split_once(|c| separators.contains(&c))
            .map_or((rest, None), |(field, after)| (field, Some(after)));
        found.push(m.new_atom(field.trim_end_matches(is_padding)));
        let Some(after) = after else { break };
        rest = after;
    }
    let found = m.heap.list(&found);
    m.unify(fields, found)
}

/// The classes of `char_type/2` that take no argument.
fn in_class(m: &mut Machine) -> Step {
    let [class, char] = m.args();
    let c = character(char)?;
    let holds = match class.atom()?.text() {
        "alpha" | "csym" => c.is_alphanumeric() || c == '_',
        "csymf" => c.is_alphabetic() || c == '_',
        "alnum" => c.is_alphanumeric(),
        "digit" => c.is_ascii_digit(),
        "space" => c.is_whitespace(),
        "white" => c == ' ' || c == '\t',
        "upper" => c.is_uppercase(),
        "lower" => c.is_lowercase(),
        "punct" => c.is_ascii_punctuation(),
        "graph" => !c.is_whitespace() && !c.is_control(),
        "cntrl" => c.is_control(),
        "ascii" => c.is_ascii(),
        "end_of_line" => c == '\n' || c == '\r',
        "newline" => c == '\n',
        "print" => !c.is_control(),
        "period" => matches!(c, '.' | '!' | '?'),
        "quote" => matches!(c, '\'' | '"' | '`'),
        "paren" => "()[]{}".contains(c),
        "end_of_file" => false,
        _ => return Err(class.fault(Formal::Term(m.heap.build("type_error", &["char_type".into(), *class])))),
    };
    Ok(holds.into())
}

//! The classes of characters: `char_type/2` and `code_type/2`.

use super::Registry;
use super::arguments::{each_row, optional};
use super::spelling::Spelling;
use super::text::Case::{Lower, Upper};
use crate::engine::{Alternative, Arg, Fault, Flow, Formal, Machine, Step, Type};
use crate::syntax::{LanguageDefinition, is_alphanumeric, starts_name, starts_variable};
use crate::term::{Cell, atoms};

pub(super) fn install(registry: &mut Registry) {
    registry.library("char_type", 2, |m| classify(m, Spelling::Chars));
    registry.library("code_type", 2, |m| classify(m, Spelling::Codes));
}

#[derive(Clone, Copy)]
enum CharClass {
    Set(fn(char) -> bool),
    /// Its argument is the weight of a digit.
    Weight(fn(char) -> Option<u32>),
    /// Its argument is another character. The second function goes from that one back.
    Partner(fn(char) -> Option<char>, fn(char) -> Option<char>),
}

use CharClass::{Partner, Set, Weight};

const ASCII: char = '\x7f';

/// Each class, after its name and before the last character that it can have.
const CLASSES: [(&str, CharClass, char); 33] = [
    ("alnum", Set(char::is_alphanumeric), char::MAX),
    ("alpha", Set(char::is_alphabetic), char::MAX),
    ("csym", Set(is_in_identifier), char::MAX),
    ("csymf", Set(|c| c.is_alphabetic() || c == '_'), char::MAX),
    ("prolog_var_start", Set(starts_variable), char::MAX),
    ("prolog_atom_start", Set(starts_name), char::MAX),
    ("prolog_identifier_continue", Set(is_alphanumeric), char::MAX),
    ("prolog_symbol", Set(|c| LanguageDefinition::of_libraries().is_symbol(c)), char::MAX),
    ("decimal", Set(is_decimal), char::MAX),
    ("decimal", Weight(decimal_weight), char::MAX),
    ("ascii", Set(|c| c.is_ascii()), ASCII),
    ("white", Set(|c| c == ' ' || c == '\t'), ASCII),
    ("cntrl", Set(char::is_control), '\u{9f}'),
    ("digit", Set(|c| c.is_ascii_digit()), ASCII),
    ("print", Set(|c| !c.is_control()), char::MAX),
    ("space", Set(is_space), '\u{3000}'),
    ("graph", Set(is_graph), char::MAX),
    ("lower", Set(char::is_lowercase), char::MAX),
    ("upper", Set(char::is_uppercase), char::MAX),
    ("punct", Set(|c| is_graph(c) && !c.is_alphanumeric()), char::MAX),
    ("end_of_line", Set(|c| c == '\n' || c == '\r'), ASCII),
    ("newline", Set(|c| c == '\n'), ASCII),
    ("period", Set(|c| matches!(c, '.' | '!' | '?')), ASCII),
    ("quote", Set(|c| matches!(c, '\'' | '"' | '`')), ASCII),
    ("paren", Set(|c| "()[]{}".contains(c)), ASCII),
    ("end_of_file", Set(|_| false), '\0'),
    ("digit", Weight(|c| c.to_digit(10)), ASCII),
    ("xdigit", Weight(|c| c.to_digit(16)), ASCII),
    ("upper", Partner(lowered, raised), char::MAX),
    ("lower", Partner(raised, lowered), char::MAX),
    ("to_lower", Partner(|c| Some(Upper.of(c)), |c| Some(Lower.of(c))), char::MAX),
    ("to_upper", Partner(|c| Some(Lower.of(c)), |c| Some(Upper.of(c))), char::MAX),
    ("paren", Partner(|c| translate(c, "([{", ")]}"), |c| translate(c, ")]}", "([{")), ASCII),
];

/// The rows over which an unbound class ranges in the ISO language.
const RELATIONS: std::ops::Range<usize> = 26..32;

fn is_in_identifier(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// A space that forbids a line break is not one.
fn is_space(c: char) -> bool {
    c.is_whitespace() && !matches!(c, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}')
}

fn is_graph(c: char) -> bool {
    !is_space(c) && !c.is_control()
}

fn is_decimal(c: char) -> bool {
    c.is_numeric() && is_alphanumeric(c) && !c.is_alphabetic()
}

/// Every script has its ten digits in a row.
fn decimal_weight(c: char) -> Option<u32> {
    let run = ('\0'..=c).rev().take_while(|&c| is_decimal(c)).count() as u32;
    run.checked_sub(1).map(|index| index % 10)
}

fn lowered(c: char) -> Option<char> {
    c.is_uppercase().then(|| Lower.of(c))
}

fn raised(c: char) -> Option<char> {
    c.is_lowercase().then(|| Upper.of(c))
}

fn translate(c: char, from: &str, to: &str) -> Option<char> {
    to.chars().nth(from.find(c)?)
}

fn spell(c: char, spelling: Spelling) -> Cell {
    if spelling == Spelling::Chars { c.into() } else { Cell::count(c as usize) }
}

fn class_in(m: &Machine, row: usize) -> CharClass {
    match CLASSES[row] {
        (_, class, _) if m.conventions().text.unicode_classes => class,
        ("alpha", ..) => Set(is_in_identifier),
        ("punct", ..) => Set(|c| c.is_ascii_punctuation()),
        ("space", ..) => Set(char::is_whitespace),
        ("graph", ..) => Set(|c| !c.is_whitespace() && !c.is_control()),
        (_, class, _) => class,
    }
}

fn row_of(m: &Machine, class: Arg) -> Result<usize, Fault> {
    let wanted = m.heap.functor(*class).map(|functor| functor.spelling());
    let is_it = |&(name, class, _): &(&str, CharClass, char)| {
        wanted == Some((name, usize::from(!matches!(class, Set(_)))))
    };
    CLASSES.iter().position(is_it).ok_or_else(|| class.expected(Type::CharClass))
}

/// If a character is in a class, the argument that the class has for it, or any term if it has none.
fn membership(class: CharClass, c: char, spelling: Spelling) -> Option<Cell> {
    match class {
        Set(has) => has(c).then_some(Cell::NIL),
        Weight(weight) => weight(c).map(|weight| Cell::int(weight.into())),
        Partner(partner, _) => partner(c).map(|other| spell(other, spelling)),
    }
}

/// The terms for the classes that a character is in.
fn classes_of(m: &mut Machine, c: char, spelling: Spelling) -> Vec<Cell> {
    let rows = if m.conventions().text.unicode_classes { 0..CLASSES.len() } else { RELATIONS };
    rows.filter_map(|row| {
        let ((name, ..), class) = (CLASSES[row], class_in(m, row));
        let argument = membership(class, c, spelling)?;
        Some(if let Set(_) = class { name.into() } else { m.heap.build(name, &[argument]) })
    })
    .collect()
}

fn classify(m: &mut Machine, spelling: Spelling) -> Step {
    let [given, class] = m.args();
    let (end, code) = (Cell::from(atoms::END_OF_FILE), Cell::int(-1));
    if *given == code || (*given == end && m.conventions().text.unicode_classes) {
        return m.unify(class, end);
    } else if *class == end && given.is_var() {
        return m.unify(
            given,
            if spelling == Spelling::Chars && m.conventions().text.unicode_classes { end } else { code },
        );
    }
    let known = optional(given, |given| m.any_character(given))?;
    let Some(row) = optional(class, |class| row_of(m, class))? else {
        let mut rows = Vec::new();
        match known {
            Some(c) => rows.extend(classes_of(m, c, spelling).into_iter().map(|class| [*given, class])),
            None if m.conventions().text.unicode_classes => return Err(given.fault(Formal::Instantiation)),
            None => rows.extend(('\0'..=ASCII).map(|c| [spell(c, spelling), classes_of(m, c, spelling)[0]])),
        }
        return each_row(m, &rows);
    };
    let argument = if class.is_compound() { m.heap.arg(*class, 0) } else { Cell::NIL };
    let c = match (class_in(m, row), known) {
        (Partner(forth, back), _) if !argument.is_var() => {
            let other = m.any_character(class.part(argument))?;
            return match known {
                Some(c) if CLASSES[row].0.starts_with("to_") => Ok((back(other) == Some(c)).into()),
                Some(c) => Ok((forth(c) == Some(other)).into()),
                None => back(other).map_or(Ok(Flow::Fail), |c| m.unify(given, spell(c, spelling))),
            };
        }
        (_, Some(c)) => c,
        (Weight(weight), None) if m.conventions().text.unicode_classes && !argument.is_var() => {
            let digit = argument.as_int().and_then(|value| char::from_digit(value.try_into().ok()?, 16));
            let digit = digit.filter(|&digit| weight(digit).is_some());
            return digit.map_or(Ok(Flow::Fail), |digit| m.unify(given, spell(digit, spelling)));
        }
        (_, None) => {
            let [row, spelling, first] = [row, spelling as usize, 0].map(Cell::count);
            return Ok(next_member(m, [*given, argument, row, spelling, first]));
        }
    };
    membership(class_in(m, row), c, spelling).map_or(Ok(Flow::Fail), |found| m.unify(argument, found))
}

static NEXT_MEMBER: Alternative = Alternative::new(|m| next_member(m, m.saved()));

/// In the ISO language, an unbound character ranges only over ASCII.
fn next_member(m: &mut Machine, [given, argument, row, spelling_index, first]: [Cell; 5]) -> Flow {
    let (class, spelling) =
        (class_in(m, row.addr()), [Spelling::Chars, Spelling::Codes][spelling_index.addr()]);
    let last = if m.conventions().text.unicode_classes { CLASSES[row.addr()].2 } else { ASCII };
    let mut members = (first.addr() as u32..=last.into())
        .filter_map(char::from_u32)
        .filter_map(|c| Some((c, membership(class, c, spelling)?)))
        .filter(|&(_, found)| argument.is_var() || found == argument);
    let Some((c, found)) = members.next() else { return Flow::Fail };
    if let Some((next, _)) = members.next() {
        m.or_else(&NEXT_MEMBER, &[given, argument, row, spelling_index, Cell::count(next as usize)]);
    }
    (m.heap.unify(given, spell(c, spelling)) && m.heap.unify(argument, found)).into()
}

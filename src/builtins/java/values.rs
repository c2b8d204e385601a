//! Terms as Java's values, and its values and exceptions as terms (Iuliani's thesis, 7.1 and 7.5.1).

use super::names::ObjectNames;
use crate::engine::{Arg, Machine};
use crate::java::{Argument, Exception, Target, Value};
use crate::term::{Cell, Functor, Number, atoms, functors};

/// The text of an atom, or of a list of characters or codes.
pub fn text(m: &Machine, term: Cell) -> Option<String> {
    (!m.heap.is_number(term)).then(|| m.text(Arg::new(term, 0)).ok()).flatten().map(Into::into)
}

/// A term as an argument. An unbound variable is null, and an atom that names no object is a string.
pub fn operand(m: &Machine, names: &ObjectNames, term: Cell) -> Option<Argument> {
    let (term, cast) = match m.heap.matching(term, Functor::named("as", 2)) {
        Some([term, class]) => (term, Some(class.as_atom()?.text().to_owned())),
        None => (term, None),
    };
    let value = match (m.heap.number(term), term.as_atom(), names.object(term)) {
        _ if term.is_var() => Value::Null,
        (Some(Number::Int(value)), ..) => Value::Integer(value),
        (Some(Number::Float(value)), ..) => Value::Real(value),
        (.., Some(object)) => Value::Object(object.clone()),
        (_, Some(name @ (atoms::TRUE | atoms::FALSE)), _) => Value::Boolean(name == atoms::TRUE),
        (_, Some(name), _) => Value::Text(name.text().to_owned()),
        _ => Value::Text(text(m, term)?),
    };
    Some(Argument { value, cast })
}

/// What stands to the left of `<-`.
pub fn target(m: &Machine, names: &ObjectNames, term: Cell) -> Option<Target> {
    if let Some([name]) = m.heap.matching(term, Functor::named("class", 1)) {
        return text(m, name).map(Target::Class);
    }
    match names.object(term) {
        Some(object) => Some(Target::Instance(Argument { value: Value::Object(object.clone()), cast: None })),
        None => operand(m, names, term).filter(|_| !term.is_var()).map(Target::Instance),
    }
}

/// `Object.Field`, which reads as a list cell whose tail is the field.
pub fn field(m: &Machine, term: Cell) -> Option<(Cell, &'static str)> {
    let [object, name] = m.heap.matching(term, functors::CONS)?;
    Some((object, name.as_atom().filter(|&name| name != atoms::NIL)?.text()))
}

/// `'Class'(Cause, Message, StackTrace)`, with 0 for what is missing.
pub fn ball(m: &mut Machine, Exception { class, cause, message, stack_trace }: &Exception) -> Cell {
    let [cause, message] =
        [cause, message].map(|text| text.as_ref().map_or(Cell::int(0), |text| m.new_atom(text)));
    let frames: Vec<Cell> = stack_trace.iter().map(|frame| m.new_atom(frame)).collect();
    let frames = m.heap.list(&frames);
    m.heap.build(class, &[cause, message, frames])
}

//! Flags (ISO 7.11 and 8.17), operators and character conversions (ISO 8.14.3 to 8.14.6).

use super::Registry;
use super::arguments::optional;
use crate::engine::{
    Action, Arg, DialectFlag, Domain, Fault, Flow, Formal, MAX_PROCEDURE_ARITY, Machine, Object,
    Representation, Step, Unknown,
};
use crate::syntax::{DoubleQuotes, Fixity, Operator, Specifier};
use crate::term::{Atom, Cell, MAX_ARITY, atoms};

pub(super) fn install(registry: &mut Registry) {
    registry.iso("current_prolog_flag", 2, current_prolog_flag);
    registry.iso("set_prolog_flag", 2, set_prolog_flag);
    registry.iso("op", 3, op);
    registry.iso("current_op", 3, current_op);
    registry.iso("char_conversion", 2, char_conversion);
    registry.iso("current_char_conversion", 2, current_char_conversion);
}

enum Flag {
    /// One of some names. It can be changed if there is a way to set it.
    Choice {
        values: &'static [&'static str],
        get: fn(&Machine) -> usize,
        set: Option<fn(&mut Machine, usize)>,
    },
    Integer(i64),
    Dialect,
}

const BOOLEAN: &[&str] = &["false", "true"];
const SWITCH: &[&str] = &["off", "on"];

const FLAGS: [(&str, Flag); 13] = [
    ("bounded", Flag::Choice { values: BOOLEAN, get: |_| 0, set: None }),
    ("max_integer", Flag::Integer(i64::MAX)),
    ("min_integer", Flag::Integer(i64::MIN)),
    ("integer_rounding_function", Flag::Choice { values: &["toward_zero", "down"], get: |_| 0, set: None }),
    (
        "char_conversion",
        Flag::Choice {
            values: SWITCH,
            get: |m| (!m.syntax.ignore_conversions).into(),
            set: Some(|m, value| m.syntax.ignore_conversions = value == 0),
        },
    ),
    (
        "debug",
        Flag::Choice {
            values: SWITCH,
            get: |m| m.flags.debug.into(),
            set: Some(|m, value| m.flags.debug = value == 1),
        },
    ),
    ("max_arity", Flag::Integer(MAX_ARITY as i64)),
    ("max_procedure_arity", Flag::Integer(MAX_PROCEDURE_ARITY as i64)),
    (
        "unknown",
        Flag::Choice {
            values: &["error", "fail", "warning"],
            get: |m| m.flags.unknown as usize,
            set: Some(|m, value| m.flags.unknown = [Unknown::Error, Unknown::Fail, Unknown::Warning][value]),
        },
    ),
    (
        "double_quotes",
        Flag::Choice {
            values: &["codes", "chars", "atom"],
            get: |m| m.syntax.double_quotes as usize,
            set: Some(|m, value| {
                m.syntax.double_quotes = [DoubleQuotes::Codes, DoubleQuotes::Chars, DoubleQuotes::Atom][value]
            }),
        },
    ),
    (
        "iso",
        Flag::Choice {
            values: BOOLEAN,
            get: |m| m.flags.iso.into(),
            set: Some(|m, value| m.flags.iso = value == 1),
        },
    ),
    (
        "protect_static_code",
        Flag::Choice {
            values: BOOLEAN,
            get: |m| (!m.flags.open_static_code).into(),
            set: Some(|m, value| m.flags.open_static_code = value == 0),
        },
    ),
    ("dialect", Flag::Dialect),
];

/// The name of each flag that every dialect has, with the values that it can be set to.
pub fn standard_flags() -> impl Iterator<Item = (&'static str, &'static [&'static str])> {
    FLAGS.into_iter().map(|(name, flag)| match flag {
        Flag::Choice { values, set: Some(_), .. } => (name, values),
        _ => (name, &[][..]),
    })
}

/// Takes a dialect's flags: the name, the values and the value of each.
pub fn set_flags<'a>(m: &mut Machine, flags: impl Iterator<Item = (&'a str, &'a [String], &'a str)>) {
    m.flags.own.clear();
    for (name, values, value) in flags {
        match FLAGS.iter().find(|(known, _)| *known == name) {
            Some((_, Flag::Choice { set: Some(set), .. })) => {
                set(m, values.iter().position(|known| known == value).unwrap_or_default())
            }
            _ => {
                let values = values.iter().map(|value| Atom::new(value)).collect();
                m.flags.own.push(DialectFlag { name: Atom::new(name), values, value: Atom::new(value) });
            }
        }
    }
}

fn flag_named(name: Arg) -> Result<&'static Flag, Fault> {
    let text = name.atom()?.text();
    FLAGS
        .iter()
        .find(|(known, _)| *known == text)
        .map(|(_, flag)| flag)
        .ok_or_else(|| name.outside(Domain::PrologFlag))
}

/// Unifies the arguments of the running built-in with each row in turn.
pub(super) fn each_row<const N: usize>(m: &mut Machine, rows: &[[Cell; N]]) -> Step {
    let wanted = m.heap.compound(atoms::MINUS, &m.saved::<N>());
    let rows: Vec<Cell> = rows.iter().map(|row| m.heap.compound(atoms::MINUS, row)).collect();
    let rows = m.heap.list(&rows);
    Ok(m.unify_each(wanted, rows))
}

fn current_prolog_flag(m: &mut Machine) -> Step {
    let [name] = m.args();
    if !m.flags.own.iter().any(|flag| *name == flag.name.into()) {
        optional(name, flag_named)?;
    }
    let rows = FLAGS.map(|(name, flag)| {
        let value = match flag {
            Flag::Choice { values, get, .. } => values[get(m)].into(),
            Flag::Integer(value) => m.heap.new_int(value),
            Flag::Dialect => m.dialect.into(),
        };
        [name.into(), value]
    });
    let own = m.flags.own.iter().map(|flag| [flag.name.into(), flag.value.into()]);
    each_row(m, &rows.into_iter().chain(own).collect::<Vec<_>>())
}

fn set_prolog_flag(m: &mut Machine) -> Step {
    let [name, value] = m.args();
    name.bound()?;
    value.bound()?;
    if let Some(flag) = m.flags.own.iter_mut().find(|flag| *name == flag.name.into()) {
        let Some(chosen) = value.as_atom().filter(|chosen| flag.values.contains(chosen)) else {
            return Err(bad_value(m, name, value));
        };
        flag.value = chosen;
        return Ok(Flow::Succeed);
    }
    let allowed = match flag_named(name)? {
        Flag::Choice { values, set, .. } => {
            let chosen = values.iter().position(|&known| *value == known.into());
            if let (Some(chosen), Some(set)) = (chosen, set) {
                set(m, chosen);
                return Ok(Flow::Succeed);
            }
            chosen.is_some()
        }
        Flag::Integer(_) => m.heap.is_integer(*value),
        Flag::Dialect => value.as_atom().is_some(),
    };
    Err(match allowed {
        true => name.fault(Formal::Permission(Action::Modify, Object::Flag, *name)),
        false => bad_value(m, name, value),
    })
}

fn bad_value(m: &mut Machine, name: Arg, value: Arg) -> Fault {
    value.fault(Formal::Domain(Domain::FlagValue, m.heap.compound(atoms::PLUS, &[*name, *value])))
}

fn priority(arg: Arg) -> Result<u16, Fault> {
    let priority = arg.as_int().filter(|priority| (0..=1200).contains(priority));
    priority.map(|priority| priority as u16).ok_or_else(|| arg.outside(Domain::OperatorPriority))
}

fn specifier(arg: Arg) -> Result<Specifier, Fault> {
    arg.as_atom()
        .and_then(|name| Specifier::from_name(name.text()))
        .ok_or_else(|| arg.outside(Domain::OperatorSpecifier))
}

fn op(m: &mut Machine) -> Step {
    define_operators(m, m.args())
}

pub(super) fn define_operators(m: &mut Machine, [level, kind, names]: [Arg; 3]) -> Step {
    m.integer(level)?;
    kind.atom()?;
    let names = m.unqualified(names);
    let names =
        if names.as_atom().is_some() && *names != Cell::NIL { vec![names] } else { m.options(names)? };
    let operator = Operator { priority: priority(level)?, specifier: specifier(kind)? };
    let checked: Vec<Atom> =
        names.into_iter().map(|name| check_operator(m, name, operator)).collect::<Result<_, _>>()?;
    for name in checked {
        m.syntax.operators.define(name, operator);
    }
    Ok(Flow::Succeed)
}

fn check_operator(m: &Machine, name: Arg, Operator { priority, specifier }: Operator) -> Result<Atom, Fault> {
    let (atom, fixity) = (name.atom()?, specifier.fixity());
    let clashes = |one, other| fixity == one && priority > 0 && m.syntax.operators.get(atom, other).is_some();
    let refused = match atom {
        atoms::COMMA => Action::Modify,
        atoms::NIL | atoms::CURLY => Action::Create,
        atoms::BAR if fixity != Fixity::Infix || (1..=1000).contains(&priority) => Action::Create,
        _ if clashes(Fixity::Infix, Fixity::Postfix) || clashes(Fixity::Postfix, Fixity::Infix) => {
            Action::Create
        }
        _ => return Ok(atom),
    };
    Err(name.fault(Formal::Permission(refused, Object::Operator, *name)))
}

fn current_op(m: &mut Machine) -> Step {
    let [level, kind, name] = m.args();
    optional(level, priority)?;
    optional(kind, specifier)?;
    let wanted = optional(name, Arg::atom)?;
    let mut found: Vec<_> =
        m.syntax.operators.iter().filter(|&(name, _)| wanted.is_none_or(|wanted| wanted == name)).collect();
    found.sort_by_key(|(name, operator)| (std::cmp::Reverse(operator.priority), name.text()));
    let row = |(name, operator): (Atom, Operator)| {
        [Cell::int(operator.priority.into()), operator.specifier.name().into(), name.into()]
    };
    each_row(m, &found.into_iter().map(row).collect::<Vec<_>>())
}

fn char_conversion(m: &mut Machine) -> Step {
    let [from, to] = m.args();
    let character = |arg: Arg| {
        let c = arg.bound()?.as_atom().and_then(Atom::as_char);
        c.ok_or_else(|| arg.fault(Formal::Representation(Representation::Character)))
    };
    to.bound()?;
    let (from, to) = (character(from)?, character(to)?);
    if from == to {
        m.syntax.conversions.remove(&from)
    } else {
        m.syntax.conversions.insert(from, to)
    };
    Ok(Flow::Succeed)
}

/// Every character converts to something, most to themselves. Only the changed ones are enumerated.
fn current_char_conversion(m: &mut Machine) -> Step {
    let [from, to] = m.args();
    let known = [optional(from, super::arguments::character)?, optional(to, super::arguments::character)?];
    let mut sources: Vec<char> =
        m.syntax.conversions.keys().copied().chain(known.into_iter().flatten()).collect();
    sources.sort_unstable();
    sources.dedup();
    let row = |c: char| [c.into(), m.syntax.conversions.get(&c).copied().unwrap_or(c).into()];
    each_row(m, &sources.into_iter().map(row).collect::<Vec<_>>())
}

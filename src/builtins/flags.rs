//! Flags (ISO 7.11 and 8.17).

use super::Registry;
use super::arguments::{each_row, optional};
use crate::engine::{
    Action, Arg, DialectFlag, Domain, Fault, Flow, Formal, MAX_PROCEDURE_ARITY, Machine, Object, Step,
    Unknown,
};
use crate::syntax::{BackQuotes, DoubleQuotes};
use crate::term::{Atom, Cell, MAX_ARITY, atoms};

pub(super) fn install(registry: &mut Registry) {
    registry.iso("current_prolog_flag", 2, current_prolog_flag);
    registry.iso("set_prolog_flag", 2, set_prolog_flag);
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

const FLAGS: [(&str, Flag); 15] = [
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
            values: &["codes", "chars", "atom", "string"],
            get: |m| m.syntax.double_quotes as usize,
            set: Some(|m, value| {
                use DoubleQuotes::*;
                m.syntax.double_quotes = [Codes, Chars, Atom, String][value]
            }),
        },
    ),
    (
        "back_quotes",
        Flag::Choice {
            values: &["codes", "chars", "string", "symbol_char"],
            get: |m| m.syntax.back_quotes as usize,
            set: Some(|m, value| {
                use BackQuotes::*;
                m.syntax.back_quotes = [Codes, Chars, String, SymbolChar][value]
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
    (
        "unknown_escapes",
        Flag::Choice {
            values: &["error", "keep"],
            get: |m| m.syntax.keeps_unknown_escapes.into(),
            set: Some(|m, value| m.syntax.keeps_unknown_escapes = value == 1),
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
    // ISO has no back quotes, so there that flag is given only when it is asked for by name.
    let is_listed = |[flag, _]: &[Cell; 2]| *flag != "back_quotes".into() || m.is_swi() || *name == *flag;
    each_row(m, &rows.into_iter().filter(is_listed).chain(own).collect::<Vec<_>>())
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

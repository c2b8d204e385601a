//! Flags (ISO 7.11 and 8.17).

use indexmap::IndexSet;

use super::Registry;
use super::arguments::{each_row, optional};
use crate::engine::{
    Action, Arg, DialectFlag, Domain, Fault, Flow, Formal, MAX_PROCEDURE_ARITY, Machine, Module, Object,
    Step, Unknown,
};
use crate::syntax::{BackQuotes, DoubleQuotes, Syntax, parse_text};
use crate::term::{Atom, Cell, MAX_ARITY, atoms};

pub(super) fn install(registry: &mut Registry) {
    registry.iso("current_prolog_flag", 2, current_prolog_flag);
    registry.iso("set_prolog_flag", 2, set_prolog_flag);
    registry.library("create_prolog_flag", 3, create_prolog_flag);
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
const UNKNOWN: &[&str] = &["error", "fail", "warning"];
const ON_UNKNOWN: [Unknown; 3] = [Unknown::Error, Unknown::Fail, Unknown::Warning];
const SWITCH: &[&str] = &["off", "on"];

const fn names<T: Copy>([a, b, c, d]: [(&'static str, T); 4]) -> [&'static str; 4] {
    [a.0, b.0, c.0, d.0]
}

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
            values: UNKNOWN,
            get: |m| m.flags.unknown as usize,
            set: Some(|m, value| m.flags.unknown = ON_UNKNOWN[value]),
        },
    ),
    (
        "double_quotes",
        Flag::Choice {
            values: &names(DoubleQuotes::ALL),
            get: |m| m.syntax.double_quotes as usize,
            set: Some(|m, value| m.syntax.double_quotes = DoubleQuotes::ALL[value].1),
        },
    ),
    (
        "back_quotes",
        Flag::Choice {
            values: &names(BackQuotes::ALL),
            get: |m| m.syntax.back_quotes as usize,
            set: Some(|m, value| m.syntax.back_quotes = BackQuotes::ALL[value].1),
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
    m.flags.open_static_code |= m.database.language.conventions().built_ins.open_static_code;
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

/// The module whose own value of `unknown` a call is about, unless that is the global one.
fn local_module(m: &Machine, name: Arg) -> Option<Module> {
    let (module, name) = m.in_module(name);
    let is_local = *name == "unknown".into()
        && m.conventions().modules.own_syntax
        && module != Module::USER
        && !module.is_library();
    is_local.then_some(module)
}

fn value_of(m: &mut Machine, name: Atom) -> Option<Cell> {
    if let Some(stored) = m.flags.created.get(&name) {
        return Some(m.heap.instantiate::<1>(stored)[0]);
    } else if let Some(flag) = m.flags.own.iter().find(|flag| flag.name == name) {
        return Some(flag.value.into());
    } else if let Some(text) = m.conventions().flags.get(name.text()) {
        return Some(parse_text(text, &mut m.heap, &Syntax::default()).ok()?.term);
    }
    Some(match FLAGS.iter().find(|(known, _)| *known == name.text())?.1 {
        Flag::Choice { values, get, .. } => spelt(m, values)[get(m)].into(),
        Flag::Integer(value) => m.heap.new_int(value),
        Flag::Dialect => m.dialect.into(),
    })
}

/// SWI-Prolog has `true` and `false` for `on` and `off`.
fn spelt(m: &Machine, values: &'static [&'static str]) -> &'static [&'static str] {
    if values == SWITCH && m.conventions().built_ins.boolean_switches { BOOLEAN } else { values }
}

fn current_prolog_flag(m: &mut Machine) -> Step {
    let [written, value] = m.args();
    let name = m.unqualified(written);
    if let Some(known) = optional(name, Arg::atom)? {
        let local = local_module(m, written).and_then(|module| m.database.modules().get(module)?.unknown);
        return match local.map(|local| UNKNOWN[local as usize].into()).or_else(|| value_of(m, known)) {
            Some(found) => m.unify(value, found),
            None if m.conventions().built_ins.open_flags => Ok(Flow::Fail),
            None => Err(name.outside(Domain::PrologFlag)),
        };
    }
    let mut created = Vec::from_iter(m.flags.created.keys().copied());
    created.sort_unstable_by_key(|name| name.text());
    // ISO has no back quotes, so there that flag is given only when it is asked for by name.
    let standard = FLAGS
        .iter()
        .map(|&(name, _)| name)
        .filter(|&name| name != "back_quotes" || m.conventions().built_ins.open_flags)
        .chain(m.conventions().flags.keys().map(String::as_str));
    let names: IndexSet<Atom> =
        standard.map(Atom::new).chain(m.flags.own.iter().map(|flag| flag.name)).chain(created).collect();
    let rows = Vec::from_iter(names.into_iter().filter_map(|name| Some([name.into(), value_of(m, name)?])));
    each_row(m, &rows)
}

fn create(m: &mut Machine, name: Atom, value: Arg) -> Step {
    if !m.heap.is_ground(*value) {
        return Err(value.fault(Formal::Instantiation));
    }
    let stored = m.heap.store(&[*value]);
    m.meter.keep(stored.bytes());
    m.meter.kept_bytes -= m.flags.created.insert(name, stored).map_or(0, |old| old.bytes());
    Ok(Flow::Succeed)
}

fn create_prolog_flag(m: &mut Machine) -> Step {
    let [name, value, options] = m.args();
    let keeps = |option: &Arg| {
        m.option(*option).is_some_and(|(key, value)| key == "keep" && *value == atoms::TRUE.into())
    };
    let (keeps, name) = (m.options(options)?.iter().any(keeps), m.unqualified(name).atom()?);
    match value_of(m, name) {
        Some(_) if keeps => Ok(Flow::Succeed),
        Some(_) => set_prolog_flag(m),
        None => create(m, name, value),
    }
}

fn set_prolog_flag(m: &mut Machine) -> Step {
    let [written, value] = m.args();
    let name = m.unqualified(written).bound()?;
    value.bound()?;
    let (atom, chosen) = (name.atom()?, UNKNOWN.iter().position(|&known| *value == known.into()));
    if let Some((module, chosen)) = local_module(m, written).zip(chosen) {
        m.update(|database| database.declare_module(module).unknown = Some(ON_UNKNOWN[chosen]));
        return Ok(Flow::Succeed);
    }
    if let Some(feature) = m.conventions().fixed_flags.get(atom.text()) {
        return if value_of(m, atom) == Some(*value) {
            Ok(Flow::Succeed)
        } else {
            Err(value.fault(Formal::Unsupported(feature)))
        };
    }
    let is_known = flag_named(name).is_ok() || m.flags.own.iter().any(|flag| flag.name == atom);
    if m.flags.created.contains_key(&atom)
        || (!is_known
            && (m.conventions().built_ins.open_flags || m.conventions().flags.contains_key(atom.text())))
    {
        return create(m, atom, value);
    }
    if let Some(flag) = m.flags.own.iter_mut().find(|flag| *name == flag.name.into()) {
        let Some(chosen) = value.as_atom().filter(|chosen| flag.values.contains(chosen)) else {
            return Err(bad_value(m, name, value));
        };
        flag.value = chosen;
        return Ok(Flow::Succeed);
    }
    let allowed = match flag_named(name)? {
        Flag::Choice { values, set, .. } => {
            let chosen = spelt(m, values).iter().position(|&known| *value == known.into());
            if let (Some(chosen), Some(set)) = (chosen, set) {
                set(m, chosen);
                return Ok(Flow::Succeed);
            }
            chosen.is_some()
        }
        Flag::Integer(_) => m.heap.is_integer(*value),
        Flag::Dialect => value.is_atom(),
    };
    Err(match allowed {
        true => name.fault(Formal::Permission(Action::Modify, Object::Flag, *name)),
        false => bad_value(m, name, value),
    })
}

fn bad_value(m: &mut Machine, name: Arg, value: Arg) -> Fault {
    value.fault(Formal::Domain(Domain::FlagValue, m.heap.compound(atoms::PLUS, &[*name, *value])))
}

//! The options of `read_term/2,3` and `write_term/2,3`. ISO refuses those that it does not know, and
//! SWI-Prolog passes over them.

use rustc_hash::FxHashMap;

use crate::builtins::arguments::{boolean, named, switch};
use crate::engine::{Arg, Domain, Fault, Formal, Machine, Module, Type};
use crate::syntax::{BackQuotes, DoubleQuotes, Escapes, WriteOptions, is_variable_name};
use crate::term::{Atom, Cell, ListEnd, functors};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum OnSyntaxError {
    #[default]
    Raise,
    Fail,
    ReadAgain,
}

#[derive(Default)]
pub struct Reading {
    /// The options that report on the term.
    pub wanted: Vec<(&'static str, Arg)>,
    pub double_quotes: Option<DoubleQuotes>,
    pub back_quotes: Option<BackQuotes>,
    pub on_error: OnSyntaxError,
    /// Whose operators apply, unless those of the source module do.
    pub module: Option<Module>,
}

impl Reading {
    pub fn new(m: &Machine, list: Option<Arg>, is_strict: bool) -> Result<Reading, Fault> {
        let mut reading = Reading::default();
        for option in list.map_or(Ok(Vec::new()), |list| m.options(list))? {
            let bad = || option.outside(Domain::ReadOption);
            let (key, value) =
                if is_strict { m.option(option).ok_or_else(bad)? } else { m.lenient_option(option, &[])? };
            match key {
                "variables" | "variable_names" | "singletons" => reading.wanted.push((key, value)),
                _ if is_strict => return Err(bad()),
                "term_position" => reading.wanted.push((key, value)),
                "module" => reading.module = Some(Module(value.atom()?)),
                "double_quotes" => {
                    reading.double_quotes = Some(choice(&DoubleQuotes::ALL, value)?.ok_or_else(bad)?)
                }
                "back_quotes" => {
                    reading.back_quotes = Some(choice(&BackQuotes::ALL, value)?.ok_or_else(bad)?)
                }
                "syntax_errors" => {
                    use OnSyntaxError::*;
                    let ways = [("error", Raise), ("fail", Fail), ("quiet", Fail), ("dec10", ReadAgain)];
                    reading.on_error = choice(&ways, value)?.ok_or_else(bad)?;
                }
                "subterm_positions" => return Err(option.fault(Formal::Unsupported("subterm_positions"))),
                "comments" => return Err(option.fault(Formal::Unsupported("comments"))),
                _ => {}
            }
        }
        Ok(reading)
    }
}

fn choice<T: Copy>(table: &[(&str, T)], value: Arg) -> Result<Option<T>, Fault> {
    Ok(named(table, value.atom()?.into()))
}

pub struct Writing {
    pub options: WriteOptions<'static>,
    pub names: FxHashMap<Cell, Atom>,
    pub portray: bool,
    pub cycles: bool,
    pub full_stop: bool,
    pub new_line: bool,
    pub module: Option<Module>,
}

impl Writing {
    pub fn new(m: &Machine, list: Arg) -> Result<Writing, Fault> {
        let options =
            WriteOptions { escapes: m.conventions().writing.display_escapes, ..WriteOptions::PLAIN };
        let mut writing = Writing {
            options,
            names: FxHashMap::default(),
            portray: false,
            cycles: true,
            full_stop: false,
            new_line: false,
            module: None,
        };
        let take =
            if m.conventions().built_ins.lenient_options { Writing::take_leniently } else { Writing::take };
        m.options(list)?.into_iter().try_for_each(|option| take(&mut writing, m, option))?;
        Ok(writing)
    }

    fn take(&mut self, m: &Machine, option: Arg) -> Result<(), Fault> {
        let options = &mut self.options;
        let (key, value) = m.option(option).ok_or_else(|| option.outside(Domain::WriteOption))?;
        let natural = value.as_int().and_then(|value| usize::try_from(value).ok());
        let has_portray = m.conventions().built_ins.portray_option;
        let understood = match key {
            "max_depth" | "priority" if value.is_var() => return Err(value.fault(Formal::Instantiation)),
            "quoted" => boolean(*value.bound()?).map(|value| options.quoted = value),
            "ignore_ops" => boolean(*value.bound()?).map(|value| options.ignore_ops = value),
            "numbervars" => boolean(*value.bound()?).map(|value| options.numbervars = value),
            "variable_names" => variable_names(m, value)?.map(|found| self.names = found),
            "portray" | "portrayed" if has_portray => {
                boolean(*value.bound()?).map(|value| self.portray = value)
            }
            "$portrayed" if has_portray => boolean(*value).map(|value| options.portrayed = value),
            "max_depth" => {
                natural.map(|depth| options.max_depth = if depth == 0 { usize::MAX } else { depth })
            }
            "priority" => natural
                .filter(|&priority| priority <= 1200)
                .map(|priority| options.priority = priority as u16),
            "spacing" => Some(*value.bound()?)
                .filter(|&kind| kind == "standard".into() || kind == "next_argument".into())
                .map(|kind| {
                    options.spacing = kind != "standard".into();
                }),
            _ => None,
        };
        understood.ok_or_else(|| option.outside(Domain::WriteOption))
    }

    fn take_leniently(&mut self, m: &Machine, option: Arg) -> Result<(), Fault> {
        let options = &mut self.options;
        let (key, value) =
            m.lenient_option(option, &["quoted", "ignore_ops", "numbervars", "portray", "fullstop", "nl"])?;
        match key {
            "quoted" => options.quoted = switch(value)?,
            "numbervars" => options.numbervars = switch(value)?,
            "ignore_ops" => (options.ignore_ops, options.brace_terms) = (switch(value)?, true),
            "dotlists" | "no_lists" => options.dotlists = switch(value)?,
            "character_escapes" if !switch(value)? => options.escapes = Some(Escapes::Never),
            "character_escapes_unicode" if !switch(value)? => options.escapes = None,
            "portray" | "portrayed" => self.portray = switch(value)?,
            "$portrayed" => options.portrayed = true,
            "module" => self.module = Some(Module(value.atom()?)),
            "cycles" => self.cycles = switch(value)?,
            "fullstop" => self.full_stop = switch(value)?,
            "nl" => self.new_line = switch(value)?,
            "max_depth" => {
                options.max_depth =
                    usize::try_from(m.integer(value)?).ok().filter(|&depth| depth > 0).unwrap_or(usize::MAX);
            }
            "priority" => {
                let priority = u16::try_from(m.integer(value)?).ok().filter(|&priority| priority <= 1200);
                options.priority = priority.ok_or_else(|| value.outside(Domain::OperatorPriority))?;
            }
            "spacing" => {
                let spacing = choice(&[("standard", false), ("next_argument", true)], value)?;
                options.spacing = spacing.ok_or_else(|| value.outside(Domain::Spacing))?;
            }
            "variable_names" => {
                for pair in m.options(value)? {
                    let [name, var] = m
                        .heap
                        .matching(*pair, functors::UNIFY)
                        .ok_or_else(|| pair.expected(Type::VariableAssignment))?;
                    let text = pair.part(name).atom()?;
                    if !is_variable_name(text.text()) {
                        return Err(pair.part(name).outside(Domain::VariableName));
                    }
                    self.names.entry(var).or_insert(text);
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// The leftmost name of each variable in a list of `Name = Variable`; none if it is not such a list.
fn variable_names(m: &Machine, list: Arg) -> Result<Option<FxHashMap<Cell, Atom>>, Fault> {
    let (items, end) = m.heap.list_items(*list);
    if matches!(end, ListEnd::Var(_)) {
        return Err(list.fault(Formal::Instantiation));
    }
    let (mut names, mut valid) = (FxHashMap::default(), end == ListEnd::Nil);
    for item in items {
        let pair = m.heap.matching(*list.part(item).bound()?, functors::UNIFY);
        let name = pair.map(|[name, _]| list.part(name).bound()).transpose()?.and_then(|name| name.as_atom());
        match (name, pair) {
            (Some(name), Some([_, var])) => {
                names.entry(var).or_insert(name);
            }
            _ => valid = false,
        }
    }
    Ok(valid.then_some(names))
}

//! Reading and writing terms (ISO 8.14.1 and 8.14.2).

use rustc_hash::FxHashMap;

use super::Unit;
use super::streams::boolean;
use crate::builtins::Registry;
use crate::engine::{Arg, Domain, Fault, Flow, Formal, Machine, Step};
use crate::syntax::{Input, WriteOptions, scan};
use crate::term::{Atom, Cell, ListEnd, atoms, functors};

pub(super) fn install(registry: &mut Registry) {
    for stream in 0..=1 {
        registry.iso("read", stream + 1, |m| {
            let (stream, [term]) = m.last_args();
            read(m, stream, term, None)
        });
        registry.iso("read_term", stream + 2, |m| {
            let (stream, [term, options]) = m.last_args();
            read(m, stream, term, Some(options))
        });
        registry.iso("write", stream + 1, |m| write(m, WriteOptions::WRITE, ""));
        registry.iso("writeq", stream + 1, |m| write(m, WriteOptions::WRITEQ, ""));
        registry.iso("write_canonical", stream + 1, |m| write(m, WriteOptions::CANONICAL, ""));
        registry.iso("write_term", stream + 2, write_term);
        registry.library("writeln", stream + 1, |m| write(m, WriteOptions::WRITE, "\n"));
    }
}

fn read(m: &mut Machine, stream: Option<Arg>, term: Arg, options: Option<Arg>) -> Step {
    stream.map(Arg::bound).transpose()?;
    let mut wanted = Vec::new();
    for option in options.map_or(Ok(Vec::new()), |options| m.options(options))? {
        let known =
            m.option(option).filter(|(key, _)| matches!(*key, "variables" | "variable_names" | "singletons"));
        wanted.push(known.ok_or_else(|| option.outside(Domain::ReadOption))?);
    }
    let mut text = Vec::new();
    let sentence = m.read_from(stream, Unit::Text, |reader, syntax| {
        let sentence = scan(reader, 0, syntax);
        text.extend(sentence.span().map_while(|offset| reader.byte(offset)));
        reader.consume(sentence.span().end);
        let at_end = sentence.is_end_of_input();
        (sentence, at_end)
    })?;
    if sentence.is_end_of_input() {
        let no_variables = wanted.iter().all(|&(_, list)| m.heap.unify(*list, Cell::NIL));
        return if no_variables { m.unify(term, atoms::END_OF_FILE) } else { Ok(Flow::Fail) };
    }
    // Data is held to the standard, though programs are not.
    let parsed = m.parse(sentence)?.and_then(|mut parsed| parsed.extension.take().map_or(Ok(parsed), Err));
    let parsed = parsed.map_err(|error| {
        Formal::Syntax(error.message).at(0).with_culprit(m.new_atom(&String::from_utf8_lossy(&text)))
    })?;
    m.charge(parsed.places.len() * 64);
    let variables = m.heap.variables(parsed.term);
    for (key, list) in wanted {
        let found = match key {
            "variables" => m.heap.list(&variables),
            "variable_names" => parsed.variable_names(&mut m.heap, |_| true),
            _ => parsed.variable_names(&mut m.heap, |occurrences| occurrences == 1),
        };
        if !m.heap.unify(*list, found) {
            return Ok(Flow::Fail);
        }
    }
    m.unify(term, parsed.term)
}

fn write(m: &mut Machine, options: WriteOptions, ending: &str) -> Step {
    let (stream, [term]) = m.last_args();
    let port = m.output(stream, Unit::Text)?;
    let text = m.write_in_full(*term, options)? + ending;
    m.emit(port, text.as_bytes())
}

fn write_term(m: &mut Machine) -> Step {
    let (stream, [term, list]) = m.last_args();
    stream.map(Arg::bound).transpose()?;
    let (mut options, mut names) = (WriteOptions::PLAIN, FxHashMap::default());
    for option in m.options(list)? {
        let (key, value) = m.option(option).ok_or_else(|| option.outside(Domain::WriteOption))?;
        let natural = value.as_int().and_then(|value| usize::try_from(value).ok());
        let understood = match key {
            "max_depth" | "priority" if value.is_var() => return Err(value.fault(Formal::Instantiation)),
            "quoted" => boolean(*value.bound()?).map(|value| options.quoted = value),
            "ignore_ops" => boolean(*value.bound()?).map(|value| options.ignore_ops = value),
            "numbervars" => boolean(*value.bound()?).map(|value| options.numbervars = value),
            "variable_names" => variable_names(m, value)?.map(|found| names = found),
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
        understood.ok_or_else(|| option.outside(Domain::WriteOption))?;
    }
    let port = m.output(stream, Unit::Text)?;
    let name = |var| names.get(&var).map(|name: &Atom| name.text().to_owned());
    let text = m.write_in_full(*term, WriteOptions { names: Some(&name), ..options })?;
    m.emit(port, text.as_bytes())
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

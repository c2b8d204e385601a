//! Reading and writing terms (ISO 8.14.1 and 8.14.2).

use super::access::Unit;
use super::listing::lettering;
use super::options::{OnSyntaxError, Reading, Writing};
use super::streams::position_term;
use crate::builtins::Registry;
use crate::engine::{Arg, Domain, Fault, Flow, Formal, Machine, Step, Streams};
use crate::syntax::{Parsed, WriteOptions, is_graphic, scan};
use crate::term::{Atom, Cell, atoms};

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
        registry.iso("write", stream + 1, |m| write(m, |m, term| m.write_in_full(term, WriteOptions::WRITE)));
        registry
            .iso("writeq", stream + 1, |m| write(m, |m, term| m.write_in_full(term, WriteOptions::WRITEQ)));
        registry.iso("write_canonical", stream + 1, |m| write(m, canonical));
        registry.iso("write_term", stream + 2, write_term);
        registry.library("writeln", stream + 1, |m| {
            write(m, |m, term| Ok(m.write_in_full(term, WriteOptions::WRITE)? + "\n"))
        });
    }
    registry.library("read_term_from_atom", 3, |m| {
        let [text, term, options] = m.args();
        let reading = Reading::new(m, Some(options), false)?;
        match with_syntax(m, &reading, |m| m.parse(m.sentence_in(&m.text(text)?)))? {
            Ok(parsed) => report(m, &parsed, &reading, Cell::NIL, term),
            Err(error) if reading.on_error == OnSyntaxError::Raise => {
                Err(text.fault(Formal::Syntax(error.message)))
            }
            Err(_) => Ok(Flow::Fail),
        }
    });
}

/// Reads with the quotes and the operators that the options ask for.
fn with_syntax<T>(m: &mut Machine, reading: &Reading, read: impl FnOnce(&mut Machine) -> T) -> T {
    let usual = (m.syntax.double_quotes, m.syntax.back_quotes);
    m.syntax.double_quotes = reading.double_quotes.unwrap_or(usual.0);
    m.syntax.back_quotes = reading.back_quotes.unwrap_or(usual.1);
    let result = m.with_operators_of(reading.module, read);
    (m.syntax.double_quotes, m.syntax.back_quotes) = usual;
    result
}

fn read(m: &mut Machine, stream: Option<Arg>, term: Arg, options: Option<Arg>) -> Step {
    stream.map(Arg::bound).transpose()?;
    let reading = Reading::new(m, options, !m.conventions().built_ins.lenient_options)?;
    with_syntax(m, &reading, |m| read_as(m, stream, term, &reading))
}

fn read_as(m: &mut Machine, stream: Option<Arg>, term: Arg, reading: &Reading) -> Step {
    loop {
        let mut text = Vec::with_capacity(128);
        let sentence = m.read_from(stream, Unit::Text, |reader, syntax| {
            let sentence = scan(reader, 0, syntax).keeping_names(!reading.wanted.is_empty());
            text.extend_from_slice(reader.scanned(sentence.span()));
            reader.consume(sentence.span().start);
            let at_end = sentence.is_end_of_input();
            (sentence, at_end)
        })?;
        // The stream is now at the term's first token.
        let id = stream.map_or(Ok(m.streams.input), |stream| m.stream(stream, Streams::INPUT))?;
        let position = if reading.wanted.is_empty() { Cell::NIL } else { position_term(m, id) };
        m.streams.get_mut(id).consume(text.len());
        if sentence.is_end_of_input() {
            let parsed = Parsed::of(atoms::END_OF_FILE.into());
            return report(m, &parsed, reading, position, term);
        }
        // Data is held to the standard, though programs are not.
        match m.parse(sentence)?.and_then(|mut parsed| parsed.extension.take().map_or(Ok(parsed), Err)) {
            Ok(parsed) => return report(m, &parsed, reading, position, term),
            Err(_) if reading.on_error == OnSyntaxError::ReadAgain => m.charge_steps(text.len() as u64)?,
            Err(_) if reading.on_error == OnSyntaxError::Fail => return Ok(Flow::Fail),
            Err(error) => {
                return Err(Formal::Syntax(error.message)
                    .at(0)
                    .with_culprit(m.new_atom(&String::from_utf8_lossy(&text))));
            }
        }
    }
}

/// Ends a read with the term, and with what its options ask.
fn report(m: &mut Machine, parsed: &Parsed, reading: &Reading, position: Cell, term: Arg) -> Step {
    m.charge(parsed.places.len() * 64);
    let variables = if reading.wanted.is_empty() { Vec::new() } else { m.heap.variables(parsed.term) };
    for &(key, list) in &reading.wanted {
        let found = match key {
            "term_position" => position,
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

/// SWI-Prolog names the variables as a listing does.
pub(super) fn canonical(m: &Machine, term: Cell) -> Result<String, Fault> {
    if !m.conventions().writing.named_variables {
        return m.write_in_full(term, WriteOptions::CANONICAL);
    }
    m.write_in_full(term, WriteOptions { names: Some(&lettering(&m.heap, term)), ..WriteOptions::CANONICAL })
}

fn write(m: &mut Machine, text_of: fn(&Machine, Cell) -> Result<String, Fault>) -> Step {
    let (stream, [term]) = m.last_args();
    let opened = m.output(stream, Unit::Text)?;
    let text = text_of(m, *term)?;
    m.emit(opened, text.as_bytes())
}

fn write_term(m: &mut Machine) -> Step {
    let (stream, [term, list]) = m.last_args();
    stream.map(Arg::bound).transpose()?;
    let Writing { options, names, portray, cycles, full_stop, new_line, module } = Writing::new(m, list)?;
    let opened = m.output(stream, Unit::Text)?;
    if portray && !options.portrayed {
        // A built-in cannot run the hook, so the library does, and comes back with what it wrote.
        let arguments = [m.stream_term(opened.id), *term, *list];
        return Ok(m.call_library("edinburgh", "write_portrayed", &arguments));
    }
    if !cycles && options.max_depth == usize::MAX && !m.heap.is_acyclic(*term) {
        return Err(term.outside(Domain::CyclicTerm));
    }
    let name = |var| names.get(&var).map(|name: &Atom| name.text().to_owned());
    let numbervars = options.numbervars || portray;
    let options = WriteOptions { names: Some(&name), numbervars, ..options };
    let mut text = m.with_operators_of(module, |m| m.write_in_full(*term, options))?;
    if full_stop {
        text += if text.ends_with(is_graphic) { " ." } else { "." };
    }
    text.extend(if new_line { Some('\n') } else { full_stop.then_some(' ') });
    m.emit(opened, text.as_bytes())
}

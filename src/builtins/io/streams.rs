//! Stream selection and control (ISO 8.11).

use std::io::SeekFrom;
use std::path::Path;

use super::access::{OpenStream, Unit, file_fault, written};
use crate::builtins::Registry;
use crate::builtins::arguments::{boolean, each_row, named, optional, switch};
use crate::builtins::spelling::Form;
use crate::engine::{
    Action, Arg, Device, Domain, EofAction, Fault, Flow, Formal, Handle, Machine, Object, OpenMode, Reader,
    Step, Stream, StreamId, Streams, Type,
};
use crate::syntax::{Encoding, Input};
use crate::term::{Atom, Cell, Functor};

pub(super) fn install(registry: &mut Registry) {
    registry.iso("current_input", 1, |m| current(m, m.streams.input));
    registry.iso("current_output", 1, |m| current(m, m.streams.output));
    registry.iso("set_input", 1, |m| select(m, Action::Input, |streams| &mut streams.input));
    registry.iso("set_output", 1, |m| select(m, Action::Output, |streams| &mut streams.output));
    for extra in 0..=1 {
        registry.iso("open", 3 + extra, open);
        registry.iso("close", 1 + extra, close);
        registry.iso("flush_output", extra, flush_output);
        registry.iso("at_end_of_stream", extra, at_end_of_stream);
    }
    registry.iso("stream_property", 2, stream_property);
    registry.iso("set_stream_position", 2, set_stream_position);
    registry.library("set_stream", 2, set_stream);
    registry.library("is_stream", 1, |m| Ok(m.stream(m.args::<1>()[0], Streams::OUTPUT).is_ok().into()));
    registry.library("line_count", 2, |m| measure(m, |stream| stream.line));
    registry.library("line_position", 2, |m| measure(m, |stream| stream.column));
    registry.library("character_count", 2, |m| measure(m, |stream| stream.characters));
    registry.library("byte_count", 2, |m| measure(m, |stream| stream.position as usize));
    registry.library("seek", 4, seek);
    registry.library("open_null_stream", 1, |m| open_sink(m, Device::Null));
    registry.hidden("open_collector", 1, |m| open_sink(m, Device::Memory(Vec::new())));
    registry.hidden("collected", 2, collected);
}

fn open_sink(m: &mut Machine, device: Device) -> Step {
    let [result] = m.args();
    register(m, Stream::new(device, OpenMode::Write), Vec::new(), result)
}

fn measure(m: &mut Machine, of: fn(&Stream) -> usize) -> Step {
    let [stream, count] = m.args();
    let found = of(&m.streams.open[&m.stream(stream, Streams::OUTPUT)?]);
    m.unify(count, Cell::count(found))
}

fn check_open_stream(m: &Machine, arg: Arg) -> Result<StreamId, Fault> {
    if m.conventions().built_ins.extended_streams && arg.is_atom() {
        return m.stream(arg, Streams::OUTPUT);
    }
    m.stream_number(*arg)
        .filter(|id| m.streams.open.contains_key(id))
        .ok_or_else(|| arg.outside(Domain::Stream))
}

fn current(m: &mut Machine, id: StreamId) -> Step {
    let [stream] = m.args();
    if let Some(given) = optional(stream, |stream| check_open_stream(m, stream))? {
        return Ok((given == id).into());
    }
    let term = m.stream_term(id);
    m.unify(stream, term)
}

fn select(m: &mut Machine, action: Action, current: fn(&mut Streams) -> &mut StreamId) -> Step {
    let [stream] = m.args();
    *current(&mut m.streams) = m.checked_stream(Some(stream), action, Unit::Either)?.id;
    Ok(Flow::Succeed)
}

const EOF_ACTIONS: [(&str, EofAction); 3] =
    [("error", EofAction::Error), ("eof_code", EofAction::EofCode), ("reset", EofAction::Reset)];
const TYPES: [(&str, bool); 2] = [("text", false), ("binary", true)];
const MODES: [(&str, OpenMode); 3] =
    [("read", OpenMode::Read), ("write", OpenMode::Write), ("append", OpenMode::Append)];

fn name_of<T: PartialEq>(table: &[(&str, T)], value: T) -> Cell {
    table.iter().find(|(_, known)| *known == value).map_or(Cell::NIL, |&(name, _)| name.into())
}

/// Whether an encoding has one byte for each character.
fn is_narrow(name: Arg) -> Result<bool, Fault> {
    match name.atom()?.text() {
        "utf8" | "UTF-8" | "utf-8" | "text" | "default" => Ok(false),
        "octet" | "iso_latin_1" | "ISO-8859-1" | "ascii" => Ok(true),
        "utf16be" | "utf16le" | "unicode_be" | "unicode_le" | "wchar_t" => {
            Err(name.fault(Formal::Unsupported("wide_encodings")))
        }
        _ => Err(name.outside(Domain::Encoding)),
    }
}

/// Takes an option of SWI-Prolog's `open/4` or `set_stream/2`, and says whether it is one.
fn configure(stream: &mut Stream, key: &str, option: Arg, value: Arg) -> Result<bool, Fault> {
    let bad = || option.outside(Domain::StreamOption);
    match key {
        "type" => {
            // A stream that stays text keeps its encoding.
            let binary = named(&TYPES, *value.bound()?).ok_or_else(bad)?;
            if std::mem::replace(&mut stream.binary, binary) != binary {
                stream.set_narrow(binary);
            }
        }
        "encoding" => stream.set_narrow(is_narrow(value)?),
        "eof_action" => stream.eof_action = named(&EOF_ACTIONS, *value.bound()?).ok_or_else(bad)?,
        "bom" => stream.skips_mark = switch(value)?,
        "file_name" => stream.file_name = Some(value.atom()?),
        "line_position" => {
            let column = value.as_int().and_then(|column| column.try_into().ok());
            stream.column = column.ok_or_else(|| value.expected(Type::Integer))?;
        }
        // These change nothing that a program can see here.
        "buffer"
        | "buffer_size"
        | "close_on_abort"
        | "close_on_exec"
        | "locale"
        | "newline"
        | "record_position"
        | "representation_errors"
        | "timeout"
        | "tty"
        | "write_errors" => {}
        _ => return Ok(false),
    }
    Ok(true)
}

fn set_stream(m: &mut Machine) -> Step {
    let [stream, attribute] = m.args();
    let id = m.stream(stream, Streams::OUTPUT)?;
    let unknown = || attribute.outside(Domain::StreamAttribute);
    match m.option(attribute).ok_or_else(unknown)? {
        ("alias", alias) => m.streams.set_alias(alias.atom()?, id),
        (key, value) => {
            configure(m.streams.get_mut(id), key, attribute, value)?.then_some(()).ok_or_else(unknown)?
        }
    }
    Ok(Flow::Succeed)
}

/// SWI-Prolog passes over options that it does not know, and its streams can be read past their end.
fn open_leniently(m: &mut Machine, name: Atom, mode: OpenMode, options: &[Arg]) -> Step {
    let [file, _, result] = m.args();
    // The options are checked before the file is touched.
    let mut stream = Stream::new(Device::Host(Handle::INPUT), mode);
    (stream.eof_action, stream.reposition, stream.skips_mark) = (EofAction::EofCode, true, true);
    let mut aliases = Vec::new();
    for &option in options {
        match m.lenient_option(option, &[])? {
            ("alias", alias) if m.streams.aliased(alias.atom()?).is_some() => {
                return Err(option.fault(Formal::Permission(Action::Open, Object::SourceSink, *option)));
            }
            ("alias", alias) => aliases.push(alias.atom()?),
            (key, value) => drop(configure(&mut stream, key, option, value)?),
        }
    }
    attach_file(m, &mut stream, file, name)?;
    register(m, stream, aliases, result)
}

fn attach_file(m: &mut Machine, stream: &mut Stream, file: Arg, name: Atom) -> Result<Handle, Fault> {
    m.limit_waiting();
    let handle =
        m.host.open(Path::new(name.text()), stream.mode).map_err(|error| file_fault(file, &error))?;
    (stream.device, stream.file_name) = (Device::Host(handle), Some(name));
    if stream.mode == OpenMode::Append {
        // A pipe or a terminal has no end to go to.
        let _ = stream.seek(m.host.as_mut(), SeekFrom::End(0));
    }
    Ok(handle)
}

pub(super) fn register(m: &mut Machine, stream: Stream, aliases: Vec<Atom>, result: Arg) -> Step {
    let id = m.streams.add(stream);
    m.streams.aliases.extend(aliases.into_iter().map(|alias| (alias, id)));
    let term = m.stream_term(id);
    m.unify(result, term)
}

fn open(m: &mut Machine) -> Step {
    let [file, mode, result] = m.args();
    file.bound()?;
    mode.atom()?;
    let options = m.optional_arg(3).map_or(Ok(Vec::new()), |options| m.options(options))?;
    if !result.is_var() {
        return Err(result.fault(Formal::Uninstantiation(*result)));
    }
    let name = m.file_name(file)?;
    if m.conventions().built_ins.extended_streams && *mode == "update".into() {
        return Err(mode.fault(Formal::Unsupported("update_mode")));
    }
    let mode = named(&MODES, *mode).ok_or_else(|| mode.outside(Domain::IoMode))?;
    if m.conventions().built_ins.lenient_options {
        return open_leniently(m, name, mode, &options);
    }

    let mut stream = Stream::new(Device::Memory(Vec::new()), mode);
    let mut aliases = Vec::new();
    for option in options {
        let (key, value) = m.option(option).ok_or_else(|| option.outside(Domain::StreamOption))?;
        let understood = match (key, *value) {
            ("type" | "reposition" | "eof_action" | "alias" | "encoding", _) if value.is_var() => {
                return Err(value.fault(Formal::Instantiation));
            }
            ("type", kind) => named(&TYPES, kind).map(|binary| stream.binary = binary),
            ("reposition", value) => boolean(value).map(|value| stream.reposition = value),
            ("eof_action", action) => named(&EOF_ACTIONS, action).map(|action| stream.eof_action = action),
            ("alias", alias) => alias.as_atom().map(|alias| aliases.push(alias)),
            ("encoding", name) => {
                name.as_atom().filter(|name| name.text().parse() == "utf8".parse::<Encoding>()).map(drop)
            }
            _ => None,
        };
        understood.ok_or_else(|| option.outside(Domain::StreamOption))?;
        let taken = key == "alias" && aliases.last().is_some_and(|&alias| m.streams.aliased(alias).is_some());
        if taken || (stream.reposition && mode == OpenMode::Append) {
            return Err(option.fault(Formal::Permission(Action::Open, Object::SourceSink, *option)));
        }
    }

    let handle = attach_file(m, &mut stream, file, name)?;
    if stream.reposition && stream.seek(m.host.as_mut(), SeekFrom::Start(0)).is_err() {
        let _ = m.host.close(handle);
        let option = m.heap.build("reposition", &["true".into()]);
        return Err(Formal::Permission(Action::Open, Object::SourceSink, option).at(4));
    }
    stream.skips_mark = !stream.binary;
    register(m, stream, aliases, result)
}

impl Machine {
    /// The name of a file: an atom, or the list or string that double quotes make.
    pub(crate) fn file_name(&self, file: Arg) -> Result<Atom, Fault> {
        let spelt =
            || self.text(file).ok().filter(|_| !self.heap.is_number(*file)).map(|text| Atom::new(&text));
        file.as_atom().or_else(spelt).ok_or_else(|| file.outside(Domain::SourceSink))
    }
}

fn close(m: &mut Machine) -> Step {
    let [stream] = m.args();
    stream.bound()?;
    let mut force = false;
    for option in m.optional_arg(1).map_or(Ok(Vec::new()), |options| m.options(options))? {
        let value = m
            .option(option)
            .filter(|(key, _)| *key == "force")
            .map(|(_, value)| value.bound())
            .transpose()?;
        force = value.and_then(|value| boolean(*value)).ok_or_else(|| option.outside(Domain::CloseOption))?;
    }
    let id = m.stream(stream, Streams::OUTPUT)?;
    let closed =
        m.streams.remove(id).and_then(|stream| stream.handle()).map_or(Ok(()), |handle| m.host.close(handle));
    if force { Ok(Flow::Succeed) } else { written(closed) }
}

fn flush_output(m: &mut Machine) -> Step {
    let OpenStream { id, .. } = m.output(m.optional_arg(0), Unit::Either)?;
    written(m.streams.get_mut(id).handle().map_or(Ok(()), |handle| m.host.flush(handle)))
}

/// Whether an input stream has nothing left, which may take waiting for input to find out.
fn is_at_end(m: &mut Machine, id: StreamId) -> Result<bool, Fault> {
    m.limit_waiting();
    let stream = m.streams.get_mut(id);
    if !stream.is_input() || stream.past_end {
        return Ok(stream.is_input());
    }
    let mut reader = Reader::new(stream, m.host.as_mut(), usize::MAX);
    let is_at_end = reader.byte(0).is_none();
    match reader.check() {
        Err(error) if error.kind() == std::io::ErrorKind::TimedOut => Err(error.into()),
        _ => Ok(is_at_end),
    }
}

fn at_end_of_stream(m: &mut Machine) -> Step {
    let id = m.optional_arg(0).map_or(Ok(m.streams.input), |stream| m.stream(stream, Streams::INPUT))?;
    Ok(is_at_end(m, id)?.into())
}

const POSITION: &str = "$stream_position";

/// SWI-Prolog's has the counts of characters, lines, columns and bytes.
pub(super) fn position_term(m: &mut Machine, id: StreamId) -> Cell {
    let Stream { characters, line, column, position, .. } = m.streams.open[&id];
    let counts = [characters, line, column, position as usize].map(Cell::count);
    m.heap.build(POSITION, if m.conventions().built_ins.extended_streams { &counts } else { &counts[3..] })
}

fn properties(m: &mut Machine, id: StreamId, looks_ahead: bool) -> Vec<Cell> {
    let at_end =
        if looks_ahead { is_at_end(m, id).unwrap_or(false) } else { m.streams.get_mut(id).is_drained() };
    let (position, is_extended) = (position_term(m, id), m.conventions().built_ins.extended_streams);
    let (stream, heap) = (&m.streams.open[&id], &mut m.heap);
    let mut valued: Vec<(&str, Cell)> = Vec::new();
    valued.extend(stream.file_name.map(|name| ("file_name", name.into())));
    valued.push(("mode", name_of(&MODES, stream.mode)));
    valued.extend(
        m.streams
            .aliases
            .iter()
            .filter(|&&(_, named)| named == id)
            .map(|&(alias, _)| ("alias", alias.into())),
    );
    if is_extended {
        valued.push((
            "encoding",
            if stream.binary {
                "octet"
            } else if stream.is_narrow() {
                "iso_latin_1"
            } else {
                "utf8"
            }
            .into(),
        ));
        valued.extend((id <= Streams::ERROR).then(|| ("file_no", Cell::count(id))));
    }
    if is_extended || stream.file_name.is_some() {
        valued.push(("position", position));
    }
    if stream.is_input() {
        valued.push((
            "end_of_stream",
            if stream.past_end {
                "past"
            } else if at_end {
                "at"
            } else {
                "not"
            }
            .into(),
        ));
    }
    valued.push(("eof_action", name_of(&EOF_ACTIONS, stream.eof_action)));
    valued.push(("reposition", if stream.reposition { "true" } else { "false" }.into()));
    valued.push(("type", name_of(&TYPES, stream.binary)));
    let direction = if stream.is_input() { "input" } else { "output" }.into();
    std::iter::once(direction)
        .chain(valued.into_iter().map(|(name, value)| heap.build(name, &[value])))
        .collect()
}

fn stream_property(m: &mut Machine) -> Step {
    let [stream, property] = m.args();
    let wanted = optional(stream, |stream| check_open_stream(m, stream))?;
    let known = matches!(
        m.heap.functor(*property).map(Functor::spelling),
        Some(("input" | "output", 0))
            | Some((
                "file_name"
                    | "mode"
                    | "alias"
                    | "position"
                    | "end_of_stream"
                    | "eof_action"
                    | "reposition"
                    | "type",
                1
            ))
    );
    // SWI-Prolog has many more, which no stream here has.
    let is_foreign = m.conventions().built_ins.extended_streams && m.option(property).is_some();
    if !known && !is_foreign && !property.is_var() {
        return Err(property.outside(Domain::StreamProperty));
    }
    let asks_for_end = m.option(property).map_or(property.is_var(), |(name, _)| name == "end_of_stream");
    let mut rows = Vec::new();
    for id in wanted.map_or_else(|| m.streams.open.keys().copied().collect(), |id| vec![id]) {
        let term = if wanted.is_some() { *stream } else { m.stream_term(id) };
        // Looking ahead on a pipe could wait for ever.
        let looks_ahead = asks_for_end && id != Streams::INPUT;
        rows.extend(properties(m, id, looks_ahead).into_iter().map(|property| [term, property]));
    }
    each_row(m, &rows)
}

fn set_stream_position(m: &mut Machine) -> Step {
    let [stream, position] = m.args();
    position.bound()?;
    let id = m.stream(stream, Streams::INPUT)?;
    let counts = |arity| {
        let args = (m.heap.functor(*position) == Some(Functor::named(POSITION, arity)))
            .then(|| m.heap.args(*position))?;
        args.iter()
            .map(|&count| m.heap.resolve(count).as_int()?.try_into().ok())
            .collect::<Option<Vec<usize>>>()
    };
    let counts = counts(if m.conventions().built_ins.extended_streams { 4 } else { 1 })
        .ok_or_else(|| position.outside(Domain::StreamPosition))?;
    if !m.streams.get_mut(id).reposition {
        return Err(m.refuse(OpenStream { id, given: Some(stream) }, Action::Reposition, Object::Stream));
    }
    let stream = m.streams.get_mut(id);
    if let [characters, line, column, _] = counts[..] {
        (stream.characters, stream.line, stream.column) = (characters, line, column);
    }
    written(stream.seek(m.host.as_mut(), SeekFrom::Start(counts[counts.len() - 1] as u64)))
}

fn seek(m: &mut Machine) -> Step {
    let [given, offset, origin, reached] = m.args();
    let (id, offset) = (m.stream(given, Streams::INPUT)?, m.integer(offset)?);
    let stream = m.streams.get_mut(id);
    let from = |base: u64| base.checked_add_signed(offset).map(SeekFrom::Start);
    let target = match origin.atom()?.text() {
        "bof" => from(0),
        "current" => from(stream.position),
        "eof" => Some(SeekFrom::End(offset)),
        _ => return Err(origin.outside(Domain::SeekMethod)),
    };
    let Some(target) = target.filter(|_| stream.reposition) else {
        return Err(m.refuse(OpenStream { id, given: Some(given) }, Action::Reposition, Object::Stream));
    };
    stream.seek(m.host.as_mut(), target)?;
    let position = m.heap.new_int(stream.position as i64);
    m.unify(reached, position)
}

fn collected(m: &mut Machine) -> Step {
    let [stream, text] = m.args();
    let id = m.stream(stream, Streams::OUTPUT)?;
    let Device::Memory(bytes) = &mut m.streams.get_mut(id).device else { return Ok(Flow::Fail) };
    let bytes = std::mem::take(bytes);
    let collected = m.new_text(&String::from_utf8_lossy(&bytes), Form::String);
    m.unify(text, collected)
}

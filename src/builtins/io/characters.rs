//! Reading and writing characters and bytes (ISO 8.12 and 8.13).

use super::access::Unit;
use crate::builtins::Registry;
use crate::builtins::arguments::{character, optional};
use crate::engine::{Arg, Fault, Formal, Machine, Representation, Step, Type};
use crate::syntax::{Input, char_at};
use crate::term::{Cell, atoms};

pub(super) fn install(registry: &mut Registry) {
    for stream in 0..=1 {
        registry.iso("get_char", stream + 1, |m| read_char(m, true));
        registry.iso("peek_char", stream + 1, |m| read_char(m, false));
        registry.iso("get_code", stream + 1, |m| read_code(m, true));
        registry.iso("peek_code", stream + 1, |m| read_code(m, false));
        registry.iso("get_byte", stream + 1, |m| read_byte(m, true));
        registry.iso("peek_byte", stream + 1, |m| read_byte(m, false));
        registry.iso("put_char", stream + 1, |m| {
            put(
                m,
                |m, arg| {
                    if m.conventions().text.interchangeable { m.any_character(arg) } else { character(arg) }
                },
            )
        });
        registry.iso("put_code", stream + 1, |m| {
            put(m, |m, arg| {
                if m.conventions().text.interchangeable {
                    m.any_character(arg)
                } else {
                    m.character_code(arg)
                }
            })
        });
        registry.iso("put_byte", stream + 1, put_byte);
        registry.iso("nl", stream, |m| {
            let opened = m.output(m.optional_arg(0), Unit::Text)?;
            m.emit(opened, b"\n")
        });
    }
}

/// The next character; none at the end.
fn next_char(m: &mut Machine, stream: Option<Arg>, consume: bool) -> Result<Option<char>, Fault> {
    let found = m.read_from(stream, Unit::Text, |reader, _| {
        let found = char_at(reader, 0);
        reader.consume(found.filter(|_| consume).map_or(0, |(_, length)| length));
        (found, consume && found.is_none())
    })?;
    found.map(|(c, _)| c.ok_or_else(|| Formal::Representation(Representation::Character).into())).transpose()
}

fn read_char(m: &mut Machine, consume: bool) -> Step {
    let (stream, [char]) = m.last_args();
    stream.map(Arg::bound).transpose()?;
    let end = Cell::from(atoms::END_OF_FILE);
    if !char.is_var() && *char != end && character(char).is_err() {
        return Err(char.expected(Type::InCharacter));
    }
    let found = next_char(m, stream, consume)?;
    m.unify(char, found.map_or(end, Cell::from))
}

fn read_code(m: &mut Machine, consume: bool) -> Step {
    let (stream, [code]) = m.last_args();
    stream.map(Arg::bound).transpose()?;
    if optional(code, |code| m.integer(code))?
        .is_some_and(|given| given != -1 && m.character_code(code).is_err())
    {
        return Err(code.fault(Formal::Representation(Representation::InCharacterCode)));
    }
    let found = next_char(m, stream, consume)?;
    m.unify(code, Cell::int(found.map_or(-1, |c| c as i64)))
}

fn read_byte(m: &mut Machine, consume: bool) -> Step {
    let (stream, [byte]) = m.last_args();
    stream.map(Arg::bound).transpose()?;
    if !byte.is_var() && !matches!(byte.as_int(), Some(-1..=255)) {
        return Err(byte.expected(Type::InByte));
    }
    let found = m.read_from(stream, Unit::Bytes, |reader, _| {
        let found = match reader.stream.is_narrow() {
            true => char_at(reader, 0).map(|(c, length)| (c.unwrap_or_default() as u8, length)),
            false => reader.byte(0).map(|byte| (byte, 1)),
        };
        reader.consume(found.filter(|_| consume).map_or(0, |(_, length)| length));
        (found.map(|(byte, _)| byte), consume && found.is_none())
    })?;
    m.unify(byte, Cell::int(found.map_or(-1, i64::from)))
}

fn put(m: &mut Machine, read: fn(&Machine, Arg) -> Result<char, Fault>) -> Step {
    let (stream, [item]) = m.last_args();
    stream.map(Arg::bound).transpose()?;
    let c = read(m, item)?;
    let opened = m.output(stream, Unit::Text)?;
    m.emit(opened, c.encode_utf8(&mut [0; 4]).as_bytes())
}

fn put_byte(m: &mut Machine) -> Step {
    let (stream, [byte]) = m.last_args();
    stream.map(Arg::bound).transpose()?;
    let value =
        byte.as_int().and_then(|value| u8::try_from(value).ok()).ok_or_else(|| byte.expected(Type::Byte))?;
    let opened = m.output(stream, Unit::Bytes)?;
    if m.streams.get_mut(opened.id).is_narrow() {
        return m.emit(opened, char::from(value).encode_utf8(&mut [0; 4]).as_bytes());
    }
    m.emit(opened, &[value])
}

//! Reading strings from streams, and streams from strings.

use super::access::Unit;
use super::streams::register;
use crate::builtins::Registry;
use crate::builtins::arguments::optional;
use crate::builtins::spelling::Form;
use crate::engine::{Machine, Reader, Step, Stream};
use crate::syntax::char_at;
use crate::term::Cell;

pub(super) fn install(registry: &mut Registry) {
    registry.library("open_string", 2, |m| {
        let [text, stream] = m.args();
        let text = m.text(text)?;
        m.charge(text.len());
        register(m, Stream::over(&text), Vec::new(), stream)
    });
    registry.library("read_string", 3, |m| read_string(m, true));
    registry.library("peek_string", 3, |m| read_string(m, false));
    registry.library("read_string", 5, read_field);
}

/// The characters ahead, each with the offset after it.
fn ahead<'a>(reader: &'a mut Reader) -> impl Iterator<Item = (char, usize)> + 'a {
    let mut offset = 0;
    std::iter::from_fn(move || {
        let c;
        (c, offset) = char_at(reader, offset)?;
        Some((c.unwrap_or(char::REPLACEMENT_CHARACTER), offset))
    })
}

fn read_string(m: &mut Machine, consume: bool) -> Step {
    let [stream, length, string] = m.args();
    let wanted =
        if consume { optional(length, |length| m.natural(length))? } else { Some(m.natural(length)?) };
    let text: String = m.read_from(Some(stream), Unit::Text, |reader, _| {
        let mut end = 0;
        let taken = ahead(reader).take(wanted.unwrap_or(usize::MAX));
        let text = taken.inspect(|&(_, after)| end = after).map(|(c, _)| c).collect();
        reader.consume(if consume { end } else { 0 });
        (text, false)
    })?;
    let found = m.new_text(&text, Form::String);
    m.unify_all([
        (length, wanted.map_or_else(|| Cell::count(text.chars().count()), |_| *length)),
        (string, found),
    ])
}

fn read_field(m: &mut Machine) -> Step {
    let [stream, separators, padding, separator, string] = m.args();
    let (separators, padding) = (m.text(separators)?, m.text(padding)?);
    let is_padding = |c| padding.contains(c);
    let (text, stop) = m.read_from(Some(stream), Unit::Text, |reader, _| {
        let (mut text, mut end) = (String::new(), 0);
        let stop = ahead(reader)
            .inspect(|&(_, after)| end = after)
            .map(|(c, _)| c)
            .skip_while(|&c| is_padding(c))
            .find(|&c| {
                text.extend((!separators.contains(c)).then_some(c));
                separators.contains(c)
            });
        reader.consume(end);
        ((text, stop), false)
    })?;
    let found = m.new_text(text.trim_end_matches(is_padding), Form::String);
    m.unify_all([(separator, Cell::int(stop.map_or(-1, |c| c as i64))), (string, found)])
}

//! TOML files that hold Prolog text, with the place of each value.

use std::path::Path;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::{Diagnostic, Location, Source, SyntaxError, read_file};

pub fn read(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    read_file(path, None).map(|(source, _)| source)
}

/// Parses a file whose `format` key, if it has one, must be from 1 to `format`. Messages call such files `kind`.
pub fn parse<T: DeserializeOwned>(source: &Arc<Source>, kind: &str, format: u32) -> Result<T, Diagnostic> {
    #[derive(Deserialize)]
    struct Versioned {
        format: Option<Spanned<u32>>,
    }
    let invalid = |error: toml::de::Error| explain(&error, source);
    // The version comes first, so that a newer file is not blamed for its keys.
    let versioned: Versioned = toml::from_str(&source.text).map_err(invalid)?;
    if let Some(found) = versioned.format.filter(|found| !(1..=format).contains(found.get_ref())) {
        let known = Vec::from_iter((1..=format).map(|own| own.to_string())).join(" or ");
        let message = format!("this catchpole reads {kind} of format {known}, not {}", found.get_ref());
        return Err(Diagnostic::error(message).at(source.at(found.span())));
    }
    toml::from_str(&source.text).map_err(invalid)
}

/// The parser says what it expected. Where the cause is a common slip, this names that.
pub fn explain(error: &toml::de::Error, source: &Arc<Source>) -> Diagnostic {
    let (span, text) = (error.span().unwrap_or(0..0), source.text.as_str());
    let as_parsed = Diagnostic::error(error.message()).at(source.at(span.clone()));
    if toml::de::DeTable::parse(text).is_ok() {
        return as_parsed;
    }
    let start = text.floor_char_boundary(span.start);
    let line_start = text[..start].rfind('\n').map_or(0, |end| end + 1);
    let line = text[line_start..].lines().next().unwrap_or_default();
    let slip = |message: String, at: usize, length: usize, help: &str| {
        Diagnostic::error(message).at(source.at(at..at + length)).with_help(help.to_owned())
    };
    if error.message().contains("escape") && text[..start].ends_with('\\') {
        let escape = String::from_iter(text[start - 1..].chars().take(2)).trim_end().to_owned();
        let help =
            r#"put Prolog text in single quotes, as in '\+ G', or double the backslash, as in "\\+ G""#;
        return slip(
            format!("`{escape}` is no escape that TOML has between double quotes"),
            start - 1,
            escape.len(),
            help,
        );
    }
    let odd = line.char_indices().find_map(|(offset, c)| Some((line_start + offset, c, name_of_slip(c)?)));
    odd.map_or(as_parsed, |(at, c, (name, help))| {
        slip(format!("{name} (U+{:04X}) cannot stand here in TOML", c as u32), at, c.len_utf8(), help)
    })
}

/// What to call a character that editors put in unasked, and what to do about it.
fn name_of_slip(c: char) -> Option<(&'static str, &'static str)> {
    Some(match c {
        '‘'..='‟' | '«' | '»' => ("a curly quote", "write a straight one, \" or '"),
        '\u{1a}' => ("a Ctrl-Z", "delete it"),
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => ("an invisible character", "delete it"),
        _ if c.is_whitespace() && !c.is_ascii() => ("a special space", "write an ordinary space"),
        _ if c.is_control() && c != '\t' => ("a control character", "delete it"),
        _ => return None,
    })
}

/// A value that remembers which file it came from, and where.
#[derive(Clone, Serialize)]
#[serde(transparent)]
pub struct Placed<T> {
    pub value: T,
    #[serde(skip)]
    pub location: Location,
}

pub type Text = Placed<String>;

impl<T> Placed<T> {
    pub fn new(value: Spanned<T>, source: &Arc<Source>) -> Placed<T> {
        Placed { location: source.at(value.span()), value: value.into_inner() }
    }
}

impl Text {
    /// Places a part of the text: exactly, unless TOML's escapes have changed that text.
    pub fn place(&self, part: std::ops::Range<usize>) -> Location {
        let Location { source, span } = &self.location;
        let start = source.text[span.clone()].find(&self.value).map(|offset| span.start + offset);
        source.at(start.map_or(span.clone(), |start| start + part.start..start + part.end))
    }

    pub fn locate(&self, error: SyntaxError) -> Diagnostic {
        SyntaxError { span: self.place(error.span.clone()).span, ..error }.within(&self.location.source)
    }
}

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

/// Parses a file whose `format` key, if it has one, must be `format`. Messages call such files `kind`.
pub fn parse<T: DeserializeOwned>(source: &Arc<Source>, kind: &str, format: u32) -> Result<T, Diagnostic> {
    #[derive(Deserialize)]
    struct Versioned {
        format: Option<Spanned<u32>>,
    }
    let invalid = |error: toml::de::Error| {
        Diagnostic::error(error.message()).at(source.at(error.span().unwrap_or(0..0)))
    };
    // The version comes first, so that a newer file is not blamed for its keys.
    let versioned: Versioned = toml::from_str(&source.text).map_err(invalid)?;
    if let Some(found) = versioned.format.filter(|found| *found.get_ref() != format) {
        let message = format!("this catchpole reads {kind} of format {format}, not {}", found.get_ref());
        return Err(Diagnostic::error(message).at(source.at(found.span())));
    }
    toml::from_str(&source.text).map_err(invalid)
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

//! The format of a dialect file.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use toml::Spanned;

use crate::engine::Channel;
use crate::policy::{Bindings, Choices, ControlFlow, Match, Properties, Role};
use crate::syntax::{Diagnostic, Source};

/// The version of the format that a file without a `format` key has, and the newest there is.
pub const FORMAT: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    #[serde(rename = "format")]
    _format: Option<u32>,
    pub name: Spanned<String>,
    pub extends: Option<Spanned<String>>,
    #[serde(default)]
    pub summary: String,
    pub basis: Option<String>,
    pub portable: Option<Spanned<Portable>>,
    pub prelude: Option<Spanned<String>>,
    #[serde(default)]
    pub handlers: IndexMap<Indicator<3>, Spanned<Handler>>,
    #[serde(default)]
    pub raises: IndexMap<Indicator<1>, Raiser>,
    pub definitions: Option<Definitions>,
    pub marks: Option<Marks>,
    #[serde(default)]
    pub errors: Vec<ErrorShape>,
}

impl File {
    pub fn parse(source: &Arc<Source>) -> Result<File, Diagnostic> {
        #[derive(Deserialize)]
        struct Versioned {
            format: Option<Spanned<u32>>,
        }
        let complain = |message: &str, span: Option<Range<usize>>| {
            Diagnostic::error(message).at(source.at(span.unwrap_or(0..0)))
        };
        let invalid = |error: toml::de::Error| complain(error.message(), error.span());
        // The version comes first, so that a newer file is not blamed for its keys.
        let Versioned { format } = toml::from_str(&source.text).map_err(invalid)?;
        if let Some(format) = format.filter(|format| *format.get_ref() != FORMAT) {
            let message =
                format!("this catchpole reads dialect files of format {FORMAT}, not {}", format.get_ref());
            return Err(complain(&message, Some(format.span())));
        }
        toml::from_str(&source.text).map_err(invalid)
    }
}

/// `name/ARITY`.
#[derive(Clone, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct Indicator<const ARITY: u8>(pub String);

impl<const ARITY: u8> TryFrom<String> for Indicator<ARITY> {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let name = text.strip_suffix(&format!("/{ARITY}")).filter(|name| !name.is_empty());
        name.map(|name| Indicator(name.to_owned()))
            .ok_or_else(|| format!("expected `name/{ARITY}`, found `{text}`"))
    }
}

impl<const ARITY: u8> fmt::Display for Indicator<ARITY> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{ARITY}", self.0)
    }
}

impl<const ARITY: u8> From<Indicator<ARITY>> for String {
    fn from(indicator: Indicator<ARITY>) -> String {
        indicator.to_string()
    }
}

/// What `handle/3` and `raise/1` stand for.
#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Portable {
    pub handle: Indicator<3>,
    pub raise: Indicator<1>,
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Handler {
    pub arguments: [Role; 3],
    pub channel: String,
    pub control: ControlFlow,
    #[serde(rename = "match")]
    pub matching: Match,
    pub bindings: Bindings,
    pub choices: Choices,
}

impl Handler {
    pub fn properties(&self) -> Properties {
        let Handler { control, matching, bindings, choices, .. } = *self;
        Properties { channel: Channel::new(&self.channel), control, matching, bindings, choices }
    }

    /// Why it describes no construct, if it does not.
    pub fn conflict(&self) -> Option<&'static str> {
        let is_complete =
            [Role::Goal, Role::Pattern, Role::Handler].iter().all(|role| self.arguments.contains(role));
        if is_complete {
            self.properties().conflict()
        } else {
            Some(r#"arguments needs "goal", "pattern" and "handler", once each"#)
        }
    }
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Raiser {
    pub channel: String,
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Definitions {
    pub channel: String,
    pub define: Indicator<2>,
    pub revoke: Indicator<2>,
    pub ask: Indicator<2>,
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Marks {
    pub set: Indicator<1>,
    pub resume: Indicator<2>,
    pub current: Indicator<1>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ErrorShape {
    pub formal: Option<Spanned<String>>,
    pub ball: Spanned<String>,
}

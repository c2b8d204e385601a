//! The format of a law file.

use std::sync::Arc;

use indexmap::IndexMap;
use serde::Deserialize;
use toml::Spanned;

use super::search::grammar::{self, Part};
use super::set::Law;
use super::statement::Statement;
use crate::builtins::closest;
use crate::syntax::settings::{self, Placed, Text};
use crate::syntax::{Diagnostic, Source};

/// The version of the format that a file without a `format` key has, and the newest there is.
const FORMAT: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: Option<u32>,
    program: Option<Spanned<String>>,
    #[serde(default)]
    variables: Variables,
    #[serde(default)]
    law: Vec<LawEntry>,
}

type Variables = IndexMap<Spanned<String>, Spanned<Range>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LawEntry {
    name: Spanned<String>,
    left: Spanned<String>,
    right: Spanned<String>,
    source: Option<String>,
    #[serde(default)]
    variables: Variables,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected the name of a range in quotes, or a list of terms in quotes")]
enum Range {
    Named(String),
    Listed(Vec<String>),
}

/// The ranges by name. One without a part is a Prolog variable, which stands for itself.
const RANGES: [(&str, Option<Part>); 7] = [
    ("goal", Some(Part { opaque: true, ..Part::of(grammar::GOAL) })),
    ("quiet", Some(Part { opaque: true, ..Part::of(grammar::QUIET) })),
    ("ground", Some(Part { opaque: true, ..Part::of(grammar::GROUND) })),
    ("ball", Some(Part::of(grammar::BALL))),
    ("pattern", Some(Part::of(grammar::PATTERN))),
    ("atom", Some(Part::of(grammar::ATOM))),
    ("variable", None),
];

/// What a variable of a law stands for.
#[derive(Clone)]
pub enum Meaning {
    Itself,
    Generated(Part),
    OneOf(Vec<Text>),
}

pub type Meanings = IndexMap<String, Meaning>;

/// The file's program, and its laws.
pub fn parse(source: &Arc<Source>) -> Result<(Option<Text>, Vec<Law>), Diagnostic> {
    let file: File = settings::parse(source, "law files", FORMAT)?;
    let program = file.program.map(|text| Placed::new(text, source));
    let common = meanings(Meanings::new(), file.variables, source)?;
    let mut laws: Vec<Law> = Vec::new();
    for LawEntry { name, left, right, source: citation, variables } in file.law {
        let Placed { value: name, location } = Placed::new(name, source);
        if name.trim().is_empty() || laws.iter().any(|law| law.name == name) {
            return Err(Diagnostic::error("each law needs a name of its own").at(location));
        }
        let sides = [left, right].map(|side| Placed::new(side, source));
        let statement = Statement::read(&sides, &meanings(common.clone(), variables, source)?)?;
        laws.push(Law { name, sides, source: citation, statement });
    }
    if laws.is_empty() {
        let help = "each is a [[law]] table with a name, a left and a right".to_owned();
        return Err(Diagnostic::error("this file has no law").at(source.at(0..0)).with_help(help));
    }
    Ok((program, laws))
}

fn meanings(mut known: Meanings, variables: Variables, source: &Arc<Source>) -> Result<Meanings, Diagnostic> {
    for (name, range) in variables {
        let (name, Placed { value: range, location }) =
            (Placed::new(name, source), Placed::new(range, source));
        if !name.value.starts_with(char::is_uppercase) {
            return Err(Diagnostic::error("a variable's name starts with a capital letter").at(name.location));
        }
        let meaning = match range {
            Range::Listed(terms) if terms.is_empty() => {
                return Err(Diagnostic::error("a list needs at least one term").at(location));
            }
            Range::Listed(terms) => Meaning::OneOf(
                terms.into_iter().map(|value| Placed { value, location: location.clone() }).collect(),
            ),
            Range::Named(range) => match RANGES.iter().find(|(known, _)| *known == range) {
                Some((_, part)) => part.map_or(Meaning::Itself, Meaning::Generated),
                None => {
                    let names = RANGES.map(|(name, _)| name);
                    let guess = closest(&range, names)
                        .map(|name| format!("did you mean {name}? "))
                        .unwrap_or_default();
                    let help = format!("{guess}the ranges are {}, or a list of terms", names.join(", "));
                    return Err(Diagnostic::error(format!("unknown range `{range}`"))
                        .at(location)
                        .with_help(help));
                }
            },
        };
        known.insert(name.value, meaning);
    }
    Ok(known)
}

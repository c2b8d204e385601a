//! The format of a law file.

use std::fmt;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{MapAccess, SeqAccess, Visitor};
use toml::Spanned;

use super::law::{Expectations, Law};
use super::range::{Conditions, Cut, Determinism, Kind, Range};
use super::search::Feature;
use super::statement::{Ranges, Statement};
use crate::builtins::closest;
use crate::dialect::Borrowed;
use crate::syntax::settings::{self, Placed, Text};
use crate::syntax::{Diagnostic, Source};

/// The newest version of the format. A file without a `format` key has version 1.
const FORMAT: u32 = 2;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LawFile {
    format: Option<u32>,
    program: Option<Spanned<String>>,
    #[serde(default)]
    variables: Variables,
    #[serde(default)]
    law: Vec<LawEntry>,
}

type Variables = IndexMap<Spanned<String>, Spanned<RangeEntry>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LawEntry {
    name: Spanned<String>,
    left: Spanned<String>,
    right: Spanned<String>,
    source: Option<String>,
    #[serde(default)]
    variables: Variables,
    when: Option<Spanned<String>>,
    expect: Option<Spanned<Expectations>>,
    features: Option<Spanned<Vec<Feature>>>,
    program: Option<Spanned<String>>,
    #[serde(default)]
    borrow: IndexMap<String, Spanned<String>>,
}

enum RangeEntry {
    Named(String),
    Listed(Vec<String>),
    Conditioned(Conditions<String>),
}

/// Written out, since a derived one could not say which key of a table is wrong.
impl<'de> Deserialize<'de> for RangeEntry {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<RangeEntry, D::Error> {
        struct AnyRange;
        impl<'de> Visitor<'de> for AnyRange {
            type Value = RangeEntry;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str(
                    "the name of a range in quotes, a list of terms in quotes, or a table of conditions",
                )
            }

            fn visit_str<E>(self, name: &str) -> Result<RangeEntry, E> {
                Ok(RangeEntry::Named(name.to_owned()))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, terms: A) -> Result<RangeEntry, A::Error> {
                Deserialize::deserialize(SeqAccessDeserializer::new(terms)).map(RangeEntry::Listed)
            }

            fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<RangeEntry, A::Error> {
                Deserialize::deserialize(MapAccessDeserializer::new(table)).map(RangeEntry::Conditioned)
            }
        }
        deserializer.deserialize_any(AnyRange)
    }
}

impl LawFile {
    /// Something in it that format 1 lacks, and where.
    fn first_of_format_2(&self) -> Option<(&'static str, std::ops::Range<usize>)> {
        let ranges =
            self.law.iter().map(|law| &law.variables).chain([&self.variables]).flat_map(IndexMap::values);
        let tables = ranges.filter(|range| matches!(range.get_ref(), RangeEntry::Conditioned(_)));
        let keys = self.law.iter().flat_map(|law| {
            [
                ("`when`", law.when.as_ref().map(Spanned::span)),
                ("`expect`", law.expect.as_ref().map(Spanned::span)),
                ("`features`", law.features.as_ref().map(Spanned::span)),
                ("a law's own `program`", law.program.as_ref().map(Spanned::span)),
                ("`borrow`", law.borrow.values().next().map(Spanned::span)),
            ]
        });
        tables
            .map(|table| ("a table of conditions", table.span()))
            .chain(keys.filter_map(|(key, span)| Some((key, span?))))
            .next()
    }
}

pub fn parse(source: &Arc<Source>) -> Result<Vec<Law>, Diagnostic> {
    let file: LawFile = settings::parse(source, "law files", FORMAT)?;
    if let Some((what, span)) = file.first_of_format_2().filter(|_| file.format.unwrap_or(1) < 2) {
        let error = Diagnostic::error(format!("{what} needs format 2")).at(source.at(span));
        return Err(error.with_help("put `format = 2` at the top of the file".to_owned()));
    }
    let placed = |text| Placed::new(text, source);
    let (common, program) = (ranges(Ranges::new(), file.variables, source)?, file.program.map(placed));
    let mut laws: Vec<Law> = Vec::new();
    for entry in file.law {
        let Placed { value: name, location } = placed(entry.name);
        if name.trim().is_empty() || laws.iter().any(|law| law.name == name) {
            return Err(Diagnostic::error("each law needs a name of its own").at(location));
        }
        let (sides, when) = ([entry.left, entry.right].map(placed), entry.when.map(placed));
        let borrow = |(name, from): (String, Spanned<String>)| {
            Borrowed::new(&name, from.get_ref()).map_err(|error| error.at(source.at(from.span())))
        };
        let ranges = ranges(common.clone(), entry.variables, source)?;
        laws.push(Law {
            statement: Statement::read(&sides, when.as_ref(), &ranges)?,
            ranges,
            name,
            sides,
            when: when.map(|when| when.value),
            source: entry.source,
            program: entry.program.map(placed).or(program.clone()),
            features: entry.features.map(Spanned::into_inner),
            expect: entry.expect.map(Spanned::into_inner),
            borrowed: entry.borrow.into_iter().map(borrow).collect::<Result<_, _>>()?,
        });
    }
    if laws.is_empty() {
        let help = "each is a [[law]] table with a name, a left and a right".to_owned();
        return Err(Diagnostic::error("this file has no law").at(source.at(0..0)).with_help(help));
    }
    Ok(laws)
}

fn ranges(mut known: Ranges, variables: Variables, source: &Arc<Source>) -> Result<Ranges, Diagnostic> {
    for (name, range) in variables {
        let (name, Placed { value: range, location }) =
            (Placed::new(name, source), Placed::new(range, source));
        if !name.value.starts_with(char::is_uppercase) {
            return Err(Diagnostic::error("a variable's name starts with a capital letter").at(name.location));
        }
        let placed = |terms: &[String]| {
            terms.iter().map(|term| Placed { value: term.clone(), location: location.clone() }).collect()
        };
        let range = match range {
            RangeEntry::Listed(terms) if terms.is_empty() => {
                return Err(Diagnostic::error("a list needs at least one term").at(location));
            }
            RangeEntry::Listed(terms) => Range::OneOf(placed(&terms)),
            RangeEntry::Conditioned(own) => Range::Conditioned(own.with_patterns(placed(&own.never_raises))),
            RangeEntry::Named(range) => Range::Named(Kind::named(&range).ok_or_else(|| {
                let names = Kind::ALL.map(Kind::name);
                let guess =
                    closest(&range, names).map(|name| format!("did you mean {name}? ")).unwrap_or_default();
                let help = format!(
                    "{guess}the ranges are {}, a list of terms, or a table of conditions",
                    names.join(", ")
                );
                Diagnostic::error(format!("unknown range `{range}`")).at(location).with_help(help)
            })?),
        };
        known.insert(name.value, range);
    }
    Ok(known)
}

/// A file that has one law, with only what its meaning depends on.
pub fn of_one(law: &Law) -> String {
    // JSON's strings are TOML's, but for one control character.
    let quoted = |text: &str| serde_json::Value::from(text).to_string().replace('\u{7f}', r"\u007f");
    let list = |terms: &[Text]| {
        format!("[{}]", Vec::from_iter(terms.iter().map(|own| quoted(&own.value))).join(", "))
    };
    let range = |range: &Range| match range {
        Range::Named(kind) => quoted(kind.name()),
        Range::OneOf(terms) => list(terms),
        Range::Conditioned(own) => {
            let keys = [
                (own.determinism != Determinism::Nondet)
                    .then(|| format!("determinism = {}", quoted(own.determinism.name()))),
                (!own.never_raises.is_empty()).then(|| format!("never_raises = {}", list(&own.never_raises))),
                (own.cut == Cut::Transparent).then(|| r#"cut = "transparent""#.to_owned()),
            ];
            let flags = [("raises", own.raises), ("effects", own.effects), ("binds", own.binds)];
            let denied = flags
                .into_iter()
                .filter(|(_, is_allowed)| !is_allowed)
                .map(|(key, _)| format!("{key} = false"));
            format!("{{ {} }}", Vec::from_iter(keys.into_iter().flatten().chain(denied)).join(", "))
        }
    };
    let used =
        law.ranges.iter().filter(|(name, _)| law.statement.names.iter().any(|own| own.text() == *name));
    let variables = used.map(|(name, own)| format!("variables.{} = {}", key(name, quoted), range(own)));
    let borrowed = law
        .borrowed
        .iter()
        .map(Borrowed::parts)
        .map(|(name, from)| format!("borrow.{} = {}", key(name, quoted), quoted(from)));
    let [left, right] = law.sides.each_ref().map(|side| Some(&side.value));
    let texts = [
        ("name", Some(&law.name)),
        ("left", left),
        ("right", right),
        ("when", law.when.as_ref()),
        ("program", law.program.as_ref().map(|own| &own.value)),
    ];
    let texts = texts.into_iter().filter_map(|(key, text)| Some(format!("{key} = {}", quoted(text?))));
    format!(
        "format = {FORMAT}\n[[law]]\n{}\n",
        Vec::from_iter(texts.chain(variables).chain(borrowed)).join("\n")
    )
}

fn key(name: &str, quoted: impl Fn(&str) -> String) -> String {
    if name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') { name.to_owned() } else { quoted(name) }
}

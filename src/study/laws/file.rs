//! The format of a law file, and from a law in it to the grammar of its instances.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use toml::Spanned;

use super::Law;
use crate::builtins::closest;
use crate::engine::{Arg, to_body};
use crate::study::search::Space;
use crate::study::search::grammar::{self, Form, Grammar, Part};
use crate::syntax::settings::{self, Placed, Text};
use crate::syntax::{Diagnostic, Parsed, Source, Syntax, parse_text};
use crate::term::{Atom, Cell, Heap};

/// The version of the format that a file without a `format` key has, and the newest there is.
const FORMAT: u32 = 1;
/// The most arguments in a side, all told, and the most variables. A law is for people to read.
const MAX_SIZE: usize = 1000;
const MAX_VARIABLES: usize = 24;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: Option<u32>,
    program: Option<Spanned<String>>,
    #[serde(default)]
    variables: Variables,
    #[serde(default)]
    law: Vec<Entry>,
}

type Variables = IndexMap<Spanned<String>, Spanned<Range>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: Spanned<String>,
    left: Spanned<String>,
    right: Spanned<String>,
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
enum Meaning {
    Itself,
    Generated(Part),
    OneOf(Vec<Text>),
}

type Meanings = IndexMap<String, Meaning>;

/// The file's program, and its laws.
pub fn parse(source: &Arc<Source>) -> Result<(Option<Text>, Vec<Law>), Diagnostic> {
    let file: File = settings::parse(source, "law files", FORMAT)?;
    let program = file.program.map(|text| Placed::new(text, source));
    let common = meanings(Meanings::new(), file.variables, source)?;
    let mut laws: Vec<Law> = Vec::new();
    for Entry { name, left, right, variables } in file.law {
        let Placed { value: name, location } = Placed::new(name, source);
        if name.trim().is_empty() || laws.iter().any(|law| law.name == name) {
            return Err(Diagnostic::error("each law needs a name of its own").at(location));
        }
        let sides = [left, right].map(|side| Placed::new(side, source));
        let space = instances(&sides, &meanings(common.clone(), variables, source)?, program.as_ref())?;
        laws.push(Law { name, sides, space: Arc::new(space) });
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

/// Reads a term whose variables have meanings that are `allowed`, or start with `_`.
fn read(
    text: &Text,
    heap: &mut Heap,
    meanings: &Meanings,
    allowed: fn(&Meaning) -> bool,
) -> Result<Parsed, Diagnostic> {
    let parsed = parse_text(&text.value, heap, &Syntax::default()).map_err(|error| text.locate(error))?;
    if !heap.is_smaller_than(parsed.term, MAX_SIZE) || parsed.variables.len() > MAX_VARIABLES {
        let message =
            format!("a term in a law can have {MAX_SIZE} subterms and {MAX_VARIABLES} variables at most");
        return Err(Diagnostic::error(message).at(text.location.clone()));
    }
    for (name, variable) in parsed.variables.iter().filter(|(name, _)| !name.text().starts_with('_')) {
        let (name, place) = (name.text(), text.place(variable.span.clone()));
        match meanings.get(name) {
            Some(meaning) if allowed(meaning) => {}
            Some(_) => {
                return Err(
                    Diagnostic::error(format!("{name} is generated, so a list cannot use it")).at(place)
                );
            }
            None => {
                let help = format!(
                    r#"under [variables], write {name} = "goal" for any goal, or {name} = "variable" for a Prolog variable"#
                );
                return Err(Diagnostic::error(format!("nothing says what {name} ranges over"))
                    .at(place)
                    .with_help(help));
            }
        }
    }
    Ok(parsed)
}

fn instances(sides: &[Text; 2], meanings: &Meanings, program: Option<&Text>) -> Result<Space, Diagnostic> {
    let (mut heap, mut terms, mut variables) = (Heap::default(), Vec::new(), IndexMap::<Atom, Cell>::new());
    for side in sides {
        let parsed = read(side, &mut heap, meanings, |_| true)?;
        if !parsed.term.is_var() && to_body(&mut heap, Arg::new(parsed.term, 1)).is_err() {
            return Err(Diagnostic::error("a side of a law must be a goal").at(side.location.clone()));
        }
        for (&name, variable) in &parsed.variables {
            heap.unify(*variables.entry(name).or_insert(variable.cell), variable.cell);
        }
        terms.push(parsed.term);
    }

    let lists = meanings
        .values()
        .filter_map(|meaning| if let Meaning::OneOf(terms) = meaning { Some(terms) } else { None });
    let texts = sides.iter().chain(lists.flatten()).chain(program);
    let words: Vec<&str> =
        texts.flat_map(|text| text.value.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
    let plain = meanings
        .iter()
        .filter(|(name, meaning)| matches!(meaning, Meaning::Itself) && words.contains(&name.as_str()));
    let plain: Vec<Atom> = plain.map(|(name, _)| Atom::new(name)).collect();
    let mut grammar = Grammar::for_law(&plain, |name| words.contains(&name));

    let mut parts = Vec::new();
    for (name, &variable) in &variables {
        match meanings.get(name.text()) {
            Some(Meaning::Generated(part)) => parts.push((variable, *part)),
            Some(Meaning::OneOf(texts)) => {
                let forms = texts
                    .iter()
                    .map(|text| listed_term(text, meanings, &grammar))
                    .collect::<Result<_, _>>()?;
                parts.push((variable, Part::of(grammar.add_sort(forms))));
            }
            Some(Meaning::Itself) | None => {}
        }
    }
    let query = heap.new_var();
    parts.push((query, Part::of(grammar::QUERY)));
    let root = [heap.list(&[terms[0], terms[1], query]), Cell::NIL];
    let root = grammar.template(root, &mut heap, &variables.into_iter().collect(), &parts);
    grammar.add_sort(vec![root]);
    Ok(Space::new(grammar))
}

fn listed_term(text: &Text, meanings: &Meanings, grammar: &Grammar) -> Result<Form, Diagnostic> {
    let mut heap = Heap::default();
    let parsed = read(text, &mut heap, meanings, |meaning| matches!(meaning, Meaning::Itself))?;
    let variables: FxHashMap<Atom, Cell> =
        parsed.variables.iter().map(|(&name, variable)| (name, variable.cell)).collect();
    Ok(grammar.template([parsed.term, Cell::NIL], &mut heap, &variables, &[]))
}

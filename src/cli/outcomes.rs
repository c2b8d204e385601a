//! Outcomes and divergences in words, for every command that shows them.

use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};

use super::output::report;
use crate::study::{Aspect, Divergence, Effects, End, Outcome};
use crate::syntax::Diagnostic;

/// How much of one field the text shows. JSON has it all.
const MAX_LINES: usize = 12;
const MAX_COLUMNS: usize = 200;
/// Where sentences wrap.
pub const WIDTH: usize = 100;

/// Reports each warning once, and names the dialects that had it unless all did. An uncaught ball
/// is part of the result, so it is reported only when there is advice to give.
pub fn report_once<'a>(outcomes: impl ExactSizeIterator<Item = &'a Outcome>) {
    let dialects = outcomes.len();
    let mut warnings: IndexMap<String, (Diagnostic, IndexSet<&str>)> = IndexMap::new();
    for outcome in outcomes {
        let advice = match &outcome.end {
            End::Uncaught { explanation, .. } if explanation.help.is_some() => {
                let message = explanation.message.lines().next().unwrap_or_default();
                Some(Diagnostic::warning(message).with_help(explanation.help.clone()))
            }
            _ => None,
        };
        for warning in outcome.warnings.iter().cloned().chain(advice) {
            warnings
                .entry(warning.to_string())
                .or_insert((warning, IndexSet::new()))
                .1
                .insert(&outcome.dialect);
        }
    }
    for (mut warning, names) in warnings.into_values() {
        if names.len() < dialects {
            warning.message = format!("in {}: {}", Vec::from_iter(names).join(", "), warning.message);
        }
        report(&warning);
    }
}

/// Each place where runs part, with sentences about it.
pub fn partings(divergences: &[Divergence]) -> impl Iterator<Item = (String, Vec<String>)> {
    let mut by_place: IndexMap<String, Vec<&Divergence>> = IndexMap::new();
    divergences.iter().for_each(|divergence| by_place.entry(place(divergence)).or_default().push(divergence));
    by_place.into_iter().map(|(place, all)| (place, Divergence::summarise(&all)))
}

/// A paragraph for each place, each with a blank line after it.
pub fn reasons(divergences: &[Divergence]) -> String {
    let options =
        textwrap::Options::new(WIDTH).initial_indent("  - ").subsequent_indent("    ").break_words(false);
    let items = |reasons: Vec<String>| {
        String::from_iter(reasons.iter().map(|reason| textwrap::fill(&visible(reason), &options) + "\n"))
    };
    partings(divergences).map(|(place, reasons)| format!("{place}\n{}\n", items(reasons))).collect()
}

fn place(Divergence { at, goal, values, .. }: &Divergence) -> String {
    let values = Vec::from_iter(values.iter().map(|(name, value)| format!("{name} = {value}"))).join(", ");
    let values = if values.is_empty() { values } else { format!(", where {}", abridge(&values)) };
    format!("They part at {at}, in {}{values}", abridge(goal))
}

/// The name of each field that a comparison shows, and its lines, abridged. An effect is a field only
/// if one of the outcomes has it.
pub fn fields<'a>(
    outcome: &Outcome,
    all: impl Iterator<Item = &'a Outcome> + Clone,
    ignored: &[Aspect],
) -> Vec<(&'static str, Vec<String>)> {
    let output = (!ignored.contains(&Aspect::Output)).then(|| ("output", field(outcome.output.lines())));
    let answers = ("answers", field(outcome.answers.iter().map(ToString::to_string)));
    let mut fields =
        Vec::from_iter(output.into_iter().chain([answers, ("end", field([outcome.end.to_string()].iter()))]));
    for aspect in Aspect::ALL.into_iter().filter(|aspect| !ignored.contains(aspect)) {
        if all
            .clone()
            .filter_map(|any| any.effects.as_ref())
            .any(|effects| changes(effects, aspect).next().is_some())
        {
            let unknown = || vec!["(not known)".to_owned()];
            fields.push((
                aspect.name(),
                outcome.effects.as_ref().map_or_else(unknown, |own| field(changes(own, aspect))),
            ));
        }
    }
    fields
}

/// What a run changed, as the end of a sentence about it.
pub fn effects(outcome: &Outcome) -> String {
    let clause = |aspect| {
        let lines = Vec::from_iter(changes(outcome.effects.as_ref()?, aspect));
        (!lines.is_empty()).then(|| match aspect {
            Aspect::Stderr => ", and has a message".to_owned(),
            _ => format!(", and leaves {}", abridge(&lines.join(" "))),
        })
    };
    Aspect::ALL.into_iter().filter_map(clause).collect()
}

fn changes(effects: &Effects, aspect: Aspect) -> Box<dyn Iterator<Item = String> + '_> {
    match aspect {
        Aspect::Output => Box::new(std::iter::empty()),
        Aspect::Stderr => Box::new(effects.stderr.lines().map(str::to_owned)),
        Aspect::Files => Box::new(effects.files.iter().map(|(path, text)| match text {
            Some(text) => format!("{path}: {text:?}"),
            None => format!("{path} is deleted"),
        })),
        Aspect::Database => Box::new(effects.database.iter().flat_map(|(predicate, clauses)| {
            let state = if clauses.is_some() { "has no clauses" } else { "is abolished" };
            let emptied = clauses.as_ref().is_none_or(Vec::is_empty).then(|| format!("{predicate} {state}"));
            clauses.iter().flatten().map(|clause| format!("{clause}.")).chain(emptied)
        })),
        Aspect::Globals => Box::new(effects.globals.iter().map(|(key, value)| format!("{key} = {value}"))),
    }
}

fn field(mut lines: impl Iterator<Item = impl AsRef<str>>) -> Vec<String> {
    let mut shown: Vec<String> = lines.by_ref().take(MAX_LINES).map(|line| abridge(line.as_ref())).collect();
    match lines.count() {
        0 if shown.is_empty() => shown.push("(none)".to_owned()),
        0 => {}
        more => shown.push(format!("... and {more} more; --format json has them all")),
    }
    shown
}

pub fn fields_as_text(fields: Vec<(&str, Vec<String>)>) -> String {
    let mut text = String::new();
    for (name, lines) in fields {
        for (index, line) in lines.iter().enumerate() {
            let _ = writeln!(
                text,
                "{}",
                format!("  {:<8} {line}", if index == 0 { name } else { "" }).trim_end()
            );
        }
    }
    text
}

/// A text that cannot take over the terminal.
fn visible(text: &str) -> String {
    let escaped =
        |c: char| if c.is_control() && c != '\t' { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(escaped).collect()
}

/// The same, and short enough to read.
pub fn abridge(line: &str) -> String {
    let shown = visible(&String::from_iter(line.chars().take(MAX_COLUMNS)));
    match line.chars().count().saturating_sub(MAX_COLUMNS) {
        0 => shown,
        more => format!("{shown}... and {more} more characters"),
    }
}

//! Outcomes and divergences in words, for every command that shows them.

use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};

use super::output::report;
use crate::study::{Divergence, End, Outcome};
use crate::syntax::Diagnostic;

/// How much of one field the text shows. JSON has it all.
const MAX_LINES: usize = 12;
const MAX_COLUMNS: usize = 200;
/// Where sentences wrap.
const WIDTH: usize = 100;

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

/// A paragraph for each place, each with a blank line after it.
pub fn reasons<'a>(divergences: impl IntoIterator<Item = &'a Divergence>) -> String {
    let mut by_place: IndexMap<String, Vec<&str>> = IndexMap::new();
    for divergence in divergences {
        by_place.entry(place(divergence)).or_default().push(&divergence.reason);
    }
    let options =
        textwrap::Options::new(WIDTH).initial_indent("  - ").subsequent_indent("    ").break_words(false);
    let items = |reasons: Vec<&str>| {
        String::from_iter(reasons.iter().map(|reason| textwrap::fill(reason, &options) + "\n"))
    };
    by_place.into_iter().map(|(place, reasons)| format!("{place}\n{}\n", items(reasons))).collect()
}

pub fn place(divergence: &Divergence) -> String {
    format!("They part at {}, in {}", divergence.at, abridge(&divergence.goal))
}

pub const FIELDS: [&str; 3] = ["output", "answers", "end"];

/// The lines of each of the fields, abridged.
pub fn fields(outcome: &Outcome) -> [Vec<String>; 3] {
    [
        field(outcome.output.lines()),
        field(outcome.answers.iter().map(ToString::to_string)),
        field([outcome.end.to_string()].iter()),
    ]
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

pub fn outcome_fields(outcome: &Outcome) -> String {
    let mut text = String::new();
    for (name, lines) in FIELDS.into_iter().zip(fields(outcome)) {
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

/// A line that is short enough to read, and cannot take over the terminal.
pub fn abridge(line: &str) -> String {
    let visible =
        |c: char| if c.is_control() && c != '\t' { c.escape_default().collect() } else { c.to_string() };
    let shown: String = line.chars().take(MAX_COLUMNS).map(visible).collect();
    match line.chars().count().saturating_sub(MAX_COLUMNS) {
        0 => shown,
        more => format!("{shown}... and {more} more characters"),
    }
}

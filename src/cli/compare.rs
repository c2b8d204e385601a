//! `catchpole compare`.

use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};

use super::arguments::{Compare, TextOrJson};
use super::output::report;
use super::{Status, exit};
use crate::dialect::Dialect;
use crate::host::Overlay;
use crate::study::{Comparison, End, Outcome};
use crate::syntax::Diagnostic;

/// How much of one field the text shows. JSON has it all.
const MAX_LINES: usize = 12;
const MAX_COLUMNS: usize = 200;

pub fn compare(arguments: &Compare) -> Status {
    let format = arguments.output.format()?;
    let shipped = Dialect::shipped;
    let names = arguments.dialects.iter().map(|name| name.trim()).flat_map(|name| match name {
        "all" => shipped().iter().map(|dialect| dialect.name().to_owned()).collect(),
        name => vec![name.to_owned()],
    });
    let dialects: Vec<Dialect> = names
        .collect::<IndexSet<_>>()
        .iter()
        .map(|name| arguments.study.input.dialect(name))
        .collect::<Result<_, _>>()?;
    let comparison = arguments.study.experiment()?.compare(&dialects, &Overlay::reading(std::io::stdin()))?;

    report_once(comparison.outcomes.values());
    match format {
        TextOrJson::Text => arguments.output.write(&text(&comparison))?,
        TextOrJson::Json => arguments.output.write_json(&comparison)?,
    }
    Ok(if arguments.check && comparison.groups.len() > 1 { exit::NO } else { exit::SUCCESS })
}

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

fn text(comparison: &Comparison) -> String {
    let mut text = match (comparison.outcomes.len(), comparison.groups.len()) {
        (1, _) => String::new(),
        (dialects, 1) => format!("All {dialects} dialects agree.\n\n"),
        (dialects, groups) => format!("The {dialects} dialects fall into {groups} groups.\n\n"),
    };
    for group in &comparison.groups {
        let outcome = &comparison.outcomes[&group[0]];
        let _ = writeln!(text, "{}", group.join(", "));
        field(&mut text, "output", outcome.output.lines());
        field(&mut text, "answers", outcome.answers.iter().map(ToString::to_string));
        field(&mut text, "end", [outcome.end.to_string()].iter());
        text.push('\n');
    }
    text.pop();
    text
}

fn field(text: &mut String, name: &str, mut lines: impl Iterator<Item = impl AsRef<str>>) {
    let mut shown: Vec<String> = lines.by_ref().take(MAX_LINES).map(|line| abridge(line.as_ref())).collect();
    match lines.count() {
        0 if shown.is_empty() => shown.push("(none)".to_owned()),
        0 => {}
        more => shown.push(format!("... and {more} more; --format json has them all")),
    }
    for (index, line) in shown.iter().enumerate() {
        let _ =
            writeln!(text, "{}", format!("  {:<8} {line}", if index == 0 { name } else { "" }).trim_end());
    }
}

/// A line that is short enough to read, and cannot take over the terminal.
fn abridge(line: &str) -> String {
    let visible =
        |c: char| if c.is_control() && c != '\t' { c.escape_default().collect() } else { c.to_string() };
    let shown: String = line.chars().take(MAX_COLUMNS).map(visible).collect();
    match line.chars().count().saturating_sub(MAX_COLUMNS) {
        0 => shown,
        more => format!("{shown}... and {more} more characters"),
    }
}

//! `catchpole compare`.

use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};

use super::arguments::{Compare, CompareFormat};
use super::markup::Markup;
use super::output::report;
use super::{Status, exit};
use crate::dialect::Dialect;
use crate::host::Overlay;
use crate::study::{Comparison, Divergence, End, Experiment, Outcome, Rejected};
use crate::syntax::Diagnostic;
use crate::tree::{TreeOptions, page};

/// How much of one field the text shows. JSON has it all.
const MAX_LINES: usize = 12;
const MAX_COLUMNS: usize = 200;
/// Where sentences wrap.
const WIDTH: usize = 100;

pub fn compare(arguments: &Compare) -> Status {
    let format = arguments.output.format()?;
    let dialects = arguments.dialects.find(|name| arguments.study.input.dialect(name))?;
    let (experiment, world) = (arguments.study.experiment()?, Overlay::reading(std::io::stdin()));
    let mut comparison = experiment.compare(&dialects, &world)?;
    for &system in IndexSet::<_>::from_iter(&arguments.real) {
        experiment.add_real(&mut comparison, system, &world)?;
    }

    report_once(comparison.outcomes.values());
    match format {
        CompareFormat::Text => arguments.output.write(text(&comparison)),
        CompareFormat::Json => arguments.output.write_json(&comparison),
        CompareFormat::Markdown => arguments.output.write(marked_up(&comparison, Markup::Markdown)),
        CompareFormat::Latex => arguments.output.write(marked_up(&comparison, Markup::Latex)),
        CompareFormat::Html => arguments.output.write(html(&comparison, &experiment, &dialects, &world)?),
    }?;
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
        let _ = writeln!(text, "{}\n{}", group.join(", "), outcome_fields(&comparison.outcomes[&group[0]]));
    }
    // With many groups, how each differs from the first says enough.
    let shown = if comparison.groups.len() > 4 { comparison.groups.len() - 1 } else { usize::MAX };
    text += &reasons(comparison.divergences.iter().take(shown));
    if comparison.divergences.len() > shown {
        let _ = writeln!(text, "The other formats explain every pair of groups.\n");
    }
    text.pop();
    text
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

fn place(divergence: &Divergence) -> String {
    format!("They part at {}, in {}", divergence.at, abridge(&divergence.goal))
}

const FIELDS: [&str; 3] = ["output", "answers", "end"];

/// The lines of each of the fields, abridged.
fn fields(outcome: &Outcome) -> [Vec<String>; 3] {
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

fn marked_up(comparison: &Comparison, markup: Markup) -> String {
    let row = |group: &Vec<String>| {
        let cells = fields(&comparison.outcomes[&group[0]]).map(|lines| markup.code(&lines));
        [markup.text(&group.join(", "))].into_iter().chain(cells).collect()
    };
    let heading = ["dialects"].into_iter().chain(FIELDS).map(str::to_owned).collect();
    let rows: Vec<Vec<String>> = [heading].into_iter().chain(comparison.groups.iter().map(row)).collect();
    let reasons = comparison
        .divergences
        .iter()
        .map(|divergence| format!("{}: {}", place(divergence), divergence.reason));
    markup.table(&rows) + &markup.list(reasons)
}

/// The table, and then a tree for each group, with the points where it parts from the others marked.
fn html(
    comparison: &Comparison,
    experiment: &Experiment,
    dialects: &[Dialect],
    world: &Overlay,
) -> Result<String, Rejected> {
    let mut trees = Vec::new();
    for group in &comparison.groups {
        let Some(dialect) = dialects.iter().find(|dialect| dialect.name() == group[0]) else { continue };
        let mut tree = experiment.draw(dialect, world.with_new_clocks(), &TreeOptions::default())?.tree;
        let points = comparison
            .divergences
            .iter()
            .flat_map(|divergence| divergence.between.iter().zip(divergence.ordinals));
        points
            .filter(|(name, _)| **name == group[0])
            .filter_map(|(_, ordinal)| ordinal)
            .for_each(|ordinal| tree.mark(ordinal));
        trees.push(tree);
    }
    let title = format!("?- {}", abridge(experiment.goal_text()));
    let note =
        if trees.len() > 1 { "<p>An orange ring marks where a run parts from another.</p>\n" } else { "" };
    let header = format!(
        "<header>\n<h1>{}</h1>\n{}{note}</header>\n",
        Markup::Html.text(&title),
        marked_up(comparison, Markup::Html)
    );
    Ok(page(&title, &header, &trees))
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

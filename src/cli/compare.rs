//! `catchpole compare`.

use std::fmt::Write;

use indexmap::IndexSet;

use super::arguments::Compare;
use super::formats::CompareFormat;
use super::markup::Markup;
use super::outcomes::{WIDTH, abridge, fields, fields_as_text, partings, reasons, report_once};
use super::signals::deferring_the_end;
use super::{Status, exit};
use crate::dialect::Dialect;
use crate::host::Overlay;
use crate::study::{Comparison, End, Experiment, Rejected};
use crate::tree::{Tree, TreeOptions, page};

pub fn compare(arguments: &Compare) -> Status {
    let format = arguments.output.format()?;
    let dialects = arguments.dialects.find(|name| arguments.study.input.dialect(name))?;
    let experiment = arguments.study.experiment()?.ignoring(arguments.ignore.iter().copied());
    let world = Overlay::reading(std::io::stdin());
    let mut comparison = experiment.compare(&dialects, &world)?;
    for &system in IndexSet::<_>::from_iter(&arguments.real) {
        deferring_the_end(None, |flag| experiment.heeding(flag).add_real(&mut comparison, system, &world))??;
    }

    report_once(comparison.outcomes.values());
    match format {
        CompareFormat::Text => arguments.output.write(text(&comparison)),
        CompareFormat::Json => arguments.output.write_json(&comparison),
        CompareFormat::Markdown => arguments.output.write(marked_up(&comparison, Markup::Markdown)),
        CompareFormat::Latex => arguments.output.write(marked_up(&comparison, Markup::Latex)),
        CompareFormat::Html => arguments.output.write(html(&comparison, &experiment, &dialects, &world)?),
    }?;
    Ok(match comparison.groups.len() {
        2.. if arguments.check => exit::NO,
        _ if arguments.check && !comparison.unreadable.is_empty() => exit::BAD_INPUT,
        _ => exit::SUCCESS,
    })
}

/// What the verdict does not cover.
fn reservations(Comparison { outcomes, groups, unreadable, ignored, .. }: &Comparison) -> Vec<String> {
    let mut notes = Vec::new();
    for group in groups.iter().filter(|group| group.len() > 1) {
        let limit = match outcomes[&group[0]].end {
            End::Limit { .. } => "a limit ended their runs",
            End::Stopped => "they may have more answers than --max-answers",
            _ => continue,
        };
        notes.push(format!("{} agree only as far as they were run: {limit}.", group.join(", ")));
    }
    notes.extend(unreadable.iter().map(|name| {
        format!("The result of {name} could not be read, so it is not known to agree or to differ.")
    }));
    let is_real = |name: &&String| outcomes[*name].effects.is_none();
    notes.extend(groups.iter().flatten().find(is_real).map(|_| {
        "Effects are not compared with a real system, and nor is the second argument of an error/2 ball."
            .to_owned()
    }));
    let ignored = Vec::from_iter(ignored.iter().map(|aspect| aspect.name()));
    notes.extend((!ignored.is_empty()).then(|| format!("Not compared: {}.", ignored.join(", "))));
    notes
}

/// The names in each group, and the fields of its outcome. A result that could not be read comes last.
fn rows(comparison: &Comparison) -> impl Iterator<Item = (String, Vec<(&'static str, Vec<String>)>)> {
    let Comparison { outcomes, groups, unreadable, ignored, .. } = comparison;
    let all = groups.iter().map(Vec::as_slice).chain(unreadable.chunks(1));
    all.map(|group| (group.join(", "), fields(&outcomes[&group[0]], outcomes.values(), ignored)))
}

fn text(comparison: &Comparison) -> String {
    let compared = comparison.outcomes.len() - comparison.unreadable.len();
    let headline = match (compared, comparison.groups.len(), comparison.unreadable.len()) {
        (1, ..) => String::new(),
        (dialects, 1, 0) => format!("All {dialects} dialects agree.\n\n"),
        (dialects, 1, _) => format!("{dialects} of the {} dialects agree.\n\n", comparison.outcomes.len()),
        (dialects, groups, _) => format!("The {dialects} dialects fall into {groups} groups.\n\n"),
    };
    headline + &groups_as_text(comparison)
}

/// The outcome of each group, why they differ, and what that does not cover.
pub fn groups_as_text(comparison: &Comparison) -> String {
    let mut text = String::new();
    for (names, fields) in rows(comparison) {
        let _ = writeln!(text, "{names}\n{}", fields_as_text(fields));
    }
    text += &reasons(&comparison.divergences);
    let notes = reservations(comparison);
    if notes.is_empty() {
        text.pop();
    }
    text + &String::from_iter(notes.iter().map(|note| textwrap::fill(note, WIDTH) + "\n"))
}

fn marked_up(comparison: &Comparison, markup: Markup) -> String {
    let names = rows(comparison).take(1).flat_map(|(_, fields)| fields).map(|(name, _)| name);
    let mut table = vec![["dialects"].into_iter().chain(names).map(str::to_owned).collect()];
    table.extend(rows(comparison).map(|(names, fields)| {
        [markup.text(&names)].into_iter().chain(fields.iter().map(|(_, lines)| markup.code(lines))).collect()
    }));
    let reasons =
        partings(&comparison.divergences).map(|(place, reasons)| format!("{place}: {}", reasons.join(" ")));
    markup.table(&table) + &markup.list(reasons.chain(reservations(comparison)))
}

/// The table, and then the first run of each group in one tree, with the points where they part marked.
fn html(
    comparison: &Comparison,
    experiment: &Experiment,
    dialects: &[Dialect],
    world: &Overlay,
) -> Result<String, Rejected> {
    let mut trees = Vec::new();
    for group in &comparison.groups {
        let Some(dialect) = dialects.iter().find(|dialect| dialect.name() == group[0]) else { continue };
        let points = comparison
            .divergences
            .iter()
            .flat_map(|divergence| divergence.between.iter().zip(divergence.instants));
        let marks =
            points.filter(|(name, _)| **name == group[0]).filter_map(|(_, instant)| instant).collect();
        let tree =
            experiment.draw(dialect, world.for_run(), &TreeOptions { marks, ..TreeOptions::default() })?.tree;
        trees.push((vec![group[0].clone()], tree));
    }
    let title = format!("?- {}", abridge(experiment.goal_text()));
    let note =
        if trees.len() > 1 { "<p>An orange ring marks where a run parts from another.</p>\n" } else { "" };
    let header = format!(
        "<header>\n<h1>{}</h1>\n{}{note}</header>\n",
        Markup::Html.text(&title),
        marked_up(comparison, Markup::Html)
    );
    Ok(page(&title, &header, &Tree::merge(&trees)))
}

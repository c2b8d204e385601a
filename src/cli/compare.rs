//! `catchpole compare`.

use std::fmt::Write;

use indexmap::IndexSet;

use super::arguments::{Compare, CompareFormat};
use super::markup::Markup;
use super::outcomes::{FIELDS, abridge, fields, outcome_fields, place, reasons, report_once};
use super::{Status, exit};
use crate::dialect::Dialect;
use crate::host::Overlay;
use crate::study::{Comparison, Experiment, Rejected};
use crate::tree::{TreeOptions, page};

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

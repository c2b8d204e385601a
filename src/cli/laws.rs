//! `catchpole laws`.

use std::collections::BTreeSet;
use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};
use unicode_width::UnicodeWidthStr;

use super::arguments::{self, LawsFormat};
use super::markup::Markup;
use super::outcomes::{WIDTH, abridge};
use super::output::report;
use super::search::list_features;
use super::{Status, exit};
use crate::study::{Counterexample, End, LawReport, Laws, Outcome, Ruling, Search, TestedLaw, Verdict};

pub fn laws(arguments: &arguments::Laws) -> Status {
    let (format, dialects) =
        (arguments.output.format()?, arguments.dialects.find(|name| arguments.language.dialect(name))?);
    let laws = match (&arguments.file, &arguments.set) {
        (Some(file), _) => Laws::from_file(file)?,
        (None, Some(set)) => Laws::shipped(set)?,
        (None, None) => Laws::builtin(),
    };
    let laws = if arguments.names.is_empty() { laws } else { laws.only(&arguments.names)? };
    if arguments.list {
        let statement = |([name, left, right], source): ([&str; 3], Option<&str>)| {
            let source = source.map(|source| format!("  source   {source}\n")).unwrap_or_default();
            format!("{name}\n  left     {left}\n  right    {right}\n{source}")
        };
        arguments.output.write(String::from_iter(laws.statements().map(statement)))?;
        return Ok(exit::SUCCESS);
    }
    // A short table can afford to look further.
    let (least, verdicts) = (Search::default().cases, (laws.statements().count() * dialects.len()) as u64);
    let tested =
        laws.test(&dialects, &arguments.effort.search(least * (32 / verdicts.max(1)).clamp(1, 4))?)?;
    tested.warnings.iter().for_each(report);
    match format {
        LawsFormat::Text => arguments.output.write(text(&tested)),
        LawsFormat::Json => arguments.output.write_json(&tested),
        LawsFormat::Markdown => arguments.output.write(marked_up(&tested, Markup::Markdown)),
        LawsFormat::Latex => arguments.output.write(marked_up(&tested, Markup::Latex)),
    }?;
    let is_broken = tested.laws.iter().any(|law| counterexamples(law).next().is_some());
    Ok(if arguments.check && is_broken { exit::NO } else { exit::SUCCESS })
}

/// Laws by dialects, under a heading.
fn matrix(tested: &LawReport) -> Vec<Vec<String>> {
    let dialects = tested.laws.iter().take(1).flat_map(|law| law.verdicts.keys().map(String::as_str));
    let heading = ["law"].into_iter().chain(dialects).map(abridge);
    let row =
        |law: &TestedLaw| [abridge(&law.name)].into_iter().chain(law.verdicts.values().map(cell)).collect();
    [heading.collect()].into_iter().chain(tested.laws.iter().map(row)).collect()
}

fn cell(Ruling { verdict, size, random, needs, .. }: &Ruling) -> String {
    let needs = Vec::from_iter(needs.iter().flatten().map(|feature| feature.name()));
    match verdict {
        Verdict::Holds => {
            format!("holds ({}, {random})", size.map_or("-".to_owned(), |size| size.to_string()))
        }
        _ if needs.is_empty() => word(*verdict),
        _ => format!("{} ({})", word(*verdict), needs.join(", ")),
    }
}

/// A table in aligned columns. Those that do not fit go on below, with the first column again.
fn panels(rows: &[Vec<String>]) -> String {
    const WIDEST: usize = WIDTH / 2 - 2;
    let clip = |cell: &String| console::truncate_str(cell, WIDEST, "...").into_owned();
    let rows = Vec::from_iter(rows.iter().map(|row| Vec::from_iter(row.iter().map(clip))));
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0) + 2;
    let mut panels = vec![vec![0]];
    for column in 1..rows[0].len() {
        match panels
            .last_mut()
            .filter(|panel| panel.iter().chain([&column]).map(|&own| width(own)).sum::<usize>() <= WIDTH + 2)
        {
            Some(panel) => panel.push(column),
            None => panels.push(vec![0, column]),
        }
    }
    let mut text = String::new();
    for panel in panels {
        for row in &rows {
            let cells = panel
                .iter()
                .map(|&column| row[column].clone() + &" ".repeat(width(column) - row[column].width()));
            let _ = writeln!(text, "{}", String::from_iter(cells).trim_end());
        }
        text.push('\n');
    }
    text
}

fn word(verdict: Verdict) -> String {
    format!("{verdict:?}").to_lowercase()
}

fn notes(tested: &LawReport) -> Vec<String> {
    let rulings = || tested.laws.iter().flat_map(|law| law.verdicts.values());
    let features =
        Vec::from_iter(BTreeSet::from_iter(rulings().flat_map(|ruling| ruling.features.iter().copied())));
    let mut notes = vec![list_features(&features)];
    notes.extend(rulings().any(|ruling| ruling.verdict == Verdict::Holds).then(|| {
        format!(
            "holds (S, N): no counterexample up to size S, or in N random instances from the seed {}.",
            tested.seed
        )
    }));
    let needs_more = rulings().any(|ruling| ruling.needs.as_ref().is_some_and(|needs| !needs.is_empty()));
    notes.extend(
        needs_more
            .then(|| "A feature in brackets is one without which no counterexample was found.".to_owned()),
    );
    let reasons = rulings().filter_map(|ruling| ruling.reason.as_deref());
    let reasons = Vec::from_iter(IndexSet::<_>::from_iter(reasons));
    notes.extend((!reasons.is_empty()).then(|| format!("unknown: {}.", reasons.join("; "))));
    notes.extend(
        tested.interrupted.then(|| "The search was cut short, and this is what is known so far.".to_owned()),
    );
    notes
}

/// Each counterexample to a law, under a title that names the dialects that have it.
fn counterexamples(law: &TestedLaw) -> impl Iterator<Item = (String, &Counterexample)> {
    let mut groups: IndexMap<_, (Verdict, &Counterexample, Vec<&str>)> = IndexMap::new();
    for (dialect, Ruling { verdict, counterexample, .. }) in &law.verdicts {
        if let Some(found) = counterexample {
            groups
                .entry((&found.program, sides(found)))
                .or_insert((*verdict, found, Vec::new()))
                .2
                .push(dialect);
        }
    }
    let title = |verdict, dialects: Vec<&str>| {
        abridge(&format!("{} {} in {}", law.name, word(verdict), dialects.join(", ")))
    };
    groups.into_values().map(move |(verdict, found, dialects)| (title(verdict, dialects), found))
}

/// The goal and the outcome of each side.
fn sides(found: &Counterexample) -> [(&str, String); 2] {
    [(&found.left, summary(&found.left_outcome)), (&found.right, summary(&found.right_outcome))]
}

fn summary(Outcome { output, answers, end, .. }: &Outcome) -> String {
    let mut parts = Vec::from_iter((!output.is_empty()).then(|| format!("writes {output:?}")));
    let shown = Vec::from_iter(answers.iter().map(ToString::to_string)).join(" ; ");
    parts.extend((!answers.is_empty()).then(|| format!("answers {shown}")));
    match end {
        End::Exhausted if answers.is_empty() => parts.push("fails".to_owned()),
        End::Exhausted => {}
        end => parts.push(format!("ends with {end}")),
    }
    Vec::from_iter(parts.iter().map(|part| abridge(part))).join(", and ")
}

fn text(tested: &LawReport) -> String {
    let mut text = panels(&matrix(tested));
    let _ = writeln!(text, "{}", textwrap::fill(&notes(tested).join("\n"), WIDTH));
    for (title, found) in tested.laws.iter().flat_map(counterexamples) {
        let _ = writeln!(text, "\n{title}");
        let mut field = |name: &str, lines: &mut dyn Iterator<Item = &str>| {
            for (index, line) in lines.enumerate() {
                let _ = writeln!(text, "  {:<8} {line}", if index == 0 { name } else { "" });
            }
        };
        field("program", &mut found.program.lines());
        for (name, (goal, outcome)) in ["left", "right"].into_iter().zip(sides(found)) {
            field(name, &mut [goal, &format!("  {outcome}")].into_iter());
        }
        field("replay", &mut found.replay.iter().map(String::as_str));
        field("draw", &mut found.draw.iter().map(String::as_str));
    }
    text
}

fn marked_up(tested: &LawReport, markup: Markup) -> String {
    let plain = |row: Vec<String>| Vec::from_iter(row.iter().map(|cell| markup.text(cell)));
    let mut text =
        markup.table(&Vec::from_iter(matrix(tested).into_iter().map(plain))) + &markup.list(notes(tested));
    let row = |(title, found): (String, &Counterexample)| {
        let program = markup.code(&Vec::from_iter(found.program.lines().map(str::to_owned)));
        let [left, right] =
            sides(found).map(|(goal, outcome)| markup.code(&[format!("?- {goal}."), outcome]));
        vec![markup.text(&title), program, left, right]
    };
    let mut rows = vec![["counterexample", "program", "left", "right"].map(str::to_owned).to_vec()];
    rows.extend(tested.laws.iter().flat_map(counterexamples).map(row));
    if rows.len() > 1 {
        text.extend(["\n", &markup.table(&rows)]);
    }
    text
}

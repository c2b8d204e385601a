//! `catchpole laws`.

use std::fmt::Write;

use indexmap::IndexMap;

use super::arguments;
use super::counterexamples::{self, sides};
use super::formats::TableFormat;
use super::markup::Markup;
use super::outcomes::WIDTH;
use super::output::report;
use super::panels::panels;
use super::status::{Status, exit};
use crate::compare::wording::abridge;
use crate::laws::{Counterexample, LawReport, Laws, Ruling, Search, TestedLaw, Verdict};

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
        TableFormat::Text => arguments.output.write(text(&tested)),
        TableFormat::Json => arguments.output.write_json(&tested),
        TableFormat::Markdown => arguments.output.write(marked_up(&tested, Markup::Markdown)),
        TableFormat::Latex => arguments.output.write(marked_up(&tested, Markup::Latex)),
    }?;
    let is_broken = tested.laws.iter().any(|law| grouped(law).next().is_some());
    Ok(if arguments.check && is_broken { exit::NO } else { exit::SUCCESS })
}

/// Laws by dialects, under a heading.
fn matrix(tested: &LawReport) -> Vec<Vec<String>> {
    let dialects = tested.laws.iter().take(1).flat_map(|law| law.verdicts.keys().map(String::as_str));
    let heading = ["law"].into_iter().chain(dialects).map(abridge);
    let row = |law: &TestedLaw| {
        [abridge(&law.name)].into_iter().chain(law.verdicts.values().map(Ruling::to_string)).collect()
    };
    [heading.collect()].into_iter().chain(tested.laws.iter().map(row)).collect()
}

/// Each counterexample to a law, under a title that names the dialects that have it.
fn grouped(law: &TestedLaw) -> impl Iterator<Item = (String, &Counterexample)> {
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
    let title = |verdict: Verdict, dialects: Vec<&str>| {
        abridge(&format!("{} {} in {}", law.name, verdict, dialects.join(", ")))
    };
    groups.into_values().map(move |(verdict, found, dialects)| (title(verdict, dialects), found))
}

fn text(tested: &LawReport) -> String {
    let mut text = panels(&matrix(tested));
    let _ = writeln!(text, "{}", textwrap::fill(&tested.notes().join("\n"), WIDTH));
    text + &counterexamples::text(tested.laws.iter().flat_map(grouped))
}

fn marked_up(tested: &LawReport, markup: Markup) -> String {
    let text = markup.plain_table(matrix(tested)) + &markup.list(tested.notes());
    text + &counterexamples::table(tested.laws.iter().flat_map(grouped), markup)
}

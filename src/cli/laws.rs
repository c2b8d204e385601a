//! `catchpole laws`.

use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};

use super::arguments;
use super::counterexamples::{self, sides};
use super::formats::TableFormat;
use super::markup::Markup;
use super::outcomes::WIDTH;
use super::output::report;
use super::panels::panels;
use super::signals::deferring_the_end;
use super::status::{Status, exit};
use crate::compare::RealSystem;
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
        let statement = |(name, keys): (&str, Vec<(&str, &str)>)| {
            keys.iter()
                .fold(format!("{name}\n"), |text, (key, value)| text + &format!("  {key:<8} {value}\n"))
        };
        arguments.output.write(String::from_iter(laws.statements().map(statement)))?;
        return Ok(exit::SUCCESS);
    }
    // A short table can afford to look further.
    let (least, verdicts) = (Search::default().cases, (laws.statements().count() * dialects.len()) as u64);
    let search = arguments.effort.search(least * (32 / verdicts.max(1)).clamp(1, 4))?;
    let systems = Vec::from_iter(IndexSet::<RealSystem>::from_iter(arguments.real.iter().copied()));
    let tested = deferring_the_end(search.limits.interrupt.clone(), |_| {
        laws.test_with(&dialects, &systems, &search, &mut Default::default())
    })??;
    drop(search);
    tested.warnings.iter().for_each(report);
    match format {
        TableFormat::Text => arguments.output.write(text(&tested, arguments.equations)),
        TableFormat::Json => arguments.output.write_json(&tested),
        TableFormat::Markdown => {
            arguments.output.write(marked_up(&tested, arguments.equations, Markup::Markdown))
        }
        TableFormat::Latex => arguments.output.write(marked_up(&tested, arguments.equations, Markup::Latex)),
    }?;
    let is_broken = tested.laws.iter().any(|law| law.surprises().next().is_some());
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

/// The lines of a law's equation.
fn equation(law: &TestedLaw) -> Vec<String> {
    let sides = [
        Some(law.left.clone()),
        Some(format!("= {}", law.right)),
        law.when.as_ref().map(|test| format!("when {test}")),
    ];
    sides.into_iter().flatten().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect()
}

/// Puts a column of equations after the names.
fn add_equations(rows: &mut [Vec<String>], tested: &LawReport, cell: impl Fn(Vec<String>) -> String) {
    let cells = ["equation".to_owned()].into_iter().chain(tested.laws.iter().map(equation).map(cell));
    rows.iter_mut().zip(cells).for_each(|(row, cell)| row.insert(1, cell));
}

fn text(tested: &LawReport, with_equations: bool) -> String {
    let mut rows = matrix(tested);
    if with_equations {
        add_equations(&mut rows, tested, |lines| lines.join("  "));
    }
    let mut text = panels(&rows);
    let _ = writeln!(text, "{}", textwrap::fill(&tested.notes().join("\n"), WIDTH));
    text + &counterexamples::text(tested.laws.iter().flat_map(grouped))
}

fn marked_up(tested: &LawReport, with_equations: bool, markup: Markup) -> String {
    let mut rows = matrix(tested);
    rows.iter_mut().flatten().for_each(|cell| *cell = markup.text(cell));
    if with_equations {
        add_equations(&mut rows, tested, |lines| markup.code(&lines));
    }
    let text = markup.table(&rows) + &markup.list(tested.notes());
    text + &counterexamples::table(tested.laws.iter().flat_map(grouped), markup)
}

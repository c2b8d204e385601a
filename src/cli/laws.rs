//! `catchpole laws`.

use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};
use unicode_width::UnicodeWidthStr;

use super::arguments::{self, LawsFormat};
use super::markup::Markup;
use super::outcomes::abridge;
use super::output::report;
use super::{Status, exit};
use crate::dialect::Dialect;
use crate::study::{
    Counterexample, Coverage, End, LawReport, Laws, Outcome, Ruling, Search, TestedLaw, Verdict,
};

pub fn laws(arguments: &arguments::Laws) -> Status {
    let (format, dialects) = (arguments.output.format()?, arguments.dialects.find(Dialect::find)?);
    let laws = arguments.file.as_ref().map_or_else(|| Ok(Laws::builtin()), Laws::from_file)?;
    let laws = if arguments.names.is_empty() { laws } else { laws.only(&arguments.names)? };
    if arguments.list {
        let statement =
            |[name, left, right]: [&str; 3]| format!("{name}\n  left     {left}\n  right    {right}\n");
        arguments.output.write(String::from_iter(laws.statements().map(statement)))?;
        return Ok(exit::SUCCESS);
    }
    let tested = laws.test(&dialects, &arguments.effort.search(Search::default().cases)?)?;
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

/// Laws by dialects, and what the instances behind each law's `holds` did.
fn matrix(tested: &LawReport) -> Vec<Vec<String>> {
    let dialects = tested.laws.iter().take(1).flat_map(|law| law.verdicts.keys().map(String::as_str));
    let heading =
        ["law"].into_iter().chain(dialects).chain(["raised", "handled", "backtracked"]).map(abridge);
    let row = |law: &TestedLaw| {
        let mut total = Coverage::default();
        law.verdicts
            .values()
            .filter(|ruling| ruling.verdict == Verdict::Holds)
            .for_each(|ruling| total += ruling.coverage);
        let share = |count: u64| {
            (100 * count).checked_div(total.cases).map_or("-".to_owned(), |share| format!("{share}%"))
        };
        let verdicts = law.verdicts.values().map(|ruling| match ruling.verdict {
            Verdict::Holds => format!("holds ({})", ruling.coverage.cases),
            verdict => word(verdict),
        });
        [abridge(&law.name)]
            .into_iter()
            .chain(verdicts)
            .chain([total.raised, total.handled, total.backtracked].map(share))
            .collect()
    };
    [heading.collect()].into_iter().chain(tested.laws.iter().map(row)).collect()
}

fn word(verdict: Verdict) -> String {
    format!("{verdict:?}").to_lowercase()
}

fn notes(tested: &LawReport) -> Vec<String> {
    let mut notes = vec![format!(
        "holds (N): no counterexample in N cases from the seed {}; the shares are of those cases.",
        tested.seed
    )];
    let reasons = tested
        .laws
        .iter()
        .flat_map(|law| law.verdicts.values().filter_map(|ruling| ruling.reason.as_deref()));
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
    let (rows, mut text) = (matrix(tested), String::new());
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0) + 2;
    for row in &rows {
        let cells = row
            .iter()
            .enumerate()
            .map(|(column, cell)| cell.clone() + &" ".repeat(width(column) - cell.width()));
        let _ = writeln!(text, "{}", String::from_iter(cells).trim_end());
    }
    let _ = writeln!(text, "\n{}", textwrap::fill(&notes(tested).join("\n"), 100));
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

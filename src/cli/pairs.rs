//! The witnesses that tell dialects apart, in a triangle that has a cell for each pair.

use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};

use super::counterexamples::summary;
use super::markup::Markup;
use super::outcomes::{WIDTH, abridge, effects};
use super::panels::panels;
use super::search::agreement;
use crate::study::Pair;

/// For the lines of each program and goal, the dialects by what they make of it.
type Witnesses<'a> = IndexMap<Vec<String>, IndexMap<String, IndexSet<&'a str>>>;

/// It is plain text if there is no markup.
pub fn report(pairs: &[Pair], errors: bool, markup: Option<Markup>) -> String {
    let (triangle, witnesses) = tabulate(pairs);
    let alike = pairs.iter().filter(|pair| pair.distinction.difference.is_none());
    let mut notes =
        vec!["A number is the smallest witness found for that row and column, and - is none.".to_owned()];
    notes.extend(
        alike.map(|pair| agreement(&abridge(&pair.between.join(" and ")), &pair.distinction, errors)),
    );
    let witnesses = (1..).zip(witnesses).map(|(number, (lines, outcomes))| {
        let line = |(outcome, names): (String, IndexSet<&str>)| {
            format!("{}: {outcome}", Vec::from_iter(names).join(", "))
        };
        (number, lines, Vec::from_iter(outcomes.into_iter().map(line)))
    });
    let Some(markup) = markup else {
        let mut text = format!("{}{}\n", panels(&triangle), textwrap::fill(&notes.join("\n"), WIDTH));
        for (number, lines, outcomes) in witnesses {
            let _ =
                writeln!(text, "\n{number:<4}{}\n      {}", lines.join("\n    "), outcomes.join("\n      "));
        }
        return text;
    };
    let plain = |row: &Vec<String>| Vec::from_iter(row.iter().map(|cell| markup.text(cell)));
    let mut rows = vec![["witness", "program", "outcomes"].map(str::to_owned).to_vec()];
    rows.extend(witnesses.map(|(number, lines, outcomes)| {
        vec![number.to_string(), markup.code(&lines), markup.code(&outcomes)]
    }));
    let witnesses = if rows.len() > 1 { format!("\n{}", markup.table(&rows)) } else { String::new() };
    markup.table(&Vec::from_iter(triangle.iter().map(plain))) + &markup.list(notes) + &witnesses
}

fn tabulate(pairs: &[Pair]) -> (Vec<Vec<String>>, Witnesses<'_>) {
    let names: IndexSet<&String> = pairs.iter().flat_map(|pair| &pair.between).collect();
    let heading = ["dialect".to_owned()].into_iter().chain((0..names.len().saturating_sub(1)).map(letters));
    let row = |(index, name): (usize, &&String)| {
        let mut row = vec![String::new(); names.len()];
        row[0] = format!("{} {}", letters(index), abridge(name));
        row
    };
    let mut rows = Vec::from_iter([heading.collect()].into_iter().chain(names.iter().enumerate().map(row)));
    let mut witnesses = Witnesses::new();
    for Pair { between, distinction } in pairs {
        let number = distinction.difference.as_ref().map(|found| {
            let lines = found.program.lines().map(str::to_owned).chain([format!("?- {}.", found.goal)]);
            let entry = witnesses.entry(lines.collect());
            let (number, groups) = (entry.index() + 1, entry.or_default());
            for (name, outcome) in &found.outcomes {
                groups.entry(summary(outcome) + &effects(outcome)).or_default().insert(name);
            }
            number.to_string()
        });
        let [column, row] = between.each_ref().map(|name| names.get_index_of(name).unwrap_or_default() + 1);
        // A real system can be set against itself.
        rows[row]
            .get_mut(column)
            .into_iter()
            .for_each(|cell| *cell = number.clone().unwrap_or("-".to_owned()));
    }
    (rows, witnesses)
}

/// `A` to `Z`, and then `A1` and so on.
fn letters(index: usize) -> String {
    crate::syntax::variable_name(index)[1..].to_owned()
}

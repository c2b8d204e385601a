//! Showing the counterexamples to laws, each under a title.

use std::fmt::Write;

use super::markup::Markup;
use super::outcomes::abridge;
use crate::study::{Counterexample, End, Outcome};

/// The goal and the outcome of each side.
pub fn sides(found: &Counterexample) -> [(&str, String); 2] {
    [(&found.left, summary(&found.left_outcome)), (&found.right, summary(&found.right_outcome))]
}

pub fn summary(Outcome { output, answers, end, .. }: &Outcome) -> String {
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

pub fn text<'a>(titled: impl Iterator<Item = (String, &'a Counterexample)>) -> String {
    let mut text = String::new();
    for (title, found) in titled {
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

/// It comes after a blank line, and is nothing if there are none.
pub fn table<'a>(titled: impl Iterator<Item = (String, &'a Counterexample)>, markup: Markup) -> String {
    let row = |(title, found): (String, &Counterexample)| {
        let program = markup.code(&Vec::from_iter(found.program.lines().map(str::to_owned)));
        let [left, right] =
            sides(found).map(|(goal, outcome)| markup.code(&[format!("?- {goal}."), outcome]));
        vec![markup.text(&title), program, left, right]
    };
    let mut rows = vec![["counterexample", "program", "left", "right"].map(str::to_owned).to_vec()];
    rows.extend(titled.map(row));
    if rows.len() > 1 { format!("\n{}", markup.table(&rows)) } else { String::new() }
}

//! Outcomes and divergences, laid out for a terminal.

use std::fmt::Write;

use super::output::report;
use crate::compare::wording::warnings;
use crate::compare::{Fields, Parting, visible};
use crate::run::Outcome;

/// Where sentences wrap.
pub const WIDTH: usize = 100;

pub fn report_once<'a>(outcomes: impl ExactSizeIterator<Item = &'a Outcome>) {
    warnings(outcomes).iter().for_each(report);
}

/// A paragraph for each place, each with a blank line after it.
pub fn reasons(partings: &[Parting]) -> String {
    let options =
        textwrap::Options::new(WIDTH).initial_indent("  - ").subsequent_indent("    ").break_words(false);
    let paragraph = |Parting { place, reasons, .. }: &Parting| {
        let items = reasons.iter().map(|reason| textwrap::fill(&visible(reason), &options) + "\n");
        format!("{place}\n{}\n", String::from_iter(items))
    };
    partings.iter().map(paragraph).collect()
}

pub fn fields_as_text(fields: &Fields) -> String {
    let mut text = String::new();
    for (name, lines) in fields {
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

//! `catchpole check`.

use std::fmt::Write;

use super::arguments::Check;
use super::formats::TextOrJson;
use super::status::{Status, exit};
use crate::port::Audit;
use crate::run::Experiment;

pub fn check(arguments: &Check) -> Status {
    let (format, dialect) = (arguments.output.format()?, arguments.input.dialect(&arguments.dialect)?);
    let experiment = Experiment::new(arguments.input.program()?);
    let mut limits = arguments.input.limits();
    limits.steps.get_or_insert(Experiment::DEFAULT_STEPS);
    let experiment = experiment.with_limits(limits);
    let audit = arguments
        .goal
        .iter()
        .fold(experiment, |experiment, goal| experiment.with_goal(goal))
        .check_for(&dialect, |kind| {
            (arguments.pedantic || !kind.is_pedantic()) && !arguments.allow.contains(&kind)
        })?;
    match format {
        TextOrJson::Text => {
            arguments.output.write(text(&audit, arguments.list, arguments.output.has_colour()))?
        }
        TextOrJson::Json => arguments.output.write_json(&audit)?,
    }
    Ok(if audit.findings.is_empty() { exit::SUCCESS } else { exit::NO })
}

fn text(audit: &Audit, lists: bool, colour: bool) -> String {
    let mut text = String::new();
    for finding in &audit.findings {
        let _ = writeln!(text, "{}\n", finding.diagnostic().render(colour));
    }
    let sections = [("declared", &audit.declared), ("raised", &audit.raised)];
    for (title, mentions) in sections.into_iter().filter(|_| lists) {
        let _ = writeln!(text, "{title}:{}", if mentions.is_empty() { " nothing" } else { "" });
        for mention in mentions {
            let _ = writeln!(text, "  {:<24} {:<18} {}", mention.term, mention.by, mention.location);
        }
    }
    text
}

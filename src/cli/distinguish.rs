//! `catchpole distinguish`.

use std::fmt::Write;

use clap::ValueEnum;

use super::arguments::{Distinguish, TextOrJson};
use super::outcomes::{outcome_fields, reasons};
use super::{Status, exit};
use crate::dialect::Dialect;
use crate::study::{Difference, Distinction, RealSystem, Subject};

pub fn distinguish(arguments: &Distinguish) -> Status {
    let format = arguments.output.format()?;
    let subject = |name: &str| {
        RealSystem::from_str(name, false)
            .map_or_else(|_| Dialect::find(name).map(Subject::Dialect), |system| Ok(Subject::Real(system)))
    };
    let subjects = [subject(&arguments.a)?, subject(&arguments.b)?];
    let names = format!("{} and {}", subjects[0].name(), subjects[1].name());
    let cases = if subjects.iter().all(|subject| subject.dialect().is_some()) { 100_000 } else { 10_000 };
    let distinction = arguments.effort.search(cases)?.distinguish_subjects(subjects, arguments.errors)?;
    match (format, &distinction.difference) {
        (TextOrJson::Json, _) => arguments.output.write_json(&distinction),
        (TextOrJson::Text, Some(difference)) => arguments.output.write(found(&names, difference)),
        (TextOrJson::Text, None) => arguments.output.write(not_found(&names, &distinction, arguments.errors)),
    }?;
    Ok(if distinction.difference.is_some() { exit::SUCCESS } else { exit::NO })
}

fn found(names: &str, Difference { program, goal, outcomes, divergences, replay }: &Difference) -> String {
    let mut text = format!("{names} differ on\n\n{}  ?- {goal}.\n\n", textwrap::indent(program, "  "));
    for (name, outcome) in outcomes {
        let _ = writeln!(text, "{name}\n{}", outcome_fields(outcome));
    }
    format!("{text}{}To replay it:\n  {replay}\n", reasons(divergences))
}

fn not_found(names: &str, distinction: &Distinction, errors: bool) -> String {
    let Distinction { cases, size, seed, interrupted, .. } = distinction;
    let listed =
        size.map(|size| format!("all those of size {size} or less, and others ")).unwrap_or_default();
    let (what, advice) =
        if errors { ("", "") } else { (" in control flow", " With --errors, error terms count too.") };
    let stopped = if *interrupted { "The search was cut short. " } else { "" };
    format!(
        "{stopped}{names} agree{what} on {cases} programs: {listed}from the seed {seed}.\n--cases N looks further.{advice}\n"
    )
}

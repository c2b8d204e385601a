//! `catchpole distinguish`.

use std::fmt::Write;

use clap::ValueEnum;

use super::arguments::{Distinguish, TextOrJson};
use super::outcomes::{WIDTH, fields, fields_as_text, reasons};
use super::search::list_features;
use super::signals::deferring_the_end;
use super::{Status, exit};
use crate::study::{Difference, Distinction, RealSystem, Subject};

pub fn distinguish(arguments: &Distinguish) -> Status {
    let format = arguments.output.format()?;
    let subject = |name: &str| {
        RealSystem::from_str(name, true).map_or_else(
            |_| arguments.language.dialect(name).map(Subject::Dialect),
            |system| Ok(Subject::Real(system)),
        )
    };
    let subjects = [subject(&arguments.a)?, subject(&arguments.b)?];
    let names = format!("{} and {}", subjects[0].name(), subjects[1].name());
    let cases = if subjects.iter().all(|subject| subject.dialect().is_some()) { 300_000 } else { 10_000 };
    let search = arguments.effort.search(cases)?;
    let distinction = deferring_the_end(search.limits.interrupt.clone(), |_| {
        search.distinguish_subjects(subjects, arguments.errors)
    })??;
    drop(search);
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
        let _ = writeln!(text, "{name}\n{}", fields_as_text(fields(outcome, outcomes.values(), &[])));
    }
    format!("{text}{}To replay it:\n  {replay}\n", reasons(divergences))
}

fn not_found(names: &str, distinction: &Distinction, errors: bool) -> String {
    let Distinction { cases, undecided, size, core_size, random, features, seed, interrupted, .. } =
        distinction;
    let cases = cases - undecided;
    let deeper = core_size
        .filter(|_| core_size > size)
        .map(|size| format!(" ({size} in the core)"))
        .unwrap_or_default();
    let listed =
        size.map(|size| format!("all those of size {size} or less{deeper}, and ")).unwrap_or_default();
    let (what, advice) =
        if errors { ("", "") } else { (" in control flow", " With --errors, error terms count too.") };
    let stopped = if *interrupted { "The search was cut short. " } else { "" };
    let verdict = match cases {
        0 => format!("{stopped}No program was judged, so nothing is known of {names}."),
        _ => format!(
            "{stopped}{names} agree{what} on {cases} programs: {listed}{random} at random from the seed {seed}. {}",
            list_features(features)
        ),
    };
    format!("{}\n--cases N looks further.{advice}\n", textwrap::fill(&verdict, WIDTH))
}

//! `catchpole dialects`.

use std::fmt::Write;

use indexmap::IndexMap;

use super::arguments::Dialects;
use super::formats::TableFormat;
use super::markup::Markup;
use super::status::{Status, exit};
use crate::compare::wording::effects;
use crate::dialect::Dialect;
use crate::host::Overlay;
use crate::run::{Experiment, Program};

/// Shows what a built-in does about an error.
const BAD_CALL: &str = "arg(a, f(x), _)";

pub fn dialects(arguments: &Dialects) -> Status {
    let format = arguments.output.format()?;
    let chosen = arguments.name.as_deref().or(arguments.dialect.as_deref()).map(Dialect::find).transpose()?;
    if let (TableFormat::Text, Some(dialect)) = (format, &chosen) {
        arguments.output.write(dialect.source())?;
        return Ok(exit::SUCCESS);
    }
    let dialects = chosen.map_or_else(Dialect::shipped, |dialect| vec![dialect]);
    match format {
        TableFormat::Text => arguments.output.write(Vec::from_iter(dialects.iter().map(describe)).join("\n")),
        TableFormat::Json => {
            let dialects = dialects
                .into_iter()
                .map(|dialect| arguments.language.apply(dialect))
                .collect::<Result<Vec<_>, _>>()?;
            arguments.output.write_json(&std::collections::BTreeMap::from([("dialects", dialects)]))
        }
        TableFormat::Markdown => arguments.output.write(tables(&dialects, Markup::Markdown)),
        TableFormat::Latex => arguments.output.write(tables(&dialects, Markup::Latex)),
    }?;
    Ok(exit::SUCCESS)
}

fn describe(dialect: &Dialect) -> String {
    let mut text = format!("{}: {}\n", dialect.name(), dialect.summary());
    for (construct, properties) in dialect.constructs() {
        let _ = writeln!(text, "  {construct:<19} {properties}");
    }
    text
}

/// The dialects, and then each mechanism with those that have it.
fn tables(dialects: &[Dialect], markup: Markup) -> String {
    let mut owners: IndexMap<_, Vec<&str>> = IndexMap::new();
    for dialect in dialects {
        dialect.mechanisms().into_iter().for_each(|row| owners.entry(row).or_default().push(dialect.name()));
    }
    let outcome = |dialect| {
        let experiment = Experiment::new(Program::new()).with_goal(BAD_CALL);
        match experiment.compare(std::slice::from_ref(dialect), &Overlay::new()) {
            Ok(comparison) => String::from_iter(
                comparison.outcomes.values().map(|outcome| outcome.summary() + &effects(outcome)),
            ),
            Err(error) => error.to_string(),
        }
    };
    let profiles = dialects.iter().map(|dialect| (dialect.profile(), outcome(dialect)));
    let profiles = [(Dialect::PROFILE.map(str::to_owned), BAD_CALL.to_owned())].into_iter().chain(profiles);
    let profiles = profiles.map(|(row, outcome)| [&row[..], &[outcome]].concat());
    let mechanisms = [(Dialect::PROPERTIES.map(str::to_owned), vec!["dialects"])].into_iter().chain(owners);
    let mechanisms = mechanisms.map(|(row, names)| [&row[..], &[names.join(", ")]].concat());
    format!("{}\n{}", markup.plain_table(profiles), markup.plain_table(mechanisms))
}

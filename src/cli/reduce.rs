//! `catchpole reduce`.

use super::arguments::{DialectList, Reduce};
use super::compare;
use super::formats::ReduceFormat;
use super::outcomes::report_once;
use super::output::{print, report};
use super::search::progress_bar;
use super::signals::{deferring_the_end, interrupt_flag};
use super::status::{Status, exit};
use crate::compare::RealSystem;
use crate::host::Overlay;
use crate::port::Reduction;
use crate::syntax::Diagnostic;

pub fn reduce(arguments: &Reduce) -> Status {
    let format = arguments.output.format()?;
    let dialects = DialectList::named(arguments.dialects.iter().map(String::as_str), |name| {
        arguments.study.input.dialect(name)
    })?;
    if dialects.len() + usize::from(arguments.real.is_some()) != 2 {
        let help = "write -d iso,ciao, or else -d iso --real swipl".to_owned();
        return Err(Diagnostic::error("reduce needs two dialects, or one and a real system")
            .with_help(help)
            .into());
    }
    let systems = RealSystem::beside(&dialects, &arguments.real)?;
    let experiment = arguments.study.experiment()?.ignoring(arguments.ignore.iter().copied());
    let (world, bar) = (
        Overlay::reading(std::io::stdin()),
        progress_bar("{spinner} {len} clauses left after {pos} tries; Ctrl-C stops"),
    );
    let progress = move |tried, clauses: usize| bar(tried, clauses as u64);
    let found = deferring_the_end(Some(interrupt_flag()?), move |flag| {
        experiment.heeding(flag).reduce_between(&dialects, systems.first(), &world, &progress)
    })??;
    let Some(reduction) = found else {
        report(&Diagnostic::warning(
            "they agree on this goal, as far as it was run, so there is nothing to reduce",
        ));
        return Ok(exit::NO);
    };
    report_once(reduction.comparison.outcomes.values());
    match format {
        ReduceFormat::Text => arguments.output.write(text(&reduction))?,
        ReduceFormat::Json => arguments.output.write_json(&reduction)?,
        ReduceFormat::Prolog => {
            arguments.output.write(format!(
                "{}\n% ?- {}.\n",
                reduction.program,
                goal(&reduction).replace('\n', "\n% ")
            ))?;
            if !arguments.output.is_standard_output() {
                print(&text(&reduction))?;
            }
        }
    }
    Ok(exit::SUCCESS)
}

fn goal(reduction: &Reduction) -> &str {
    reduction.goal.trim().trim_end_matches('.')
}

fn text(reduction: &Reduction) -> String {
    let Reduction { program, comparison, clauses: [before, after], tried, interrupted, .. } = reduction;
    let ending = if *interrupted { " It was cut short, and this is the best so far." } else { "" };
    let headline =
        format!("Clauses and directives: {before} at first, and {after} after {tried} tries.{ending}");
    format!(
        "{headline}\n\n{program}?- {}.\n\n{}",
        goal(reduction),
        compare::groups_as_text(&comparison.summary())
    )
}

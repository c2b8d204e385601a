//! `catchpole run`.

use std::num::NonZero;

use super::arguments::Run;
use super::formats::TextOrJson;
use super::output::report;
use super::status::{Status, exit};
use crate::engine::{Limit, Machine};
use crate::host::SystemHost;
use crate::run::{End, Experiment, keep};
use crate::syntax::Diagnostic;

pub fn run(arguments: &Run) -> Status {
    let (format, dialect) = (arguments.output.format()?, arguments.input.dialect(&arguments.dialect)?);
    let max_answers = arguments.max_answers.map_or(if arguments.all { usize::MAX } else { 1 }, NonZero::get);
    let experiment = Experiment::new(arguments.input.program()?)
        .with_limits(arguments.input.limits())
        .with_max_answers(max_answers);
    let experiment = arguments.goal.iter().fold(experiment, |experiment, goal| experiment.with_goal(goal));

    let streams = format == TextOrJson::Text && arguments.output.is_standard_output();
    let mut machine =
        Machine::new(&dialect, if streams { SystemHost::new() } else { SystemHost::capturing() });
    let (mut had_goal, mut had_answer) = (false, false);
    let outcome = experiment.run_on(
        &mut machine,
        |_| had_goal = true,
        |machine, answer| {
            had_answer = true;
            if format == TextOrJson::Json {
                return keep(machine, answer);
            }
            // A goal that is run once for its effects adds nothing to them.
            if max_answers > 1 || answer.iter().next().is_some() {
                machine.print_line(&answer.to_string());
            }
            None
        },
    )?;
    // The process is about to end, and freeing a large program takes a while.
    std::mem::forget(machine);
    match format {
        TextOrJson::Text => arguments.output.write(&outcome.output)?,
        TextOrJson::Json => arguments.output.write_json(&outcome)?,
    }

    complaint(&outcome.end).iter().for_each(report);
    Ok(match outcome.end {
        End::Uncaught { .. } | End::Aborted | End::Unreadable { .. } => exit::UNCAUGHT,
        End::Limit { .. } => exit::LIMIT,
        End::Halted { code } => code as u8,
        End::Exhausted | End::Stopped if had_answer || !had_goal => exit::SUCCESS,
        End::Exhausted | End::Stopped => {
            if format == TextOrJson::Text {
                report(&Diagnostic::warning("the goal failed"));
            }
            exit::NO
        }
    })
}

/// What to say about a run that did not end well.
pub fn complaint(end: &End) -> Option<Diagnostic> {
    Some(match end {
        End::Uncaught { explanation, .. } => (**explanation).clone(),
        End::Aborted => Diagnostic::error("the run was aborted"),
        End::Limit { limit: Limit::Steps } => {
            Diagnostic::error("the run reached its limit of steps (--max-steps)")
        }
        End::Limit { limit: Limit::Time } => {
            Diagnostic::error("the run reached its limit of time (--timeout)")
        }
        End::Limit { limit: Limit::Interrupt } => Diagnostic::error("the run was interrupted"),
        End::Exhausted | End::Stopped | End::Halted { .. } | End::Unreadable { .. } => return None,
    })
}

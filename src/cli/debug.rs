//! `catchpole debug`.

use std::fmt::Write;
use std::sync::Arc;

use parking_lot::Mutex;

use super::arguments::Debug;
use super::lines::{Line, Lines};
use super::outcomes::{fields_as_text, report_once};
use super::output::{print, report};
use super::status::{Status, exit};
use crate::compare::wording::fields;
use crate::dialect::Dialect;
use crate::host::Overlay;
use crate::run::{Experiment, Pause, Rejected, Seek, Snapshot};
use crate::syntax::Diagnostic;
use crate::trace::{Port, PortKind};

const HELP: &str = "\
step [N]   s, or an empty line   go on by N ports
back [N]   b                     go back by N ports
skip       k                     go on until this goal exits, fails or is left
raise      r                     go on to the next raise
continue   c                     go on to the next spy point, or to the end
spy NAME[/ARITY], nospy [NAME]   set or remove spy points
bindings, choices, handlers, marks, stack
whatif DIALECT                   at a raise, show how another dialect goes on
quit       q
";

/// How many ports of another dialect's run `whatif` shows.
const WHATIF_PORTS: usize = 12;

struct Debugger<'a> {
    arguments: &'a Debug,
    experiment: Experiment,
    dialect: Dialect,
    world: Overlay,
    here: Pause,
    spies: Vec<String>,
}

pub fn debug(arguments: &Debug) -> Status {
    let (dialect, experiment) =
        (arguments.study.input.dialect(&arguments.dialect)?, arguments.study.experiment()?);
    // Standard input has the commands, so the program's is a file or nothing.
    let world = match &arguments.input {
        None => Overlay::new(),
        Some(path) => Overlay::reading(
            std::fs::File::open(path)
                .map_err(|error| Diagnostic::error(format!("cannot read {}: {error}", path.display())))?,
        ),
    };
    let here = experiment.pause(&dialect, &world, Box::new(|_, _| true))?;
    report_once([&here.outcome].into_iter());
    let mut debugger = Debugger { arguments, experiment, dialect, world, here, spies: Vec::new() };
    let mut lines = Lines::open("debug-history");
    let mut text =
        if lines.is_terminal() { "Type help for the commands.\n".to_owned() } else { String::new() };
    text += &debugger.position();
    while print(&text)? {
        let command = match lines.read("debug> ") {
            Line::Text(command) if !matches!(command.trim(), "q" | "quit") => command,
            Line::Cancelled => "where".to_owned(),
            Line::Text(_) | Line::End => break,
        };
        lines.remember(command.trim());
        text = debugger.obey(command.trim()).unwrap_or_else(|rejected| {
            rejected.errors.iter().for_each(report);
            String::new()
        });
    }
    Ok(exit::SUCCESS)
}

fn complain(message: impl Into<String>) -> Rejected {
    Diagnostic::error(message).with_help("try help".to_owned()).into()
}

fn is_spied(spies: &[String], port: &Port) -> bool {
    let Some((name, arity)) = port.functor.map(|functor| functor.spelling()) else { return false };
    spies.iter().any(|spy| spy == name || *spy == format!("{name}/{arity}"))
}

impl Debugger<'_> {
    fn position(&self) -> String {
        match &self.here.snapshot {
            Some(Snapshot { port: port @ Port { at: Some(at), .. }, .. }) => format!("{port}   at {at}\n"),
            Some(Snapshot { port, .. }) => format!("{port}\n"),
            None => format!("The run has ended. {}\n", self.here.outcome.headline()),
        }
    }

    fn snapshot(&self) -> Result<&Snapshot, Rejected> {
        self.here.snapshot.as_ref().ok_or_else(|| complain("the run has ended; go back first"))
    }

    fn obey(&mut self, command: &str) -> Result<String, Rejected> {
        let command =
            command.trim_end_matches('.').replacen("what if", "whatif", 1).replacen("what-if", "whatif", 1);
        let (name, argument) = command.split_once(char::is_whitespace).unwrap_or((&command, ""));
        let (argument, index) = (argument.trim(), self.here.ports);
        let count = || {
            if argument.is_empty() {
                Ok(1)
            } else {
                argument.parse().map_err(|_| complain(format!("{name} takes a number")))
            }
        };
        let show = |lines: &[String]| {
            Ok(if lines.is_empty() { "none\n".to_owned() } else { lines.join("\n") + "\n" })
        };
        match name {
            "" | "s" | "step" => self.go_to(index.saturating_add(count()?)),
            "b" | "back" => self.go_to(index.saturating_sub(count()?)),
            "k" | "skip" => {
                let number = self.snapshot()?.port.number;
                let leaves = |port: &Port| {
                    matches!(
                        port.port,
                        PortKind::Exit | PortKind::Fail | PortKind::Exception | PortKind::Suspend
                    )
                };
                if leaves(&self.snapshot()?.port) {
                    self.go_to(index + 1)
                } else {
                    self.go_on(move |port| port.number == number && leaves(port))
                }
            }
            "r" | "raise" => self.go_on(|port| port.port == PortKind::Raise),
            "c" | "continue" => {
                let spies = self.spies.clone();
                self.go_on(move |port| is_spied(&spies, port))
            }
            "spy" | "nospy" => {
                self.spies.retain(|spy| spy != argument && (name == "spy" || !argument.is_empty()));
                self.spies.extend((name == "spy" && !argument.is_empty()).then(|| argument.to_owned()));
                Ok(format!(
                    "spy points: {}\n",
                    if self.spies.is_empty() { "none".to_owned() } else { self.spies.join(", ") }
                ))
            }
            "bindings" => show(&self.snapshot()?.bindings),
            "choices" => show(&self.snapshot()?.choices),
            "handlers" => show(&self.snapshot()?.handlers),
            "marks" => show(&self.snapshot()?.marks),
            "stack" => show(&self.snapshot()?.stack),
            "where" => Ok(self.position()),
            "whatif" if argument.is_empty() => Err(complain("whatif takes a dialect")),
            "whatif" => self.what_if(&self.arguments.study.input.dialect(argument)?),
            "h" | "help" | "?" => Ok(HELP.to_owned()),
            _ => Err(complain(format!("unknown command `{name}`"))),
        }
    }

    fn go_to(&mut self, wanted: usize) -> Result<String, Rejected> {
        self.seek(Box::new(move |index, _| index == wanted))
    }

    fn go_on(&mut self, stops: impl Fn(&Port) -> bool + Send + 'static) -> Result<String, Rejected> {
        let start = self.here.ports;
        self.seek(Box::new(move |index, port| index > start && stops(port)))
    }

    /// Moves, and tells of the output and the answers on the way.
    fn seek(&mut self, seek: Seek) -> Result<String, Rejected> {
        let found = |pause: &Pause| {
            pause.snapshot.as_ref().map_or(pause.outcome.answers.len(), |snapshot| snapshot.answers)
        };
        let (written, answered) = (self.here.output.len(), found(&self.here));
        self.here = self.experiment.pause(&self.dialect, &self.world, seek)?;
        let mut text = super::trace::output_lines(self.here.output.get(written..).unwrap_or_default());
        for answer in self.here.outcome.answers.iter().take(found(&self.here)).skip(answered) {
            let _ = writeln!(text, "Answer: {answer}");
        }
        Ok(text + &self.position())
    }

    /// The other dialect runs from the start, because what it makes of a construct is its own.
    fn what_if(&self, other: &Dialect) -> Result<String, Rejected> {
        let raise = &self.snapshot()?.port;
        if raise.port != PortKind::Raise {
            return Err(complain("whatif works at a raise; `raise` goes on to the next"));
        }
        let (ports, number, functor) = (Arc::new(Mutex::new(Vec::new())), raise.number, raise.functor);
        let seen = Arc::clone(&ports);
        let collect_ports: Seek = Box::new(move |_, port| {
            let mut seen = seen.lock();
            if !seen.is_empty()
                || (port.port != PortKind::Call && port.number == number && port.functor == functor)
            {
                seen.push(format!("{port}\n"));
            }
            seen.len() == WHATIF_PORTS
        });
        let is_cut_short = self.experiment.pause(other, &self.world, collect_ports)?.snapshot.is_some();
        let ports = ports.lock().concat();
        let mut text = match ports.is_empty() {
            true => format!("In {}, the run never comes to this goal.\n", other.name()),
            false => {
                format!("In {}:\n{ports}{}", other.name(), if is_cut_short { "          ...\n" } else { "" })
            }
        };
        let world = self.world.for_comparison();
        let outcomes = self.experiment.outcomes(&[self.dialect.clone(), other.clone()], &world)?;
        let (own, theirs) = (&outcomes[0], &outcomes[1]);
        text += &fields_as_text(&fields(theirs, outcomes.iter(), &[]));
        if !own.agrees_with(theirs) {
            for divergence in self.experiment.divergences(&[(&self.dialect, own), (other, theirs)], &world) {
                let place = divergence.is_placed.then(|| format!("At {}, ", divergence.at));
                let _ = writeln!(text, "{}{}", place.unwrap_or_default(), divergence.reason);
            }
        }
        Ok(text)
    }
}

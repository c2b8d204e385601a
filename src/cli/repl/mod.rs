//! `catchpole repl`: the top level.

mod input;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::arguments::Repl;
use super::output::report;
use super::run::complaint;
use super::signals::interrupt_flag;
use super::status::{Status, exit};
use crate::dialect::Dialect;
use crate::engine::{Limits, Machine, Streams};
use crate::host::SystemHost;
use crate::run::End;
use crate::syntax::Diagnostic;
use input::{Input, Request};

const HELP: &str = "\
A query ends with a full stop, and may take several lines.
After an answer, `;` or space asks for the next, and Enter stops.

  [file].          load a file; [user]. reads clauses up to end_of_file.
  trace. notrace.  show the ports of each query, or stop that
  :dialect NAME    go on in another dialect, and load the files again
  :dialect         name the dialects
  :reload          load the files again
  Ctrl-C           stop a query
  halt. or Ctrl-D  leave";

struct TopLevel<'a> {
    arguments: &'a Repl,
    machine: Machine,
    input: Input,
    limits: Limits,
    interrupt: Arc<AtomicBool>,
}

pub fn repl(arguments: &Repl) -> Status {
    let (dialect, program) = (arguments.input.dialect(&arguments.dialect)?, arguments.input.program()?);
    let interrupt = interrupt_flag()?;
    let limits = Limits { interrupt: Some(Arc::clone(&interrupt)), ..arguments.input.limits() };
    let mut top = TopLevel {
        arguments,
        machine: Machine::new(&dialect, SystemHost::new()),
        input: Input::open(),
        limits,
        interrupt,
    };

    if top.input.is_terminal() {
        top.machine.print_line(&format!("catchpole {}. Type :help for help.", env!("CARGO_PKG_VERSION")));
    }
    top.renew_limits();
    let mut end = top.machine.load(&program)?;
    loop {
        if let Some(code) = top.settle(end) {
            return Ok(code);
        }
        let prompt = format!("{} ?- ", top.machine.dialect.text());
        let Some(request) = top.input.next(&prompt, &top.machine.syntax) else { return Ok(exit::SUCCESS) };
        top.renew_limits();
        end = match request {
            Request::Query(goal) => top.query(&goal),
            Request::Command(command) => top.command(&command),
        }
        .unwrap_or_else(|error| {
            report(&error);
            None
        });
    }
}

impl TopLevel<'_> {
    fn renew_limits(&mut self) {
        self.interrupt.store(false, Ordering::Relaxed);
        self.machine.set_limits(self.limits.clone());
    }

    /// Tidies up after a query, and returns the exit code if it is time to leave.
    fn settle(&mut self, end: Option<End>) -> Option<u8> {
        self.machine.reset();
        self.machine.print("");
        if let Some(complaint) = end.as_ref().and_then(complaint) {
            // The query may have been stopped while its streams were redirected.
            (self.machine.streams.input, self.machine.streams.output) = (Streams::INPUT, Streams::OUTPUT);
            self.machine.host.report(complaint);
        }
        match (end, self.machine.flush_streams()) {
            (Some(End::Halted { code }), _) => Some(code as u8),
            (_, Err(error)) if error.kind() == std::io::ErrorKind::BrokenPipe => Some(exit::SUCCESS),
            (_, Err(error)) => {
                report(&Diagnostic::error(format!("the program's output could not be written: {error}")));
                None
            }
            (_, Ok(())) => None,
        }
    }

    fn query(&mut self, goal: &str) -> Result<Option<End>, Diagnostic> {
        let mut answers = self.machine.solve(goal)?;
        while let Some(answer) = answers.next() {
            answers.machine.print(&answer.to_string());
            // A failure to write is dealt with once the query has ended.
            let _ = answers.machine.flush_streams();
            let wants_more = !answers.is_finished() && self.input.wants_more();
            answers.machine.print_rest(if wants_more { " ;\n" } else { ".\n" });
            if !wants_more {
                break;
            }
        }
        let end = answers.finish();
        if end == End::Exhausted {
            self.machine.print_line("false.");
        }
        Ok(Some(end))
    }

    fn command(&mut self, command: &str) -> Result<Option<End>, Diagnostic> {
        let (name, argument) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
        match (name, argument.trim()) {
            ("help", "") => self.machine.print_line(HELP),
            ("reload", "") => return self.machine.reload(),
            ("dialect", "") => {
                let names = Vec::from_iter(Dialect::shipped_names());
                let line = format!(
                    "This is {}. The dialects are {}.",
                    self.machine.dialect.text(),
                    names.join(", ")
                );
                self.machine.print_line(&line);
            }
            ("dialect", name) => {
                self.machine.change_dialect(&self.arguments.input.dialect(name)?);
                return self.machine.reload();
            }
            _ => {
                return Err(Diagnostic::error(format!("unknown command :{command}"))
                    .with_help("try :help".to_owned()));
            }
        }
        Ok(None)
    }
}

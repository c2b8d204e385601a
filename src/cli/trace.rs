//! `catchpole trace`.

use std::io::{self, Write};
use std::ops::ControlFlow;

use serde::Serialize;

use super::arguments::Trace;
use super::formats::TextOrJson;
use super::output::{Sink, report};
use super::status::{Status, exit};
use crate::engine::{Event, Machine, Observer, View};
use crate::host::SystemHost;
use crate::run::{Answer, Outcome, keep};
use crate::syntax::Diagnostic;
use crate::trace::{Boxes, Port};

/// A port, and what followed it before the next. So every line of the JSON is a port.
#[derive(Serialize)]
struct JsonLine {
    #[serde(flatten)]
    port: Port,
    #[serde(skip_serializing_if = "String::is_empty")]
    output: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    answer: Option<Answer>,
    /// Only the last line has it.
    #[serde(skip_serializing_if = "Option::is_none")]
    outcome: Option<Outcome>,
}

struct Tracer {
    boxes: Boxes,
    format: TextOrJson,
    library: bool,
    memory: usize,
    last: Option<JsonLine>,
    sink: Sink,
    written: io::Result<()>,
}

/// What a program wrote, set apart from the ports around it.
pub fn output_lines(output: &str) -> String {
    output.lines().map(|line| format!("        | {}\n", crate::compare::wording::abridge(line))).collect()
}

impl Tracer {
    fn write_last(&mut self) -> io::Result<()> {
        let Some(line) = self.last.take() else { return Ok(()) };
        if self.format == TextOrJson::Json {
            serde_json::to_writer(&mut self.sink, &line)?;
            return writeln!(self.sink);
        }
        write!(self.sink, "{}\n{}", line.port, output_lines(&line.output))?;
        line.answer.map_or(Ok(()), |answer| writeln!(self.sink, "Answer: {answer}"))
    }

    fn finish(mut self, outcome: Outcome) -> Result<(), Diagnostic> {
        let headline =
            if self.format == TextOrJson::Text { outcome.headline() + "\n" } else { String::new() };
        if let Some(line) = &mut self.last {
            line.outcome = Some(outcome);
        }
        let ending = self.write_last().and_then(|()| self.sink.write_all(headline.as_bytes()));
        self.sink.finish(self.written.and(ending))
    }
}

impl Observer for Tracer {
    fn observe(&mut self, event: Event<'_>, view: &View<'_>) -> ControlFlow<()> {
        self.last.iter_mut().for_each(|line| line.output += &view.output());
        for port in self.boxes.take(event, view) {
            if let Err(error) = self.write_last() {
                self.written = Err(error);
                view.stop();
                return ControlFlow::Break(());
            }
            self.last = Some(JsonLine { port, output: String::new(), answer: None, outcome: None });
        }
        if self.boxes.bytes() > self.memory {
            report(&Diagnostic::warning("the trace has outgrown --max-memory; the run goes on without it"));
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    fn sees_library(&self) -> bool {
        self.library
    }
}

pub fn trace(arguments: &Trace) -> Status {
    let (format, input) = (arguments.output.format()?, &arguments.study.input);
    let mut machine = Machine::new(&input.dialect(&arguments.dialect)?, SystemHost::capturing());
    let experiment = arguments.study.experiment()?;
    let (boxes, library, memory, sink) =
        (Boxes::default(), arguments.library, input.limits().memory, arguments.output.open()?);
    let mut tracer = Some(Tracer { boxes, format, library, memory, last: None, sink, written: Ok(()) });
    let outcome = experiment.run_on(
        &mut machine,
        |machine| tracer.take().into_iter().for_each(|tracer| machine.observe(Box::new(tracer))),
        |machine, answer| {
            let last = machine.observer::<Tracer>().and_then(|tracer| tracer.last.as_mut());
            last.into_iter().for_each(|line| line.answer = Some(answer.clone()));
            keep(machine, answer)
        },
    )?;
    outcome.warnings.iter().for_each(report);
    tracer.or_else(|| machine.take_observer()).map_or(Ok(()), |tracer| tracer.finish(outcome))?;
    Ok(exit::SUCCESS)
}

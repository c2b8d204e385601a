//! One program and one goal, ready to be run in any dialect.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::effects::Aspect;
use super::outcome::{Answer, End, Outcome};
use super::program::{Program, Rejected};
use crate::dialect::Dialect;
use crate::engine::{Captured, Host, Limits, Machine, Query};
use crate::syntax::{Diagnostic, Source};

/// A program, a goal and the limits on running them.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) program: Program,
    /// The name of the dialect that runs `program`, and what the others run in its place.
    pub(crate) port: Option<(String, Program)>,
    pub(crate) goal: Option<Arc<Source>>,
    pub(crate) limits: Limits,
    pub(crate) max_answers: usize,
    pub(crate) ignored: Vec<Aspect>,
}

impl Experiment {
    pub(crate) const DEFAULT_STEPS: u64 = 10_000_000;
    pub(crate) const DEFAULT_ANSWERS: usize = 1000;

    /// An experiment that only loads the program, within 10,000,000 steps and 1,000 answers.
    pub fn new(program: Program) -> Experiment {
        let limits = Limits { steps: Some(Experiment::DEFAULT_STEPS), ..Limits::default() };
        Experiment {
            program,
            port: None,
            goal: None,
            limits,
            max_answers: Experiment::DEFAULT_ANSWERS,
            ignored: Vec::new(),
        }
    }

    /// Sets the goal. Without one, it is that of the program's `initialization(Goal, main)`, if any.
    pub fn with_goal(self, goal: &str) -> Experiment {
        Experiment { goal: Some(Source::new(Source::GOAL, goal)), ..self }
    }

    /// Sets the limits, which cover loading and running together.
    pub fn with_limits(self, limits: Limits) -> Experiment {
        Experiment { limits, ..self }
    }

    /// Sets how many answers to look for.
    pub fn with_max_answers(self, max_answers: usize) -> Experiment {
        Experiment { max_answers, ..self }
    }

    /// Leaves these out when it is [compared](Experiment::compare).
    pub fn ignoring(mut self, aspects: impl IntoIterator<Item = Aspect>) -> Experiment {
        self.ignored.extend(aspects);
        self.ignored.sort_unstable();
        self.ignored.dedup();
        self
    }

    /// Has only `original` run the program. Every other dialect that it is [compared](Experiment::compare) with runs `port`.
    pub fn with_port(self, original: &Dialect, port: Program) -> Experiment {
        Experiment { port: Some((original.name().to_owned(), port)), ..self }
    }

    /// What a dialect or a real system runs.
    pub(crate) fn program_in(&self, name: &str) -> &Program {
        self.port.as_ref().filter(|(original, _)| original != name).map_or(&self.program, |(_, port)| port)
    }

    /// Runs it, on an [`Overlay`](crate::Overlay) or a [`SystemHost`](crate::SystemHost).
    pub fn run(&self, dialect: &Dialect, host: impl Host + 'static) -> Result<Outcome, Rejected> {
        self.run_on(&mut Machine::new(dialect, host), |_| (), keep)
    }

    /// The same, to be ended when a flag is set.
    pub(crate) fn heeding(&self, interrupt: Arc<AtomicBool>) -> Experiment {
        self.clone().with_limits(Limits { interrupt: Some(interrupt), ..self.limits.clone() })
    }

    pub(crate) fn goal_text(&self) -> &str {
        self.goal.as_ref().map_or("true", |goal| &goal.text)
    }

    /// `before_goal` sees the loaded machine. `found` sees each answer, and returns it if it is to
    /// be in the outcome.
    pub(crate) fn run_on(
        &self,
        machine: &mut Machine,
        before_goal: impl FnOnce(&mut Machine),
        mut found: impl FnMut(&mut Machine, Answer) -> Option<Answer>,
    ) -> Result<Outcome, Rejected> {
        machine.set_limits(self.limits.clone());
        let (mut answers, mut written) = (Vec::new(), Vec::new());
        let early_end = machine.load_for(self.program_in(machine.dialect.text()), self.goal.as_ref())?;
        let not_run = early_end.as_ref().filter(|_| self.goal.is_some()).map(never_ran);
        let query = self.query(machine);
        let limit = matches!(query, Some(Err(_))).then(|| machine.take_interruption()).flatten();
        let (end, ball) = match (early_end.or(limit.map(|limit| End::Limit { limit })), query) {
            (Some(end), _) => (end, None),
            (None, None) => (End::Exhausted, None),
            (None, Some(query)) => {
                before_goal(machine);
                let mut search = machine.ask(&query?);
                for _ in 0..self.max_answers {
                    let Some(answer) = search.next() else { break };
                    answers.extend(found(search.machine, answer));
                    written.resize(answers.len(), search.machine.host.captured());
                }
                search.finish_with_ball()
            }
        };
        if let Some(error) =
            machine.flush_streams().err().filter(|error| error.kind() != std::io::ErrorKind::BrokenPipe)
        {
            return Err(
                Diagnostic::error(format!("the program's output could not be written: {error}")).into()
            );
        }
        let mut outcome = Outcome { answers, ball, ..machine.take_outcome(written, end) };
        outcome.warnings.extend(not_run);
        Ok(outcome)
    }

    pub(super) fn query(&self, machine: &mut Machine) -> Option<Result<Query, Diagnostic>> {
        if let Some(goal) = &self.goal {
            return Some(machine.read_query(goal));
        }
        let [main] = machine.heap.instantiate(machine.loader.main.as_ref()?);
        Some(Ok(Query::new(&mut machine.heap, main, &[], None)))
    }
}

fn never_ran(end: &End) -> Diagnostic {
    let help = "`:- initialization(Goal, main).` runs Goal only when there is no -g".to_owned();
    Diagnostic::warning(format!("the goal was not run, because loading ended the run: {end}"))
        .with_help(matches!(end, End::Halted { .. }).then_some(help))
}

/// Keeps an answer, and counts it against the program's memory.
pub(crate) fn keep(machine: &mut Machine, answer: Answer) -> Option<Answer> {
    machine.meter.keep(answer.bytes());
    Some(answer)
}

impl Machine {
    /// What a run has left on it, as an outcome that has no answers and no ball yet.
    pub(super) fn take_outcome(&mut self, written: Vec<Captured>, end: End) -> Outcome {
        let (output, log) = self.take_logged_output(written);
        Outcome {
            dialect: self.dialect.text().to_owned(),
            output,
            answers: Vec::new(),
            end,
            effects: None,
            unsupported: self.fault_log.unsupported.clone(),
            warnings: self.take_warnings(),
            ball: None,
            log,
            steps: self.steps(),
            fault_log: self.fault_log.clone(),
        }
    }
}

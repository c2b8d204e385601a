//! Running instances by the thousand, in a dialect or on a real system.

use parking_lot::Mutex;

use super::instance::Instance;
use crate::dialect::Dialect;
use crate::engine::{Clause, End as ListEnd, Limits, Machine, Namespace, Stop};
use crate::host::Overlay;
use crate::study::real::{self, RealSystem};
use crate::study::{End, Experiment, Outcome, Program, Rejected};
use crate::syntax::Diagnostic;
use crate::term::Atom;

/// What runs one side of a search.
#[derive(Clone, Debug)]
pub enum Subject {
    Dialect(Dialect),
    Real(RealSystem),
}

impl Subject {
    pub fn name(&self) -> &str {
        match self {
            Subject::Dialect(dialect) => dialect.name(),
            Subject::Real(system) => system.name(),
        }
    }

    pub fn dialect(&self) -> Option<&Dialect> {
        match self {
            Subject::Dialect(dialect) => Some(dialect),
            Subject::Real(_) => None,
        }
    }

    pub fn run(&self, experiment: &Experiment) -> Result<Outcome, Rejected> {
        match self {
            Subject::Dialect(dialect) => experiment.run(dialect, Overlay::new()),
            Subject::Real(system) => experiment.run_on_real(*system, b""),
        }
    }
}

/// An outcome without the explanations that cost more than a small run does, and what the run did.
#[derive(Default)]
pub struct Glimpse {
    pub output: String,
    /// The values of each answer, and then any uncaught ball.
    pub terms: Vec<String>,
    /// None for an uncaught ball.
    pub end: Option<End>,
    pub steps: u64,
    pub faulted: bool,
    pub raised: bool,
    pub handled: bool,
    pub backtracked: bool,
}

impl From<Outcome> for Glimpse {
    fn from(Outcome { output, answers, end, .. }: Outcome) -> Glimpse {
        let mut terms: Vec<String> = answers.iter().map(|answer| answer.values_in_line()).collect();
        let end = match end {
            End::Uncaught { ball, .. } => {
                terms.push(ball);
                None
            }
            end => Some(end),
        };
        Glimpse { output, terms, end, ..Glimpse::default() }
    }
}

/// A subject with a program loaded.
pub enum Runner {
    Machine(Box<Mutex<Machine>>),
    Real(RealSystem),
}

impl Runner {
    pub fn new(subject: &Subject, program: &Program, limits: &Limits) -> Result<Runner, Rejected> {
        let dialect = match subject {
            Subject::Dialect(dialect) => dialect,
            Subject::Real(system) => return Ok(Runner::Real(*system)),
        };
        let mut machine = Machine::new(dialect, Overlay::new());
        machine.set_limits(Limits {
            steps: Some(Experiment::DEFAULT_STEPS),
            memory: limits.memory,
            ..Limits::default()
        });
        if let Some(end) = machine.load(program)? {
            return Err(
                Diagnostic::error(format!("in {}, the program did not load: {end}", dialect.name())).into()
            );
        }
        machine.take_output();
        machine.set_limits(limits.clone());
        Ok(Runner::Machine(Box::new(Mutex::new(machine))))
    }

    /// Runs one side of each instance. `reported` names the variables of the queries.
    pub fn run(
        &self,
        instances: &[Instance],
        side: usize,
        reported: &[Atom],
    ) -> Result<Vec<Glimpse>, Rejected> {
        let system = match self {
            Runner::Machine(loaded) => {
                let loaded = loaded.lock().fork();
                return Ok(instances.iter().map(|instance| glimpse(&loaded, instance, side)).collect());
            }
            Runner::Real(system) => *system,
        };
        let names = Vec::from_iter(reported.iter().map(|name| name.text())).join(", ");
        let case = |instance: &Instance| real::Case {
            clauses: instance.clause_texts().collect(),
            goal: format!("_ = [{names}], ({})", instance.goal_text(side, reported)),
        };
        Ok(system
            .run_cases(&Vec::from_iter(instances.iter().map(case)))?
            .into_iter()
            .map(Glimpse::from)
            .collect())
    }
}

fn glimpse(loaded: &Machine, instance: &Instance, side: usize) -> Glimpse {
    let mut machine = loaded.fork();
    for clause in &instance.clauses {
        let [head, body] = machine.heap.instantiate(clause);
        let clause = Clause::new(&mut machine.heap, head, body, Namespace::Program, None);
        machine.update(|database| {
            database.declare(clause.functor());
            database.add_clause(clause, ListEnd::Back);
        });
    }
    machine.start_interpreting(instance.query(side));
    let mut terms = Vec::new();
    let end = loop {
        match machine.next_answer() {
            Stop::Answer(_) if terms.len() == Experiment::DEFAULT_ANSWERS => break Some(End::Stopped),
            Stop::Answer(list) => terms.push(machine.write_results(&machine.heap.list_items(list).0, list)),
            Stop::Uncaught(ball) => {
                terms.push(machine.write_results(&[ball], ball));
                break None;
            }
            stop => break machine.end(stop),
        }
    };
    let (before, after) = (loaded.activity(), machine.activity());
    Glimpse {
        output: machine.take_output(),
        terms,
        steps: machine.steps() - loaded.steps(),
        faulted: after.faults > before.faults,
        raised: after.raises > before.raises,
        handled: after.handled > before.handled,
        // Running out of answers is a return to the query's own choice point.
        backtracked: after.backtracks > before.backtracks + u64::from(end == Some(End::Exhausted)),
        end,
    }
}

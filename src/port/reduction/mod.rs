//! Shrinking a program and its goal while two dialects still differ on them for the same reason.

mod draft;
mod editor;
mod edits;
mod flatten;
mod observation;
mod oracle;
mod reducer;

use serde::Serialize;

use crate::compare::{Comparison, RealSystem};
use crate::dialect::Dialect;
use crate::engine::{Limit, Limits, Machine};
use crate::host::Overlay;
use crate::port::goals::MetaPredicates;
use crate::run::{End, Experiment, Rejected, Stopwatch};
use crate::syntax::Diagnostic;
use editor::Editor;
use flatten::{Renaming, flatten};
use oracle::{Oracle, Subjects};
use reducer::Reducer;

/// A small program on which two dialects differ as they did on a larger one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reduction {
    /// Its text.
    pub program: String,
    /// Its goal.
    pub goal: String,
    /// What the two make of it.
    #[serde(flatten)]
    pub comparison: Comparison,
    /// How many clauses and directives it had at first, and has now.
    pub clauses: [usize; 2],
    /// How many smaller programs were run.
    pub tried: u64,
    /// Whether the time limit or the interrupt came before it could get no smaller.
    pub interrupted: bool,
}

impl Experiment {
    /// Shrinks it, or gives nothing if the dialects agree on it. The time limit covers all the work, and then
    /// it gives the best so far.
    ///
    /// `progress` is told how many programs have been tried, and how many clauses the best has.
    pub fn reduce(
        &self,
        dialects: &[Dialect; 2],
        world: &Overlay,
        progress: impl Fn(u64, usize),
    ) -> Result<Option<Reduction>, Rejected> {
        self.reduce_between(dialects, None, world, &progress)
    }

    /// The same for two dialects, or for one and a real system.
    pub(crate) fn reduce_between(
        &self,
        dialects: &[Dialect],
        real: Option<&RealSystem>,
        world: &Overlay,
        progress: &dyn Fn(u64, usize),
    ) -> Result<Option<Reduction>, Rejected> {
        self.clone().with_limits(self.limits.shared()).shrink(Subjects { dialects, real, world }, progress)
    }

    fn shrink(
        &self,
        subjects: Subjects,
        progress: &dyn Fn(u64, usize),
    ) -> Result<Option<Reduction>, Rejected> {
        let (stopwatch, dialects) = (Stopwatch::start(&self.limits), subjects.dialects);
        Dialect::require_distinct_names(dialects)?;
        let Some(original) = subjects.compare(self, |_| true)? else { return Ok(None) };
        let is_late = |end: &End| match end {
            End::Limit { limit: Limit::Time | Limit::Interrupt } | End::Unreadable { .. } => true,
            End::Limit { .. } => original.divergences.is_empty(),
            _ => false,
        };
        if let Some(outcome) = original.outcomes.values().find(|outcome| is_late(&outcome.end)) {
            let message = format!(
                "it is not known whether they differ, since the run in {} did not end: {}",
                outcome.dialect, outcome.end
            );
            return Err(Diagnostic::error(message).into());
        } else if original.divergences.is_empty() {
            return Ok(None);
        }

        let mut machine = Machine::new(&dialects[0], Overlay::new());
        machine.set_limits(Limits { steps: None, ..self.limits.clone() });
        let clauses = machine.survey(&self.program, None)?;
        let others =
            dialects[1..].iter().map(|dialect| Machine::new(dialect, Overlay::new()).database.clone());
        let mut editor =
            Editor::new(dialects, MetaPredicates::new(&machine.database, &clauses).with_libraries(others));
        let excerpts = Vec::from_iter(machine.loader.excerpts.iter().cloned());
        let mut oracle = Oracle::new(self, subjects, stopwatch, original);
        let whole = [Renaming::Goals, Renaming::AllTerms].into_iter().find_map(|renaming| {
            let goal = (self.goal_text(), &machine.syntax);
            let draft = flatten(&mut editor, &excerpts, goal, renaming, &oracle.stopwatch)?;
            Some((oracle.judge(&draft)?, draft))
        });
        let Some((comparison, best)) = whole else {
            return Err(not_in_one_text(oracle.stopwatch.is_stopped()).into());
        };
        let before = best.clauses().len();
        let mut reducer = Reducer { oracle, editor, best, comparison, tried: Default::default(), progress };
        reducer.reduce();
        let Reducer { oracle, best, comparison, tried, .. } = reducer;
        Ok(Some(Reduction {
            program: best.program(),
            goal: best.query().text.to_string(),
            comparison,
            clauses: [before, best.clauses().len()],
            tried: tried.len() as u64,
            interrupted: oracle.stopwatch.is_stopped(),
        }))
    }
}

fn not_in_one_text(is_late: bool) -> Diagnostic {
    if is_late {
        return Diagnostic::error("the time was up before the program had been run as one text");
    }
    let help =
        "it may depend on its modules or its files themselves, as attribute hooks, renamed imports and goals that are built from names do"
            .to_owned();
    Diagnostic::error("the program no longer shows the difference once it is put into one text")
        .with_help(help)
}

//! What the runs of a draft show: the clauses that are never tried, and what was called and answered.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Draft;
use super::oracle::{NAME, Oracle};
use crate::engine::{Event, Machine, Observer, View};
use crate::run::keep;
use crate::term::Functor;
use crate::trace::Instant;

/// How many events are watched, and the most parts of a goal that is noted.
const MAX_EVENTS: usize = 50_000;
const MAX_PARTS: usize = 200;

/// For each item, whether it has clauses and no run has tried any of them.
pub fn untried(oracle: &Oracle, draft: &Draft) -> Vec<bool> {
    let advance = |start: &mut usize, length| Some(std::mem::replace(start, *start + length));
    let starts = Vec::from_iter(draft.0.iter().map(|item| item.text.len() + 1).scan(0, advance));
    let mut tried = FxHashMap::<usize, bool>::default();
    for dialect in oracle.subjects.dialects {
        let mut machine = Machine::new(dialect, oracle.subjects.world.for_run());
        let _ = oracle.experiment(draft).run_on(&mut machine, |_| (), keep);
        for (_, procedure) in machine.database.own_procedures() {
            for clause in procedure.clauses.iter() {
                let Some(at) =
                    clause.source.as_ref().map(|source| &source.location).filter(|at| at.file() == NAME)
                else {
                    continue;
                };
                *tried.entry(starts.partition_point(|&start| start <= at.span.start) - 1).or_default() |=
                    procedure.dynamic || clause.has_run();
            }
        }
    }
    (0..starts.len()).map(|index| tried.get(&index) == Some(&false)).collect()
}

/// The goals of a run up to the point where it parts from the other, as texts.
#[derive(Default)]
pub struct ObservedGoals {
    /// The last call of each predicate.
    pub calls: FxHashMap<Functor, (Instant, String)>,
    /// Its first answer and its last.
    pub answers: FxHashMap<Functor, [String; 2]>,
    /// The predicates whose last call has not exited.
    pub open: FxHashSet<Functor>,
    now: Instant,
    parting: Option<Instant>,
    events: usize,
}

impl ObservedGoals {
    pub fn of(oracle: &Oracle, draft: &Draft, parting: Option<Instant>) -> ObservedGoals {
        let mut machine = Machine::new(&oracle.subjects.dialects[0], oracle.subjects.world.for_run());
        let watch = |machine: &mut Machine| {
            machine.observe(Box::new(ObservedGoals { parting, ..ObservedGoals::default() }))
        };
        let _ = oracle.experiment(draft).run_on(&mut machine, watch, keep);
        machine.take_observer().unwrap_or_default()
    }
}

impl Observer for ObservedGoals {
    fn observe(&mut self, event: Event<'_>, view: &View<'_>) -> ControlFlow<()> {
        self.now.advance(event, view);
        self.events += 1;
        if self.events > MAX_EVENTS || self.parting.is_some_and(|parting| self.now > parting) {
            view.stop();
            return ControlFlow::Break(());
        }
        if let Event::Call { goal, .. } | Event::Exit { goal } = event
            && let Some((functor, text)) = view.functor(goal).zip(view.write_whole(goal, MAX_PARTS))
        {
            if let Event::Call { .. } = event {
                self.calls.insert(functor, (self.now, text));
                self.open.insert(functor);
            } else {
                self.open.remove(&functor);
                self.answers.entry(functor).or_insert_with(|| [text.clone(), String::new()])[1] =
                    text.clone();
            }
        }
        ControlFlow::Continue(())
    }
}

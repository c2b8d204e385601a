//! A fixed stock of random contexts, each with values for some law variables, in which many goals can be tried.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::equivalence::EquivalenceTest;
use super::grammar::Vocabulary;
use super::grammar::{Grammar, Part};
use super::instance::Setting;
use super::judge::{Judge, Sides};
use super::lexicon::Lexicon;
use super::plan::Plan;
use super::runner::{Observation, Runner, Sandbox, Session, Subject};
use super::settings::Search;
use super::sort::{GROUND, Sort};
use crate::dialect::Dialect;
use crate::engine::Limits;
use crate::host::Overlay;
use crate::run::{End, Rejected, Stopwatch, transcript};
use crate::syntax::{Syntax, WriteOptions, names_in_order, write_term};
use crate::term::{Cell, Heap, StoredTerm};

/// The most steps in a trial, and the most that each goal of a brief one may take in its context. A run that ends should do so
/// far from the limit, and one that does not should cost little.
const STEPS: u64 = 1000;
const STEPS_ALONE: u64 = 50;

/// The digest of every run that reaches a limit.
const ENDLESS: u64 = 0;

/// A goal with variables for the trials to give values to.
pub trait Template: Sync {
    fn instance(&self, heap: &mut Heap, values: &[Cell]) -> Cell;
}

pub struct Trials {
    settings: Vec<Setting>,
    runner: Runner,
}

#[derive(Clone, Copy)]
struct TrialResult {
    digest: u64,
    steps: u64,
}

impl TrialResult {
    /// A limit counts as a difference only against a run that ends far sooner.
    fn differs_from(self, other: TrialResult) -> bool {
        self.digest != other.digest
            && (self.digest.min(other.digest) != ENDLESS || self.steps.min(other.steps) < STEPS / 4)
    }
}

/// Runs trials on one thread.
pub struct Tester<'a> {
    settings: &'a [Setting],
    sandbox: Box<Sandbox>,
    heap: Heap,
    syntax: Syntax,
}

impl Trials {
    /// Draws so many cases for variables of these sorts, and keeps those whose goals are brief.
    pub fn new(
        dialect: &Dialect,
        sorts: &[Sort],
        count: u64,
        search: &Search,
        stopwatch: &Stopwatch,
    ) -> Result<Trials, Rejected> {
        let mut grammar =
            Grammar::new(&Vocabulary::for_law(&Lexicon::default(), 0, dialect), &[], |_| false)?;
        let mut heap = Heap::default();
        let part = |&sort: &Sort| (heap.new_var(), Part { opaque: sort >= GROUND, ..Part::of(sort) });
        let parts = Vec::from_iter(sorts.iter().map(part));
        grammar.add_root(&Vec::from_iter(parts.iter().map(|&(variable, _)| variable)), &mut heap, &parts);

        let limits = Limits { steps: Some(STEPS), memory: search.limits.memory, ..Limits::default() };
        let equivalence = EquivalenceTest {
            grammar: Arc::new(grammar),
            cache: Some(Arc::default()),
            judge: Judge {
                sides: Sides::Goals,
                subjects: [(); 2].map(|()| Subject::Dialect(dialect.clone())),
                program: "",
                world: &Overlay::new(),
                search,
                stopwatch: &Stopwatch::start(&limits),
            },
            // With no cases to list, all are drawn at random.
            cases: 0,
        };
        let mut runners = equivalence.judge.runners()?;
        let plan = Plan::new(&equivalence, &runners, equivalence.features());
        let (grammar, runner) = (&equivalence.grammar, &runners[0]);
        let mut sandbox = sandbox_of(runner);
        let cases = plan.cases(0..count).take_while(|_| !stopwatch.is_stopped());
        let mut settings = Vec::from_iter(cases.map(|case| Setting::new(grammar, &case, &mut heap)));
        settings.retain(|setting| is_brief(setting, sorts, &mut sandbox, &mut heap));
        Ok(Trials { settings, runner: runners.swap_remove(0) })
    }

    pub fn all(&self) -> Range<usize> {
        0..self.settings.len()
    }

    pub fn tester(&self) -> Tester<'_> {
        let sandbox = sandbox_of(&self.runner);
        Tester { settings: &self.settings, sandbox, heap: Heap::default(), syntax: Syntax::default() }
    }

    /// The first trial in which two goals differ. It is sought on all cores.
    /// Once the search is stopped, any trial is taken for one.
    pub fn first_difference(&self, goals: [&impl Template; 2], stopwatch: &Stopwatch) -> Option<usize> {
        let differs = |tester: &mut Tester, trial: usize| {
            (stopwatch.is_stopped() || tester.differ(goals, trial)).then_some(trial)
        };
        let blocks = self.all().into_par_iter().by_exponential_blocks();
        blocks.map_init(|| self.tester(), differs).find_map_first(|trial| trial)
    }
}

fn sandbox_of(runner: &Runner) -> Box<Sandbox> {
    let Session::Machine(sandbox) = runner.session() else { unreachable!("its subject is a dialect") };
    sandbox
}

fn is_brief(setting: &Setting, sorts: &[Sort], sandbox: &mut Sandbox, heap: &mut Heap) -> bool {
    let mut steps =
        |index: usize| sandbox.run_in_full(&setting.instance(heap, |_, values| values[index])).steps;
    (0..sorts.len()).all(|index| sorts[index] < GROUND || steps(index) <= STEPS_ALONE)
}

impl Tester<'_> {
    pub fn differ(&mut self, [left, right]: [&impl Template; 2], trial: usize) -> bool {
        self.run(left, trial).differs_from(self.run(right, trial))
    }

    /// A hash of what a goal comes to in a trial.
    pub fn digest(&mut self, goal: &impl Template, trial: usize) -> u64 {
        self.run(goal, trial).digest
    }

    fn run(&mut self, goal: &impl Template, trial: usize) -> TrialResult {
        let instance =
            self.settings[trial].instance(&mut self.heap, |heap, values| goal.instance(heap, values));
        let Observation { output, log, answers, ball, end, steps, .. } = self.sandbox.run_in_full(&instance);
        if let Some(End::Limit { .. }) = end {
            return TrialResult { digest: ENDLESS, steps };
        }
        let terms = Vec::from_iter(answers.iter().chain(&ball).map(|term| self.text(term)));
        let end = end.as_ref().map(std::mem::discriminant);
        TrialResult {
            digest: crate::term::digest((transcript::digest(&log.turns(&output, "")), terms, end)),
            steps,
        }
    }

    /// Variants have the same text, whatever parts they share.
    fn text(&mut self, stored: &StoredTerm) -> String {
        let [term] = self.heap.instantiate(stored);
        let names = names_in_order(&self.heap, term);
        write_term(
            &self.heap,
            &self.syntax,
            term,
            &WriteOptions { names: Some(&names), ..WriteOptions::ABRIDGED },
        )
    }
}

//! A fixed stock of random contexts, each with values for some law variables, in which many goals can be tried.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::grammar::{GROUND, Grammar, Part, Sort};
use super::instance::Setting;
use super::plan::Plan;
use super::runner::{Bench, Glimpse, Runner, Session};
use super::{Contest, Lexicon, Search, Sides, Subject, Vocabulary};
use crate::dialect::Dialect;
use crate::engine::Limits;
use crate::host::Overlay;
use crate::study::{End, Rejected};
use crate::syntax::{Syntax, WriteOptions, variable_name, write_term};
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
    /// How many of the first are brief.
    brief: usize,
    runner: Runner,
}

/// Runs trials on one thread.
pub struct Tester<'a> {
    settings: &'a [Setting],
    bench: Box<Bench>,
    heap: Heap,
    syntax: Syntax,
}

impl Trials {
    /// Up to so many brief trials and so many further ones, for variables of these sorts.
    pub fn new(
        dialect: &Dialect,
        sorts: &[Sort],
        [brief, further]: [u64; 2],
        search: &Search,
    ) -> Result<Trials, Rejected> {
        let mut grammar =
            Grammar::new(&Vocabulary::for_law(&Lexicon::default(), 0, dialect).rows, &[], |_| false)?;
        let mut heap = Heap::default();
        let part = |&sort: &Sort| (heap.new_var(), Part { opaque: sort >= GROUND, ..Part::of(sort) });
        let parts = Vec::from_iter(sorts.iter().map(part));
        grammar.add_root(
            &Vec::from_iter(parts.iter().map(|&(variable, _)| variable)),
            &mut heap,
            |_| None,
            &parts,
        );

        let limits = Limits { steps: Some(STEPS), memory: search.limits.memory, ..Limits::default() };
        let contest = Contest {
            grammar: Arc::new(grammar),
            sieves: Arc::default(),
            sides: Sides::Goals,
            subjects: [(); 2].map(|()| Subject::Dialect(dialect.clone())),
            program: "",
            world: &Overlay::new(),
            // With no cases to list, all are drawn at random.
            search: &Search { cases: 0, limits, ..search.clone() },
        };
        let mut runners = contest.runners()?;
        let plan = Plan::new(&contest, &runners, contest.features());
        let Session::Machine(mut bench) = runners[0].session() else {
            unreachable!("its subject is a dialect")
        };
        let if_brief = |case| {
            let setting = Setting::new(&contest.grammar, &case, &mut heap);
            let mut steps = |index: usize| {
                bench.run_in_full(&setting.instance(&mut heap, |_, values| values[index])).steps
            };
            (0..sorts.len())
                .all(|index| sorts[index] < GROUND || steps(index) <= STEPS_ALONE)
                .then_some(setting)
        };
        let mut settings = Vec::from_iter(plan.cases(0..brief).filter_map(if_brief));
        let (cases, brief) = (plan.cases(brief..brief + further), settings.len());
        settings.extend(cases.map(|case| Setting::new(&contest.grammar, &case, &mut heap)));
        Ok(Trials { settings, brief, runner: runners.swap_remove(0) })
    }

    pub fn brief(&self) -> Range<usize> {
        0..self.brief
    }

    pub fn further(&self) -> Range<usize> {
        self.brief..self.settings.len()
    }

    pub fn tester(&self) -> Tester<'_> {
        let Session::Machine(bench) = self.runner.session() else { unreachable!("its subject is a dialect") };
        Tester { settings: &self.settings, bench, heap: Heap::default(), syntax: Syntax::default() }
    }

    /// The first of some trials in which two goals differ. It is sought on all cores.
    pub fn first_difference(&self, goals: [&impl Template; 2], trials: Range<usize>) -> Option<usize> {
        let differs = |tester: &mut Tester, trial| tester.differ(goals, trial).then_some(trial);
        let blocks = trials.into_par_iter().by_exponential_blocks();
        blocks.map_init(|| self.tester(), differs).find_map_first(|trial| trial)
    }
}

impl Tester<'_> {
    /// A limit counts as a difference only against a run that ends far sooner.
    pub fn differ(&mut self, goals: [&impl Template; 2], trial: usize) -> bool {
        let [(left, left_steps), (right, right_steps)] = goals.map(|goal| self.run(goal, trial));
        left != right && (left.min(right) != ENDLESS || left_steps.min(right_steps) < STEPS / 4)
    }

    /// A hash of what a goal comes to in a trial.
    pub fn digest(&mut self, goal: &impl Template, trial: usize) -> u64 {
        self.run(goal, trial).0
    }

    /// The digest, and the steps.
    fn run(&mut self, goal: &impl Template, trial: usize) -> (u64, u64) {
        let instance =
            self.settings[trial].instance(&mut self.heap, |heap, values| goal.instance(heap, values));
        let Glimpse { output, markings, answers, ball, end, steps, .. } = self.bench.run_in_full(&instance);
        if let Some(End::Limit { .. }) = end {
            return (ENDLESS, steps);
        }
        let terms = Vec::from_iter(answers.iter().chain(&ball).map(|term| self.text(term)));
        let end = end.as_ref().map(std::mem::discriminant);
        (FxBuildHasher.hash_one((markings.output(&output).anonymous(), terms, end)), steps)
    }

    /// Variants have the same text, whatever parts they share.
    fn text(&mut self, stored: &StoredTerm) -> String {
        let [term] = self.heap.instantiate(stored);
        let variables = self.heap.variables(term);
        let names = |var| variables.iter().position(|&known| known == var).map(variable_name);
        write_term(
            &self.heap,
            &self.syntax,
            term,
            &WriteOptions { names: Some(&names), ..WriteOptions::ABRIDGED },
        )
    }
}

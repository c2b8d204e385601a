//! The search for laws, in the manner of QuickSpec. Schemas are listed by size, and one that acts like an earlier one
//! suggests a law.

use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::Classes;
use super::equation::Equation;
use super::file::{law_file, ranges};
use super::schema::{Schema, Variable, next_size};
use super::theory::Theory;
use crate::dialect::Dialect;
use crate::laws::report::{Ruling, Verdict};
use crate::laws::search::{Feature, Search, Tester, Trials};
use crate::laws::set::Laws;
use crate::laws::trial::RepresentativeStore;
use crate::run::{Rejected, Stopwatch};
use crate::syntax::Diagnostic;

/// How many trials sort the schemas, and how many of those are quicker to run than a proof is to look for.
const SORTING: u64 = 2000;
const GLANCE: usize = 40;

pub struct Explorer<'a> {
    dialect: &'a Dialect,
    search: &'a Search,
    stopwatch: &'a Stopwatch<'a>,
    trials: &'a Trials,
    tester: Tester<'a>,
    /// The trials that sort, with those that have lately told schemas apart first.
    order: Vec<usize>,
    refuted: FxHashSet<Equation>,
    /// What the prover has made of each equation.
    truths: FxHashMap<Equation, Option<bool>>,
    classes: Classes,
    theory: Theory,
    cache: RepresentativeStore,
    found: Findings,
}

#[derive(Default)]
pub struct Findings {
    pub laws: Vec<(Equation, Ruling)>,
    /// The laws that are not worth showing. They serve only to drop others, so they have had only a proof or the trials.
    pub background: Vec<Equation>,
    /// Every schema up to this size was looked at.
    pub size: usize,
    pub schemas: u64,
}

pub fn explore(
    dialect: &Dialect,
    size: usize,
    search: &Search,
    stopwatch: &Stopwatch,
) -> Result<Findings, Rejected> {
    let sorts = Vec::from_iter(Variable::all().map(|variable| variable.range().sort()));
    let trials = &Trials::new(dialect, &sorts, SORTING, search, stopwatch)?;
    let (refuted, truths, classes, theory, cache, found) = Default::default();
    let (tester, order) = (trials.tester(), Vec::from_iter(trials.all()));
    let mut explorer = Explorer {
        dialect,
        search,
        stopwatch,
        trials,
        tester,
        order,
        refuted,
        truths,
        classes,
        theory,
        cache,
        found,
    };

    let mut kept: Vec<Vec<Schema>> = Vec::new();
    while kept.len() < size {
        let (schemas, mut new) = (next_size(&kept), Vec::new());
        // Each size takes about as long as all those before it.
        let (before, count) = (1 << kept.len(), schemas.len() as u64);
        for (index, schema) in (0..).zip(schemas) {
            (search.progress)(before * (count + index), count << size);
            new.extend(explorer.is_new(&schema)?.then_some(schema));
            if stopwatch.is_stopped() {
                return Ok(explorer.found);
            }
            explorer.found.schemas += 1;
        }
        new.iter().try_for_each(|schema| explorer.distribute(schema))?;
        kept.push(new);
        explorer.found.size += 1;
    }
    Ok(explorer.found)
}

impl Explorer<'_> {
    /// Whether a schema acts unlike every earlier one. If it does not, any law that this shows is noted.
    fn is_new(&mut self, schema: &Schema) -> Result<bool, Rejected> {
        if self.theory.simplifies(schema) {
            return Ok(false);
        }
        let leaf = self.classes.descend(|trial| self.tester.digest(schema, trial));
        let members = self.classes.members(leaf).iter();
        let guesses = Vec::from_iter(members.map(|member| Equation([schema.clone(), member.clone()])));
        if let Some(guess) = guesses.first() {
            let mut difference = self.glance(guess);
            if difference.is_none() && guesses.iter().any(|guess| self.theory.proves(guess)) {
                return Ok(false);
            }
            if difference.is_none() && guesses.iter().all(|guess| self.truth(guess) != Some(true)) {
                difference = self.scan(guess);
            }
            if let Some(trial) = difference {
                let digest = |side: &Schema| self.tester.digest(side, trial);
                self.classes.split(leaf, schema.clone(), trial, guess.0.each_ref().map(digest));
                return Ok(true);
            }
        }
        for guess in guesses {
            if self.establish(&guess)? {
                return Ok(false);
            }
        }
        self.classes.join(leaf, schema.clone());
        Ok(true)
    }

    /// Tries the distributive laws of a schema, whose other sides are larger than any that is listed.
    fn distribute(&mut self, schema: &Schema) -> Result<(), Rejected> {
        for larger in
            schema.distributions().into_iter().filter(|_| schema.constants() + schema.repeats() == 0)
        {
            let guess = Equation([larger, schema.clone()]).tidied();
            if self.is_likely(&guess) && !self.theory.proves(&guess) {
                self.establish(&guess)?;
            }
        }
        Ok(())
    }

    /// Whether neither a trial nor the prover refutes an equation.
    fn is_likely(&mut self, law: &Equation) -> bool {
        self.glance(law).is_none() && self.truth(law) != Some(false) && self.scan(law).is_none()
    }

    /// One of the likeliest trials that refutes an equation.
    fn glance(&mut self, law: &Equation) -> Option<usize> {
        let refutes = |&trial: &usize| self.tester.differ(law.0.each_ref(), trial);
        let position = self.order.iter().take(GLANCE).position(refutes)?;
        self.order[..=position].rotate_right(1);
        Some(self.order[0])
    }

    fn truth(&mut self, law: &Equation) -> Option<bool> {
        let decide = || as_laws(law).ok()?.laws[0].truth(self.dialect, self.search, self.stopwatch);
        *self.truths.entry(law.clone()).or_insert_with(decide)
    }

    /// Any of those that sort. A proof is quicker than running them all.
    fn scan(&mut self, law: &Equation) -> Option<usize> {
        if self.truth(law) == Some(true) {
            return None;
        }
        let trial = self.trials.first_difference(law.0.each_ref(), self.stopwatch)?;
        let position = self.order.iter().position(|&known| known == trial)?;
        self.order[..=position].rotate_right(1);
        Some(trial)
    }

    /// Notes the most general form of an equation that holds, and says whether any does.
    fn establish(&mut self, guess: &Equation) -> Result<bool, Rejected> {
        let guess = guess.tidied();
        while !self.refuted.contains(&guess) && !self.stopwatch.is_stopped() {
            let law = self.widest(guess.clone());
            if !law.is_worth_showing() {
                self.theory.add(&law);
                self.found.background.push(law);
                return Ok(true);
            } else if self.truth(&law) != Some(false)
                && let Some(ruling) = test(&law, self.dialect, self.search, self.stopwatch, &mut self.cache)?
            {
                self.theory.add(&law);
                self.found.laws.push((law, ruling));
                return Ok(true);
            }
            self.refuted.insert(law);
        }
        Ok(false)
    }

    fn widest(&mut self, mut law: Equation) -> Equation {
        // A binding can wake any goal, and then a quiet goal is no longer one.
        let with_quiet = !self.search.features.contains(&Feature::Coroutines);
        loop {
            let mut wider = law.generalisations(with_quiet).into_iter().map(|wider| wider.tidied());
            match wider.find(|wider| !self.refuted.contains(wider) && self.is_likely(wider)) {
                Some(wider) => law = wider,
                None => return law,
            }
        }
    }
}

fn as_laws(law: &Equation) -> Result<Laws, Diagnostic> {
    let [left, right] = law.0.each_ref().map(ToString::to_string);
    Laws::from_toml("<discovered>", &law_file(&ranges([law]), [["candidate", &left, &right]]))
}

/// What `laws` would say, if that is that it holds. One whose sides both run for ever more often than not says little.
fn test(
    law: &Equation,
    dialect: &Dialect,
    search: &Search,
    stopwatch: &Stopwatch,
    cache: &mut RepresentativeStore,
) -> Result<Option<Ruling>, Rejected> {
    let search = Search { limits: stopwatch.limits(), ..search.for_verdicts_only() };
    let mut report = as_laws(law)?.test_with(std::slice::from_ref(dialect), &[], &search, cache)?;
    let ruling = report.laws.swap_remove(0).verdicts.swap_remove(dialect.name());
    Ok(ruling.filter(|ruling| {
        !report.interrupted
            && ruling.verdict == Verdict::Holds
            && 2 * ruling.coverage.cases > ruling.plays.count
    }))
}

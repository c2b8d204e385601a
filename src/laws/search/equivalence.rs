//! One question for a search of a grammar: is there an instance on which two sides differ?

use std::sync::Arc;

use super::behaviour::RepresentativeCache;
use super::features::Features;
use super::grammar::{Derivation, Grammar};
use super::instance::Instance;
use super::judge::{Judge, Judgement, Runners, Sides, Witness};
use super::runner::Runner;
use super::settings::Coverage;
use super::space::{Listing, Space};
use crate::run::{Aspect, Key, Outcome, Rejected};
use crate::term::Heap;

/// How many instances of a batch may be run again with far more steps.
const FAR_RUNS: usize = 4;
/// How many of the instances that come after the listed ones are tried for a smaller witness.
const SMALLER: usize = 3000;

#[derive(Clone)]
pub struct EquivalenceTest<'a> {
    pub grammar: Arc<Grammar>,
    /// Without it, nothing is dropped for acting like another. What a real system would tell apart is not known, and a short search
    /// would take less time than finding out.
    pub cache: Option<Arc<RepresentativeCache>>,
    pub judge: Judge<'a>,
    /// How many instances to try.
    pub cases: u64,
}

/// What a stretch of the cases came to. It ends at the first that differs.
#[derive(Default)]
pub struct BatchResult {
    pub coverage: Coverage,
    pub tried: u64,
    pub loops: Option<Derivation>,
    pub differs: Option<Derivation>,
}

impl EquivalenceTest<'_> {
    /// The features that were asked for, as far as the vocabulary has forms for them.
    pub fn features(&self) -> Features {
        let offered: Features = self.grammar.sorts.iter().flatten().map(|form| form.feature).collect();
        self.judge.search.features.iter().copied().filter(|&feature| offered.contains(feature)).collect()
    }

    pub fn space(&self, features: Features, runners: &Runners) -> Space {
        match &self.cache {
            Some(cache) => cache.space(&self.grammar, features, runners),
            None => Space::new(&self.grammar, features, Arc::default()),
        }
    }

    fn instance(&self, derivation: &Derivation) -> Instance {
        Instance::new(&self.grammar, derivation, &mut Heap::default())
    }

    /// Tries some cases. If one is known to loop already, no other is looked into.
    pub fn try_cases(
        &self,
        runners: &Runners,
        cases: impl Iterator<Item = Derivation>,
        has_loop: bool,
    ) -> Result<BatchResult, Rejected> {
        let (judge, mut cases, mut result) = (&self.judge, cases.peekable(), BatchResult::default());
        let (mut sessions, mut heap) = (Vec::from_iter(runners.iter().map(Runner::session)), Heap::default());
        // A process is worth starting only for many, and a machine is quickest with one at a time.
        let (at_once, mut far_runs) = (if judge.has_real_side() { usize::MAX } else { 1 }, 0..FAR_RUNS);
        while result.differs.is_none() && !judge.stopwatch.is_stopped() && cases.peek().is_some() {
            let some = Vec::from_iter(cases.by_ref().take(at_once));
            let instances =
                Vec::from_iter(some.iter().map(|case| Instance::new(&self.grammar, case, &mut heap)));
            for ((sides, case), instance) in judge.run(&mut sessions, &instances)?.zip(some).zip(&instances) {
                let is_news = !has_loop && result.loops.is_none();
                let judgement = match judge.judge(&sides) {
                    Judgement::Loops if is_news && far_runs.next().is_some() => {
                        judge.judge_far(runners, instance)?
                    }
                    Judgement::Loops if is_news => Judgement::Undecided,
                    judgement => judgement,
                };
                result.tried += 1;
                if judgement != Judgement::Undecided {
                    result.coverage += Coverage::of(&sides);
                }
                let found = match judgement {
                    Judgement::Loops if is_news => &mut result.loops,
                    Judgement::Differ => &mut result.differs,
                    _ => continue,
                };
                if found.is_none() && judge.replays(instance, judgement)? {
                    *found = Some(case);
                }
            }
        }
        Ok(result)
    }

    /// The smallest instance that is found, from one that is judged so, to be judged the same.
    pub fn shrink(
        &self,
        runners: &Runners,
        listing: &Listing,
        found: Derivation,
        judgement: Judgement,
    ) -> Result<Witness, Rejected> {
        let (judge, grammar) = (&self.judge, &self.grammar);
        let witness =
            |derivation| judge.witness(&self.instance(derivation), judgement, grammar.features(derivation));
        if !judge.search.minimises {
            return witness(&found);
        }
        // A law's counterexample must not come to need more than it did.
        let needed = grammar.features(&found);
        let is_judged_so = |derivation: &Derivation| {
            let is_allowed = judge.sides != Sides::Goals || grammar.features(derivation).is_within(needed);
            is_allowed && judge.shows(runners, &self.instance(derivation), judgement)
        };
        let shrunk = listing.space.shrink(found.clone(), is_judged_so);
        // Shrinking only takes small steps, so an instance of another shape may be smaller still.
        let (cost, most) = (grammar.cost(&shrunk), if judge.has_real_side() { 0 } else { SMALLER });
        let mut smaller = listing.beyond().take(most).take_while(|other| grammar.cost(other) < cost);
        let shrunk =
            smaller.find(is_judged_so).map_or(shrunk, |other| listing.space.shrink(other, is_judged_so));
        let is_sound =
            judgement != Judgement::Loops || judge.judge_far(runners, &self.instance(&shrunk))? == judgement;
        witness(if is_sound { &shrunk } else { &found })
    }

    /// Whether the plainest instance is judged. Others may be only because their context never comes to the sides.
    pub fn decides_the_smallest(&self, runners: &Runners) -> Result<bool, Rejected> {
        match self.space(Features::CORE, runners).nth(self.grammar.root(), 0) {
            Some(smallest) => {
                Ok(self.judge.judge_afresh(runners, &self.instance(&smallest))? != Judgement::Undecided)
            }
            None => Ok(false),
        }
    }

    /// Something that the two sides leave in different states, in one of so many of the smallest instances.
    /// A search looks at no clauses or globals, so these are run as `compare` would run them.
    pub fn unseen_effect(
        &self,
        runners: &Runners,
        features: Features,
        instances: u64,
        ignored: &[Aspect],
    ) -> Result<Option<(Key, Witness)>, Rejected> {
        let (judge, space) = (&self.judge, self.space(features, runners));
        let smallest = (0..instances).map_while(|index| space.nth(self.grammar.root(), index));
        for derivation in smallest.take_while(|_| !judge.stopwatch.is_stopped()) {
            let instance = self.instance(&derivation);
            let (program, goals) = judge.texts(&instance);
            let [left, right] =
                [0, 1].map(|side| judge.run_with_effects(side, &judge.experiment(&program, &goals[side])));
            let outcomes = [left?, right?];
            let Some(key) = outcomes[0].different_effect(&outcomes[1], ignored) else { continue };
            let is_of_errors = judge.ignores_errors()
                && judge.run_afresh(runners, &instance)?.iter().any(|side| side.faults > 0);
            if !is_of_errors && !outcomes.iter().any(Outcome::is_cut_short) {
                let features = self.grammar.features(&derivation);
                return Ok(Some((key, Witness { program, goals, outcomes, features })));
            }
        }
        Ok(None)
    }
}

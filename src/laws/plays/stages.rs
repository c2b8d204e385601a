//! Playing with the core alone, then with each further feature, and then with them all. So a counterexample needs no more
//! than it must, and a rich feature never makes the core's plays shorter.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use serde::Serialize;

use super::explore::{Explorer, Found};
use super::game::Game;
use super::guide::{Cue, Guide};
use super::opponent::Role;
use super::position::{Move, Opening, Position};
use super::replies::{Act, Repertoire};
use super::transcript::Transcript;
use crate::laws::search::{Coverage, Feature, Features, Judgement, Runners, Witness};
use crate::run::Rejected;

/// The share of the plays that goes to the core with one feature, by how many replies that adds.
fn share(feature: Feature) -> u64 {
    match feature {
        Feature::Core | Feature::Native => 6,
        Feature::Cleanup | Feature::Coroutines | Feature::Continuations => 3,
        Feature::Errors | Feature::Database | Feature::Caller => 1,
    }
}

/// The share that goes to all the features together. It is larger for a quiet goal, which needs coroutines to reach any other.
const TOGETHER: u64 = 2;
/// The budget with which a counterexample that needs a feature is looked for without it. It is fixed, so that what a verdict
/// says is needed does not depend on how hard the search was asked to look.
const SECOND_LOOK: u64 = 10_000;
/// What is proved gets one in so many of its cases, which then test the engine and not the law.
pub const WHEN_PROVED: u64 = 4;
/// How many replies of a play may be other than the prover says.
const LIBERTIES: usize = 2;

/// How far the plays went.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Plays {
    /// Every play of up to so many replies was run. It is 0 if not even all of those with one were.
    pub length: usize,
    /// The same for the plays that use the core alone.
    pub core_length: usize,
    /// Whether there is no longer play.
    pub complete: bool,
    /// The same for the core alone.
    pub core_complete: bool,
    /// How many were run, longer ones included.
    pub count: u64,
}

/// One step of a play.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Exchange {
    /// What the sides did, such as `each side calls G`.
    #[serde(rename = "move")]
    pub side: String,
    /// What the opponent did then, such as `G raises a`.
    pub reply: String,
}

pub struct Refutation {
    pub judgement: Judgement,
    pub witness: Witness,
    pub play: Vec<Exchange>,
    /// What the sides did after the last reply.
    pub parting: String,
}

#[derive(Default)]
pub struct PlayResult {
    pub coverage: Coverage,
    pub plays: Plays,
    /// The goal variables that no play reached, though nothing new was left to try.
    pub unreached: Vec<usize>,
    pub refutation: Option<Refutation>,
}

/// What one set of features came to.
struct Stage {
    coverage: Coverage,
    count: u64,
    first_missed: Option<usize>,
    longest: usize,
    unreached: Vec<usize>,
    refutation: Option<Refutation>,
}

impl Game<'_> {
    /// Each with its share of the plays.
    fn stages(&self, features: Features) -> Vec<(Features, u64)> {
        // Any other goal can act differently at each call without reading state.
        let has_reader = self.opponents.iter().any(|own| !own.conditions.effects);
        let is_played = |own: &Feature| *own != Feature::Caller && (*own != Feature::Database || has_reader);
        let further = Vec::from_iter(features.further().filter(is_played));
        let together = if self.has_quiet_goal() { 4 * TOGETHER } else { TOGETHER };
        let mut stages = vec![(Features::CORE, share(Feature::Core))];
        stages.extend(further.iter().map(|&own| (Features::CORE.with(own), share(own))));
        stages.extend((further.len() > 1).then(|| (further.iter().copied().collect(), together)));
        let tells_callers =
            features.contains(Feature::Caller) && self.dialect.error_templates().has_contexts();
        stages
            .extend(tells_callers.then_some((Features::CORE.with(Feature::Caller), share(Feature::Caller))));
        stages
    }

    /// Looks for a counterexample along some plays of the prover's, with as few features as it can. Each stage has the budget.
    pub fn follow(
        &self,
        features: Features,
        plays: &[Vec<Cue>],
        budget: u64,
    ) -> Result<Option<Refutation>, Rejected> {
        for (features, _) in self.stages(features) {
            let repertoires = Vec::from_iter(
                self.assignments
                    .iter()
                    .map(|values| Repertoire::new(self, features, values).with_outer_handlers(self)),
            );
            let contexts =
                repertoires.iter().flat_map(|own| own.contexts.iter().map(move |context| (own, context)));
            let openings =
                Vec::from_iter(contexts.map(|(own, context)| Opening::new(self, own, context, None)));
            let ways = [(false, false), (false, true), (true, false)];
            let ways =
                ways.into_iter().filter(|&(watches, _)| !watches || features.contains(Feature::Cleanup));
            let runners = self.runners(features)?;
            // A guide without liberties soon ends by itself.
            for (liberties, least) in [(0, budget / 100), (LIBERTIES, 0)] {
                let guides = Vec::from_iter(ways.clone().flat_map(|(watches, binds)| {
                    plays.iter().map(move |cues| Guide { cues, watches, binds, liberties })
                }));
                let each = (budget / (guides.len() * openings.len()).max(1) as u64).max(least);
                if let Some(found) =
                    Explorer::new(&self.judge, &openings, &runners).follow(&guides, each)?.found
                {
                    return Refutation::new(found, &runners).map(Some);
                }
            }
        }
        Ok(None)
    }

    /// Runs about `budget` plays with these features, but fewer of those that are within the `proved` ones.
    pub fn play(
        &self,
        features: Features,
        proved: Option<Features>,
        budget: u64,
    ) -> Result<PlayResult, Rejected> {
        let stages = self.stages(features);
        let shares: u64 = stages.iter().map(|&(_, share)| share).sum();
        let shares = |own: Features| {
            if proved.is_some_and(|proved| own.is_within(proved)) { WHEN_PROVED * shares } else { shares }
        };
        let with = |budget: u64| {
            Vec::from_iter(
                stages.iter().map(|&(own, share)| (own, (budget.saturating_mul(share) / shares(own)).max(1))),
            )
        };
        let mut played = self.play_stages(&with(budget))?;
        let mut found = strongest(&mut played);
        if let Some((index @ 1.., first)) = &found
            && self.judge.search.minimises
            && budget < SECOND_LOOK
            && !self.judge.has_real_side()
        {
            let second = strongest(&mut self.play_stages(&with(SECOND_LOOK)[..*index])?);
            found = second.filter(|(_, own)| own.judgement >= first.judgement).or(found);
        }

        let is_whole = self.has_all_assignments && played.len() == stages.len();
        let length = |stages: &[Stage], is_whole: bool| {
            let missed =
                stages.iter().filter_map(|stage| stage.first_missed).chain((!is_whole).then_some(0)).min();
            missed.map_or_else(
                || stages.iter().map(|stage| stage.longest).max().unwrap_or(0),
                |missed| missed.saturating_sub(1),
            )
        };
        let plays = Plays {
            length: length(&played, is_whole),
            core_length: length(&played[..1], self.has_all_assignments).max(length(&played, is_whole)),
            complete: is_whole && played.iter().all(|stage| stage.first_missed.is_none()),
            core_complete: self.has_all_assignments && played[0].first_missed.is_none(),
            count: played.iter().map(|stage| stage.count).sum(),
        };
        let mut result = PlayResult { plays, refutation: found.map(|(_, own)| own), ..PlayResult::default() };
        played.iter().for_each(|stage| result.coverage += stage.coverage);
        result.unreached = played[0].unreached.clone();
        // A stage that ran out of plays has still shown whom it reached.
        result.unreached.retain(|index| played.iter().all(|stage| stage.unreached.contains(index)));
        Ok(result)
    }

    /// Up to the first in which the sides differ. The later ones give up then, so the number of cores changes no result.
    fn play_stages(&self, stages: &[(Features, u64)]) -> Result<Vec<Stage>, Rejected> {
        let first_refuted = AtomicUsize::new(usize::MAX);
        let play = |(rank, &(features, budget))| self.play_stage(features, budget, (rank, &first_refuted));
        // Most false laws fall in the core.
        let mut played = vec![play((0, &stages[0]))];
        if first_refuted.load(Ordering::Relaxed) > 0 {
            played.par_extend(stages.par_iter().enumerate().skip(1).map(play));
        }
        played.into_iter().take(first_refuted.into_inner().saturating_add(1)).collect()
    }

    fn play_stage(
        &self,
        features: Features,
        budget: u64,
        race @ (rank, first_refuted): (usize, &AtomicUsize),
    ) -> Result<Stage, Rejected> {
        let repertoires =
            Vec::from_iter(self.assignments.iter().map(|values| Repertoire::new(self, features, values)));
        // A goal learns of its caller only if it stands there itself, and is no opponent's.
        let mut fixed = vec![None];
        if features.contains(Feature::Caller) {
            let free = (0..self.goal_variables())
                .filter(|&index| self.opponents[index].conditions.is_unrestricted());
            fixed.extend(free.map(|index| Some((index, Position::unknown_procedure()))));
        }
        let contexts =
            repertoires.iter().flat_map(|own| own.contexts.iter().map(move |context| (own, context)));
        let openings = Vec::from_iter(contexts.flat_map(|(own, context)| {
            fixed.iter().map(move |fixed| Opening::new(self, own, context, fixed.clone()))
        }));
        let runners = self.runners(features)?;
        let explored = Explorer::new(&self.judge, &openings, &runners).explore(budget, race)?;
        if explored.found.as_ref().is_some_and(|found| found.judgement == Judgement::Differ) {
            first_refuted.fetch_min(rank, Ordering::Relaxed);
        }
        let found = explored.found.filter(|_| first_refuted.load(Ordering::Relaxed) >= rank);
        let mut refutation = found.map(|found| Refutation::new(found, &runners)).transpose()?;
        if let Some(Refutation { witness, .. }) =
            refutation.as_mut().filter(|_| features.contains(Feature::Caller))
        {
            witness.features = witness.features.with(Feature::Caller);
        }
        let is_unreached =
            |index: &usize| !explored.reached.contains(index) && (explored.is_thorough || rank > 0);
        Ok(Stage {
            coverage: explored.coverage,
            count: explored.count,
            first_missed: if repertoires.iter().all(|own| own.is_whole) {
                explored.first_missed
            } else {
                Some(0)
            },
            longest: explored.longest,
            unreached: (0..self.goal_variables()).filter(is_unreached).collect(),
            refutation,
        })
    }
}

/// The first refutation of the strongest kind, with its stage.
fn strongest(stages: &mut [Stage]) -> Option<(usize, Refutation)> {
    let found =
        stages.iter_mut().enumerate().filter_map(|(index, stage)| Some((index, stage.refutation.take()?)));
    found.min_by_key(|(_, own)| std::cmp::Reverse(own.judgement))
}

impl Refutation {
    fn new(
        Found { judgement, position, moves, transcripts, candidate }: Found,
        runners: &Runners,
    ) -> Result<Refutation, Rejected> {
        // A goal without effects may be called by one side alone.
        let askers = |own: &Move| {
            if position.opponent_at(own.slot).conditions.effects { "each side" } else { "a side" }
        };
        let exchange = |own: &Move| Exchange {
            side: format!("{} {}", askers(own), position.describe(own.slot)),
            reply: format!("{} {}", position.opponent_at(own.slot).name, position.reply(own).words),
        };
        let is_idle = |own: &&Move| {
            position.opponent_at(own.slot).role == Role::Before && position.reply(own).act == Act::Exit
        };
        let slots = Transcript::parting(&transcripts);
        let [left, right] = [0, 1].map(|side| match slots[side] {
            Some(slot) => position.describe(slot),
            None if transcripts[side].is_cut_short => "runs for ever".to_owned(),
            None => {
                transcripts[side].question.map_or("ends the run".to_owned(), |slot| position.describe(slot))
            }
        });
        let parting = match slots {
            _ if left != right => format!("the left {left}, and the right {right}"),
            [Some(own), Some(other)] if own != other => format!("each {left}, but not at the same point"),
            [Some(_), _] => format!("each {left}, with different bindings or output"),
            _ => "the two write or end differently".to_owned(),
        };
        Ok(Refutation {
            judgement,
            play: moves.iter().filter(|own| !is_idle(own)).map(exchange).collect(),
            parting,
            witness: candidate.witness(runners, judgement)?,
        })
    }
}

//! Trying to prove one law in one dialect.

use serde::Serialize;

use super::arena::{Arena, ENDLESS, NEEDS_ALL_POWERS, Powers, WAKES_LATE};
use super::checker::Relation;
use super::claim::Claim;
use super::replies::Reply;
use super::search::{Finding, search};
use crate::dialect::Dialect;
use crate::engine::Machine;
use crate::laws::law::Law;
use crate::laws::search::{Feature, Features, Lexicon};
use crate::rules::Stop;
use crate::run::Stopwatch;
use crate::syntax::indicator;
use crate::term::Functor;

/// The most pairs that a search keeps, at up to 5 kB each.
pub const MAX_PAIRS: usize = 200_000;
/// The same if a side has a handler that resumes. There may then be no end of them.
const MAX_PAIRS_WHEN_RESUMING: usize = 20_000;
/// A proof is easier to read with all its choices in view, so that is tried first, for so many pairs.
const MAX_PAIRS_IN_VIEW: usize = 250;
/// A law with sides of so many subterms is first tried without looking into the goals that they share.
const LARGE: usize = 16;

/// What a proof covers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ProofSummary {
    /// What its goals and contexts may use.
    pub features: Vec<Feature>,
    /// How many pairs of states it relates.
    pub states: usize,
}

/// A relation that the checker has passed.
pub struct Certificate {
    pub features: Features,
    pub arena: Arena,
    /// Whether it takes whole the goals that both sides have.
    pub shares: bool,
    pub relation: Relation,
}

pub enum Attempt {
    Proved(Box<Certificate>),
    /// Plays that part the sides, if real goals can give those replies.
    Parted(Vec<Vec<Reply>>),
    /// With what stood in the way.
    GaveUp(String),
}

pub struct Prover {
    pub(super) claim: Claim,
}

impl Certificate {
    pub fn summary(&self) -> ProofSummary {
        ProofSummary { features: self.features.iter().collect(), states: self.relation.rows.len() - 1 }
    }
}

pub fn reason(stop: Stop) -> String {
    if let Stop::Refused(reason) = stop { reason } else { "a state that is malformed".to_owned() }
}

fn uncovered(what: &str) -> String {
    format!("proofs do not cover {what}")
}

impl Powers {
    pub fn of(features: Features) -> Powers {
        let has = |feature| features.contains(feature);
        Powers {
            cleanups: has(Feature::Cleanup),
            coroutines: has(Feature::Coroutines),
            state: has(Feature::Database),
            native: has(Feature::Native),
        }
    }
}

impl Prover {
    /// `machine` has read the law's program.
    pub fn new(law: &Law, dialect: &Dialect, machine: &Machine, lexicon: &Lexicon) -> Result<Prover, String> {
        let claim = Claim::new(law, dialect, machine, lexicon).map_err(|what| uncovered(&what))?;
        let may_raise =
            |own: &Functor| !matches!(own.spelling(), ("write" | "writeq", 1) | ("nl", 0) | ("=", 2));
        if claim.may_answer_raiser()
            && (!claim.clauses.is_empty() || claim.unknown_goals().iter().any(may_raise))
        {
            return Err(uncovered("a goal that may ask whether its ball was taken"));
        }
        Ok(Prover { claim })
    }

    /// Those of some features that a proof of this law can be about.
    pub fn provable(&self, features: Features) -> Features {
        let is_covered = |feature: &Feature| match feature {
            Feature::Native => !self.claim.has_marks() && !self.claim.may_answer_raiser(),
            Feature::Coroutines => !self.claim.wakes_late || self.claim.starts_alike(),
            _ => feature.is_provable(),
        };
        features.iter().filter(is_covered).collect()
    }

    pub fn knows_all_goals(&self) -> bool {
        self.claim.unknown_goals().is_empty()
    }

    /// Why the sides may have parted, if the law is not refuted.
    pub fn doubt(&self) -> String {
        match Vec::from_iter(self.claim.unknown_goals().into_iter().map(indicator)).join(", ") {
            names if names.is_empty() => {
                "the sides part in a play that no real goals were found to make, within --cases".to_owned()
            }
            names => format!("the sides part unless more is known of {names}"),
        }
    }

    /// With `wants_plays`, it looks for several plays that part the sides.
    pub fn attempt(&self, features: Features, wants_plays: bool, stopwatch: &Stopwatch) -> Attempt {
        let mut features = self.provable(features);
        if self.claim.size() > LARGE
            && let Ok(proved @ Attempt::Proved(_)) =
                self.attempt_with(features, (Powers::ALL, true), false, stopwatch)
        {
            return proved;
        }
        let mut powers = Powers::of(features);
        loop {
            match self.attempt_with(features, (powers, false), wants_plays, stopwatch) {
                Ok(attempt) => return attempt,
                Err(what) if what == NEEDS_ALL_POWERS => powers = Powers::ALL,
                Err(_) if stopwatch.is_stopped() => return Attempt::GaveUp("the time ran out".to_owned()),
                Err(what) => {
                    // A proof of less is better than none.
                    let culprits = [(WAKES_LATE, Feature::Coroutines), (ENDLESS, Feature::Cleanup)];
                    let Some((_, culprit)) = culprits
                        .into_iter()
                        .find(|&(own, feature)| own == what && features.contains(feature))
                    else {
                        return Attempt::GaveUp(uncovered(&what));
                    };
                    features = features.iter().filter(|&own| own != culprit).collect();
                    powers = Powers::of(features);
                }
            }
        }
    }

    fn attempt_with(
        &self,
        features: Features,
        (powers, shares): (Powers, bool),
        wants_plays: bool,
        stopwatch: &Stopwatch,
    ) -> Result<Attempt, String> {
        let arena = self.claim.arena(powers, shares)?;
        let in_view = (self.claim.size() <= LARGE).then_some((false, MAX_PAIRS_IN_VIEW));
        let max_pairs = if self.claim.resumes() { MAX_PAIRS_WHEN_RESUMING } else { MAX_PAIRS };
        for bounds in in_view.into_iter().chain([(true, max_pairs)]) {
            match search(&arena, bounds, wants_plays, stopwatch) {
                Ok(Finding::Related(relation)) => {
                    return Ok(match relation.check(&arena, stopwatch) {
                        Ok(()) => {
                            Attempt::Proved(Box::new(Certificate { features, arena, shares, relation }))
                        }
                        Err(stop) if stopwatch.is_stopped() => return Err(reason(stop)),
                        Err(stop) => Attempt::GaveUp(format!(
                            "the checker did not pass the proof, since {}",
                            reason(stop)
                        )),
                    });
                }
                Ok(Finding::Parted(plays)) => return Ok(Attempt::Parted(plays)),
                Ok(Finding::TooLarge) => {}
                Err(stop) => return Err(reason(stop)),
            }
        }
        Ok(Attempt::GaveUp(format!("the prover gave up after {max_pairs} pairs of states")))
    }
}

//! What the prover adds to a verdict: a proof, a play to follow, or the conditions under which a false law is true.

use indexmap::IndexMap;

use super::law::Law;
use super::plays::{Cue, CuedAct};
use super::proofs::{Act, Attempt, Condition, Proof, ProofSummary, Prover, Reply, weakest_conditions};
use super::search::{Feature, Features, Search};
use super::set::Laws;
use crate::dialect::Dialect;
use crate::run::{Rejected, Stopwatch};

/// What the prover alone makes of a law.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decision {
    /// The checker has passed a proof.
    Proved(ProofSummary),
    /// The sides part in some play. The law is false, if real goals can make that play.
    Parted,
    /// With what stood in the way.
    GaveUp(String),
}

/// A law with more conditions on its goal variables, which is proved.
pub struct Theorem {
    pub conditions: IndexMap<String, Condition>,
    /// It has the features of its proof.
    pub law: Law,
}

impl Laws {
    /// Asks the prover about each law. Unlike [`Laws::test`], it runs nothing on the engine.
    pub fn decide(&self, dialect: &Dialect, search: &Search) -> Result<Vec<Decision>, Rejected> {
        let stopwatch = Stopwatch::start(&search.limits);
        let decide = |law: &Law| {
            Ok(match law.attempt(dialect, search, &stopwatch)? {
                Attempt::Proved(certificate) => Decision::Proved(certificate.summary()),
                Attempt::Parted(_) => Decision::Parted,
                Attempt::GaveUp(obstacle) => Decision::GaveUp(obstacle),
            })
        };
        self.laws.iter().map(decide).collect()
    }

    /// The proof of the law with this name, if the prover finds one. It says nothing of the features that proofs leave out.
    pub fn proof(&self, name: &str, dialect: &Dialect, search: &Search) -> Result<Option<Proof>, Rejected> {
        let law = &self.clone().only(&[name])?.laws[0];
        Ok(match law.attempt(dialect, search, &Stopwatch::start(&search.limits))? {
            Attempt::Proved(certificate) => Proof::new(law, dialect, &certificate).ok(),
            _ => None,
        })
    }
}

impl Law {
    fn prover(&self, dialect: &Dialect, stopwatch: &Stopwatch) -> Result<Result<Prover, String>, Rejected> {
        let dialect = dialect.borrowing(&self.borrowed);
        let examined = self.examine(&dialect, stopwatch, &mut Vec::new())?;
        Ok(examined.and_then(|(lexicon, machine)| Prover::new(self, &dialect, &machine, &lexicon)))
    }

    fn attempt(
        &self,
        dialect: &Dialect,
        search: &Search,
        stopwatch: &Stopwatch,
    ) -> Result<Attempt, Rejected> {
        let attempt = |prover: Prover| prover.attempt(self.features(search), false, stopwatch);
        Ok(self.prover(dialect, stopwatch)?.map_or_else(Attempt::GaveUp, attempt))
    }

    /// Whether the prover takes it for true, if it has a firm view: a proof for all that can be proved, or a parting among goals that it knows.
    pub(super) fn truth(&self, dialect: &Dialect, search: &Search, stopwatch: &Stopwatch) -> Option<bool> {
        let (prover, features) = (self.prover(dialect, stopwatch).ok()?.ok()?, self.features(search));
        match prover.knows_all_goals().then(|| prover.attempt(features, false, stopwatch))? {
            Attempt::Proved(certificate) => certificate.features.has_all_provable(features).then_some(true),
            Attempt::Parted(_) => Some(false),
            Attempt::GaveUp(_) => None,
        }
    }

    /// The second value is false if there may be others.
    pub(super) fn theorems(
        &self,
        prover: &Prover,
        features: Features,
        stopwatch: &Stopwatch,
    ) -> (Vec<Theorem>, bool) {
        let (remedies, is_whole) = weakest_conditions(prover, features, stopwatch);
        let theorems = remedies.into_iter().map(|remedy| {
            let (statement, features) =
                (self.statement.with_conditions(&remedy.conditions), Some(remedy.features.iter().collect()));
            Theorem {
                conditions: remedy.asked,
                law: Law { statement, features, expect: None, ..self.clone() },
            }
        });
        (theorems.collect(), is_whole)
    }
}

/// A goal that the rules do not know gets no cue, since the engine runs the real one.
pub fn cues(play: &[Reply]) -> Vec<Cue> {
    let cue = |reply: &Reply| Cue {
        variable: reply.variable(),
        act: match &reply.act {
            Act::Exit => CuedAct::Exit,
            Act::Fail => CuedAct::Fail,
            Act::CutClause | Act::CutChoices => CuedAct::Cut,
            Act::Raise { shape, .. } => CuedAct::Raise(shape.as_ref().and_then(|own| own.functor())),
            Act::Abort | Act::DropChoices(_) => CuedAct::Raise(None),
        },
        leaves_choice: reply.leaves_choices || reply.is_running,
        is_cleanup: reply.is_cleanup(),
    };
    play.iter().filter(|reply| reply.variable().is_some() || reply.is_of_context()).map(cue).collect()
}

/// Such as `holds if G is semidet, or if H never raises`. The verdict was about `features`.
pub fn in_words(
    theorems: &[Theorem],
    is_whole: bool,
    features: Features,
    obstacle: Option<&String>,
) -> String {
    let is_left_out = |own: &Feature| {
        theorems.iter().any(|theorem| theorem.law.features.iter().any(|all| !all.contains(own)))
    };
    let left_out = Feature::names(&Vec::from_iter(features.iter().filter(is_left_out)));
    let clause = |theorem: &Theorem| {
        Vec::from_iter(theorem.conditions.iter().map(|(name, own)| format!("{name} {}", own.words())))
            .join(" and ")
    };
    let more = if is_whole { "" } else { "; the search for other conditions was cut short" };
    match theorems {
        [] => format!(
            "no condition on its goals was found to make it true{}{more}",
            obstacle.map(|own| format!(", since {own}")).unwrap_or_default()
        ),
        [only] if only.conditions.is_empty() => format!("holds without {left_out}"),
        _ => {
            let scope =
                if left_out.is_empty() { String::new() } else { format!(" (leaving out {left_out})") };
            format!("holds if {}{scope}{more}", Vec::from_iter(theorems.iter().map(clause)).join(", or if "))
        }
    }
}

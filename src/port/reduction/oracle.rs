//! Whether a draft still shows the difference that the program did.

use super::draft::Draft;
use crate::compare::{Comparison, Divergence, RealSystem};
use crate::dialect::Dialect;
use crate::engine::{Limit, Limits};
use crate::host::Overlay;
use crate::run::{End, Experiment, Outcome, Rejected, Stopwatch};

/// What messages call the text of a draft.
pub const NAME: &str = "<reduced>";
/// A draft may take this many times the steps of the best one, and so many more.
const STEP_FACTOR: u64 = 4;
const SPARE_STEPS: u64 = 20_000;

/// Two dialects, or a dialect and a real system.
#[derive(Clone, Copy)]
pub struct Subjects<'a> {
    pub dialects: &'a [Dialect],
    pub real: Option<&'a RealSystem>,
    pub world: &'a Overlay,
}

impl Subjects<'_> {
    /// There is no comparison unless the outcomes of the dialects pass a test, which is quicker than
    /// explaining them.
    pub fn compare(
        self,
        experiment: &Experiment,
        test: impl Fn(&[Outcome]) -> bool,
    ) -> Result<Option<Comparison>, Rejected> {
        let world = &self.world.for_comparison();
        let outcomes = experiment.outcomes(self.dialects, world)?;
        if !test(&outcomes) {
            return Ok(None);
        }
        let mut comparison = experiment.explain(self.dialects, outcomes, world);
        self.real.map_or(Ok(()), |system| experiment.add_real(&mut comparison, system, self.world))?;
        Ok(Some(comparison))
    }
}

pub struct Oracle<'a> {
    pub subjects: Subjects<'a>,
    experiment: &'a Experiment,
    pub stopwatch: Stopwatch<'a>,
    original: Comparison,
    /// The limit of steps for a draft, so that one which loops is soon given up.
    steps: u64,
}

impl<'a> Oracle<'a> {
    pub fn new(
        experiment: &'a Experiment,
        subjects: Subjects<'a>,
        stopwatch: Stopwatch<'a>,
        original: Comparison,
    ) -> Oracle<'a> {
        Oracle { subjects, experiment, stopwatch, steps: allowance(&original), original }
    }

    pub fn experiment(&self, draft: &Draft) -> Experiment {
        let steps = Some(self.experiment.limits.steps.map_or(self.steps, |limit| limit.min(self.steps)));
        let limits = Limits { steps, ..self.experiment.limits.clone() };
        let program = self.experiment.program.replaced_by(NAME, &draft.program());
        Experiment { program, limits, ..self.experiment.clone() }.with_goal(&draft.query().text)
    }

    /// Their comparison, if they differ on a draft for the same reason. That draft is then taken to be the
    /// best.
    pub fn judge(&mut self, draft: &Draft) -> Option<Comparison> {
        let mut experiment = self.experiment(draft);
        let mut comparison = self.alike(&experiment)?;
        if comparison.outcomes.values().any(Outcome::is_cut_short) {
            // A run that seems endless must be so under the user's own limit too.
            experiment.limits.steps = self.experiment.limits.steps;
            comparison = self.alike(&experiment)?;
        }
        self.steps = allowance(&comparison);
        Some(comparison)
    }

    fn alike(&self, experiment: &Experiment) -> Option<Comparison> {
        let is_promising = |outcomes: &[Outcome]| self.is_fair(outcomes.iter()) && self.differ(outcomes);
        let comparison = self.subjects.compare(experiment, is_promising).ok()??;
        let gist = |comparison: &Comparison| comparison.divergences.first().map(Divergence::gist);
        (gist(&comparison) == gist(&self.original) && self.is_fair(comparison.outcomes.values()))
            .then_some(comparison)
    }

    /// A limit, a missing predicate or any other error counts only if the program met it too.
    fn is_fair<'o>(&self, outcomes: impl Iterator<Item = &'o Outcome>) -> bool {
        outcomes.zip(self.original.outcomes.values()).all(|(own, original)| {
            let is_as_endless =
                original.is_cut_short() && matches!(own.end, End::Limit { limit: Limit::Steps });
            (!own.is_cut_short() || is_as_endless) && own.fault_log.are_among(&original.fault_log)
        })
    }

    /// Whether two dialects differ. That they end with other balls is enough only if it was for the program,
    /// since most do.
    fn differ(&self, outcomes: &[Outcome]) -> bool {
        let [left, right] = outcomes else { return true };
        let (original, ignored) = (&self.original.outcomes, &self.experiment.ignored);
        !left.agrees_apart_from(ignored, right)
            && (has_other_balls(&original[0], &original[1]) || !has_other_balls(left, right))
    }
}

fn allowance(comparison: &Comparison) -> u64 {
    let ended = comparison.outcomes.values().filter(|outcome| !outcome.is_cut_short());
    STEP_FACTOR * ended.map(|outcome| outcome.steps).max().unwrap_or(0) + SPARE_STEPS
}

fn has_other_balls(left: &Outcome, right: &Outcome) -> bool {
    left.ball.is_some() && right.ball.is_some() && !left.has_same_end(right)
}

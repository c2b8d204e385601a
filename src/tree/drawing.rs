//! Running an experiment under an observer that draws it.

use indexmap::IndexMap;
use serde::Serialize;

use super::fold::{FoldPlanner, FoldingObserver};
use super::graph::Tree;
use super::options::{TreeOptions, TreeView};
use super::proof::ProofRecorder;
use super::recorder::{Cutoff, Recorder, UnfoldedObserver};
use super::search::SearchRecorder;
use crate::dialect::Dialect;
use crate::engine::{Limits, Machine, Observer};
use crate::host::Overlay;
use crate::run::{End, Experiment, Outcome, Rejected, keep};
use crate::syntax::Diagnostic;
use crate::term::Functor;

/// A proof is sought with every goal watched if its answer comes within this many steps for each node
/// allowed.
const STEPS_PER_NODE: u64 = 500;

/// The tree of a run, with its outcome.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Drawing {
    /// The outcome of the whole run, however little of it is drawn.
    pub outcome: Outcome,
    /// The tree.
    #[serde(flatten)]
    pub tree: Tree,
}

/// The runs of several dialects in one tree, with their outcomes.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct JointDrawing {
    /// By the name of the dialect.
    pub outcomes: IndexMap<String, Outcome>,
    /// The tree. It has the common trunk once, and each node says which dialects reached it.
    #[serde(flatten)]
    pub tree: Tree,
}

impl Experiment {
    /// Runs it in each dialect, and draws the runs side by side from where they part.
    pub fn draw_together(
        &self,
        dialects: &[Dialect],
        world: &Overlay,
        options: &TreeOptions,
    ) -> Result<JointDrawing, Rejected> {
        Dialect::require_distinct_names(dialects)?;
        if dialects.is_empty() {
            return Err(Diagnostic::error("there is no dialect to draw").into());
        }
        let (mut outcomes, mut runs) = (IndexMap::new(), Vec::new());
        for dialect in dialects {
            let Drawing { outcome, tree } = self.draw(dialect, world.for_run(), options)?;
            runs.push((outcome.dialect.clone(), tree));
            outcomes.insert(outcome.dialect.clone(), outcome);
        }
        Ok(JointDrawing { outcomes, tree: Tree::merge(&runs) })
    }

    /// Runs it, and draws what happened.
    pub fn draw(
        &self,
        dialect: &Dialect,
        world: Overlay,
        options: &TreeOptions,
    ) -> Result<Drawing, Rejected> {
        let focus = options.focus.iter().map(|text| predicate(text)).collect::<Result<_, _>>()?;
        let options = &options.within(self.limits.memory);
        let runs = DrawingRuns { experiment: self, dialect, world, options, focus };
        let (outcome, mut tree) = match options.view {
            TreeView::Search | TreeView::Sld => runs.search()?,
            TreeView::Proof => runs.proof()?,
        };
        tree.complete(&Vec::from_iter(outcome.answers.iter().map(ToString::to_string)));
        tree.title = outcome.headline();
        if outcome.end == End::Stopped {
            tree.title += " at the limit on answers";
        }
        Ok(Drawing { outcome, tree })
    }
}

fn predicate(indicator: &str) -> Result<Functor, Diagnostic> {
    let parts = indicator.rsplit_once('/').and_then(|(name, arity)| Some((name, arity.parse::<u8>().ok()?)));
    let (name, arity) =
        parts.ok_or_else(|| Diagnostic::error(format!("the focus `{indicator}` is not name/arity")))?;
    let (name, arity) = name
        .strip_suffix('/')
        .filter(|name| !name.is_empty())
        .map_or((name, arity.into()), |name| (name, usize::from(arity) + 2));
    let name = name.rsplit_once(':').map(|(_, name)| name).filter(|name| !name.is_empty()).unwrap_or(name);
    Ok(Functor::named(name.trim_matches('\''), arity))
}

/// Why the run that was drawn ended early, if it did. `whole` is the run whose outcome is reported.
fn cutoff(drawn: &Outcome, whole: &Outcome) -> Option<Cutoff> {
    match drawn.end {
        End::Limit { .. } if drawn.steps < whole.steps => Some(Cutoff::Drawing),
        End::Limit { .. } => Some(Cutoff::Limit),
        End::Stopped => Some(Cutoff::Answers),
        _ => None,
    }
}

/// The runs that make one drawing. Each repeats the same experiment, in a fresh copy of the overlay.
struct DrawingRuns<'a> {
    experiment: &'a Experiment,
    dialect: &'a Dialect,
    world: Overlay,
    options: &'a TreeOptions,
    focus: Vec<Functor>,
}

/// What a planner's run has found.
struct PlanningRun {
    outcome: Outcome,
    planner: FoldPlanner,
}

impl DrawingRuns<'_> {
    /// The observer has seen nothing if the goal never ran.
    fn watch<O: Observer>(&self, experiment: &Experiment, observer: O) -> Result<(Outcome, O), Rejected> {
        let (mut machine, mut waiting) = (Machine::new(self.dialect, self.world.clone()), Some(observer));
        let install =
            |machine: &mut Machine| waiting.take().into_iter().for_each(|own| machine.observe(Box::new(own)));
        let outcome = experiment.run_on(&mut machine, install, keep)?;
        let observer = waiting
            .or_else(|| machine.take_observer())
            .expect("only `notrace` takes an observer, and only its own");
        Ok((outcome, observer))
    }

    fn plan(&self) -> Result<PlanningRun, Rejected> {
        let (mut outcome, planner) =
            self.watch(self.experiment, FoldPlanner::new(self.options, self.focus.clone()))?;
        // The records of calls take memory that the program might have had.
        if outcome.fault_log.lack_memory() {
            outcome = self.experiment.run(self.dialect, self.world.clone())?;
        }
        let unseen =
            self.options.focus.iter().zip(&self.focus).filter(|&(_, &functor)| !planner.has_seen(functor));
        outcome.warnings.extend(
            unseen.map(|(text, _)| Diagnostic::warning(format!("the run has no call of {text} to focus on"))),
        );
        Ok(PlanningRun { outcome, planner })
    }

    /// The experiment, to end where the planner's run did even if that was by the clock.
    fn up_to(&self, planned: &PlanningRun) -> Experiment {
        let mut limits: Limits = self.experiment.limits.clone();
        limits.steps =
            Some(limits.steps.map_or(planned.outcome.steps, |steps| steps.min(planned.outcome.steps)));
        self.experiment.clone().with_limits(limits)
    }

    fn fold(&self, planned: PlanningRun, recorder: impl Recorder) -> Result<(Outcome, Tree), Rejected> {
        let (replay, mut plan) = (self.up_to(&planned), planned.planner.into_plan());
        let notable = std::mem::take(&mut plan.notable);
        let (own, observer) = self.watch(&replay, FoldingObserver::new(recorder, plan))?;
        let mut tree = observer.recorder.finish(cutoff(&own, &planned.outcome));
        tree.condense(&self.focus, &notable);
        Ok((planned.outcome, tree))
    }

    fn search(&self) -> Result<(Outcome, Tree), Rejected> {
        let recorder = || SearchRecorder::new(self.experiment.goal_text(), self.options);
        let (outcome, whole) = self.watch(self.experiment, UnfoldedObserver::new(recorder()))?;
        if whole.has_given_up() {
            return self.fold(self.plan()?, recorder());
        }
        let tree = whole.recorder.finish(cutoff(&outcome, &outcome));
        Ok((outcome, tree))
    }

    /// A long search may have a small proof, so only the steps tell beforehand whether to try it whole.
    fn proof(&self) -> Result<(Outcome, Tree), Rejected> {
        let (planned, recorder) =
            (self.plan()?, || ProofRecorder::new(self.experiment.goal_text(), self.options));
        if planned.planner.proved_at.unwrap_or(planned.outcome.steps) / STEPS_PER_NODE
            <= self.options.max_nodes as u64
        {
            let (own, whole) = self.watch(&self.up_to(&planned), UnfoldedObserver::new(recorder()))?;
            if whole.recorder.size() <= self.options.max_nodes {
                let mut tree = whole.recorder.finish(cutoff(&own, &planned.outcome));
                // A proof is worth having whole, but what a long run had done when it ended is not.
                if planned.planner.proved_at.is_none()
                    && planned.outcome.steps > self.options.max_nodes as u64
                {
                    tree.condense(&self.focus, &planned.planner.into_plan().notable);
                }
                return Ok((planned.outcome, tree));
            }
        }
        self.fold(planned, recorder())
    }
}

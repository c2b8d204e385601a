//! Running an experiment under an observer that draws it.

use indexmap::IndexMap;
use serde::Serialize;

use super::{Experiment, Outcome, Rejected, keep};
use crate::dialect::Dialect;
use crate::engine::Machine;
use crate::host::Overlay;
use crate::syntax::Diagnostic;
use crate::tree::{ProofRecorder, SearchRecorder, Tree, TreeOptions, TreeView};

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
            runs.push((vec![outcome.dialect.clone()], tree));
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
        let mut machine = Machine::new(dialect, world.clone());
        let (outcome, mut tree, steps_left_out) = match options.view {
            TreeView::Search => {
                let recorder = || SearchRecorder::new(self.goal_text(), options);
                let outcome =
                    self.run_on(&mut machine, |machine| machine.observe(Box::new(recorder())), keep)?;
                let (tree, stopped_at) = machine.take_observer().unwrap_or_else(recorder).finish();
                (outcome, tree, stopped_at.map_or(0, |step| machine.steps() - step))
            }
            TreeView::Proof => {
                // Watching a long search is slow, so a first run finds out whether it is worth it.
                let outcome = self.run(dialect, world)?;
                let recorder =
                    || ProofRecorder::new(self.goal_text(), options, outcome.answers.len() >= options.answer);
                self.run_on(&mut machine, |machine| machine.observe(Box::new(recorder())), keep)?;
                let tree = machine.take_observer().unwrap_or_else(recorder).finish();
                (outcome, tree, 0)
            }
        };
        tree.complete(&outcome.answers.iter().map(ToString::to_string).collect::<Vec<_>>(), steps_left_out);
        tree.title = outcome.headline();
        Ok(Drawing { outcome, tree })
    }
}

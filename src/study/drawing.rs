//! Running an experiment under an observer that draws it.

use serde::Serialize;

use super::{Experiment, Outcome, Rejected, keep};
use crate::dialect::Dialect;
use crate::engine::Machine;
use crate::host::Overlay;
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

impl Experiment {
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

//! Running one experiment in several dialects.

use indexmap::IndexMap;
use serde::Serialize;

use super::{Divergence, Experiment, Outcome, Rejected};
use crate::dialect::Dialect;
use crate::host::Overlay;
use crate::syntax::Diagnostic;

/// The outcome in each dialect, and which dialects agree.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// By the name of the dialect, in the order given.
    pub outcomes: IndexMap<String, Outcome>,
    /// The names of the dialects whose outcomes [agree](Outcome::agrees_with), in order of first appearance.
    pub groups: Vec<Vec<String>>,
    /// For each pair of groups, where the runs of their first dialects part.
    pub divergences: Vec<Divergence>,
}

impl Experiment {
    /// Runs it in each dialect, on a private copy of `world`.
    pub fn compare(&self, dialects: &[Dialect], world: &Overlay) -> Result<Comparison, Rejected> {
        let mut comparison =
            Comparison { outcomes: IndexMap::new(), groups: Vec::new(), divergences: Vec::new() };
        for dialect in dialects {
            let name = dialect.name().to_owned();
            if comparison.outcomes.contains_key(&name) {
                let error = Diagnostic::error(format!("two of the dialects are named {name}"));
                return Err(error.with_help("each needs its own `name`".to_owned()).into());
            }
            let outcome = self.run(dialect, world.with_new_clocks())?;
            match comparison
                .groups
                .iter_mut()
                .find(|group| comparison.outcomes[&group[0]].agrees_with(&outcome))
            {
                Some(group) => group.push(name.clone()),
                None => comparison.groups.push(vec![name.clone()]),
            }
            comparison.outcomes.insert(name, outcome);
        }
        let leaders = dialects.iter().zip(comparison.outcomes.values());
        let leaders =
            leaders.filter(|(dialect, _)| comparison.groups.iter().any(|group| group[0] == dialect.name()));
        comparison.divergences = self.divergences(&leaders.collect::<Vec<_>>(), world);
        Ok(comparison)
    }
}

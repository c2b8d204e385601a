//! Running one experiment in several dialects.

use indexmap::IndexMap;
use serde::Serialize;

use super::{Divergence, Experiment, Outcome, RealSystem, Rejected};
use crate::dialect::Dialect;
use crate::host::Overlay;
use crate::syntax::{Diagnostic, Source};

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

impl Rejected {
    /// Says which dialect could not read the text, if others have operators that it lacks.
    fn in_dialect(mut self, dialect: &Dialect, all: &[Dialect]) -> Rejected {
        let other = all.iter().find(|other| other.has_operators() && !dialect.has_operators());
        if let Some((error, other)) = self.errors.first_mut().zip(other) {
            error.help.get_or_insert(format!(
                "this is as {} reads it, without the operators of {}",
                dialect.name(),
                other.name()
            ));
        }
        self
    }
}

impl Experiment {
    /// Runs it in each dialect, on a private copy of `world`.
    pub fn compare(&self, dialects: &[Dialect], world: &Overlay) -> Result<Comparison, Rejected> {
        Dialect::require_distinct_names(dialects)?;
        let mut comparison =
            Comparison { outcomes: IndexMap::new(), groups: Vec::new(), divergences: Vec::new() };
        for dialect in dialects {
            let name = dialect.name().to_owned();
            let outcome = self
                .run(dialect, world.with_new_clocks())
                .map_err(|rejected| rejected.in_dialect(dialect, dialects))?;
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

    /// Adds a real system to a comparison of this experiment. It reads what the dialects read from `world`.
    pub(crate) fn add_real(
        &self,
        comparison: &mut Comparison,
        system: RealSystem,
        world: &Overlay,
    ) -> Result<(), Rejected> {
        let (name, Comparison { outcomes, groups, divergences }) = (system.name().to_owned(), comparison);
        if outcomes.contains_key(&name) {
            return Err(Diagnostic::error(format!("two of the columns are named {name}")).into());
        }
        let outcome = self.run_on_real(system, &world.input_so_far())?;
        let find = |test: fn(&Outcome, &Outcome) -> bool| {
            groups.iter().position(|group| test(&outcomes[&group[0]], &outcome))
        };
        match find(Outcome::agrees_with).or_else(|| find(Outcome::resembles)) {
            Some(index) => groups[index].push(name.clone()),
            None => {
                let query = Source::new("<goal>", self.goal_text());
                divergences.extend(
                    groups
                        .iter()
                        .map(|group| Divergence::unwatched([&outcomes[&group[0]], &outcome], &query)),
                );
                groups.push(vec![name.clone()]);
            }
        }
        outcomes.insert(name, outcome);
        Ok(())
    }
}

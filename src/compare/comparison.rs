//! Running one experiment in several dialects.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use serde::Serialize;

use super::divergence::Divergence;
use super::real::RealSystem;
use crate::dialect::Dialect;
use crate::engine::{Callee, Changes, Machine, Procedure};
use crate::host::Overlay;
use crate::run::{
    Aspect, Effects, End, Experiment, Mentions, Outcome, Rejected, StoredState, keep, plain_error,
};
use crate::syntax::{Diagnostic, Source, Syntax};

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
    /// The real systems whose results could not be read. They are in no group.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unreadable: Vec<String>,
    /// What was left out.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ignored: Vec<Aspect>,
    /// The dialect that ran the original, if the others ran a [port](Experiment::with_port).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub original: Option<String>,
    /// If two dialects differ in order alone: for each dialect, how many bytes of output came before each
    /// answer.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    written_before_answers: IndexMap<String, Vec<usize>>,
    /// Whether all uncaught errors count as one.
    #[serde(skip)]
    pub(super) has_no_error_terms: bool,
}

/// A run whose effects are still to be worked out.
struct RawRun {
    outcome: Outcome,
    /// What the program held once it was loaded, and at the end.
    stored: [StoredState; 2],
    changes: Changes,
    mentions: Mentions,
    syntax: Syntax,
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
        let world = &world.for_comparison();
        // ECLiPSe reports each error on standard error, whether or not the program catches it.
        let reports = self.has_no_error_terms(dialects).then_some(Aspect::Stderr);
        let experiment = self.clone().ignoring(reports);
        Ok(experiment.explain(dialects, experiment.outcomes(dialects, world)?, world))
    }

    /// Whether this compares a port, and a dialect on either side has no terms for errors.
    fn has_no_error_terms(&self, dialects: &[Dialect]) -> bool {
        self.port.is_some() && !dialects.iter().all(Dialect::throws_errors)
    }

    /// A port cannot help what its dialect calls an error that no handler takes.
    fn with_plain_error(&self, outcome: Outcome, has_no_terms: bool) -> Outcome {
        match self.port {
            Some(_) => {
                Outcome { ball: outcome.ball.as_ref().map(|ball| plain_error(ball, has_no_terms)), ..outcome }
            }
            None => outcome,
        }
    }

    /// Groups the outcomes of the dialects, and finds where the groups part.
    pub(crate) fn explain(
        &self,
        dialects: &[Dialect],
        outcomes: Vec<Outcome>,
        world: &Overlay,
    ) -> Comparison {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for (index, outcome) in outcomes.iter().enumerate() {
            match groups.iter_mut().find(|group| outcomes[group[0]].agrees_apart_from(&self.ignored, outcome))
            {
                Some(group) => group.push(index),
                None => groups.push(vec![index]),
            }
        }
        let leaders = Vec::from_iter(groups.iter().map(|group| (&dialects[group[0]], &outcomes[group[0]])));
        let names =
            |group: Vec<usize>| group.into_iter().map(|index| dialects[index].name().to_owned()).collect();
        let is_in_order = leaders
            .iter()
            .any(|(_, own)| leaders.iter().any(|(_, other)| own.differs_in_order(other, &self.ignored)));
        let written = |own: &Outcome| {
            (own.dialect.clone(), own.log.answers.iter().map(|written| written.output).collect())
        };
        Comparison {
            written_before_answers: outcomes.iter().filter(|_| is_in_order).map(written).collect(),
            divergences: self.divergences(&leaders, world),
            groups: groups.into_iter().map(names).collect(),
            outcomes: outcomes.into_iter().map(|outcome| (outcome.dialect.clone(), outcome)).collect(),
            unreadable: Vec::new(),
            ignored: self.ignored.clone(),
            original: self.port.as_ref().map(|(original, _)| original.clone()),
            has_no_error_terms: self.has_no_error_terms(dialects),
        }
    }

    /// The outcome in each dialect, with its effects.
    pub(crate) fn outcomes(&self, dialects: &[Dialect], world: &Overlay) -> Result<Vec<Outcome>, Rejected> {
        let run = |dialect| {
            self.run_for_effects(dialect, world).map_err(|error| error.in_dialect(dialect, dialects))
        };
        let mut runs: Vec<RawRun> = dialects.iter().map(run).collect::<Result<_, _>>()?;
        let original =
            self.port.as_ref().and_then(|(name, _)| runs.iter().find(|run| run.outcome.dialect == *name));
        if let Some(original) = original.map(|run| run.mentions.clone()) {
            // What a port keeps under names of its own serves its support predicates.
            for RawRun { stored, mentions, .. } in &mut runs {
                stored
                    .iter_mut()
                    .for_each(|own| own.keep_own(|name| original.contains(name) || !mentions.contains(name)));
            }
        }
        // What the directives did counts only where the dialects disagree about it.
        let disputed = |(run, dialect): (&RawRun, &Dialect)| {
            let loaded = [run, &runs[0]].map(|run| &run.stored[0]);
            let mut keys = loaded[0].differences(loaded[1]);
            // Two languages read one text as two terms, and that is no deed of the program's.
            if self.port.is_some() {
                keys.retain(|key| !loaded.iter().any(|stored| stored.is_static(key)));
            } else if dialect.language_definition() != dialects[0].language_definition() {
                keys.retain(|key| !loaded.iter().all(|stored| stored.is_static(key)));
            }
            keys
        };
        let unsettled: BTreeSet<_> = runs.iter().zip(dialects).skip(1).flat_map(disputed).collect();
        let finish = |RawRun { outcome, stored: [loaded, ended], changes, mentions, syntax }| {
            let changed = &loaded.differences(&ended) | &unsettled;
            let mut effects = Effects::new(changes, (&ended, changed), &syntax, self.limits.memory / 8);
            effects.mentions = mentions;
            effects.predicates = self.port.iter().flat_map(|_| loaded.predicates()).collect();
            self.with_plain_error(
                Outcome { effects: Some(effects), ..outcome },
                self.has_no_error_terms(dialects),
            )
        };
        Ok(runs.into_iter().map(finish).collect())
    }

    fn run_for_effects(&self, dialect: &Dialect, world: &Overlay) -> Result<RawRun, Rejected> {
        let (mut machine, mut loaded) = (Machine::new(dialect, world.for_run()), None);
        let mut outcome =
            self.run_on(&mut machine, |machine| loaded = Some(StoredState::of(machine)), keep)?;
        outcome.warnings.extend(shadowed_constructs(&machine, dialect));
        let mut stored = [loaded.unwrap_or_else(|| StoredState::of(&machine)), StoredState::of(&machine)];
        let mentions =
            Mentions::new(self.program_in(dialect.name()).sources.iter().chain(&self.goal), &machine);
        stored.iter_mut().for_each(|stored| stored.keep_own(|name| mentions.owns(name, dialect)));
        Ok(RawRun { outcome, stored, changes: machine.host.changes(), mentions, syntax: machine.syntax })
    }

    /// Adds a real system to a comparison of this experiment. It reads what the dialects read from `world`.
    pub(crate) fn add_real(
        &self,
        comparison: &mut Comparison,
        system: &RealSystem,
        world: &Overlay,
    ) -> Result<(), Rejected> {
        let (name, Comparison { outcomes, groups, divergences, unreadable, ignored, has_no_error_terms, .. }) =
            (system.name().to_owned(), comparison);
        if outcomes.contains_key(&name) {
            return Err(Diagnostic::error(format!("two of the columns are named {name}")).into());
        }
        let outcome = self.with_plain_error(self.run_on_real(system, world)?, *has_no_error_terms);
        // Of the groups that it resembles, the first that is like it in what may be overlooked too.
        let alike =
            groups.iter().enumerate().filter(|(_, group)| outcomes[&group[0]].resembles(&outcome, ignored));
        let closest =
            alike.min_by_key(|(_, group)| !outcomes[&group[0]].agrees_apart_from(ignored, &outcome));
        match closest {
            _ if matches!(outcome.end, End::Unreadable { .. }) => unreadable.push(name.clone()),
            Some((index, _)) => groups[index].push(name.clone()),
            None => {
                let query = Source::new(Source::GOAL, self.goal_text());
                divergences.extend(
                    groups.iter().map(|group| {
                        Divergence::unwatched([&outcomes[&group[0]], &outcome], &query, ignored)
                    }),
                );
                groups.push(vec![name.clone()]);
            }
        }
        outcomes.insert(name, outcome);
        Ok(())
    }
}

/// A program that brings its own construct runs that in every dialect, and they may then agree for no good reason.
fn shadowed_constructs(machine: &Machine, dialect: &Dialect) -> Vec<Diagnostic> {
    let warning = |(callee, procedure): (Callee, &Procedure)| {
        let message = dialect.shadowing(callee.functor)?;
        let place = procedure.clauses.iter().next()?.source.as_ref()?.location.clone();
        let help = "to compare a program with its port, give the port's files to --port".to_owned();
        Some(Diagnostic::warning(message).at(place).with_help(help))
    };
    let mut warnings = Vec::from_iter(machine.database.own_procedures().filter_map(warning));
    warnings.sort_by_key(|own| own.location.as_ref().map(|at| at.span.start));
    warnings
}

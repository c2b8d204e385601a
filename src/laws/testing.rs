//! Ruling on laws: first by the prover, then by plays, and then on generated programs, which bring data and state.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use indexmap::IndexMap;
use rayon::prelude::*;

use super::law::Law;
use super::proving::in_words;
use super::range::Cut;
use super::report::{LawReport, NOT_BEGUN, Ruling, TestedLaw};
use super::search::{EquivalenceTest, Judge, Search, SearchResult, Subject};
use super::set::Laws;
use super::trial::{PLAYS, RepresentativeStore, Trial, WITHOUT_DATA};
use crate::compare::RealSystem;
use crate::dialect::Dialect;
use crate::engine::Limits;
use crate::host::Overlay;
use crate::run::{Rejected, Stopwatch};
use crate::syntax::Diagnostic;

/// How long the last checks of a verdict may take once the search has been cut short.
const GRACE: Duration = Duration::from_millis(500);
/// A play on a real system costs far more, so it has only one for so many cases.
const REAL_PLAYS: u64 = 9;
/// With more plays than this for each verdict, all first get these, so that a search that is cut short has seen them all.
const FIRST_ROUND: u64 = 50_000;

impl Laws {
    /// Tries to prove each law in each dialect, and looks for a counterexample whether or not it has, on all cores.
    pub fn test(&self, dialects: &[Dialect], search: &Search) -> Result<LawReport, Rejected> {
        self.test_with(dialects, &[], search, &mut RepresentativeStore::default())
    }

    pub(crate) fn test_with(
        &self,
        dialects: &[Dialect],
        systems: &[RealSystem],
        search: &Search,
        store: &mut RepresentativeStore,
    ) -> Result<LawReport, Rejected> {
        Dialect::require_distinct_names(dialects)?;
        if let Some(twin) =
            dialects.iter().find(|own| systems.iter().any(|system| system.name() == own.name()))
        {
            return Err(Diagnostic::error(format!("two of the columns are named {}", twin.name())).into());
        }
        let subjects = Vec::from_iter(
            dialects.iter().cloned().map(Subject::Dialect).chain(systems.iter().cloned().map(Subject::Real)),
        );
        let (world, stopwatch) = (&Overlay::new(), &Stopwatch::start(&search.limits));
        let searches = Vec::from_iter(self.laws.iter().map(|law| Search {
            features: law.features.clone().unwrap_or(search.features.clone()),
            ..search.clone()
        }));

        let (mut trials, mut refusals, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for ((law, search), subject) in
            self.laws.iter().zip(&searches).flat_map(|law| subjects.iter().map(move |own| (law, own)))
        {
            let prepared = (!stopwatch.is_stopped())
                .then(|| Trial::new(law, subject, (world, search, stopwatch), &mut warnings));
            let prepared =
                prepared.filter(|_| !stopwatch.is_stopped()).unwrap_or(Ok(Err(NOT_BEGUN.to_owned())))?;
            refusals.push(prepared.map(|trial| trials.push(trial)).err());
        }
        prove_and_play(&mut trials, search, stopwatch)?;
        let tests: Vec<_> =
            trials.iter().map(|trial| trial.generated_test(store)).collect::<Result<_, _>>()?;
        let (results, was_stopped) =
            search.run(&Vec::from_iter(tests.iter().flatten().cloned()), stopwatch)?;
        let interrupted = was_stopped || stopwatch.is_stopped();

        let time = if interrupted { Some(GRACE) } else { stopwatch.time_left().map(|left| left.max(GRACE)) };
        let last_limits = Limits {
            time,
            interrupt: search.limits.interrupt.clone().filter(|_| !interrupted),
            ..search.limits.clone()
        };
        let (stopwatch, mut results) = (&Stopwatch::start(&last_limits), results.into_iter());
        let searched =
            Vec::from_iter(tests.into_iter().map(|test| test.and_then(|test| Some((test, results.next()?)))));
        let rulings =
            trials.into_par_iter().zip(searched).map(|(trial, searched)| trial.rule(searched, stopwatch));
        let (mut rulings, mut refusals) =
            (rulings.collect::<Result<Vec<_>, _>>()?.into_iter(), refusals.into_iter());

        let tested = |(law, search): (&Law, &Search)| {
            let ruling = |subject: &Subject| {
                let ruling = match refusals.next()? {
                    Some(reason) => Ruling::refused(reason, search),
                    None => rulings.next()?,
                };
                let expected = law.expect.as_ref().and_then(|all| all.in_dialect(subject.name()));
                Some((subject.name().to_owned(), Ruling { expected, ..ruling }))
            };
            law.report(subjects.iter().filter_map(ruling).collect())
        };
        Ok(LawReport {
            seed: search.seed,
            interrupted,
            laws: self.laws.iter().zip(&searches).map(tested).collect(),
            warnings,
        })
    }
}

impl Law {
    fn report(&self, verdicts: IndexMap<String, Ruling>) -> TestedLaw {
        let ([left, right], goals) =
            (self.sides.each_ref().map(|side| side.value.clone()), self.statement.goal_variables());
        let opaque =
            goals.filter(|(_, _, own)| own.cut == Cut::Opaque).map(|(name, ..)| name.to_owned()).collect();
        let (name, when, source) = (self.name.clone(), self.when.clone(), self.source.clone());
        TestedLaw {
            name,
            left,
            right,
            when,
            source,
            opaque,
            verdicts,
            has_expectations: self.expect.is_some(),
        }
    }
}

fn prove_and_play(trials: &mut [Trial], search: &Search, stopwatch: &Stopwatch) -> Result<(), Rejected> {
    let (budget, done) = (search.cases.div_ceil(PLAYS), AtomicU64::new(0));
    let rounds = if budget > FIRST_ROUND { vec![FIRST_ROUND / 10, budget] } else { vec![budget] };
    let total = (rounds.len() * trials.len()) as u64;
    for (round, budget) in rounds.into_iter().enumerate() {
        trials.par_iter_mut().with_max_len(1).filter(|trial| !trial.is_refuted()).try_for_each(|trial| {
            if round == 0 {
                trial.prove();
            }
            let budget =
                if trial.game.judge.has_real_side() { budget.div_ceil(REAL_PLAYS / PLAYS) } else { budget };
            match (!stopwatch.is_stopped()).then(|| trial.game.play(trial.features, trial.proved(), budget)) {
                Some(Ok(played))
                    if played.refutation.is_some() || played.plays.count > trial.played.plays.count =>
                {
                    trial.played = played
                }
                Some(Err(error)) if !stopwatch.is_stopped() => return Err(error),
                _ => {}
            }
            (search.progress)(done.fetch_add(1, Ordering::Relaxed), total);
            if round == 0 { trial.follow_prover() } else { Ok(()) }
        })?;
    }
    Ok(())
}

impl Trial<'_> {
    fn rule(
        mut self,
        searched: Option<(EquivalenceTest, SearchResult)>,
        stopwatch: &Stopwatch,
    ) -> Result<Ruling, Rejected> {
        let ruling = self.verdict(searched, stopwatch)?.with_proof(self.proof.clone());
        if self.game.judge.search.conditions && ruling.counterexample.is_some() {
            self.with_conditions(ruling, stopwatch)
        } else {
            Ok(ruling)
        }
    }

    /// Adds the conditions under which a false law is proved. Each such law is tested, as any that is proved is.
    fn with_conditions(&self, mut ruling: Ruling, stopwatch: &Stopwatch) -> Result<Ruling, Rejected> {
        let Judge { search, subjects: [subject, _], .. } = &self.game.judge;
        let (mut theorems, is_whole) = self
            .prover
            .as_ref()
            .map_or((Vec::new(), true), |own| self.law.theorems(own, self.features, stopwatch));
        let laws = Laws {
            laws: theorems.iter().map(|own| Law { borrowed: Vec::new(), ..own.law.clone() }).collect(),
        };
        let search = Search {
            cases: search.cases.div_ceil(WITHOUT_DATA),
            limits: stopwatch.limits(),
            ..search.for_verdicts_only()
        };
        let tested = laws.test(&Vec::from_iter(subject.dialect().cloned()), &search)?;
        let mut is_sound =
            tested.laws.iter().map(|law| law.verdicts.values().all(|own| own.counterexample.is_none()));
        ruling.fault = ruling.fault.or(is_sound.clone().any(|own| !own).then(|| {
            "it was proved under conditions, and yet has a counterexample that meets them".to_owned()
        }));
        theorems.retain(|_| is_sound.next() == Some(true));
        ruling.theorem = Some(in_words(&theorems, is_whole, self.features, self.prover.as_ref().err()));
        Ok(Ruling {
            conditions: Some(
                theorems.into_iter().map(|own| own.conditions).filter(|own| !own.is_empty()).collect(),
            ),
            ..ruling
        })
    }
}

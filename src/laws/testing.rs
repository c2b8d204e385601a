//! Ruling on laws: first by the prover, then by plays, and then on generated programs, which bring data and state.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::law::Law;
use super::plays::{Cue, Expr, Game, PlayResult, Var};
use super::proofs::{Attempt, ProofSummary, Prover};
use super::proving::{cues, in_words};
use super::range::Cut;
use super::report::{Evidence, LawReport, NOT_BEGUN, Ruling, TestedLaw, VACUOUS, Verdict};
use super::search::{
    EquivalenceTest, Feature, Features, Judge, Judgement, Lexicon, RepresentativeCache, Search, SearchResult,
    Sides, Subject, Vocabulary,
};
use super::set::Laws;
use crate::compare::RealSystem;
use crate::dialect::Dialect;
use crate::engine::Limits;
use crate::host::Overlay;
use crate::run::{Aspect, End, Rejected, Stopwatch};
use crate::syntax::Diagnostic;

/// How long the last checks of a verdict may take once the search has been cut short.
const GRACE: Duration = Duration::from_millis(500);
/// Of the cases of a verdict, one in so many is a play. On a real system, each costs far more.
const PLAYS: u64 = 3;
const REAL_PLAYS: u64 = 9;
/// Plays do all that generated programs do for a law with no data or state, which gets only one in so many of those.
const WITHOUT_DATA: u64 = 10;
/// But no fewer than these, if the search has so many cases.
const LEAST: u64 = 3000;
/// With more plays than this for each verdict, all first get these, so that a search that is cut short has seen them all.
const FIRST_ROUND: u64 = 50_000;

/// The first of some exit codes that a law is unlikely to have.
const HALTS: usize = 200;
const UNCHECKED: &str = "the search ended before its last checks";

/// Laws that have the same program, dialect and vocabulary share the work of classifying that.
pub type RepresentativeStore = FxHashMap<(String, Vocabulary), Arc<RepresentativeCache>>;

/// One law under one dialect or real system.
struct Trial<'a> {
    law: &'a Law,
    game: Game<'a>,
    lexicon: Lexicon,
    features: Features,
    /// Or else what stands in the way of a proof.
    prover: Result<Prover, String>,
    proof: Result<ProofSummary, String>,
    /// The plays in which the prover has seen the sides part.
    cues: Vec<Vec<Cue>>,
    played: PlayResult,
}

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
            dialects.iter().cloned().map(Subject::Dialect).chain(systems.iter().copied().map(Subject::Real)),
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
        trials.par_iter_mut().with_max_len(1).for_each(Trial::prove);
        play_all(&mut trials, search, stopwatch)?;
        trials.par_iter_mut().with_max_len(1).try_for_each(Trial::follow_prover)?;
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

fn play_all(trials: &mut [Trial], search: &Search, stopwatch: &Stopwatch) -> Result<(), Rejected> {
    let (budget, done) = (search.cases.div_ceil(PLAYS), AtomicU64::new(0));
    let rounds = if budget > FIRST_ROUND { vec![FIRST_ROUND / 10, budget] } else { vec![budget] };
    let total = (rounds.len() * trials.len()) as u64;
    for budget in rounds {
        trials.par_iter_mut().with_max_len(1).filter(|trial| !trial.is_refuted()).try_for_each(|trial| {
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
            Ok(())
        })?;
    }
    Ok(())
}

impl<'a> Trial<'a> {
    /// Or else why the law cannot be tested there.
    fn new(
        law: &'a Law,
        subject: &Subject,
        (world, search, stopwatch): (&'a Overlay, &'a Search, &'a Stopwatch<'a>),
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Result<Trial<'a>, String>, Rejected> {
        let (dialect, subject) = match subject {
            Subject::Dialect(dialect) => {
                let dialect = dialect.borrowing(&law.borrowed);
                (dialect.clone(), Subject::Dialect(dialect))
            }
            Subject::Real(_) if !law.borrowed.is_empty() => {
                return Ok(Err("a real system cannot borrow a construct".to_owned()));
            }
            Subject::Real(system) => (Dialect::find(system.model())?, subject.clone()),
        };
        let (lexicon, machine) = match law.examine(&dialect, stopwatch, warnings)? {
            Ok(read) => read,
            Err(reason) => return Ok(Err(reason)),
        };
        let features = search.features.iter().copied().filter(|&feature| subject.has(feature)).collect();
        let program = law.program.as_ref().map_or("", |text| &text.value);
        let judge = Judge {
            sides: Sides::Goals,
            subjects: [subject.clone(), subject],
            program,
            world,
            search,
            stopwatch,
        };
        let game = law.statement.game(judge, &dialect, &machine, &lexicon)?;
        if let Some(lack) = game.judge.subjects[0].lacks(&game.names) {
            return Ok(Err(lack));
        } else if game.assignments.is_empty() {
            return Ok(Err(format!("{VACUOUS}, since no instance met its `when`")));
        }
        let prover = match game.judge.has_real_side() {
            true => Err("a real system has no rules".to_owned()),
            false => Prover::new(law, &dialect, &machine, &lexicon),
        };
        let (proof, played) =
            (Err(prover.as_ref().err().cloned().unwrap_or_default()), PlayResult::default());
        Ok(Ok(Trial { law, game, lexicon, features, prover, proof, cues: Vec::new(), played }))
    }

    fn prove(&mut self) {
        let Ok(prover) = &self.prover else { return };
        self.proof = match prover.attempt(self.features, true, self.game.judge.stopwatch) {
            Attempt::Proved(certificate) => Ok(certificate.summary()),
            Attempt::Parted(plays) => {
                self.cues = plays.iter().map(|play| cues(play)).collect();
                Err("the sides part in a play that no real goals were found to make".to_owned())
            }
            Attempt::GaveUp(obstacle) => Err(obstacle),
        };
    }

    fn proved(&self) -> Option<Features> {
        Some(self.proof.as_ref().ok()?.features.iter().copied().collect())
    }

    /// The prover's plays may be longer than any that were run, or need less than the one that was found.
    fn follow_prover(&mut self) -> Result<(), Rejected> {
        let (Ok(prover), stopwatch) = (&self.prover, self.game.judge.stopwatch) else { return Ok(()) };
        let features = prover.provable(self.features);
        let is_enough = self.is_refuted()
            && self.played.refutation.iter().all(|found| found.witness.features.is_within(features));
        if !self.cues.is_empty() && !is_enough && !stopwatch.is_stopped() {
            match self.game.follow(features, &self.cues) {
                Ok(Some(found))
                    if found.judgement == Judgement::Differ || self.played.refutation.is_none() =>
                {
                    self.played.refutation = Some(found)
                }
                Err(error) if !stopwatch.is_stopped() => return Err(error),
                _ => {}
            }
        }
        Ok(())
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

    fn is_refuted(&self) -> bool {
        self.played.refutation.as_ref().is_some_and(|found| found.judgement == Judgement::Differ)
    }

    fn has_data(&self) -> bool {
        self.lexicon.computes || self.game.has_state
    }

    /// None if plays have said all that it could.
    fn generated_test(
        &self,
        store: &mut RepresentativeStore,
    ) -> Result<Option<EquivalenceTest<'a>>, Rejected> {
        let Game { judge, dialect, assignments, .. } = &self.game;
        let needs_little =
            self.played.refutation.as_ref().is_some_and(|found| found.witness.features == Features::CORE);
        if judge.has_real_side()
            || judge.stopwatch.is_stopped()
            || (self.is_refuted() && (needs_little || !self.has_data()))
        {
            return Ok(None);
        }
        let (statement, unassigned) = (&self.law.statement, [Vec::new()]);
        let vocabulary = Vocabulary::for_law(&self.lexicon, statement.variables(), dialect);
        let grammar = statement.grammar(
            &vocabulary,
            &self.lexicon,
            if statement.when.is_some() { assignments } else { &unassigned },
        )?;
        let key = (format!("{} {}", dialect.name(), judge.program), vocabulary);
        let cases = if self.has_data() {
            judge.search.cases
        } else {
            judge.search.cases.div_ceil(WITHOUT_DATA).max(judge.search.cases.min(LEAST))
        };
        Ok(Some(EquivalenceTest {
            grammar: Arc::new(grammar),
            cache: Arc::clone(store.entry(key).or_default()),
            judge: judge.clone(),
            cases,
        }))
    }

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

    fn verdict(
        &mut self,
        searched: Option<(EquivalenceTest, SearchResult)>,
        stopwatch: &Stopwatch,
    ) -> Result<Ruling, Rejected> {
        let (test, searched) = searched.unzip();
        let (played, judge) = (std::mem::take(&mut self.played), &self.game.judge);
        let mut unreached = played.unreached.clone();
        let ruling = Ruling::new(
            Evidence { played, searched: searched.unwrap_or_default() },
            self.features,
            Some(&judge.subjects[0]),
            judge.search,
        );
        if ruling.verdict != Verdict::Holds {
            return Ok(ruling);
        }
        let doubt = match test {
            Some(test) if !stopwatch.is_stopped() => self.doubt(
                &EquivalenceTest { judge: Judge { stopwatch, ..judge.clone() }, ..test },
                &mut unreached,
            ),
            None if !judge.has_real_side() => Ok(Some(UNCHECKED.to_owned())),
            _ => Ok(None),
        };
        let doubt = if stopwatch.is_stopped() { Some(UNCHECKED.to_owned()) } else { doubt? };
        let names = Vec::from_iter(unreached.iter().map(|&index| self.game.opponents[index].name.clone()));
        let vacuous = self
            .is_vacuous(&unreached)
            .then(|| format!("{VACUOUS}, since no instance reached {}", names.join(" or ")));
        Ok(doubt.or(vacuous).into_iter().fold(Ruling { unreached: names, ..ruling }, Ruling::in_doubt))
    }

    /// Many a true law says that a goal on one side is never reached. With one on each side, it says nothing of either.
    fn is_vacuous(&self, unreached: &[usize]) -> bool {
        self.game.sides.iter().all(|side| {
            side.variables().any(|var| matches!(var, Var::Opponent(index) if unreached.contains(&index)))
        })
    }

    /// How a law has escaped the search, if it has: its sides may never end, or have an effect that no context can show.
    /// It also strikes from `unreached` the goal variables that generated data leads to.
    fn doubt(&self, test: &EquivalenceTest, unreached: &mut Vec<usize>) -> Result<Option<String>, Rejected> {
        const INSTANCES: u64 = 40;
        let runners = test.judge.runners()?;
        if !test.decides_the_smallest(&runners)? {
            return Ok(Some("the smallest instance reached a limit".to_owned()));
        } else if !self.has_data() {
            return Ok(None);
        }
        if !unreached.is_empty() {
            // Each of them halts with a code of its own.
            let (statement, variables) =
                (&self.law.statement, Vec::from_iter(self.law.statement.goal_variables()));
            let halts = unreached.iter().map(|&index| {
                (Var::Law(variables[index].1.addr()), Expr::compound("halt", [Expr::number(HALTS + index)]))
            });
            let values = if statement.when.is_some() { &self.game.assignments[..] } else { &[Vec::new()] };
            let values =
                Vec::from_iter(values.iter().map(|own| own.iter().cloned().chain(halts.clone()).collect()));
            let grammar = statement.grammar(
                &Vocabulary::for_law(&self.lexicon, statement.variables(), &self.game.dialect),
                &self.lexicon,
                &values,
            )?;
            EquivalenceTest { grammar: Arc::new(grammar), cases: test.cases.div_ceil(PLAYS), ..test.clone() }
                .visit_ends(&runners, |end| {
                    unreached.retain(|&index| *end != End::Halted { code: (HALTS + index) as i32 });
                    !unreached.is_empty()
                })?;
        }
        if !self.lexicon.may_have_effects() {
            return Ok(None);
        }
        let state = [Aspect::Files, Aspect::Database, Aspect::Globals];
        let ignored = if self.features.contains(Feature::Database) { &[][..] } else { &state };
        let effect = test.unseen_effect(&runners, Features::CORE, INSTANCES, ignored)?;
        Ok(effect.map(|(key, _)| format!("the sides differ in {key}, and no context showed it")))
    }
}

//! One law under one dialect or real system: the evidence as it comes in, and the verdict on it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::law::Law;
use super::plays::{Cue, Expr, Game, PlayResult, Var, WHEN_PROVED};
use super::proofs::{Attempt, ProofSummary, Prover};
use super::proving::cues;
use super::report::{Evidence, Ruling, VACUOUS, Verdict};
use super::search::{
    EquivalenceTest, Feature, Features, Judge, Judgement, Lexicon, RepresentativeCache, Search, SearchResult,
    Sides, Subject, Vocabulary,
};
use crate::host::Overlay;
use crate::run::{Aspect, End, Rejected, Stopwatch};
use crate::syntax::Diagnostic;

/// Of the cases of a verdict, one in so many is a play.
pub const PLAYS: u64 = 3;
/// Plays do all that generated programs do for a law with no data or state, which gets only one in so many of those.
pub const WITHOUT_DATA: u64 = 10;
/// But no fewer than these, if the search has so many cases.
const LEAST: u64 = 3000;

/// The plays of each stage that follow the prover. If an opponent stood for a real goal, its plays are less likely to be real.
const GUIDED: u64 = 8000;

/// The first of some exit codes that a law is unlikely to have.
const HALTS: usize = 200;
const UNCHECKED: &str = "the search ended before its last checks";

/// Laws that have the same program, dialect and vocabulary share the work of classifying that.
pub type RepresentativeStore = FxHashMap<(String, Vocabulary), Arc<RepresentativeCache>>;

/// One law under one dialect or real system.
pub struct Trial<'a> {
    pub law: &'a Law,
    pub game: Game<'a>,
    lexicon: Lexicon,
    pub features: Features,
    /// Or else what stands in the way of a proof.
    pub prover: Result<Prover, String>,
    pub proof: Result<ProofSummary, String>,
    /// The plays in which the prover has seen the sides part.
    cues: Vec<Vec<Cue>>,
    pub played: PlayResult,
}

impl<'a> Trial<'a> {
    /// Or else why the law cannot be tested there.
    pub fn new(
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
            Subject::Real(system) => (system.model().clone(), subject.clone()),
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

    pub fn prove(&mut self) {
        let Ok(prover) = &self.prover else { return };
        self.proof = match prover.attempt(self.features, true, self.game.judge.stopwatch) {
            Attempt::Proved(certificate) => Ok(certificate.summary()),
            Attempt::Parted(plays) => {
                self.cues = plays.iter().map(|play| cues(play)).collect();
                Err(prover.doubt())
            }
            Attempt::GaveUp(obstacle) => Err(obstacle),
        };
    }

    pub fn proved(&self) -> Option<Features> {
        Some(self.proof.as_ref().ok()?.features.iter().copied().collect())
    }

    /// The prover's plays may be longer than any that were run, or need less than the one that was found.
    pub fn follow_prover(&mut self) -> Result<(), Rejected> {
        let (Ok(prover), stopwatch) = (&self.prover, self.game.judge.stopwatch) else { return Ok(()) };
        let features = prover.provable(self.features);
        let is_enough = self.is_refuted()
            && self.played.refutation.iter().all(|found| found.witness.features.is_within(features));
        if !self.cues.is_empty() && !is_enough && !stopwatch.is_stopped() {
            match self.game.follow(
                features,
                &self.cues,
                if prover.knows_all_goals() { GUIDED } else { GUIDED / 10 },
            ) {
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

    pub fn is_refuted(&self) -> bool {
        self.played.refutation.as_ref().is_some_and(|found| found.judgement == Judgement::Differ)
    }

    fn has_data(&self) -> bool {
        self.lexicon.computes || self.game.has_state
    }

    /// None if plays have said all that it could.
    pub fn generated_test(
        &self,
        store: &mut RepresentativeStore,
    ) -> Result<Option<EquivalenceTest<'a>>, Rejected> {
        let Game { judge, dialect, assignments, .. } = &self.game;
        let needs_little =
            self.played.refutation.as_ref().is_some_and(|found| found.witness.features == Features::CORE);
        if judge.has_real_side() || judge.stopwatch.is_stopped() || (self.is_refuted() && needs_little) {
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
        let all = judge.search.cases;
        let is_proved = self.proved().is_some_and(|own| own.has_all_provable(self.features));
        // A counterexample may yet be found that needs fewer features.
        let is_settled = is_proved || (self.is_refuted() && !self.has_data());
        let cases = match (self.has_data(), is_settled) {
            (true, false) => all,
            (true, true) => all.div_ceil(WHEN_PROVED),
            (false, false) => all.div_ceil(WITHOUT_DATA).max(all.min(LEAST)),
            (false, true) => all.div_ceil(WITHOUT_DATA * WHEN_PROVED).max(all.min(LEAST / WHEN_PROVED)),
        };
        Ok(Some(EquivalenceTest {
            grammar: Arc::new(grammar),
            cache: (self.has_data() || !is_settled).then(|| Arc::clone(store.entry(key).or_default())),
            judge: judge.clone(),
            cases,
        }))
    }

    pub fn verdict(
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

//! One question for a search: is there an instance on which two sides differ?

use std::ops::Range;
use std::sync::Arc;

use super::behaviour::RepresentativeCache;
use super::features::Features;
use super::grammar::{Derivation, Grammar};
use super::instance::Instance;
use super::plan::{Listing, Plan};
use super::runner::{Observation, Runner, Session, Subject};
use super::space::Space;
use super::{Coverage, Search};
use crate::compare::real;
use crate::engine::{Limit, Limits};
use crate::host::Overlay;
use crate::run::transcript::{self};
use crate::run::{Aspect, End, Experiment, Key, Outcome, Program, Rejected, Stopwatch, Turn};
use crate::term::{Heap, StoredTerm};

/// How the two sides of an instance compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Judgement {
    /// A limit came too soon to tell.
    Undecided,
    Agree,
    /// One ends early, and the other reaches the step limit.
    Loops,
    Differ,
}

/// What the two sides of a test are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sides {
    /// Two goals under one subject. A difference must show in what `run` prints.
    Goals,
    /// One goal under two subjects. `errors` says whether it matters what terms the built-ins raise.
    Subjects { errors: bool },
}

#[derive(Clone)]
pub struct EquivalenceTest<'a> {
    pub grammar: Arc<Grammar>,
    pub cache: Arc<RepresentativeCache>,
    pub sides: Sides,
    pub subjects: [Subject; 2],
    /// The text of the clauses that every instance has.
    pub program: &'a str,
    pub world: &'a Overlay,
    pub search: &'a Search,
    /// Ends every phase of the test.
    pub stopwatch: &'a Stopwatch<'a>,
}

/// What a stretch of the cases came to. It ends at the first that differs.
#[derive(Default)]
pub struct BatchResult {
    pub coverage: Coverage,
    pub tried: u64,
    pub loops: Option<Derivation>,
    pub differs: Option<Derivation>,
}

/// An instance as text, and what it gives when that text is run.
pub struct Witness {
    pub program: String,
    pub goals: [String; 2],
    pub outcomes: [Outcome; 2],
    pub features: Features,
}

impl Witness {
    /// A shell command that gives one side to a command of ours.
    pub fn command(&self, name: &str, side: usize, flags: &[&str], search: &Search) -> String {
        let steps = search.limits.steps.unwrap_or(u64::MAX).to_string();
        let answers = Experiment::DEFAULT_ANSWERS.to_string();
        let mut words = vec!["catchpole", name];
        words.extend((!self.program.is_empty()).then_some("-"));
        words.extend(["-g", &self.goals[side]].into_iter().chain(flags.iter().copied()));
        match self.outcomes[side].end {
            End::Limit { .. } => words.extend(["--max-steps", &steps]),
            End::Stopped => words.extend(["--max-answers", &answers]),
            _ => {}
        }
        let join = |words: Vec<&str>| shlex::Quoter::new().allow_nul(true).join(words).unwrap_or_default();
        if self.program.is_empty() {
            return join(words);
        }
        format!(r"printf '%s\n' {} | {}", join(self.program.lines().collect()), join(words))
    }
}

/// One for each subject, unless the two are the same.
pub type Runners = Vec<Runner>;

impl EquivalenceTest<'_> {
    pub fn runners(&self) -> Result<Runners, Rejected> {
        let program = Program::new().with_text("<program>", self.program);
        let distinct = if self.sides == Sides::Goals { &self.subjects[..1] } else { &self.subjects };
        distinct
            .iter()
            .map(|subject| Runner::new(subject, &program, &self.stopwatch.limits(), self.world))
            .collect()
    }

    /// The features that were asked for, as far as the vocabulary has forms for them.
    pub fn features(&self) -> Features {
        let offered: Features = self.grammar.sorts.iter().flatten().map(|form| form.feature).collect();
        self.search.features.iter().copied().filter(|&feature| offered.contains(feature)).collect()
    }

    pub fn space(&self, features: Features, runners: &Runners) -> Space {
        // What a real system would tell apart is not known, so nothing is dropped for it.
        if self.has_real_side() {
            return Space::new(&self.grammar, features, Arc::default());
        }
        self.cache.space(&self.grammar, features, runners)
    }

    /// Tries the cases in a range.
    pub fn try_cases(
        &self,
        runners: &Runners,
        plan: &Plan,
        cases: Range<u64>,
    ) -> Result<BatchResult, Rejected> {
        let (mut derivations, mut progress) = (plan.cases(cases).peekable(), BatchResult::default());
        let (mut sessions, mut heap) = (Vec::from_iter(runners.iter().map(Runner::session)), Heap::default());
        // A process is worth starting only for many, and a machine is quickest with one at a time.
        let at_once = if self.has_real_side() { usize::MAX } else { 1 };
        while progress.differs.is_none() && !self.stopwatch.is_stopped() && derivations.peek().is_some() {
            let some = Vec::from_iter(derivations.by_ref().take(at_once));
            for (sides, derivation) in self.run(&mut sessions, &some, &mut heap)?.zip(some) {
                self.note(&sides, derivation, runners, &mut progress)?;
            }
        }
        Ok(progress)
    }

    fn note(
        &self,
        sides: &[Observation; 2],
        derivation: Derivation,
        runners: &Runners,
        progress: &mut BatchResult,
    ) -> Result<(), Rejected> {
        let judgement = match self.judge(sides) {
            // The endless side may not have had all its steps.
            Judgement::Loops if progress.loops.is_none() => self.judge_afresh(runners, &derivation)?,
            judgement => judgement,
        };
        progress.tried += 1;
        if judgement != Judgement::Undecided {
            progress.coverage += Coverage::of(sides);
        }
        let found = match judgement {
            Judgement::Loops => &mut progress.loops,
            Judgement::Differ => &mut progress.differs,
            _ => return Ok(()),
        };
        if found.is_none() && self.replays(&derivation)? {
            *found = Some(derivation);
        }
        Ok(())
    }

    fn run(
        &self,
        sessions: &mut [Session],
        derivations: &[Derivation],
        heap: &mut Heap,
    ) -> Result<impl Iterator<Item = [Observation; 2]> + use<>, Rejected> {
        let instances = Vec::from_iter(
            derivations.iter().map(|derivation| Instance::new(&self.grammar, derivation, heap)),
        );
        let mut run = |side: usize| sessions[side % sessions.len()].run(&instances, side, &self.grammar);
        Ok(run(0)?.into_iter().zip(run(1)?).map(Into::into))
    }

    fn run_afresh(
        &self,
        runners: &Runners,
        derivation: &Derivation,
    ) -> Result<Option<[Observation; 2]>, Rejected> {
        let mut sessions = Vec::from_iter(runners.iter().map(Runner::session));
        Ok(self.run(&mut sessions, std::slice::from_ref(derivation), &mut Heap::default())?.next())
    }

    fn judge_afresh(&self, runners: &Runners, derivation: &Derivation) -> Result<Judgement, Rejected> {
        Ok(self.run_afresh(runners, derivation)?.map_or(Judgement::Undecided, |sides| self.judge(&sides)))
    }

    fn judge(&self, [left, right]: &[Observation; 2]) -> Judgement {
        let limit =
            |side: &Observation| if let Some(End::Limit { limit }) = side.end { Some(limit) } else { None };
        // A side that took nearly all its steps may be only a little quicker than the other.
        let is_early =
            |side: &Observation| self.search.limits.steps.is_some_and(|steps| side.steps <= steps / 2);
        match (limit(left), limit(right)) {
            _ if [left, right].iter().any(|side| matches!(side.end, Some(End::Unreadable { .. }))) => {
                Judgement::Undecided
            }
            (None, None) if self.agree(left, right) => Judgement::Agree,
            // One error's term may have been matched against another's.
            (None, None) if self.ignores_errors() && left.faults.max(right.faults) > 1 => {
                Judgement::Undecided
            }
            (None, None) => Judgement::Differ,
            (Some(Limit::Steps), None) if is_early(right) => Judgement::Loops,
            (None, Some(Limit::Steps)) if is_early(left) => Judgement::Loops,
            _ => Judgement::Undecided,
        }
    }

    fn ignores_errors(&self) -> bool {
        self.sides == Sides::Subjects { errors: false }
    }

    fn agree(&self, left: &Observation, right: &Observation) -> bool {
        let same_turns = |same: fn([&[Turn]; 2]) -> bool| {
            (left.output.is_empty() && right.output.is_empty()) || same([&left.turns(), &right.turns()])
        };
        let same_terms = |answer: fn(&StoredTerm, &StoredTerm) -> bool,
                          ball: fn(&StoredTerm, &StoredTerm) -> bool| {
            left.answers.iter().zip(&right.answers).all(|(left, right)| answer(left, right))
                && left.ball.iter().zip(&right.ball).all(|(left, right)| ball(left, right))
        };
        if left.end != right.end || left.answers.len() != right.answers.len() {
            false
        } else if self.ignores_errors() && left.faults + right.faults > 0 {
            // Any term may hold an error, but these programs write none.
            same_turns(transcript::same_turns)
        } else if self.has_real_side() {
            same_turns(|turns| turns.iter().all(|own| own.len() == real::resembling_turns(turns, |_| true)))
                && same_terms(real::same_values, real::same_ball)
        } else {
            same_terms(StoredTerm::is_variant_of, StoredTerm::is_variant_of)
                && same_turns(transcript::same_turns)
                && (self.sides == Sides::Goals || left.changes == right.changes)
        }
    }

    pub fn has_real_side(&self) -> bool {
        self.subjects.iter().any(|subject| subject.dialect().is_none())
    }

    /// Whether a user who runs the text of an instance will see its sides differ too.
    fn replays(&self, derivation: &Derivation) -> Result<bool, Rejected> {
        let [left, right] = self.witness(derivation)?.outcomes;
        Ok(!if self.has_real_side() { left.resembles(&right, &[]) } else { left.agrees_with(&right) })
    }

    pub fn experiment(&self, program: &str, goal: &str) -> Experiment {
        // A witness is made even when the search is cut short, unless that would take a process.
        let interrupt = self.search.limits.interrupt.as_ref().filter(|_| self.has_real_side());
        let limits = Limits { time: None, interrupt: interrupt.cloned(), ..self.search.limits.clone() };
        Experiment::new(Program::new().with_text("<program>", program)).with_goal(goal).with_limits(limits)
    }

    /// The program of an instance, and the goal of each side.
    fn texts(&self, derivation: &Derivation) -> (String, [String; 2]) {
        let instance = Instance::new(&self.grammar, derivation, &mut Heap::default());
        let own = self.program.trim().lines().map(|line| format!("{line}\n"));
        let program = own.chain(instance.clause_texts().map(|clause| clause + ".\n")).collect();
        (program, [0, 1].map(|side| instance.goal_text(side, self.grammar.reported())))
    }

    /// Runs one side of an instance from its text, as `compare` would.
    fn run_with_effects(&self, side: usize, program: &str, goal: &str) -> Result<Outcome, Rejected> {
        let experiment = self.experiment(program, goal);
        match &self.subjects[side] {
            Subject::Dialect(dialect) => {
                Ok(experiment.outcomes(std::slice::from_ref(dialect), self.world)?.remove(0))
            }
            real => real.run(&experiment, self.world),
        }
    }

    fn witness(&self, derivation: &Derivation) -> Result<Witness, Rejected> {
        let (program, goals) = self.texts(derivation);
        let run = |side: usize| match self.sides {
            Sides::Goals => self.subjects[side].run(&self.experiment(&program, &goals[side]), self.world),
            Sides::Subjects { .. } => self.run_with_effects(side, &program, &goals[side]),
        };
        Ok(Witness {
            outcomes: [run(0)?, run(1)?],
            program,
            goals,
            features: self.grammar.features(derivation),
        })
    }

    /// The smallest instance that is found, from one that is judged so, to be judged the same.
    pub fn shrink(
        &self,
        runners: &Runners,
        listing: &Listing,
        derivation: Derivation,
        judgement: Judgement,
    ) -> Result<Witness, Rejected> {
        if !self.search.minimises {
            return self.witness(&derivation);
        }
        // A law's counterexample must not come to need more than it did.
        let needed = self.grammar.features(&derivation);
        let is_judged_so = |derivation: &Derivation| {
            let is_allowed =
                self.sides != Sides::Goals || self.grammar.features(derivation).is_within(needed);
            is_allowed
                && !self.stopwatch.is_stopped()
                && self.judge_afresh(runners, derivation).is_ok_and(|own| own == judgement)
                && self.replays(derivation).unwrap_or(false)
        };
        let shrunk = listing.space.shrink(derivation, is_judged_so);
        // Shrinking only takes small steps, so an instance of another shape may be smaller still.
        let (cost, patience) = (self.grammar.cost(&shrunk), if self.has_real_side() { 0 } else { 3000 });
        let mut smaller = listing.beyond().take(patience).take_while(|other| self.grammar.cost(other) < cost);
        self.witness(
            &smaller.find(is_judged_so).map_or(shrunk, |other| listing.space.shrink(other, is_judged_so)),
        )
    }

    /// Whether the plainest instance is judged. Others may be only because their context never comes to the sides.
    pub fn decides_the_smallest(&self) -> Result<bool, Rejected> {
        let runners = self.runners()?;
        match self.space(Features::CORE, &runners).nth(self.grammar.root(), 0) {
            Some(smallest) => Ok(self.judge_afresh(&runners, &smallest)? != Judgement::Undecided),
            None => Ok(false),
        }
    }

    /// Something that the two sides leave in different states, in one of so many of the smallest instances.
    /// A [`Observation`] has no clauses or globals, so these are run as `compare` would run them.
    pub fn unseen_effect(
        &self,
        features: Features,
        instances: u64,
        ignored: &[Aspect],
    ) -> Result<Option<(Key, Witness)>, Rejected> {
        let runners = self.runners()?;
        let space = self.space(features, &runners);
        let smallest = (0..instances).map_while(|index| space.nth(self.grammar.root(), index));
        for derivation in smallest.take_while(|_| !self.stopwatch.is_stopped()) {
            let (program, goals) = self.texts(&derivation);
            let [left, right] = [0, 1].map(|side| self.run_with_effects(side, &program, &goals[side]));
            let outcomes = [left?, right?];
            let Some(key) = outcomes[0].different_effect(&outcomes[1], ignored) else { continue };
            let is_of_errors = self.ignores_errors()
                && self.run_afresh(&runners, &derivation)?.iter().flatten().any(|side| side.faults > 0);
            if !is_of_errors && !outcomes.iter().any(Outcome::is_cut_short) {
                let features = self.grammar.features(&derivation);
                return Ok(Some((key, Witness { program, goals, outcomes, features })));
            }
        }
        Ok(None)
    }
}

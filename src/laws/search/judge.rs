//! Running the two sides of an instance, and saying whether they differ.

use super::features::Features;
use super::instance::Instance;
use super::runner::{Observation, Runner, Session, Subject};
use super::settings::Search;
use crate::compare::real;
use crate::engine::{Limit, Limits};
use crate::host::Overlay;
use crate::run::transcript::{self, Turn};
use crate::run::{End, Experiment, Outcome, Program, Rejected, Stopwatch};
use crate::term::StoredTerm;

/// A side is taken to loop only if it still does with so many times the steps.
const FAR: u64 = 250;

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
pub struct Judge<'a> {
    pub sides: Sides,
    pub subjects: [Subject; 2],
    /// The text of the clauses that every instance has.
    pub program: &'a str,
    pub world: &'a Overlay,
    pub search: &'a Search,
    /// Ends every phase of the search.
    pub stopwatch: &'a Stopwatch<'a>,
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

impl Judge<'_> {
    /// Between two goals, an error's context does not name the caller. That would tell nearly any two apart.
    pub fn runners(&self) -> Result<Runners, Rejected> {
        let blind = |subject: &Subject| match subject {
            Subject::Dialect(dialect) if self.sides == Sides::Goals => {
                Subject::Dialect(dialect.without_callers())
            }
            subject => subject.clone(),
        };
        self.runners_of(self.subjects.each_ref().map(blind))
    }

    pub fn runners_of(&self, subjects: [Subject; 2]) -> Result<Runners, Rejected> {
        let program = Program::new().with_text("<program>", self.program);
        let distinct = if self.sides == Sides::Goals { &subjects[..1] } else { &subjects };
        distinct
            .iter()
            .map(|subject| Runner::new(subject, &program, &self.stopwatch.limits(), self.world))
            .collect()
    }

    pub fn run(
        &self,
        sessions: &mut [Session],
        instances: &[Instance],
    ) -> Result<impl Iterator<Item = [Observation; 2]> + use<>, Rejected> {
        let mut run = |side: usize| sessions[side % sessions.len()].run(instances, side);
        Ok(run(0)?.into_iter().zip(run(1)?).map(Into::into))
    }

    /// Runs it so that what comes of it depends on no earlier run.
    pub fn run_afresh(&self, runners: &Runners, instance: &Instance) -> Result<[Observation; 2], Rejected> {
        let mut sessions = Vec::from_iter(runners.iter().map(Runner::session));
        Ok(self.run(&mut sessions, std::slice::from_ref(instance))?.next().unwrap_or_default())
    }

    /// The same with far more steps, for an instance of which one side may only be slow.
    pub fn run_far(&self, runners: &Runners, instance: &Instance) -> Result<[Observation; 2], Rejected> {
        let mut sessions = Vec::from_iter(runners.iter().map(Runner::session));
        sessions.iter_mut().for_each(|session| session.limit_steps(self.far_steps()));
        Ok(self.run(&mut sessions, std::slice::from_ref(instance))?.next().unwrap_or_default())
    }

    fn far_steps(&self) -> Option<u64> {
        self.search.limits.steps.map(|steps| steps.saturating_mul(FAR))
    }

    pub fn judge_afresh(&self, runners: &Runners, instance: &Instance) -> Result<Judgement, Rejected> {
        Ok(self.judge(&self.run_afresh(runners, instance)?))
    }

    pub fn judge_far(&self, runners: &Runners, instance: &Instance) -> Result<Judgement, Rejected> {
        Ok(self.judge(&self.run_far(runners, instance)?))
    }

    pub fn judge(&self, [left, right]: &[Observation; 2]) -> Judgement {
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

    pub fn ignores_errors(&self) -> bool {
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

    /// Whether a candidate for a smaller witness is judged so, and replays. Once the search is stopped, none is.
    pub fn shows(&self, runners: &Runners, instance: &Instance, judgement: Judgement) -> bool {
        !self.stopwatch.is_stopped()
            && self.judge_afresh(runners, instance).is_ok_and(|own| own == judgement)
            && self.replays(instance, judgement).unwrap_or(false)
    }

    /// Whether a user who runs the text of an instance will see its sides differ too.
    pub fn replays(&self, instance: &Instance, judgement: Judgement) -> Result<bool, Rejected> {
        let [left, right] = self.witness(instance, judgement, Features::CORE)?.outcomes;
        Ok(!if self.has_real_side() { left.resembles(&right, &[]) } else { left.agrees_with(&right) })
    }

    pub fn experiment(&self, program: &str, goal: &str) -> Experiment {
        // A witness is made even when the search is cut short, unless that would take a process.
        let interrupt = self.search.limits.interrupt.as_ref().filter(|_| self.has_real_side());
        let limits = Limits { time: None, interrupt: interrupt.cloned(), ..self.search.limits.clone() };
        Experiment::new(Program::new().with_text("<program>", program)).with_goal(goal).with_limits(limits)
    }

    /// The program of an instance, and the goal of each side.
    pub fn texts(&self, instance: &Instance) -> (String, [String; 2]) {
        let own = self.program.trim().lines().map(|line| format!("{line}\n"));
        let program = own.chain(instance.clause_texts().map(|clause| clause + ".\n")).collect();
        (program, [0, 1].map(|side| instance.goal_text(side)))
    }

    /// Runs one side of an instance from its text, as `compare` would.
    pub fn run_with_effects(&self, side: usize, experiment: &Experiment) -> Result<Outcome, Rejected> {
        match &self.subjects[side] {
            Subject::Dialect(dialect) => {
                Ok(experiment.outcomes(std::slice::from_ref(dialect), self.world)?.remove(0))
            }
            real => real.run(experiment, self.world),
        }
    }

    pub fn witness(
        &self,
        instance: &Instance,
        judgement: Judgement,
        features: Features,
    ) -> Result<Witness, Rejected> {
        let (program, goals) = self.texts(instance);
        let run = |side: usize| {
            let mut experiment = self.experiment(&program, &goals[side]);
            if judgement == Judgement::Differ {
                experiment.limits.steps = self.far_steps();
            }
            match self.sides {
                Sides::Goals => self.subjects[side].run(&experiment, self.world),
                Sides::Subjects { .. } => self.run_with_effects(side, &experiment),
            }
        };
        Ok(Witness { outcomes: [run(0)?, run(1)?], program, goals, features })
    }
}

//! One question for a search: is there an instance on which two sides differ?

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestCaseError, TestError, TestRng, TestRunner};

use super::derivation::{Derivation, Space};
use super::instance::Instance;
use super::runner::{Glimpse, Runner, Subject};
use super::{Coverage, Search};
use crate::engine::Limit;
use crate::study::outcome::between_variables;
use crate::study::{End, Experiment, Outcome, Program, Rejected, real};
use crate::term::Heap;

/// How the two sides of an instance compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Judgement {
    /// A limit came too soon to tell.
    Undecided,
    Agree,
    /// One ends early, and the other reaches the step limit.
    Loops,
    Differ,
}

pub struct Contest<'a> {
    pub space: &'a Space,
    pub subjects: [Subject; 2],
    /// The text of the clauses that every instance has.
    pub program: &'a str,
    /// Whether it matters what terms the built-ins raise.
    pub errors: bool,
    pub search: &'a Search,
}

/// What a stretch of the cases came to. It ends at the first that differs.
#[derive(Default)]
pub struct Progress {
    pub coverage: Coverage,
    pub loops: Option<Derivation>,
    pub differs: Option<Derivation>,
}

/// An instance as text, and what it gives when that text is run.
pub struct Witness {
    pub program: String,
    pub goals: [String; 2],
    pub outcomes: [Outcome; 2],
}

impl Witness {
    /// A shell command that gives one side to a command of ours.
    pub fn command(&self, name: &str, side: usize, flags: &[&str], search: &Search) -> String {
        let steps = search.limits.steps.unwrap_or(u64::MAX).to_string();
        let mut words = vec!["catchpole", name];
        words.extend((!self.program.is_empty()).then_some("-"));
        words.extend(["-g", &self.goals[side]].into_iter().chain(flags.iter().copied()));
        match self.outcomes[side].end {
            End::Limit { .. } => words.extend(["--max-steps", &steps]),
            End::Stopped => words.extend(["--max-answers", "1000"]),
            _ => {}
        }
        let join = |words: Vec<&str>| shlex::Quoter::new().allow_nul(true).join(words).unwrap_or_default();
        if self.program.is_empty() {
            return join(words);
        }
        format!(r"printf '%s\n' {} | {}", join(self.program.lines().collect()), join(words))
    }
}

pub type Runners = [Runner; 2];

impl Contest<'_> {
    pub fn runners(&self) -> Result<Runners, Rejected> {
        let program = Program::new().with_text("<program>", self.program);
        let runner = |side: usize| Runner::new(&self.subjects[side], &program, &self.search.limits);
        Ok([runner(0)?, runner(1)?])
    }

    /// Tries the cases in a range. Its start and the seed decide the random ones.
    pub fn try_cases(&self, runners: &Runners, cases: std::ops::Range<u64>) -> Result<Progress, Rejected> {
        let mut random = test_runner([self.search.seed, cases.start, 0, 0]);
        let derive = |case: u64| {
            let listed =
                (case < self.search.listed()).then(|| self.space.nth(self.space.grammar.root(), case));
            listed.flatten().or_else(|| Some(self.space.new_tree(&mut random).ok()?.current()))
        };
        let derivations: Vec<Derivation> = cases.filter_map(derive).collect();
        let mut progress = Progress::default();
        for (sides, derivation) in self.run(runners, &derivations)?.into_iter().zip(derivations) {
            let judgement = self.judge(&sides);
            if judgement != Judgement::Undecided {
                progress.coverage += Coverage::of(&sides);
            }
            let found = match judgement {
                Judgement::Loops => &mut progress.loops,
                Judgement::Differ => &mut progress.differs,
                _ => continue,
            };
            if found.is_none() && self.replays(&derivation)? {
                *found = Some(derivation);
            }
            if progress.differs.is_some() {
                break;
            }
        }
        Ok(progress)
    }

    fn run(&self, runners: &Runners, derivations: &[Derivation]) -> Result<Vec<[Glimpse; 2]>, Rejected> {
        let mut heap = Heap::default();
        let instances = Vec::from_iter(
            derivations.iter().map(|derivation| Instance::new(self.space, derivation, &mut heap)),
        );
        let run = |side: usize| runners[side].run(&instances, side, &self.space.grammar.shared[1..]);
        Ok(run(0)?.into_iter().zip(run(1)?).map(Into::into).collect())
    }

    fn judge(&self, [left, right]: &[Glimpse; 2]) -> Judgement {
        let limit =
            |side: &Glimpse| if let Some(End::Limit { limit }) = side.end { Some(limit) } else { None };
        // A side that took nearly all its steps may be only a little quicker than the other.
        let is_early = |side: &Glimpse| self.search.limits.steps.is_some_and(|steps| side.steps <= steps / 2);
        match (limit(left), limit(right)) {
            (None, None) if self.agree(left, right) => Judgement::Agree,
            (None, None) => Judgement::Differ,
            (Some(Limit::Steps), None) if is_early(right) => Judgement::Loops,
            (None, Some(Limit::Steps)) if is_early(left) => Judgement::Loops,
            _ => Judgement::Undecided,
        }
    }

    fn agree(&self, left: &Glimpse, right: &Glimpse) -> bool {
        if left.end != right.end || left.terms.len() != right.terms.len() {
            false
        } else if !self.errors && (left.faulted || right.faulted) {
            // Any term may hold an error, but these programs write none.
            left.output == right.output
        } else if self.has_real_side() {
            real::same_output(&left.output, &right.output)
                && left.terms.iter().zip(&right.terms).all(|(left, right)| real::same_terms(left, right))
        } else {
            left.terms == right.terms && between_variables(&left.output).eq(between_variables(&right.output))
        }
    }

    fn has_real_side(&self) -> bool {
        self.subjects.iter().any(|subject| subject.dialect().is_none())
    }

    /// Whether a user who runs the text of an instance will see its sides differ too.
    fn replays(&self, derivation: &Derivation) -> Result<bool, Rejected> {
        let [left, right] = self.witness(derivation)?.outcomes;
        Ok(!if self.has_real_side() { left.resembles(&right) } else { left.agrees_with(&right) })
    }

    pub fn experiment(&self, program: &str, goal: &str) -> Experiment {
        let limits = crate::engine::Limits { time: None, interrupt: None, ..self.search.limits.clone() };
        Experiment::new(Program::new().with_text("<program>", program)).with_goal(goal).with_limits(limits)
    }

    fn witness(&self, derivation: &Derivation) -> Result<Witness, Rejected> {
        let instance = Instance::new(self.space, derivation, &mut Heap::default());
        let own = self.program.trim().lines().map(|line| format!("{line}\n"));
        let program: String = own.chain(instance.clause_texts().map(|clause| clause + ".\n")).collect();
        let goals = [0, 1].map(|side| instance.goal_text(side, &self.space.grammar.shared[1..]));
        let run = |side: usize| self.subjects[side].run(&self.experiment(&program, &goals[side]));
        Ok(Witness { outcomes: [run(0)?, run(1)?], program, goals })
    }

    /// The smallest instance that is found, from one that is judged so, to be judged the same.
    pub fn shrink(
        &self,
        runners: &Runners,
        derivation: Derivation,
        judgement: Judgement,
    ) -> Result<Witness, Rejected> {
        let is_judged_so = |derivation: &Derivation| {
            let sides = self.run(runners, std::slice::from_ref(derivation))?;
            Ok(sides.iter().all(|sides| self.judge(sides) == judgement) && self.replays(derivation)?)
        };
        let result = test_runner([0; 4]).run_one(self.space.shrinking(derivation.clone()), |candidate| {
            let is_judged_so: Result<bool, Rejected> = is_judged_so(&candidate);
            if is_judged_so.unwrap_or(false) { Err(TestCaseError::fail("the sides differ")) } else { Ok(()) }
        });
        match result {
            Err(TestError::Fail(_, smallest)) => self.witness(&smallest),
            _ => self.witness(&derivation),
        }
    }
}

fn test_runner(seed: [u64; 4]) -> TestRunner {
    let config = Config {
        max_shrink_iters: 1 << 20,
        max_shrink_time: 0,
        failure_persistence: None,
        ..Config::default()
    };
    TestRunner::new_with_rng(
        config,
        TestRng::from_seed(RngAlgorithm::ChaCha, seed.map(u64::to_le_bytes).as_flattened()),
    )
}

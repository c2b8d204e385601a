//! What testing laws comes to.

use std::fmt;

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use super::law::Expectation;
use super::plays::{Exchange, PlayResult, Plays, Refutation};
use super::proofs::{Condition, ProofSummary};
use super::search::{Coverage, Depth, Feature, Features, Judgement, Search, SearchResult, Subject, Witness};
use crate::run::Outcome;
use crate::syntax::Diagnostic;

pub(super) const VACUOUS: &str = "it is vacuous";
pub(super) const NOT_BEGUN: &str = "the search ended before any case was run";

/// The verdict on each law in each dialect.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LawReport {
    /// The seed that reproduces it.
    pub seed: u64,
    /// Whether the time limit or the interrupt cut the search short.
    pub interrupted: bool,
    /// In the order of the file.
    pub laws: Vec<TestedLaw>,
    /// What looks like a mistake in the laws.
    #[serde(skip)]
    pub warnings: Vec<Diagnostic>,
}

/// One law, and how it fared.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TestedLaw {
    /// Its name.
    pub name: String,
    /// Its left side, as written.
    pub left: String,
    /// Its right side.
    pub right: String,
    /// The test that its terms must pass, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub when: Option<String>,
    /// The goal variables in which a cut is local, as under `call/1`.
    pub opaque: Vec<String>,
    /// Where it comes from, if its file says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    /// By the name of the dialect, in the order given.
    pub verdicts: IndexMap<String, Ruling>,
    #[serde(skip)]
    pub(super) has_expectations: bool,
}

/// A verdict, and the evidence for it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Ruling {
    /// The verdict.
    pub verdict: Verdict,
    /// How far one that holds was tested, in words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub claim: Option<String>,
    /// There is one if it holds and is proved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof: Option<ProofSummary>,
    /// What stood in the way of a proof, if it holds and has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unproved: Option<String>,
    /// If it fails and they were [asked for](Search::conditions), the weakest conditions under which it is proved. Any one
    /// of the list is enough, and each is by the names of goal variables.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conditions: Option<Vec<IndexMap<String, Condition>>>,
    /// The same in words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub theorem: Option<String>,
    /// There is one if the engine refuted what was proved, which is a fault in catchpole.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<String>,
    /// What the law's file expects, if it says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected: Option<Expectation>,
    /// How far the plays went.
    pub plays: Plays,
    /// The plays and the generated instances behind it.
    #[serde(flatten)]
    pub coverage: Coverage,
    /// Every generated instance up to this size was run, among goals and contexts that act alike only one.
    pub size: Option<usize>,
    /// The same for the instances that use the core alone.
    pub core_size: Option<usize>,
    /// How many larger instances were drawn at random.
    pub random: u64,
    /// What the instances could use.
    pub features: Vec<Feature>,
    /// The features beyond the core that the counterexample uses, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub needs: Option<Vec<Feature>>,
    /// There is one if the law fails or loops.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Counterexample>,
    /// The goal variables that no instance reached, in a law that has no counterexample.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unreached: Vec<String>,
    /// Why the verdict is unknown, if it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// Whether a law holds in a dialect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// No counterexample was found. The [ruling](Ruling::proof) says whether there is a proof.
    Holds,
    /// There is an instance whose sides both end, and differ.
    Fails,
    /// In the only counterexamples, one side reaches the step limit and the other ends.
    Loops,
    /// The dialect lacks a construct of the law, a name in it looks misspelt, no instance was decided, the law is vacuous, or
    /// the sides differ in an effect that no context showed.
    Unknown,
}

/// An instance of a law whose sides differ.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// The clauses that the goals call; often none.
    pub program: String,
    /// The left side in its context, as a goal.
    pub left: String,
    /// The right side in the same context.
    pub right: String,
    /// What the left gives.
    pub left_outcome: Outcome,
    /// What the right gives.
    pub right_outcome: Outcome,
    /// Shell commands that run the left and the right.
    pub replay: [String; 2],
    /// Shell commands that draw them.
    pub draw: [String; 2],
    /// The play that it was made of, if it was made of one. Shrinking may have left out some of the replies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub play: Option<Vec<Exchange>>,
    /// What the sides did after the last of those.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parting: Option<String>,
}

impl LawReport {
    /// An error for each law that was proved, and that the engine has refuted all the same.
    pub fn faults(&self) -> Vec<Diagnostic> {
        let rulings = self
            .laws
            .iter()
            .flat_map(|law| law.verdicts.iter().map(move |(dialect, ruling)| (&law.name, dialect, ruling)));
        let fault = |(law, dialect, ruling): (&String, &String, &Ruling)| {
            let error = Diagnostic::error(format!(
                "catchpole is at fault about {law} in {dialect}: {}",
                ruling.fault.as_ref()?
            ));
            Some(error.with_help(
                "the counterexample is right, and the proof is not; please report this".to_owned(),
            ))
        };
        rulings.filter_map(fault).collect()
    }

    /// How to read the verdicts, and how far they looked.
    pub fn notes(&self) -> Vec<String> {
        let rulings = || self.laws.iter().flat_map(|law| law.verdicts.values());
        let mut notes = vec![Feature::list(rulings().flat_map(|ruling| &ruling.features))];
        notes.extend(self.faults().into_iter().map(|fault| format!("FAULT: {}.", fault.message)));
        let proved = || rulings().filter(|ruling| ruling.proof.is_some());
        let always = Vec::from_iter(
            Feature::ALL
                .into_iter()
                .filter(|own| !own.is_provable() && proved().any(|ruling| ruling.features.contains(own))),
        );
        notes.extend(proved().next().map(|_| {
            let tested = (!always.is_empty()).then(|| format!(" Only tested: {}.", Feature::names(&always)));
            let more = proved()
                .any(|ruling| ruling.only_tested().any(Feature::is_provable))
                .then_some(" So was a feature that follows \"tested\".");
            format!(
                "proved: by the dialect's rules, the sides make the same moves in every play.{}{}",
                tested.unwrap_or_default(),
                more.unwrap_or_default()
            )
        }));
        let held = || rulings().filter(|ruling| ruling.verdict == Verdict::Holds && ruling.proof.is_none());
        notes.extend(held().any(|ruling| !ruling.plays.complete).then(|| {
            "holds to N (M): no counterexample in any play of up to N replies, or of up to M in the core."
                .to_owned()
        }));
        notes.extend(
            held()
                .any(|ruling| ruling.plays.complete)
                .then(|| "holds in all plays: no counterexample in any play.".to_owned()),
        );
        notes.extend(held().next().map(|_| {
            format!("Nor was there one in the other plays and programs that were tried, from the seed {}. That is not a proof.", self.seed)
        }));
        let obstacles = IndexSet::<&str>::from_iter(held().filter_map(|ruling| ruling.unproved.as_deref()));
        notes.extend(
            (!obstacles.is_empty())
                .then(|| format!("Not proved, since {}.", Vec::from_iter(obstacles).join("; "))),
        );
        let goals =
            IndexSet::<&str>::from_iter(self.laws.iter().flat_map(|law| &law.opaque).map(String::as_str));
        notes.extend((held().chain(proved()).next().is_some() && !goals.is_empty()).then(|| {
            format!("Goals are opaque to cut, as under call/1: {}.", Vec::from_iter(goals).join(", "))
        }));
        let unreached = Vec::from_iter(self.laws.iter().filter_map(|law| {
            let held = law.verdicts.values().filter(|ruling| ruling.verdict == Verdict::Holds);
            let names =
                IndexSet::<&str>::from_iter(held.flat_map(|ruling| &ruling.unreached).map(String::as_str));
            (!names.is_empty()).then(|| format!("{} in {}", Vec::from_iter(names).join(" and "), law.name))
        }));
        notes.extend((!unreached.is_empty()).then(|| {
            format!(
                "No instance reached these goals, so the laws are vacuous in them: {}.",
                unreached.join(", ")
            )
        }));
        let needs_more = rulings().any(|ruling| ruling.needs.as_ref().is_some_and(|needs| !needs.is_empty()));
        notes.extend(
            needs_more.then(|| {
                "A feature in brackets is one without which no counterexample was found.".to_owned()
            }),
        );
        let reasons = rulings().filter_map(|ruling| ruling.reason.as_deref());
        let reasons = Vec::from_iter(IndexSet::<_>::from_iter(reasons));
        notes.extend((!reasons.is_empty()).then(|| format!("unknown: {}.", reasons.join("; "))));
        let surprises = self
            .laws
            .iter()
            .filter(|law| law.has_expectations)
            .flat_map(|law| law.surprises().map(|dialect| format!("{} in {dialect}", law.name)));
        let surprises = Vec::from_iter(surprises);
        notes.extend((!surprises.is_empty()).then(|| format!("Not as expected: {}.", surprises.join(", "))));
        notes.extend(
            self.interrupted
                .then(|| "The search was cut short, and this is what is known so far.".to_owned()),
        );
        notes
    }
}

impl TestedLaw {
    /// The dialects in which its verdict is not what its file expects. If that expects nothing, those in which it has a counterexample.
    pub fn surprises(&self) -> impl Iterator<Item = &str> {
        let is_surprise = |ruling: &Ruling| match ruling.expected {
            Some(Expectation::Holds) => ruling.verdict != Verdict::Holds,
            Some(Expectation::Fails) => ruling.counterexample.is_none(),
            None => !self.has_expectations && ruling.counterexample.is_some(),
        };
        self.verdicts.iter().filter(move |(_, ruling)| is_surprise(ruling)).map(|(name, _)| name.as_str())
    }
}

impl Plays {
    /// The words that follow "any play". There are none to say if no play was run.
    pub(super) fn extent(self) -> Option<String> {
        let Plays { length, core_length, complete, core_complete, count } = self;
        let core = (core_length > length).then(|| format!(", or of up to {core_length} in the core"));
        let core = core_complete.then(|| ", or of any length in the core".to_owned()).or(core);
        let replies = if length == 1 { "reply" } else { "replies" };
        let bound = (!complete).then(|| format!(" of up to {length} {replies}{}", core.unwrap_or_default()));
        (count > 0).then(|| bound.unwrap_or_default())
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// As a cell of a table, which [`LawReport::notes`] explains.
impl fmt::Display for Ruling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Ruling { verdict, plays, needs, reason, .. } = self;
        let needs = Vec::from_iter(needs.iter().flatten().map(|feature| feature.name()));
        let tested = Vec::from_iter(self.only_tested().filter(|own| own.is_provable()));
        match verdict {
            Verdict::Holds if self.proof.is_some() && tested.is_empty() => f.write_str("proved"),
            Verdict::Holds if self.proof.is_some() => write!(f, "proved; tested {}", Feature::names(&tested)),
            Verdict::Holds if plays.complete => f.write_str("holds in all plays"),
            Verdict::Holds if plays.core_complete => write!(f, "holds to {} (all)", plays.length),
            Verdict::Holds => write!(f, "holds to {} ({})", plays.length, plays.core_length),
            Verdict::Unknown if reason.as_ref().is_some_and(|reason| reason.starts_with(VACUOUS)) => {
                f.write_str("unknown (vacuous)")
            }
            _ if needs.is_empty() => write!(f, "{verdict}"),
            _ => write!(f, "{verdict} ({})", needs.join(", ")),
        }
    }
}

/// What the plays and the generated programs came to.
#[derive(Default)]
pub(super) struct Evidence {
    pub played: PlayResult,
    pub searched: SearchResult,
}

impl Ruling {
    /// The features that its proof leaves out, if it has one.
    pub fn only_tested(&self) -> impl Iterator<Item = Feature> {
        self.features
            .iter()
            .copied()
            .filter(|own| self.proof.as_ref().is_some_and(|proof| !proof.features.contains(own)))
    }

    /// Adds what the prover has found: a proof, or what stood in its way.
    pub(super) fn with_proof(self, proof: Result<ProofSummary, String>) -> Ruling {
        let is_within =
            |proof: &ProofSummary| self.needs.iter().flatten().all(|own| proof.features.contains(own));
        match (self.verdict, proof) {
            (Verdict::Holds, Ok(proof)) => {
                let mut ruling = Ruling { proof: Some(proof), ..self };
                let tested = Vec::from_iter(ruling.only_tested());
                let proved = format!(
                    "proved for {}",
                    Feature::names(ruling.features.iter().filter(|own| !tested.contains(own)))
                );
                let more = ruling
                    .claim
                    .take()
                    .filter(|_| !tested.is_empty())
                    .map(|claim| format!("; with {} too, {claim}", Feature::names(&tested)));
                Ruling { claim: Some(proved + &more.unwrap_or_default()), ..ruling }
            }
            (Verdict::Holds, Err(obstacle)) => Ruling { unproved: Some(obstacle), ..self },
            (Verdict::Fails | Verdict::Loops, Ok(proof)) if is_within(&proof) => {
                Ruling { fault: Some("it was proved, and yet has a counterexample".to_owned()), ..self }
            }
            _ => self,
        }
    }

    /// On a law that was not searched.
    pub(super) fn refused(reason: String, search: &Search) -> Ruling {
        let features = search.features.iter().copied().collect();
        Ruling::new(Evidence::default(), features, None, search).in_doubt(reason)
    }

    pub(super) fn in_doubt(self, reason: String) -> Ruling {
        Ruling { verdict: Verdict::Unknown, claim: None, reason: Some(reason), ..self }
    }

    pub(super) fn new(
        evidence: Evidence,
        features: Features,
        subject: Option<&Subject>,
        search: &Search,
    ) -> Ruling {
        let PlayResult { mut coverage, plays, refutation, .. } = evidence.played;
        let SearchResult { tried, depth: Depth { sizes: [core_size, size], random }, witness, .. } =
            evidence.searched;
        coverage += evidence.searched.coverage;
        let played = refutation.map(|Refutation { judgement, witness, play, parting }| {
            (judgement, witness, Some((play, parting)))
        });
        let all = played.into_iter().chain(witness.map(|(judgement, witness)| (judgement, witness, None)));
        let best = all
            .min_by_key(|(judgement, witness, _)| (std::cmp::Reverse(*judgement), witness.features.burden()));
        let verdict = match &best {
            Some((Judgement::Loops, ..)) => Verdict::Loops,
            Some(_) => Verdict::Fails,
            None => Verdict::Holds,
        };
        let ruling = Ruling {
            verdict,
            claim: plays
                .extent()
                .filter(|_| best.is_none())
                .map(|extent| format!("no counterexample in any play{extent}")),
            proof: None,
            unproved: None,
            conditions: None,
            theorem: None,
            fault: None,
            expected: None,
            plays,
            coverage,
            size,
            core_size,
            random,
            features: features.iter().collect(),
            needs: best.as_ref().map(|(_, witness, _)| witness.features.further().collect()),
            counterexample: best
                .zip(subject)
                .map(|((_, witness, play), subject)| Counterexample::new(witness, play, subject, search)),
            unreached: Vec::new(),
            reason: None,
        };
        match verdict {
            Verdict::Holds if tried + plays.count == 0 => ruling.in_doubt(NOT_BEGUN.to_owned()),
            Verdict::Holds if coverage.cases == 0 => {
                ruling.in_doubt("every instance reached a limit".to_owned())
            }
            _ => ruling,
        }
    }
}

impl Counterexample {
    fn new(
        witness: Witness,
        play: Option<(Vec<Exchange>, String)>,
        subject: &Subject,
        search: &Search,
    ) -> Counterexample {
        // Only a comparison runs a real system, and only its model can be drawn.
        let (flags, command, more) = match subject {
            Subject::Dialect(dialect) => (dialect.flags(), "run", vec!["--all"]),
            Subject::Real(system) => {
                (vec!["-d", system.model().argument()], "compare", vec!["--real", system.argument()])
            }
        };
        let line = |name, side, rest: &[&str]| witness.command(name, side, &[&flags, rest].concat(), search);
        let replay = [0, 1].map(|side| line(command, side, &more));
        let draw = [line("tree", 0, &["-o", "left.svg"]), line("tree", 1, &["-o", "right.svg"])];
        let (
            Witness { program, goals: [left, right], outcomes: [left_outcome, right_outcome], .. },
            (play, parting),
        ) = (witness, play.unzip());
        Counterexample { program, left, right, left_outcome, right_outcome, replay, draw, play, parting }
    }
}

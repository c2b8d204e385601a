//! What testing laws comes to.

use std::fmt;

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use super::search::{Coverage, Depth, Feature, Features, Judgement, Search, SearchResult, Witness};
use crate::dialect::Dialect;
use crate::run::Outcome;
use crate::syntax::Diagnostic;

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
    /// Where it comes from, if its file says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    /// By the name of the dialect, in the order given.
    pub verdicts: IndexMap<String, Ruling>,
}

/// A verdict, and the evidence for it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Ruling {
    /// The verdict.
    pub verdict: Verdict,
    /// The cases behind it.
    #[serde(flatten)]
    pub coverage: Coverage,
    /// Every instance up to this size was run, among goals and contexts that act alike only one.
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
    /// Why the verdict is unknown, if it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// Whether a law holds in a dialect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// No counterexample was found, which is not a proof.
    Holds,
    /// There is an instance whose sides both end, and differ.
    Fails,
    /// In the only counterexamples, one side reaches the step limit and the other ends.
    Loops,
    /// The dialect lacks a construct of the law, a name in it looks misspelt, no instance was decided, or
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
}

impl LawReport {
    /// How to read the verdicts, and how far they looked.
    pub fn notes(&self) -> Vec<String> {
        let rulings = || self.laws.iter().flat_map(|law| law.verdicts.values());
        let mut notes = vec![list_features(rulings().flat_map(|ruling| &ruling.features))];
        notes.extend(rulings().any(|ruling| ruling.verdict == Verdict::Holds).then(|| {
            format!(
                "holds (S, N): no counterexample up to size S, or in N random instances from the seed {}.",
                self.seed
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
        notes.extend(
            self.interrupted
                .then(|| "The search was cut short, and this is what is known so far.".to_owned()),
        );
        notes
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
        let Ruling { verdict, size, random, needs, .. } = self;
        let needs = Vec::from_iter(needs.iter().flatten().map(|feature| feature.name()));
        match verdict {
            Verdict::Holds => {
                write!(f, "holds ({}, {random})", size.map_or("-".to_owned(), |size| size.to_string()))
            }
            _ if needs.is_empty() => write!(f, "{verdict}"),
            _ => write!(f, "{verdict} ({})", needs.join(", ")),
        }
    }
}

impl Ruling {
    /// On a law that was not searched.
    pub(super) fn refused(reason: String, search: &Search) -> Ruling {
        let features = search.features.iter().copied().collect();
        Ruling::new(SearchResult::default(), features, None, search).in_doubt(reason)
    }

    pub(super) fn in_doubt(self, reason: String) -> Ruling {
        Ruling { verdict: Verdict::Unknown, reason: Some(reason), ..self }
    }

    pub(super) fn new(
        found_so_far: SearchResult,
        features: Features,
        dialect: Option<&Dialect>,
        search: &Search,
    ) -> Ruling {
        let SearchResult { coverage, tried, depth: Depth { sizes: [core_size, size], random }, witness } =
            found_so_far;
        let verdict = match &witness {
            Some((Judgement::Loops, _)) => Verdict::Loops,
            Some(_) => Verdict::Fails,
            None => Verdict::Holds,
        };
        let ruling = Ruling {
            verdict,
            coverage,
            size,
            core_size,
            random,
            features: features.iter().collect(),
            needs: witness.as_ref().map(|(_, witness)| witness.features.further().collect()),
            counterexample: witness
                .zip(dialect)
                .map(|((_, witness), dialect)| Counterexample::new(witness, dialect, search)),
            reason: None,
        };
        match verdict {
            Verdict::Holds if tried == 0 => ruling.in_doubt(NOT_BEGUN.to_owned()),
            Verdict::Holds if coverage.cases == 0 => {
                ruling.in_doubt("every instance reached a limit".to_owned())
            }
            _ => ruling,
        }
    }
}

impl Counterexample {
    fn new(witness: Witness, dialect: &Dialect, search: &Search) -> Counterexample {
        let flags = Vec::from_iter(
            [Some(["-d", dialect.argument()]), dialect.language_flag()].into_iter().flatten().flatten(),
        );
        let command =
            |name, side, rest: &[&str]| witness.command(name, side, &[&flags, rest].concat(), search);
        let replay = [0, 1].map(|side| command("run", side, &["--all"]));
        let draw = [command("tree", 0, &["-o", "left.svg"]), command("tree", 1, &["-o", "right.svg"])];
        let Witness { program, goals: [left, right], outcomes: [left_outcome, right_outcome], .. } = witness;
        Counterexample { program, left, right, left_outcome, right_outcome, replay, draw }
    }
}

/// A sentence that names each feature once, in their own order.
pub fn list_features<'a>(features: impl IntoIterator<Item = &'a Feature>) -> String {
    let names = std::collections::BTreeSet::from_iter(features).into_iter().map(|feature| feature.name());
    format!("Features: {}.", Vec::from_iter(names).join(", "))
}

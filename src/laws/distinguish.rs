//! Finding the smallest program on which two dialects differ.

use std::sync::Arc;

use indexmap::IndexMap;
use serde::Serialize;

use super::search::grammar::{GOAL, Grammar, Part};
use super::search::{EquivalenceTest, Feature, Search, SearchResult, Sides, Subject, Vocabulary, Witness};
use crate::compare::Divergence;
use crate::dialect::Dialect;
use crate::host::Overlay;
use crate::laws::report::list_features;
use crate::run::{Outcome, Rejected, Stopwatch};
use crate::syntax::{Diagnostic, Source};
use crate::term::Heap;

/// For so many of the smallest programs, clauses and globals are compared even if nothing reads them.
const WITH_STATE: u64 = 500;

/// What a search for a difference came to.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Distinction {
    found: bool,
    /// The smallest program that was found, if any was.
    #[serde(flatten)]
    pub difference: Option<Difference>,
    /// How many programs were run.
    pub cases: u64,
    /// How many of them a limit, or a result that could not be read, kept from being judged.
    pub undecided: u64,
    /// If none was found, the size up to which every program was run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<usize>,
    /// If none was found, the same for the programs that use the core alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub core_size: Option<usize>,
    /// How many larger programs were drawn at random.
    pub random: u64,
    /// Those of the features asked for that both sides have.
    pub features: Vec<Feature>,
    /// The seed that reproduces it.
    pub seed: u64,
    /// Whether the time limit or the interrupt cut the search short.
    pub interrupted: bool,
}

/// A program on which two dialects differ.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The clauses that the goal calls; often none.
    pub program: String,
    /// The goal.
    pub goal: String,
    /// By the name of the dialect.
    pub outcomes: IndexMap<String, Outcome>,
    /// Where the two runs part, as a [`Comparison`](crate::compare::Comparison) has it.
    pub divergences: Vec<Divergence>,
    /// A shell command that compares them on it.
    pub replay: String,
}

/// Two dialects, and what a search for a difference between them came to.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Pair {
    /// Their names.
    pub between: [String; 2],
    /// The result.
    #[serde(flatten)]
    pub distinction: Distinction,
}

impl Distinction {
    /// How far a search that found no difference has looked, as a sentence about `names`. `errors` is what the search was given.
    pub fn agreement(&self, names: &str, errors: bool) -> String {
        let Distinction { cases, undecided, size, core_size, random, features, seed, interrupted, .. } = self;
        let cases = cases - undecided;
        let deeper = core_size
            .filter(|_| core_size > size)
            .map(|size| format!(" ({size} in the core)"))
            .unwrap_or_default();
        let listed =
            size.map(|size| format!("all those of size {size} or less{deeper}, and ")).unwrap_or_default();
        let what = if errors { "" } else { " in control flow" };
        let stopped = if *interrupted { "The search was cut short. " } else { "" };
        let unjudged = match undecided {
            0 => String::new(),
            _ => format!(" That leaves out {undecided}, of any size, that could not be judged."),
        };
        match cases {
            0 => format!("{stopped}No program was judged, so nothing is known of {names}."),
            _ => format!(
                "{stopped}{names} agree{what} on {cases} programs: {listed}{random} at random from the seed {seed}.{unjudged} {}",
                list_features(features)
            ),
        }
    }
}

impl Search {
    /// Looks for the smallest program on which two dialects differ in control flow, or with `errors`, in
    /// the terms that built-ins raise too. It uses only the forms that both have.
    pub fn distinguish(&self, dialects: [&Dialect; 2], errors: bool) -> Result<Distinction, Rejected> {
        self.distinguish_subjects(dialects.map(|dialect| Subject::Dialect(dialect.clone())), errors)
    }

    /// Does the same for each pair of some dialects, in turns.
    pub fn distinguish_all(&self, dialects: &[Dialect], errors: bool) -> Result<Vec<Pair>, Rejected> {
        Dialect::require_distinct_names(dialects)?;
        let later =
            |(index, first): (usize, _)| dialects[index + 1..].iter().map(move |second| [first, second]);
        let pairs: Vec<[&Dialect; 2]> = dialects.iter().enumerate().flat_map(later).collect();
        let subjects = pairs.iter().map(|pair| pair.map(|dialect| Subject::Dialect(dialect.clone())));
        let found = pairs.iter().zip(self.distinguish_each(subjects, errors)?);
        Ok(found
            .map(|(pair, distinction)| Pair { between: pair.map(|own| own.name().to_owned()), distinction })
            .collect())
    }

    pub(crate) fn distinguish_subjects(
        &self,
        subjects: [Subject; 2],
        errors: bool,
    ) -> Result<Distinction, Rejected> {
        let dialects: Vec<Dialect> = subjects.iter().filter_map(Subject::dialect).cloned().collect();
        if dialects.is_empty() {
            let help = "a dialect says which programs raise errors; `compare --real` runs a program on both"
                .to_owned();
            return Err(Diagnostic::error("at least one side must be a dialect").with_help(help).into());
        }
        if dialects.len() == 2 && dialects[0].source() != dialects[1].source() {
            Dialect::require_distinct_names(&dialects)?;
        }
        Ok(self.distinguish_each([subjects].into_iter(), errors)?.swap_remove(0))
    }

    fn distinguish_each(
        &self,
        pairs: impl Iterator<Item = [Subject; 2]>,
        errors: bool,
    ) -> Result<Vec<Distinction>, Rejected> {
        let (world, stopwatch) = (&Overlay::new(), &Stopwatch::start(&self.limits));
        let equivalence = |subjects: [Subject; 2]| {
            let mut grammar =
                Grammar::new(&Vocabulary::for_programs(&subjects, errors).rows, &[], |_| false)?;
            let mut heap = Heap::default();
            let goal = heap.new_var();
            grammar.add_root(&[goal], &mut heap, |_| None, &[(goal, Part::of(GOAL))]);
            let (grammar, sides) = (Arc::new(grammar), Sides::Subjects { errors });
            Ok(EquivalenceTest {
                grammar,
                cache: Arc::default(),
                sides,
                subjects,
                program: "",
                world,
                search: self,
                stopwatch,
            })
        };
        let equivalences: Vec<EquivalenceTest> = pairs.map(equivalence).collect::<Result<_, Diagnostic>>()?;
        let (findings, was_stopped) = self.run(&equivalences, stopwatch)?;
        let conclude =
            |(equivalence, SearchResult { coverage, tried, depth, witness }): (&EquivalenceTest, _)| {
                let witness = match witness {
                    None if !stopwatch.is_stopped() && !equivalence.has_real_side() => {
                        let effect =
                            equivalence.unseen_effect(equivalence.features(), tried.min(WITH_STATE), &[]);
                        effect
                            .or_else(|error| if stopwatch.is_stopped() { Ok(None) } else { Err(error) })?
                            .map(|(_, witness)| witness)
                    }
                    found => found.map(|(_, witness)| witness),
                };
                let difference = witness.map(|witness| difference(equivalence, witness));
                let [core_size, size] = depth.sizes.map(|size| size.filter(|_| difference.is_none()));
                Ok(Distinction {
                    found: difference.is_some(),
                    interrupted: (was_stopped && equivalences.len() == 1)
                        || (difference.is_none() && stopwatch.is_stopped()),
                    difference,
                    cases: tried,
                    undecided: tried - coverage.cases,
                    size,
                    core_size,
                    random: depth.random,
                    features: equivalence.features().iter().collect(),
                    seed: self.seed,
                })
            };
        equivalences.iter().zip(findings).map(conclude).collect()
    }
}

fn difference(equivalence: &EquivalenceTest, witness: Witness) -> Difference {
    let (mut flags, divergences) = match &equivalence.subjects {
        [Subject::Dialect(left), Subject::Dialect(right)] => {
            let runs = [(left, &witness.outcomes[0]), (right, &witness.outcomes[1])];
            let divergences = equivalence
                .experiment(&witness.program, &witness.goals[0])
                .divergences(&runs, equivalence.world);
            (vec!["-d".to_owned(), format!("{},{}", left.argument(), right.argument())], divergences)
        }
        subjects => {
            let flags = subjects.iter().flat_map(|subject| match subject.dialect() {
                Some(dialect) => ["-d", dialect.argument()],
                None => ["--real", subject.name()],
            });
            let query = Source::new("<goal>", &witness.goals[0]);
            (
                flags.map(str::to_owned).collect(),
                vec![Divergence::unwatched(witness.outcomes.each_ref(), &query, &[])],
            )
        }
    };
    let language = equivalence.subjects.iter().find_map(|subject| subject.dialect()?.language_flag());
    flags.extend(language.into_iter().flatten().map(str::to_owned));
    let longer = usize::from(witness.outcomes[1].is_cut_short());
    let replay = witness.command(
        "compare",
        longer,
        &Vec::from_iter(flags.iter().map(String::as_str)),
        equivalence.search,
    );
    let Witness { program, goals: [goal, _], outcomes, .. } = witness;
    let outcomes = outcomes.into_iter().map(|outcome| (outcome.dialect.clone(), outcome)).collect();
    Difference { program, goal, outcomes, divergences, replay }
}

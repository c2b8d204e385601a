//! Finding the smallest program on which two dialects differ.

use std::sync::Arc;

use indexmap::IndexMap;
use rayon::prelude::*;
use serde::Serialize;

use super::plays::{Game, Opponent, PlayResult, Plays, Var};
use super::range::{Conditions, Kind};
use super::search::grammar::{Grammar, Part, Row};
use super::search::sort::GOAL;
use super::search::{
    EquivalenceTest, Feature, Instance, Judge, Runners, Search, SearchResult, Sides, Subject, Vocabulary,
    Witness,
};
use crate::compare::Divergence;
use crate::dialect::Dialect;
use crate::host::Overlay;
use crate::run::{Outcome, Rejected, Stopwatch};
use crate::syntax::{Diagnostic, Source, Syntax, parse_text};
use crate::term::Heap;

/// For so many of the smallest programs, clauses and globals are compared even if nothing reads them.
const WITH_STATE: u64 = 500;
/// For so many generated programs that show no difference, there is one play.
const PROGRAMS_PER_PLAY: u64 = 16;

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
    /// How far the plays went. There are some only if no generated program showed a difference.
    pub plays: Plays,
    /// Those of the features asked for that both sides have.
    pub features: Vec<Feature>,
    /// Whether the two have the same rules, but for spellings. That proves that only a built-in without rules can tell them apart.
    pub same_rules: bool,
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
        let Distinction {
            cases, undecided, size, core_size, random, plays, features, seed, interrupted, ..
        } = self;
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
        let played = plays
            .extent()
            .filter(|_| plays.length > 0)
            .map(|extent| format!(" They agree in every play{extent}."))
            .unwrap_or_default();
        let proof = self.same_rules.then(|| {
            format!("It is proved that {names} have no difference of control, since they have the same rules. What the rules leave out, such as the built-ins, was only tested. ")
        });
        proof.unwrap_or_default()
            + &match cases {
                0 if self.same_rules => format!("{stopped}No program was judged."),
                0 => format!("{stopped}No program was judged, so nothing is known of {names}."),
                _ => format!(
                    "{stopped}{names} agree{what} on {cases} programs: {listed}{random} at random from the seed {seed}.{unjudged}{played} {}",
                    Feature::list(features)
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
            let judge = Judge {
                sides: Sides::Subjects { errors },
                subjects,
                program: "",
                world,
                search: self,
                stopwatch,
            };
            let mut vocabulary = Vocabulary::for_programs(&judge.subjects, errors);
            if !errors && !judge.has_real_side() {
                drop_disputed_calls(&judge, &mut vocabulary.rows)?;
            }
            let mut grammar = Grammar::new(&vocabulary, &[], |_| false)?;
            let mut heap = Heap::default();
            let goal = heap.new_var();
            grammar.add_root(&[goal], &mut heap, &[(goal, Part::of(GOAL))]);
            Ok(EquivalenceTest {
                grammar: Arc::new(grammar),
                cache: (!judge.has_real_side()).then(Arc::default),
                judge,
                cases: self.cases,
            })
        };
        let equivalences: Vec<EquivalenceTest> = pairs.map(equivalence).collect::<Result<_, Rejected>>()?;
        let (findings, was_stopped) = self.run(&equivalences, stopwatch)?;
        let conclude =
            |(equivalence, SearchResult { coverage, tried, depth, witness }): (&EquivalenceTest, _)| {
                let mut witness = witness.map(|(_, witness)| witness);
                if witness.is_none() && !equivalence.judge.has_real_side() {
                    let effect = unless_stopped(stopwatch, || {
                        let (runners, features) = (equivalence.judge.runners()?, equivalence.features());
                        equivalence.unseen_effect(&runners, features, tried.min(WITH_STATE), &[])
                    })?;
                    witness = effect.map(|(_, witness)| witness);
                }
                let played = match witness {
                    None => unless_stopped(stopwatch, || play(equivalence))?,
                    Some(_) => PlayResult::default(),
                };
                let witness = witness.or(played.refutation.map(|found| found.witness));
                let difference = witness.map(|witness| difference(&equivalence.judge, witness));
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
                    plays: played.plays,
                    features: equivalence.features().iter().collect(),
                    same_rules: have_same_rules(&equivalence.judge.subjects),
                    seed: self.seed,
                })
            };
        equivalences.par_iter().zip(findings).map(conclude).collect()
    }
}

fn have_same_rules(subjects: &[Subject; 2]) -> bool {
    let [left, right] =
        subjects.each_ref().map(|own| Some((own.dialect()?.rules().ok()?, own.dialect()?.wakes_late())));
    left.zip(right).is_some_and(|(own, other)| own.0.is_same_as(&other.0) && own.1 == other.1)
}

/// A phase that the search was stopped before, or that its stopping made fail, has found nothing.
fn unless_stopped<T: Default>(
    stopwatch: &Stopwatch,
    phase: impl FnOnce() -> Result<T, Rejected>,
) -> Result<T, Rejected> {
    match (!stopwatch.is_stopped()).then(phase) {
        Some(result) if result.is_ok() || !stopwatch.is_stopped() => result,
        _ => Ok(T::default()),
    }
}

/// Whether a built-in takes a call for a bad one is no matter of control. So a call of which the two think differently is not made.
fn drop_disputed_calls(judge: &Judge, rows: &mut Vec<Row>) -> Result<(), Rejected> {
    let runners = match judge.runners() {
        Err(_) if judge.stopwatch.is_stopped() => return Ok(()),
        runners => runners?,
    };
    rows.retain(|row| row.feature == Feature::Core || !is_disputed(judge, &runners, &row.text));
    Ok(())
}

/// Whether a form without parameters is an error for only one of the two.
fn is_disputed(judge: &Judge, runners: &Runners, form: &str) -> bool {
    let mut heap = Heap::default();
    let parsed = parse_text(form, &mut heap, &Syntax::default()).ok();
    parsed.filter(|parsed| parsed.variables.keys().all(|name| name.text().starts_with('_'))).is_some_and(
        |parsed| {
            let instance = Instance::of_goal(parsed.term, &mut heap);
            judge
                .run_afresh(runners, &instance)
                .is_ok_and(|[left, right]| (left.faults > 0) != (right.faults > 0))
        },
    )
}

/// Plays one opponent, in a context that is another, under both.
fn play(test: &EquivalenceTest) -> Result<PlayResult, Rejected> {
    let (judge, dialects) =
        (&test.judge, Vec::from_iter(test.judge.subjects.iter().filter_map(Subject::dialect)));
    let goal = Opponent::for_variable("the goal", Conditions::of(Kind::Goal));
    let mut game =
        Game::new(judge.clone(), dialects[0], [0; 2].map(|index| Var::Opponent(index).into()), vec![goal]);
    if let [left, right] = dialects[..] {
        let runners = judge.runners()?;
        game.native_forms = left.vocabulary_shared_with(right);
        game.native_forms.retain(|form| !judge.ignores_errors() || !is_disputed(judge, &runners, form));
    }
    // Either may keep state or resume, whatever the first does.
    game.has_state = true;
    let features = test
        .features()
        .iter()
        .filter(|&own| own != Feature::Caller && judge.subjects.iter().all(|subject| subject.has(own)));
    game.play(features.collect(), None, test.cases.div_ceil(PROGRAMS_PER_PLAY))
}

fn difference(judge: &Judge, witness: Witness) -> Difference {
    let (mut flags, divergences) = match &judge.subjects {
        [Subject::Dialect(left), Subject::Dialect(right)] => {
            let runs = [(left, &witness.outcomes[0]), (right, &witness.outcomes[1])];
            let divergences =
                judge.experiment(&witness.program, &witness.goals[0]).divergences(&runs, judge.world);
            (vec!["-d".to_owned(), format!("{},{}", left.argument(), right.argument())], divergences)
        }
        subjects => {
            let flags = subjects.iter().flat_map(|subject| match subject {
                Subject::Dialect(dialect) => ["-d", dialect.argument()],
                Subject::Real(system) => ["--real", system.argument()],
            });
            let query = Source::new(Source::GOAL, &witness.goals[0]);
            (
                flags.map(str::to_owned).collect(),
                vec![Divergence::unwatched(witness.outcomes.each_ref(), &query, &[])],
            )
        }
    };
    let language = judge.subjects.iter().find_map(|subject| subject.dialect()?.language_flag());
    flags.extend(language.into_iter().flatten().map(str::to_owned));
    let longer = usize::from(witness.outcomes[1].is_cut_short());
    let replay =
        witness.command("compare", longer, &Vec::from_iter(flags.iter().map(String::as_str)), judge.search);
    let Witness { program, goals: [goal, _], outcomes, .. } = witness;
    let outcomes = outcomes.into_iter().map(|outcome| (outcome.dialect.clone(), outcome)).collect();
    Difference { program, goal, outcomes, divergences, replay }
}

//! Laws: claims that two goals give equal outcomes in every context.

mod file;

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::Serialize;

use super::search::{Contest, Finding, Judgement, Space, Subject, Witness};
use super::{Coverage, Experiment, Outcome, Program, Rejected, Search};
use crate::builtins::{advise, closest, nearest_procedure};
use crate::dialect::Dialect;
use crate::syntax::settings::{self, Text};
use crate::syntax::{Diagnostic, Location, Source};
use crate::term::Functor;

/// The laws of a law file.
#[derive(Clone)]
pub struct Laws {
    program: Option<Text>,
    laws: Vec<Law>,
}

#[derive(Clone)]
struct Law {
    name: String,
    sides: [Text; 2],
    space: Arc<Space>,
}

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
    /// The dialect lacks a construct of the law, a name in it looks misspelt, or no instance was decided.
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

impl Laws {
    /// The fourteen laws of scoped handlers, and VIP's four.
    pub fn builtin() -> Laws {
        Laws::from_toml("<laws>", include_str!("../../../laws/unwinding.toml"))
            .expect("the built-in laws are valid")
    }

    /// The laws in a TOML text. Messages call the text `file`.
    pub fn from_toml(file: &str, text: &str) -> Result<Laws, Diagnostic> {
        Laws::parse(&Source::new(file, text))
    }

    /// The laws in a file, or on standard input if the path is `-`.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Laws, Diagnostic> {
        Laws::parse(&settings::read(path.as_ref())?)
    }

    fn parse(source: &Arc<Source>) -> Result<Laws, Diagnostic> {
        file::parse(source).map(|(program, laws)| Laws { program, laws })
    }

    /// The name and the two sides of each law.
    pub(crate) fn statements(&self) -> impl Iterator<Item = [&str; 3]> {
        self.laws.iter().map(|Law { name, sides: [left, right], .. }| {
            [name, &left.value, &right.value].map(String::as_str)
        })
    }

    /// Keeps only the laws with these names.
    pub fn only(mut self, names: &[impl AsRef<str>]) -> Result<Laws, Diagnostic> {
        let known: Vec<&str> = self.laws.iter().map(|law| law.name.as_str()).collect();
        if let Some(name) = names.iter().map(AsRef::as_ref).find(|name| !known.contains(name)) {
            let guess =
                closest(name, known.iter().copied()).or(known.iter().copied().find(|law| law.contains(name)));
            let help = guess.map_or_else(
                || format!("the laws are {}", known.join(", ")),
                |law| format!("did you mean {law}?"),
            );
            return Err(Diagnostic::error(format!("unknown law `{name}`")).with_help(help));
        }
        self.laws.retain(|law| names.iter().any(|name| name.as_ref() == law.name));
        Ok(self)
    }

    /// Looks for a counterexample to each law in each dialect, on all cores.
    pub fn test(&self, dialects: &[Dialect], search: &Search) -> Result<LawReport, Rejected> {
        Dialect::require_distinct_names(dialects)?;
        let program = self.program.as_ref().map_or("", |text| &text.value);
        let (mut contests, mut lacks, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for (law, dialect) in
            self.laws.iter().flat_map(|law| dialects.iter().map(move |dialect| (law, dialect)))
        {
            let lack = self.lack(law, dialect, &mut warnings)?;
            if lack.is_none() {
                let subjects = [(); 2].map(|()| Subject::Dialect(dialect.clone()));
                contests.push(Contest { space: &law.space, subjects, program, errors: true, search });
            }
            lacks.push(lack);
        }
        let (findings, interrupted) = search.run(&contests)?;
        let (mut findings, mut lacks) = (findings.into_iter(), lacks.into_iter());
        let mut rule = |dialect: &Dialect| {
            let lack = lacks.next().flatten();
            let finding = if lack.is_none() { findings.next() } else { None };
            (dialect.name().to_owned(), ruling(finding, lack, dialect, search))
        };
        let laws = self.laws.iter().map(|Law { name, sides: [left, right], .. }| TestedLaw {
            name: name.clone(),
            left: left.value.clone(),
            right: right.value.clone(),
            verdicts: dialects.iter().map(&mut rule).collect(),
        });
        Ok(LawReport { seed: search.seed, interrupted, laws: laws.collect(), warnings })
    }

    /// Says why a law cannot be tested in a dialect, if it cannot, and warns of predicates that no one has.
    fn lack(
        &self,
        law: &Law,
        dialect: &Dialect,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Option<String>, Rejected> {
        let program = self
            .program
            .iter()
            .fold(Program::new(), |program, text| program.with_text("<program>", &text.value));
        for side in &law.sides {
            let in_file = |place: &Location| match &self.program {
                Some(program) if place.file() == "<program>" => program.place(place.span.clone()),
                _ => side.place(place.span.clone()),
            };
            let relocate =
                |error: Diagnostic| Diagnostic { location: error.location.as_ref().map(in_file), ..error };
            let surveyed = Experiment::new(program.clone()).with_goal(&side.value).survey(dialect);
            let (machine, survey) = surveyed.map_err(|rejected| Rejected {
                errors: rejected.errors.into_iter().map(relocate).collect(),
            })?;
            for site in &survey.undefined {
                let warning = Diagnostic::warning(format!("nothing defines {}", site.construct()));
                if warnings.iter().all(|known| known.message != warning.message) {
                    warnings
                        .push(warning.at(in_file(&site.location)).with_help(advise(&machine, site.functor)));
                }
            }
            if let Some(site) = survey.foreign.first() {
                return Ok(Some(format!("the dialect has no {}", site.construct())));
            }
            // A law may call an unknown procedure on purpose, but a slip would make it hold for nothing.
            let is_slip = |unknown: Functor| {
                nearest_procedure(&machine, unknown).is_some_and(|near| near.arity() == unknown.arity())
            };
            if let Some(site) = survey.undefined.iter().find(|site| is_slip(site.functor)) {
                return Ok(Some(format!("{} looks misspelt", site.construct())));
            }
        }
        Ok(None)
    }
}

fn ruling(finding: Option<Finding>, lack: Option<String>, dialect: &Dialect, search: &Search) -> Ruling {
    let unknown = |reason| Ruling {
        verdict: Verdict::Unknown,
        coverage: Coverage::default(),
        counterexample: None,
        reason,
    };
    let Some(Finding { coverage, tried, witness }) = finding else { return unknown(lack) };
    let verdict = match &witness {
        Some((Judgement::Loops, _)) => Verdict::Loops,
        Some(_) => Verdict::Fails,
        None if coverage.cases > 0 => Verdict::Holds,
        None if tried == 0 => return unknown(Some("the search ended before any case was run".to_owned())),
        None => return unknown(Some("every instance reached a limit".to_owned())),
    };
    let counterexample = witness.map(|(_, witness)| {
        let command = |name, side, rest: &[&str]| {
            witness.command(name, side, &[&["-d", dialect.argument()], rest].concat(), search)
        };
        let replay = [0, 1].map(|side| command("run", side, &["--all"]));
        let draw = [command("tree", 0, &["-o", "left.svg"]), command("tree", 1, &["-o", "right.svg"])];
        let Witness { program, goals: [left, right], outcomes: [left_outcome, right_outcome] } = witness;
        Counterexample { program, left, right, left_outcome, right_outcome, replay, draw }
    });
    Ruling { verdict, coverage, counterexample, reason: None }
}

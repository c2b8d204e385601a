//! Laws: claims that two goals give equal outcomes in every context.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::file;
use super::report::NOT_BEGUN;
use super::report::{LawReport, Ruling, TestedLaw, Verdict};
use super::search::{
    EquivalenceTest, Feature, Features, Lexicon, LexiconBuilder, RepresentativeCache, Search, Sides, Subject,
    Vocabulary,
};
use super::statement::Statement;
use crate::builtins::{advise, closest, nearest_procedure};
use crate::dialect::Dialect;
use crate::engine::Limits;
use crate::host::Overlay;
use crate::run::{Aspect, Experiment, Program, Rejected, Stopwatch};
use crate::syntax::settings::{self, Text};
use crate::syntax::{Diagnostic, Location, Source};
use crate::term::Functor;

/// The files in `laws/`.
const SETS: [(&str, &str); 2] = [
    ("unwinding", include_str!("../../laws/unwinding.toml")),
    ("control", include_str!("../../laws/control.toml")),
];

/// How long the last checks of a verdict may take once the search has been cut short.
const GRACE: Duration = Duration::from_millis(500);

/// Laws that have the same program, dialect and vocabulary share the work of classifying that.
pub(crate) type RepresentativeStore = FxHashMap<(String, Vocabulary), Arc<RepresentativeCache>>;

/// The laws of a law file.
#[derive(Clone)]
pub struct Laws {
    program: Option<Text>,
    laws: Vec<Law>,
}

#[derive(Clone)]
pub struct Law {
    pub name: String,
    pub sides: [Text; 2],
    pub source: Option<String>,
    pub statement: Statement,
}

impl Laws {
    /// The fourteen laws of scoped handlers, and VIP's four.
    pub fn builtin() -> Laws {
        Laws::shipped(SETS[0].0).expect("the built-in laws are valid")
    }

    /// A set that comes with catchpole: `unwinding`, which is [the built-in one](Laws::builtin), or `control`.
    pub fn shipped(set: &str) -> Result<Laws, Diagnostic> {
        let unknown = || {
            let help = format!("the sets are {}", Vec::from_iter(Laws::shipped_names()).join(", "));
            Diagnostic::error(format!("unknown set of laws `{set}`")).with_help(help)
        };
        Laws::from_toml("<laws>", SETS.iter().find(|(name, _)| *name == set).ok_or_else(unknown)?.1)
    }

    /// The name of each set that comes with catchpole, and the text of its file.
    pub fn shipped_files() -> impl Iterator<Item = (&'static str, &'static str)> {
        SETS.into_iter()
    }

    pub(crate) fn shipped_names() -> impl Iterator<Item = &'static str> {
        SETS.iter().map(|&(name, _)| name)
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

    /// The name and the two sides of each law, and its source.
    pub(crate) fn statements(&self) -> impl Iterator<Item = ([&str; 3], Option<&str>)> {
        self.laws.iter().map(|Law { name, sides: [left, right], source, .. }| {
            ([name, &left.value, &right.value].map(String::as_str), source.as_deref())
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
        self.test_with(dialects, search, &mut RepresentativeStore::default())
    }

    pub(crate) fn test_with(
        &self,
        dialects: &[Dialect],
        search: &Search,
        cache: &mut RepresentativeStore,
    ) -> Result<LawReport, Rejected> {
        Dialect::require_distinct_names(dialects)?;
        let (program, world) = (self.program.as_ref().map_or("", |text| &text.value), &Overlay::new());
        let stopwatch = &Stopwatch::start(&search.limits);
        let (mut equivalences, mut cells, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for (law, dialect) in
            self.laws.iter().flat_map(|law| dialects.iter().map(move |dialect| (law, dialect)))
        {
            let examined =
                (!stopwatch.is_stopped()).then(|| self.examine(law, dialect, stopwatch, &mut warnings));
            let lexicon =
                examined.filter(|_| !stopwatch.is_stopped()).unwrap_or(Ok(Err(NOT_BEGUN.to_owned())))?;
            if let Ok(lexicon) = &lexicon {
                let vocabulary = Vocabulary::for_law(lexicon, law.statement.variables(), dialect);
                equivalences.push(EquivalenceTest {
                    grammar: Arc::new(law.statement.grammar(&vocabulary, lexicon)?),
                    cache: Arc::clone(cache.entry((dialect.name().to_owned(), vocabulary)).or_default()),
                    sides: Sides::Goals,
                    subjects: [(); 2].map(|()| Subject::Dialect(dialect.clone())),
                    program,
                    world,
                    search,
                    stopwatch,
                });
            }
            cells.push(lexicon.map(|lexicon| lexicon.may_have_effects()));
        }
        let (findings, interrupted) = search.run(&equivalences, stopwatch)?;
        let time = if interrupted { Some(GRACE) } else { stopwatch.time_left().map(|left| left.max(GRACE)) };
        let interrupt = search.limits.interrupt.clone().filter(|_| !interrupted);
        let last_limits = Limits { time, interrupt, ..search.limits.clone() };
        let stopwatch = &Stopwatch::start(&last_limits);
        let (mut searched, mut cells) = (equivalences.iter().zip(findings), cells.into_iter());
        let mut rule = |dialect: &Dialect| -> Result<_, Rejected> {
            let ruling = match cells.next().expect("there is a cell for each law and dialect") {
                Err(lack) => Ruling::refused(lack, search),
                Ok(may_have_effects) => {
                    let (equivalence, found_so_far) = searched.next().expect("each other cell was searched");
                    let ruling = Ruling::new(found_so_far, equivalence.features(), Some(dialect), search);
                    doubt(ruling, &EquivalenceTest { stopwatch, ..equivalence.clone() }, may_have_effects)?
                }
            };
            Ok((dialect.name().to_owned(), ruling))
        };
        let laws = self.laws.iter().map(|Law { name, sides: [left, right], source, .. }| {
            Ok(TestedLaw {
                name: name.clone(),
                left: left.value.clone(),
                right: right.value.clone(),
                source: source.clone(),
                verdicts: dialects.iter().map(&mut rule).collect::<Result<_, Rejected>>()?,
            })
        });
        Ok(LawReport {
            seed: search.seed,
            interrupted,
            laws: laws.collect::<Result<_, Rejected>>()?,
            warnings,
        })
    }

    /// The words of a law, or else why it cannot be tested in a dialect. It warns of predicates that no one has.
    fn examine(
        &self,
        law: &Law,
        dialect: &Dialect,
        stopwatch: &Stopwatch,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Result<Lexicon, String>, Rejected> {
        let program = self
            .program
            .iter()
            .fold(Program::new(), |program, text| program.with_text("<program>", &text.value));
        let mut lexicon = Lexicon::default();
        for (index, side) in law.sides.iter().enumerate() {
            let in_file = |place: &Location| match &self.program {
                Some(program) if place.file() == "<program>" => program.place(place.span.clone()),
                _ => side.place(place.span.clone()),
            };
            let relocate =
                |error: Diagnostic| Diagnostic { location: error.location.as_ref().map(in_file), ..error };
            let limits = Limits { steps: Some(Experiment::DEFAULT_STEPS), ..stopwatch.limits() };
            let surveyed = Experiment::new(program.clone())
                .with_goal(&side.value)
                .with_limits(limits)
                .call_graph(dialect);
            let (machine, survey) = surveyed.map_err(|rejected| Rejected {
                errors: rejected.errors.into_iter().map(relocate).collect(),
            })?;
            if index == 0 {
                let (mut heap, clauses) = (law.statement.heap(), &machine.loader.collected);
                let builder = LexiconBuilder::new(
                    &mut heap,
                    &machine.database,
                    dialect,
                    clauses.iter().map(|clause| clause.functor()),
                );
                lexicon = law.statement.lexicon(builder, clauses.iter().map(Arc::as_ref));
            }
            let undefined =
                || survey.undefined.iter().filter(|site| !lexicon.dynamic.contains(&site.functor));
            for site in undefined() {
                let warning = Diagnostic::warning(format!("nothing defines {}", site.construct()));
                if warnings.iter().all(|known| known.message != warning.message) {
                    warnings
                        .push(warning.at(in_file(&site.location)).with_help(advise(&machine, site.functor)));
                }
            }
            if let Some(site) = survey.foreign.iter().find(|site| !lexicon.dynamic.contains(&site.functor)) {
                return Ok(Err(format!("the dialect has no {}", site.construct())));
            }
            // A law may call an unknown procedure on purpose, but a slip would make it hold for nothing.
            let is_slip = |unknown: Functor| {
                nearest_procedure(&machine, unknown).is_some_and(|near| near.arity() == unknown.arity())
            };
            if let Some(site) = undefined().find(|site| is_slip(site.functor)) {
                return Ok(Err(format!("{} looks misspelt", site.construct())));
            }
        }
        Ok(Ok(lexicon))
    }
}

fn doubt(ruling: Ruling, equivalence: &EquivalenceTest, may_have_effects: bool) -> Result<Ruling, Rejected> {
    if ruling.verdict != Verdict::Holds {
        return Ok(ruling);
    }
    let escape = (!equivalence.stopwatch.is_stopped()).then(|| escape(equivalence, may_have_effects));
    let unchecked = || Ok(Some("the search ended before its last checks".to_owned()));
    Ok(escape
        .filter(|_| !equivalence.stopwatch.is_stopped())
        .unwrap_or_else(unchecked)?
        .into_iter()
        .fold(ruling, Ruling::in_doubt))
}

/// How a law has escaped the search, if it has: its sides may never end, or have an effect that no generated context can show.
fn escape(equivalence: &EquivalenceTest, may_have_effects: bool) -> Result<Option<String>, Rejected> {
    const INSTANCES: u64 = 40;
    if !equivalence.decides_the_smallest()? {
        return Ok(Some("the smallest instance reached a limit".to_owned()));
    } else if !may_have_effects {
        return Ok(None);
    }
    let state = [Aspect::Files, Aspect::Database, Aspect::Globals];
    let ignored = if equivalence.search.features.contains(&Feature::Database) { &[][..] } else { &state };
    let effect = equivalence.unseen_effect(Features::CORE, INSTANCES, ignored)?;
    Ok(effect.map(|(key, _)| format!("the sides differ in {key}, and no context showed it")))
}

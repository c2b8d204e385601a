//! Finding the laws of a dialect unaided.

mod classes;
mod equation;
mod explorer;
mod file;
mod schema;
mod theory;

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use super::report::{Counterexample, Ruling};
use super::search::{Feature, Search};
use super::set::Laws;
use crate::dialect::Dialect;
use crate::run::{Rejected, Stopwatch};
use crate::syntax::Diagnostic;
use equation::Equation;
use explorer::{Findings, explore};
use theory::Theory;

/// The laws that were found to hold in a dialect.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Discovery {
    /// The dialect's name.
    pub dialect: String,
    /// The name of the dialect in which they all fail, if they were picked for that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub against: Option<String>,
    /// The range of each variable in the laws, as a law file has it.
    pub variables: IndexMap<String, String>,
    /// The smallest first.
    pub laws: Vec<DiscoveredLaw>,
    /// Every side with up to this many goals and constructs was looked at.
    pub size: usize,
    /// How many sides that was.
    pub sides: u64,
    /// What the instances could use.
    pub features: Vec<Feature>,
    /// The seed that reproduces it.
    pub seed: u64,
    /// Whether the time limit or the interrupt cut the search short.
    pub interrupted: bool,
}

/// One law that was found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DiscoveredLaw {
    /// A name made of the constructs of its left side.
    pub name: String,
    /// Its left side, which is never the smaller.
    pub left: String,
    /// Its right side.
    pub right: String,
    /// Its proof, and how far it was tested.
    pub ruling: Ruling,
    /// Where it fails in the other dialect.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Counterexample>,
}

impl Search {
    /// Looks for the laws about exceptions that hold in a dialect, among sides of up to `size` goals and constructs.
    /// Each is tested as by [`Laws::test`], and one that is seen to follow from the others is left out.
    pub fn discover(&self, dialect: &Dialect, size: usize) -> Result<Discovery, Rejected> {
        if !(1..=Discovery::MAX_SIZE).contains(&size) {
            let message = format!("the size of a law's sides must be from 1 to {}", Discovery::MAX_SIZE);
            return Err(Diagnostic::error(message).into());
        } else if !dialect.has_portable_pair() {
            let error = Diagnostic::error(format!("{} has no handle/3 and raise/1", dialect.name()));
            return Err(error.with_help("its file names them under `portable`".to_owned()).into());
        }
        let stopwatch = Stopwatch::start(&self.limits);
        let Findings { mut laws, background, size: reached, schemas } =
            explore(dialect, size, self, &stopwatch)?;
        for index in (0..laws.len()).rev() {
            // A larger law must not stand in for a smaller one.
            let (law, all) = (&laws[index].0, laws.iter().map(|(law, _)| law).chain(&background));
            let others = all.filter(|&other| other != law && other.0[0].size() <= law.0[0].size());
            if Theory::from_iter(others).proves(law) {
                laws.remove(index);
            }
        }

        let (variables, mut names) = (file::ranges(laws.iter().map(|(law, _)| law)), IndexSet::new());
        let laws = laws.into_iter().map(|(law, ruling)| {
            let [left, right] = law.0.each_ref().map(ToString::to_string);
            DiscoveredLaw { name: new_name(&law, &mut names), left, right, ruling, counterexample: None }
        });
        Ok(Discovery {
            dialect: dialect.name().to_owned(),
            against: None,
            variables,
            laws: laws.collect(),
            size: reached,
            sides: schemas,
            features: self.features.iter().copied().collect::<super::search::Features>().iter().collect(),
            seed: self.seed,
            interrupted: reached < size || stopwatch.is_stopped(),
        })
    }
}

fn new_name(Equation([left, _]): &Equation, taken: &mut IndexSet<String>) -> String {
    let words = Vec::from_iter(left.0.iter().filter_map(|symbol| symbol.word()));
    let stem = if words.is_empty() { "goal".to_owned() } else { words.join("-") };
    let mut names = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
    names.find(|name| taken.insert(name.clone())).unwrap_or_default()
}

impl Discovery {
    /// The size that `catchpole discover` looks up to.
    pub const DEFAULT_SIZE: usize = 5;
    /// Beyond this, the sides would not fit in memory.
    pub const MAX_SIZE: usize = 7;

    /// The laws as a law file, which [`Laws::from_toml`] reads unless there are none.
    pub fn to_toml(&self) -> String {
        let laws = self.laws.iter().map(|law| [&law.name, &law.left, &law.right].map(String::as_str));
        file::law_file(&self.variables, laws)
    }

    /// Keeps only the laws that have a counterexample in another dialect, each with that.
    pub fn against(mut self, other: &Dialect, search: &Search) -> Result<Discovery, Rejected> {
        self.against = Some(other.name().to_owned());
        if self.laws.is_empty() {
            return Ok(self);
        }
        let report =
            Laws::from_toml("<discovered>", &self.to_toml())?.test(std::slice::from_ref(other), search)?;
        for (law, tested) in self.laws.iter_mut().zip(report.laws) {
            law.counterexample = tested.verdicts.into_values().find_map(|ruling| ruling.counterexample);
        }
        self.laws.retain(|law| law.counterexample.is_some());
        let is_used = |name: &str| {
            let sides = self.laws.iter().flat_map(|law| [&law.left, &law.right]);
            sides.flat_map(|side| side.split(|c: char| !c.is_alphanumeric())).any(|word| word == name)
        };
        self.variables.retain(|name, _| is_used(name));
        Ok(Discovery { interrupted: self.interrupted || report.interrupted, ..self })
    }
}

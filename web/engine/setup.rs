//! An experiment and its dialects, as the page has them.

use catchpole::{Dialect, Experiment, Language, Limits, Program, Search};
use serde::Deserialize;

use crate::notices::Failure;
use crate::progress;

/// A module has 4 GB at most, a phone far less, and a run may take twice its limit.
const MEMORY: usize = 256 << 20;

/// What stands for the reader's own dialect in a list, whatever its file names it.
const OWN: &str = "own";

#[derive(Deserialize)]
pub struct Setup {
    pub program: String,
    pub goal: String,
    dialects: Vec<String>,
    language: Option<Language>,
    portable: bool,
    steps: u64,
    own: String,
}

pub fn own_dialect(file: &str) -> Result<Dialect, Failure> {
    Ok(Dialect::from_toml("own.toml", file)?)
}

impl Setup {
    pub fn dialects(&self) -> Result<Vec<Dialect>, Failure> {
        if self.dialects.is_empty() {
            return Err(Failure::because("choose at least one dialect"));
        }
        let find = |name: &String| {
            let dialect = if name == OWN { own_dialect(&self.own)? } else { Dialect::find(name)? };
            let dialect =
                self.language.iter().fold(dialect, |dialect, &language| dialect.with_language(language));
            Ok(if self.portable { dialect.portable() } else { dialect })
        };
        self.dialects.iter().map(find).collect()
    }

    pub fn experiment(&self) -> Experiment {
        let mut limits = Limits::default().with_progress(|steps| progress(steps as f64, 0.0));
        (limits.steps, limits.memory) = (Some(self.steps), MEMORY);
        let experiment =
            Experiment::new(Program::new().with_text("program.pl", &self.program)).with_limits(limits);
        if self.goal.trim().is_empty() { experiment } else { experiment.with_goal(&self.goal) }
    }
}

pub fn search() -> Search {
    let mut search = Search::default().with_progress(|done, total| progress(done as f64, total as f64));
    search.limits.memory = MEMORY;
    search
}

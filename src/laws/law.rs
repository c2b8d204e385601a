//! One law, as its file states it.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::search::{Feature, Features, Search};
use super::statement::{Ranges, Statement};
use crate::dialect::Borrowed;
use crate::run::Program;
use crate::syntax::settings::Text;

#[derive(Clone)]
pub struct Law {
    pub name: String,
    pub sides: [Text; 2],
    /// The text of its test on terms.
    pub when: Option<String>,
    pub source: Option<String>,
    pub ranges: Ranges,
    pub statement: Statement,
    /// Its own, or else its file's.
    pub program: Option<Text>,
    /// In place of the search's.
    pub features: Option<Vec<Feature>>,
    pub expect: Option<Expectations>,
    pub borrowed: Vec<Borrowed>,
}

impl Law {
    pub fn own_program(&self) -> Program {
        self.program.iter().fold(Program::new(), |program, text| program.with_text("<program>", &text.value))
    }

    pub fn features(&self, search: &Search) -> Features {
        self.features.as_ref().unwrap_or(&search.features).iter().copied().collect()
    }
}

/// What a law's file says that its verdict will be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Expectation {
    /// That it holds.
    Holds,
    /// That it fails or loops.
    Fails,
}

#[derive(Clone, Deserialize)]
#[serde(untagged, expecting = r#"expected "holds" or "fails", or a table of those by dialect"#)]
pub enum Expectations {
    Everywhere(Expectation),
    ByDialect(IndexMap<String, Expectation>),
}

impl Expectations {
    pub fn in_dialect(&self, name: &str) -> Option<Expectation> {
        match self {
            Expectations::Everywhere(expectation) => Some(*expectation),
            Expectations::ByDialect(all) => all.get(name).copied(),
        }
    }
}

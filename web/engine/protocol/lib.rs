//! What the playground asks of its engine, and what that answers. `web/build` writes these types in
//! TypeScript.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// A task, and its arguments.
#[derive(Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Request {
    Catalogue {},
    Check { setup: Setup },
    Compare { setup: Setup },
    Draw { setup: Setup, view: View },
    TestLaws { setup: Setup, laws: String },
    Describe { own: String },
    Derive { parent: String },
    SetProperty { own: String, handler: String, property: String, value: String },
    Distinguish { setup: Setup },
}

/// The result of each task, under the name that its request has.
#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Answer {
    Catalogue(Catalogue),
    Check(Vec<Finding>),
    Compare(Comparison),
    Draw(Drawing),
    TestLaws(LawReport),
    Describe(Description),
    Derive(String),
    SetProperty(String),
    Distinguish(Distinction),
}

#[derive(Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub enum Reply {
    Value(Answer),
    Errors(Vec<Notice>),
}

/// An experiment and its dialects.
#[derive(Deserialize, TS)]
pub struct Setup {
    pub program: String,
    pub goal: String,
    pub dialects: Vec<String>,
    /// Without one, each dialect has its own.
    pub language: Option<String>,
    pub portable: bool,
    #[ts(type = "number")]
    pub steps: u64,
    /// The reader's dialect file.
    pub own: String,
}

#[derive(Deserialize, TS)]
#[serde(rename_all = "lowercase")]
pub enum View {
    Search,
    Sld,
    Proof,
}

/// Columns and lengths count characters, and not UTF-16 units.
#[derive(PartialEq, Serialize, TS)]
pub struct Place {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub length: usize,
}

#[derive(PartialEq, Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
}

#[derive(PartialEq, Serialize, TS)]
pub struct Notice {
    pub severity: Severity,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub help: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub at: Option<Place>,
    /// As the command line shows it.
    pub rendered: String,
}

/// What comes with catchpole.
#[derive(Serialize, TS)]
pub struct Catalogue {
    pub dialects: Vec<ShippedDialect>,
    pub laws: Vec<ShippedLaw>,
    /// The keys of a handler that are a choice, each with its values.
    pub properties: Vec<(&'static str, Vec<&'static str>)>,
}

#[derive(Serialize, TS)]
pub struct ShippedDialect {
    pub name: String,
    pub summary: String,
}

#[derive(Serialize, TS)]
pub struct ShippedLaw {
    pub name: String,
    /// A law file that has it alone.
    pub file: String,
}

/// A notice of `check`, with the dialects that have it.
#[derive(Serialize, TS)]
pub struct Finding {
    pub notice: Notice,
    pub dialects: Vec<String>,
}

#[derive(Serialize, TS)]
pub struct Comparison {
    pub headline: Option<String>,
    pub groups: Vec<Group>,
    pub partings: Vec<Parting>,
    pub reservations: Vec<String>,
    pub warnings: Vec<Notice>,
    /// As `--format json` has it.
    pub json: String,
}

/// Dialects that agree, and the lines of each field of their outcome.
#[derive(Serialize, TS)]
pub struct Group {
    pub dialects: Vec<String>,
    pub fields: Vec<(&'static str, Vec<String>)>,
}

#[derive(Serialize, TS)]
pub struct Parting {
    pub at: Place,
    pub heading: String,
    pub reasons: Vec<String>,
}

/// A tree in each format.
#[derive(Serialize, TS)]
pub struct Drawing {
    pub svg: String,
    pub dot: String,
    pub tikz: String,
    pub html: String,
    pub text: String,
}

#[derive(Serialize, TS)]
pub struct LawReport {
    pub laws: Vec<TestedLaw>,
    pub notes: Vec<String>,
    pub warnings: Vec<Notice>,
}

#[derive(Serialize, TS)]
pub struct TestedLaw {
    pub name: String,
    pub rulings: Vec<Ruling>,
}

#[derive(Serialize, TS)]
pub struct Ruling {
    pub dialect: String,
    pub verdict: String,
    pub text: String,
    pub counterexample: Option<Counterexample>,
}

#[derive(Serialize, TS)]
pub struct Counterexample {
    pub program: String,
    pub sides: [Side; 2],
}

#[derive(Serialize, TS)]
pub struct Side {
    pub goal: String,
    pub outcome: String,
}

/// A dialect file's parent, and the properties of each handler that it has or inherits.
#[derive(Serialize, TS)]
pub struct Description {
    pub extends: Option<String>,
    pub handlers: BTreeMap<String, BTreeMap<&'static str, String>>,
}

/// The smallest program on which two dialects differ, or how far the search went.
#[derive(Serialize, TS)]
#[serde(untagged)]
pub enum Distinction {
    Difference { program: String, goal: String },
    Agreement { agreement: String },
}

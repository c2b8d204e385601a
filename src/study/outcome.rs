//! What a run comes to.

use std::fmt;

use indexmap::IndexMap;
use serde::Serialize;

use crate::engine::Limit;
use crate::syntax::Diagnostic;

/// All that can be seen of a run. Terms are strings, as `writeq/1` writes them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The name of the dialect.
    pub dialect: String,
    /// What the program wrote to standard output, if its host captured that.
    pub output: String,
    /// The answers, in order.
    pub answers: Vec<Answer>,
    /// How the run ended.
    #[serde(flatten)]
    pub end: End,
    /// The warnings that have not been shown.
    #[serde(skip)]
    pub warnings: Vec<Diagnostic>,
    /// The step of the first raise or fault.
    #[serde(skip)]
    pub(super) first_raise: Option<u64>,
}

impl Outcome {
    /// Such as `iso: 2 answers, exhausted`.
    pub(crate) fn headline(&self) -> String {
        let count = self.answers.len();
        let line =
            format!("{}: {count} answer{}, {}", self.dialect, if count == 1 { "" } else { "s" }, self.end);
        line.chars().take(160).collect()
    }

    /// Whether output, answers and end are equal, up to the names of variables. In the output,
    /// any two written variables count as equal.
    pub fn agrees_with(&self, other: &Outcome) -> bool {
        self.end == other.end
            && self.answers == other.answers
            && between_variables(&self.output).eq(between_variables(&other.output))
    }
}

/// The stretches of a text between the variables written in it.
pub(super) fn between_variables(output: &str) -> impl Iterator<Item = &str> {
    output.split("_G").enumerate().map(|(index, part)| {
        if index == 0 { part } else { part.trim_start_matches(|c: char| c.is_ascii_digit()) }
    })
}

/// The values of the goal's variables, other than those whose names start with `_`.
///
/// It displays as a top level would show it, such as `X = f(Y), Z = 1`.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Answer {
    /// Unbound variables are `_A`, `_B` and so on, in order of appearance.
    pub(super) values: IndexMap<String, String>,
    #[serde(skip)]
    pub(super) equations: String,
}

impl Answer {
    /// The value of a variable.
    pub fn get(&self, variable: &str) -> Option<&str> {
        self.values.get(variable).map(String::as_str)
    }

    /// Each variable and its value, in order of appearance in the goal.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.values.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub(super) fn values_in_line(&self) -> String {
        Vec::from_iter(self.values.values().map(String::as_str)).join(" ")
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Answer>() + 2 * self.equations.len() + 160 * self.values.len()
    }
}

impl PartialEq for Answer {
    fn eq(&self, other: &Answer) -> bool {
        self.values == other.values
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.equations.is_empty() { "true" } else { &self.equations })
    }
}

/// How a run ended.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "end", rename_all = "lowercase")]
#[non_exhaustive]
pub enum End {
    /// There are no more answers.
    Exhausted,
    /// The answers that were asked for were found.
    Stopped,
    /// No handler took a raise.
    #[non_exhaustive]
    Uncaught {
        /// What was raised.
        ball: String,
        /// What it means, and any advice.
        #[serde(skip)]
        explanation: Box<Diagnostic>,
    },
    /// The program called `abort/0`.
    Aborted,
    /// The program called `halt/0` or `halt/1`.
    #[non_exhaustive]
    Halted {
        /// The exit code that it gave.
        code: i32,
    },
    /// The run was stopped from outside.
    #[non_exhaustive]
    Limit {
        /// By what.
        limit: Limit,
    },
}

impl PartialEq for End {
    fn eq(&self, other: &End) -> bool {
        match (self, other) {
            (End::Uncaught { ball, .. }, End::Uncaught { ball: other, .. }) => ball == other,
            (End::Halted { code }, End::Halted { code: other }) => code == other,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            End::Exhausted => f.write_str("exhausted"),
            End::Stopped => f.write_str("stopped"),
            End::Uncaught { ball, .. } => write!(f, "uncaught {ball}"),
            End::Aborted => f.write_str("aborted"),
            End::Halted { code } => write!(f, "halted with code {code}"),
            End::Limit { limit: Limit::Steps } => f.write_str("step limit"),
            End::Limit { limit: Limit::Time } => f.write_str("time limit"),
            End::Limit { limit: Limit::Interrupt } => f.write_str("interrupted"),
        }
    }
}

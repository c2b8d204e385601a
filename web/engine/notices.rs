//! Diagnostics and places, as the page takes them.

use std::fmt::Display;

use catchpole::{Diagnostic, Location, Rejected, Severity};
use serde_json::{Value, json};

/// Why a request has no answer.
pub struct Failure(pub Vec<Value>);

impl Failure {
    pub fn because(cause: impl Display) -> Failure {
        let message = cause.to_string();
        Failure(vec![
            json!({ "severity": "error", "rendered": format!("error: {message}"), "message": message }),
        ])
    }
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Failure {
        Failure(vec![notice(&error)])
    }
}

impl From<Rejected> for Failure {
    fn from(rejected: Rejected) -> Failure {
        Failure(notices(&rejected.errors))
    }
}

pub fn place(at: &Location) -> Value {
    json!({ "file": at.file(), "line": at.line(), "column": at.column(), "length": at.text().chars().count() })
}

fn notice(diagnostic: &Diagnostic) -> Value {
    json!({
        "severity": if diagnostic.severity == Severity::Error { "error" } else { "warning" },
        "message": diagnostic.message,
        "help": diagnostic.help,
        "at": diagnostic.location.as_ref().map(place),
        "rendered": diagnostic.render(false),
    })
}

pub fn notices(diagnostics: &[Diagnostic]) -> Vec<Value> {
    diagnostics.iter().map(notice).collect()
}

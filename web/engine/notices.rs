//! Diagnostics and places, as the page takes them.

use std::fmt::Display;

use catchpole::{Diagnostic, Location, Rejected};
use protocol::{Notice, Place, Severity};

/// Why a request has no answer.
pub struct Failure(pub Vec<Notice>);

impl Failure {
    pub fn because(cause: impl Display) -> Failure {
        let (message, rendered) = (cause.to_string(), format!("error: {cause}"));
        Failure(vec![Notice { severity: Severity::Error, message, help: None, at: None, rendered }])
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

pub fn place(at: &Location) -> Place {
    Place {
        file: at.file().to_owned(),
        line: at.line(),
        column: at.column(),
        length: at.text().chars().count(),
    }
}

fn notice(diagnostic: &Diagnostic) -> Notice {
    let is_error = diagnostic.severity == catchpole::Severity::Error;
    Notice {
        severity: if is_error { Severity::Error } else { Severity::Warning },
        message: diagnostic.message.clone(),
        help: diagnostic.help.clone(),
        at: diagnostic.location.as_ref().map(place),
        rendered: diagnostic.render(false),
    }
}

pub fn notices(diagnostics: &[Diagnostic]) -> Vec<Notice> {
    diagnostics.iter().map(notice).collect()
}

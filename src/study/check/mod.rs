//! Finding mistakes in a program's exceptions without running it, as Dulli and Kühn propose.
//!
//! [`survey`] reads the clauses into regions, raises, handlers and marks, and [`rules`] looks for
//! what cannot be right. Whatever is known only at run time counts in the program's favour.

mod rules;
pub(super) mod survey;

use serde::Serialize;

use super::{Experiment, Rejected};
use crate::dialect::Dialect;
use crate::engine::Machine;
use crate::host::Overlay;
use crate::syntax::{Diagnostic, Location};

/// What a program declares and raises, and its mistakes.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// The name of the dialect.
    pub dialect: String,
    /// The mistakes, in the order of the text.
    pub findings: Vec<Finding>,
    /// The patterns of the handlers and definitions.
    pub declared: Vec<Mention>,
    /// The balls that the program raises itself.
    pub raised: Vec<Mention>,
}

/// A mistake.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The name of its kind, such as `unhandled-raise`.
    pub kind: &'static str,
    /// What is wrong.
    pub message: String,
    /// Where.
    #[serde(flatten, serialize_with = "Location::serialize_in_parts")]
    pub location: Location,
    /// What to do about it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
}

impl Finding {
    /// The mistake as a message that shows its source line.
    pub fn diagnostic(&self) -> Diagnostic {
        Diagnostic::warning(&self.message).at(self.location.clone()).with_help(self.help.clone())
    }
}

/// A pattern or a ball in the text of a program.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mention {
    /// The term, as `writeq/1` writes it.
    pub term: String,
    /// The construct that has it, such as `catch/3`.
    pub by: String,
    /// Where that stands.
    #[serde(flatten, serialize_with = "Location::serialize_in_parts")]
    pub location: Location,
}

impl Experiment {
    /// Checks the program, with its goal if it has one. Only the directives that change how text is read run.
    pub fn check(&self, dialect: &Dialect) -> Result<Audit, Rejected> {
        let (mut machine, survey) = self.survey(dialect)?;
        let mention = |term, site: &survey::Site| Mention {
            term: machine.show(term),
            by: site.construct(),
            location: site.location.clone(),
        };
        let handlers = survey.handlers.iter().filter(|handler| handler.site.is_called);
        let declared = handlers.map(|handler| mention(handler.pattern, &handler.site)).collect();
        let raises = survey.raises.iter().filter(|raise| raise.site.is_called);
        let raised = raises.map(|raise| mention(raise.ball, &raise.site)).collect();
        let findings = rules::findings(&mut machine, &survey);
        Ok(Audit { dialect: dialect.name().to_owned(), findings, declared, raised })
    }

    pub(super) fn survey(&self, dialect: &Dialect) -> Result<(Machine, survey::Survey), Rejected> {
        let mut machine = Machine::new(dialect, Overlay::new());
        machine.set_limits(self.limits.clone());
        let clauses = machine.survey(&self.program, self.goal.as_ref())?;
        let survey = survey::survey(&mut machine, dialect, &clauses);
        Ok((machine, survey))
    }
}

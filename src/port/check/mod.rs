//! Finding mistakes in a program's exceptions without running it, as Dulli and Kühn propose.
//!
//! [`survey`] reads the clauses into regions, raises, handlers and marks, and [`flow`], [`errors`] and [`local`] look for
//! what cannot be right. Whatever is known only at run time counts in the program's favour, and so does what would take long to find out.

mod checker;
mod errors;
mod flow;
mod index;
mod local;
mod reach;
pub(crate) mod survey;
mod surveyor;
mod text;

use serde::Serialize;

use crate::dialect::Dialect;
use crate::engine::{Machine, Module};
use crate::host::Overlay;
use crate::run::{End, Experiment, Rejected};
use crate::syntax::{Diagnostic, Location};
use checker::Checker;

/// A kind of mistake. `docs/commands.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Mistake {
    MissingConstruct,
    UnhandledRaise,
    UnsetMark,
    UnraisedDefinition,
    HiddenHandler,
    ImpossiblePattern,
    MalformedError,
    UndoneBinding,
    PatternSharesVariable,
    DeadGoal,
    OpaqueCut,
    SwallowedBall,
    UnprotectedResource,
}

impl Mistake {
    /// Every kind.
    pub const ALL: &[Mistake] = {
        use Mistake::*;
        &[
            MissingConstruct,
            UnhandledRaise,
            UnsetMark,
            UnraisedDefinition,
            HiddenHandler,
            ImpossiblePattern,
            MalformedError,
            UndoneBinding,
            PatternSharesVariable,
            DeadGoal,
            OpaqueCut,
            SwallowedBall,
            UnprotectedResource,
        ]
    };

    /// As a [`Finding`] has it.
    pub fn name(self) -> &'static str {
        match self {
            Mistake::MissingConstruct => "missing-construct",
            Mistake::UnhandledRaise => "unhandled-raise",
            Mistake::UnsetMark => "unset-mark",
            Mistake::UnraisedDefinition => "unraised-definition",
            Mistake::HiddenHandler => "hidden-handler",
            Mistake::ImpossiblePattern => "impossible-pattern",
            Mistake::MalformedError => "malformed-error",
            Mistake::UndoneBinding => "undone-binding",
            Mistake::PatternSharesVariable => "pattern-shares-variable",
            Mistake::DeadGoal => "dead-goal",
            Mistake::OpaqueCut => "opaque-cut",
            Mistake::SwallowedBall => "swallowed-ball",
            Mistake::UnprotectedResource => "unprotected-resource",
        }
    }

    /// Whether sound programs often have it, so that it is reported only when asked for.
    pub fn is_pedantic(self) -> bool {
        matches!(self, Mistake::SwallowedBall | Mistake::UnprotectedResource)
    }
}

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
    fn place(&self) -> (&str, usize) {
        (self.location.file(), self.location.span.start)
    }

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
        self.check_for(dialect, |mistake| !mistake.is_pedantic())
    }

    /// The same, for the kinds of mistake that pass a test.
    pub fn check_for(
        &self,
        dialect: &Dialect,
        is_wanted: impl Fn(Mistake) -> bool,
    ) -> Result<Audit, Rejected> {
        let (mut machine, survey) = self.survey(dialect)?;
        within_limits(&machine)?;
        let mention = |term, site: &survey::CallSite| Mention {
            term: machine.show(term),
            by: site.construct(),
            location: site.location.clone(),
        };
        let handlers = survey.handlers.iter().filter(|handler| handler.site.is_called);
        let declared = handlers.map(|handler| mention(handler.pattern, &handler.site)).collect();
        let raises = survey.raises.iter().filter(|raise| raise.site.is_called);
        let raised = raises.map(|raise| mention(raise.ball, &raise.site)).collect();
        let is_library = self.goal.is_none() && self.is_module(&machine);
        let mut checker = Checker::new(&mut machine, dialect, &survey);
        checker.missing_constructs();
        // Otherwise the program was written for another dialect, and all of these would follow from that.
        if survey.foreign.is_empty() {
            // The handlers of a library's raises are in the programs that use it.
            if !is_library {
                checker.unhandled_raises();
            }
            checker.unset_marks();
            checker.idle_handlers();
        }
        checker.impossible_patterns();
        checker.malformed_errors();
        checker.shared_variables();
        checker.dead_goals();
        checker.opaque_cuts();
        checker.swallowed_balls();
        checker.unprotected_resources();
        within_limits(checker.m)?;
        let wanted = Vec::from_iter(
            Mistake::ALL.iter().copied().filter(|&mistake| is_wanted(mistake)).map(Mistake::name),
        );
        let mut findings = checker.findings;
        findings.retain(|finding| wanted.contains(&finding.kind));
        findings.sort_by(|left, right| left.place().cmp(&right.place()));
        Ok(Audit { dialect: dialect.name().to_owned(), findings, declared, raised })
    }

    /// Whether each text of the program is a module.
    fn is_module(&self, machine: &Machine) -> bool {
        let modules = machine.loader.excerpts.iter().filter(|excerpt| excerpt.module != Module::USER);
        let files = rustc_hash::FxHashSet::from_iter(modules.map(|excerpt| excerpt.location.file()));
        !files.is_empty() && self.program.sources.iter().all(|source| files.contains(&*source.name))
    }

    pub(crate) fn survey(&self, dialect: &Dialect) -> Result<(Machine, survey::CallGraph), Rejected> {
        let mut machine = Machine::new(dialect, Overlay::new());
        machine.set_limits(self.limits.clone());
        let clauses = machine.survey(&self.program, self.goal.as_ref())?;
        let survey = surveyor::survey(&mut machine, dialect, &clauses);
        Ok((machine, survey))
    }
}

/// A part of a program could seem to have mistakes that the whole has not, so a check that is cut short
/// reports none.
fn within_limits(machine: &Machine) -> Result<(), Diagnostic> {
    match machine.limit_reached() {
        Some(limit) => Err(Diagnostic::error(format!("the check did not end: {}", End::Limit { limit }))),
        None => Ok(()),
    }
}

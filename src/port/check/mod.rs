//! Finding mistakes in a program's exceptions without running it, as Dulli and Kühn propose.
//!
//! [`builder`] reads the clauses into regions, raises, handlers and marks, and [`flow`], [`errors`] and
//! [`local`] look for what cannot be right. Whatever is known only at run time counts in the program's
//! favour, and so does what would take long to find out.

mod builder;
mod checker;
mod errors;
mod finding;
mod flow;
mod graph;
mod index;
mod local;
mod reach;
mod text;

use serde::Serialize;

use crate::dialect::Dialect;
use crate::engine::{Machine, Module};
use crate::host::Overlay;
use crate::run::{End, Experiment, Rejected};
use crate::syntax::{Diagnostic, Location};
use checker::Checker;
pub use finding::{Finding, Mistake};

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
        let (mut machine, graph) = self.call_graph(dialect)?;
        within_limits(&machine)?;
        let mention = |term, site: &graph::CallSite| Mention {
            term: machine.show(term),
            by: site.construct(),
            location: site.location.clone(),
        };
        let handlers = graph.handlers.iter().filter(|handler| handler.site.is_called);
        let declared = handlers.map(|handler| mention(handler.pattern, &handler.site)).collect();
        let raises = graph.raises.iter().filter(|raise| raise.site.is_called);
        let raised = raises.map(|raise| mention(raise.ball, &raise.site)).collect();
        let is_library = self.goal.is_none() && self.is_module(&machine);
        let mut checker = Checker::new(&mut machine, dialect, &graph);
        checker.missing_constructs();
        // Otherwise the program was written for another dialect, and all of these would follow from that.
        if graph.foreign.is_empty() {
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

    /// Reads the program without running it. The machine has its terms.
    pub(crate) fn call_graph(&self, dialect: &Dialect) -> Result<(Machine, graph::CallGraph), Rejected> {
        let mut machine = Machine::new(dialect, Overlay::new());
        machine.set_limits(self.limits.clone());
        let clauses = machine.survey(&self.program, self.goal.as_ref())?;
        let graph = builder::build(&mut machine, dialect, &clauses);
        Ok((machine, graph))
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

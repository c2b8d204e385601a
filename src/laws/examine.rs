//! Reading a law as a dialect does, before it is tested there.

use std::sync::Arc;

use super::law::Law;
use super::search::{Lexicon, LexiconBuilder};
use crate::builtins::{advise, nearest_procedure};
use crate::dialect::Dialect;
use crate::engine::{Limits, Machine};
use crate::run::{Experiment, Rejected, Stopwatch};
use crate::syntax::{Diagnostic, Location};
use crate::term::Functor;

impl Law {
    /// The words of the law and a machine that has read its program, or else why it cannot be tested in a dialect. It warns of predicates that no one has.
    pub fn examine(
        &self,
        dialect: &Dialect,
        stopwatch: &Stopwatch,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Result<(Lexicon, Machine), String>, Rejected> {
        let program = self.own_program();
        let (mut lexicon, mut last) = (Lexicon::default(), None);
        for (index, side) in self.sides.iter().enumerate() {
            let in_file = |place: &Location| match &self.program {
                Some(program) if place.file() == "<program>" => program.place(place.span.clone()),
                _ => side.place(place.span.clone()),
            };
            let relocate =
                |error: Diagnostic| Diagnostic { location: error.location.as_ref().map(in_file), ..error };
            let limits = Limits { steps: Some(Experiment::DEFAULT_STEPS), ..stopwatch.limits() };
            let surveyed = Experiment::new(program.clone())
                .with_goal(&side.value)
                .with_limits(limits)
                .call_graph(dialect);
            let (machine, survey) = surveyed.map_err(|rejected| Rejected {
                errors: rejected.errors.into_iter().map(relocate).collect(),
            })?;
            if index == 0 {
                let (mut heap, clauses) = (self.statement.heap(), &machine.loader.collected);
                let builder = LexiconBuilder::new(
                    &mut heap,
                    &machine.database,
                    dialect,
                    clauses.iter().map(|clause| clause.functor()),
                );
                lexicon = self.statement.lexicon(builder, clauses.iter().map(Arc::as_ref));
            }
            let undefined =
                || survey.undefined.iter().filter(|site| !lexicon.dynamic.contains(&site.functor));
            for site in undefined() {
                let warning = Diagnostic::warning(format!("nothing defines {}", site.construct()));
                if warnings.iter().all(|known| known.message != warning.message) {
                    warnings
                        .push(warning.at(in_file(&site.location)).with_help(advise(&machine, site.functor)));
                }
            }
            if let Some(site) = survey.foreign.iter().find(|site| !lexicon.dynamic.contains(&site.functor)) {
                return Ok(Err(format!("the dialect has no {}", site.construct())));
            }
            // A law may call an unknown procedure on purpose, but a slip would make it hold for nothing.
            let is_slip = |unknown: Functor| {
                nearest_procedure(&machine, unknown).is_some_and(|near| near.arity() == unknown.arity())
            };
            if let Some(site) = undefined().find(|site| is_slip(site.functor)) {
                return Ok(Err(format!("{} looks misspelt", site.construct())));
            }
            last = Some(machine);
        }
        Ok(Ok((lexicon, last.expect("a law has two sides"))))
    }
}

//! Asking a machine a question.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::outcome::{Answer, End};
use crate::builtins::explain;
use crate::engine::{Machine, Origin, Query, Stop, is_shown};
use crate::syntax::{Diagnostic, Severity, Source, WriteOptions, parse, scan_text, variable_name};
use crate::term::{Cell, Heap, StoredTerm};

/// The answers to a goal, each found when it is asked for.
pub struct Answers<'m> {
    pub(crate) machine: &'m mut Machine,
    end: Option<End>,
    ball: Option<StoredTerm>,
}

impl Machine {
    /// Starts on a goal, whose full stop is optional. Any earlier goal is abandoned.
    pub fn solve(&mut self, goal: &str) -> Result<Answers<'_>, Diagnostic> {
        let query = self.read_query(&Source::new(Source::GOAL, goal))?;
        Ok(self.ask(&query))
    }

    pub(crate) fn read_query(&mut self, source: &Arc<Source>) -> Result<Query, Diagnostic> {
        let (mut heap, mut sentence) = (Heap::default(), scan_text(&source.text, &self.syntax));
        let converted = self.convert_long_numerals(&mut sentence).map_err(|_| {
            Diagnostic::error("a limit was reached while the goal was being read").at(source.at(0..0))
        })?;
        let mut parsed = converted
            .and_then(|()| parse(sentence, &mut heap, &self.syntax))
            .map_err(|error| self.misreading(error, source))?;
        if let Some(extension) = parsed.extension.take_if(|_| self.flags.iso) {
            return Err(extension.within(source));
        }
        self.admit_extension(&parsed, source);
        let named = Vec::from_iter(parsed.variables.iter().map(|(&name, variable)| (name, variable.cell)));
        // A query copied from a top level may still have its prompt.
        let goal =
            heap.matching(parsed.term, crate::term::functors::QUERY).map_or(parsed.term, |[goal]| goal);
        let origin = Origin { location: source.at(0..source.text.len()), parsed: &parsed, number: None };
        Ok(Query::new(&mut heap, goal, &named, Some(origin)))
    }

    pub(crate) fn ask(&mut self, query: &Query) -> Answers<'_> {
        self.start(query);
        self.remaining_answers()
    }

    /// The answers that the goal under way has yet to give. A fork has the same ones.
    pub fn remaining_answers(&mut self) -> Answers<'_> {
        Answers { machine: self, end: None, ball: None }
    }

    /// Writes a term of an outcome. One that would outgrow the memory limit is cut short.
    fn write_result(&self, term: Cell, priority: u16, names: &dyn Fn(Cell) -> Option<String>) -> String {
        let max_length = (self.limits().memory / 8).max(1 << 16);
        self.write(
            term,
            &WriteOptions {
                priority,
                max_length,
                names: Some(names),
                pace: Some(self),
                ..WriteOptions::WRITEQ
            },
        )
    }

    /// Names for the variables of a term, none of which the query has.
    fn invent_names(&self, term: Cell) -> FxHashMap<Cell, String> {
        let taken = FxHashSet::from_iter(self.query_variables.iter().map(|name| name.text()));
        let names = (0..).map(variable_name).filter(|name| !taken.contains(name.as_str()));
        self.heap.variables(term).into_iter().zip(names).collect()
    }

    /// The answer in which the query's variables have the values in a list. Residual goals follow them there.
    pub(crate) fn answer(&mut self, list: Cell) -> Answer {
        let bound: Vec<(&str, Cell)> = self
            .query_variables
            .iter()
            .filter(|&&name| is_shown(name))
            .map(|name| name.text())
            .zip(self.heap.list_items(list).0)
            .collect();
        let (items, _) = self.heap.list_items(list);
        let (own, goals) = items.split_at(bound.len());
        let constrained = (!goals.is_empty()).then(|| self.heap.store(&[list]));
        let own = if goals.is_empty() { list } else { self.heap.list(own) };
        let terms = self.heap.store(&[own]);
        let invented = self.invent_names(list);
        let numbered = |var| invented.get(&var).cloned();
        let values =
            bound.iter().map(|&(name, value)| (name.to_owned(), self.write_result(value, 1200, &numbered)));

        // An unbound variable goes by the last of its names, so that `X = Y` reads as it was written.
        let own_names: FxHashMap<Cell, &str> =
            bound.iter().filter(|(_, value)| value.is_var()).map(|&(name, var)| (var, name)).collect();
        let named = |var| own_names.get(&var).map(|&name| name.to_owned()).or_else(|| numbered(var));
        let informative = bound.iter().filter(|(name, value)| own_names.get(value) != Some(name));
        let equations: Vec<String> = informative
            .map(|&(name, value)| format!("{name} = {}", self.write_result(value, 699, &named)))
            .chain(goals.iter().map(|&goal| self.write_result(goal, 999, &named)))
            .collect();
        let residual = goals.iter().map(|&goal| self.write_result(goal, 999, &numbered)).collect();
        Answer { values: values.collect(), residual, equations: equations.join(", "), terms, constrained }
    }

    pub(crate) fn write_ball(&self, ball: Cell) -> String {
        let invented = self.invent_names(ball);
        self.write_result(ball, 1200, &|var| invented.get(&var).cloned())
    }

    /// How a query ended; none if it stopped for an answer.
    pub(crate) fn end(&self, stop: Stop) -> Option<End> {
        Some(match stop {
            Stop::Answer(_) => return None,
            Stop::Exhausted => End::Exhausted,
            Stop::Aborted => End::Aborted,
            Stop::Halted(code) => End::Halted { code },
            Stop::Limit(limit) => End::Limit { limit },
            Stop::Uncaught(ball) => {
                let backtrace = self.backtrace();
                let explanation = explain(self, "uncaught exception", ball).at(backtrace.place());
                End::Uncaught {
                    ball: self.write_ball(ball),
                    explanation: Box::new(Diagnostic {
                        severity: Severity::Error,
                        notes: backtrace.notes(true),
                        ..explanation
                    }),
                    backtrace: backtrace.callers.into_iter().map(|(caller, _)| caller).collect(),
                    declined: backtrace.declined,
                }
            }
        })
    }
}

impl Answers<'_> {
    /// Whether the search is known to have nothing more to try.
    pub fn is_finished(&self) -> bool {
        self.end.is_some() || !self.machine.has_choices()
    }

    /// Gives up any answers that remain, which runs their cleanups, and says how the run ended.
    pub fn finish(self) -> End {
        self.finish_with_ball().0
    }

    pub(crate) fn finish_with_ball(mut self) -> (End, Option<StoredTerm>) {
        if self.end.is_none() {
            match self.machine.commit() {
                Stop::Exhausted => {}
                stop => self.note(stop),
            }
        }
        (self.end.unwrap_or(End::Stopped), self.ball)
    }

    fn note(&mut self, stop: Stop) {
        self.end = self.machine.end(stop);
        if let Stop::Uncaught(ball) = stop {
            self.ball = Some(self.machine.heap.store(&[ball]));
        }
    }
}

impl Iterator for Answers<'_> {
    type Item = Answer;

    fn next(&mut self) -> Option<Answer> {
        if self.end.is_some() {
            return None;
        }
        let stop = self.machine.next_answer();
        self.note(stop);
        let Stop::Answer(list) = stop else { return None };
        let answer = self.machine.answer(list);
        self.end = self.machine.take_interruption().map(|limit| End::Limit { limit });
        self.end.is_none().then_some(answer)
    }
}

//! The passes, in the manner of Perses and C-Reduce: the largest parts first, and all of them again until
//! none helps.

use rustc_hash::FxHashSet;

use super::draft::{Draft, Item, ItemKind};
use super::editor::Editor;
use super::edits::{Offer, TRUE};
use super::observation::{ObservedGoals, untried};
use super::oracle::Oracle;
use crate::compare::Comparison;
use crate::term::{Cell, Functor};

/// How many of the calls before the parting are tried as the goal.
const MAX_GOALS_TRIED: usize = 12;
/// The most bytes by which inlining one predicate may lengthen a draft.
const MAX_GROWTH: usize = 1 << 16;

pub struct Reducer<'a> {
    pub oracle: Oracle<'a>,
    pub editor: Editor,
    pub best: Draft,
    pub comparison: Comparison,
    /// A hash of each draft that has been run.
    pub tried: FxHashSet<u64>,
    pub progress: &'a dyn Fn(u64, usize),
}

impl Reducer<'_> {
    pub fn reduce(&mut self) {
        loop {
            let before = self.best.weight();
            self.drop_the_untried();
            self.start_later();
            self.take_shortcuts();
            self.drop_predicates();
            self.drop_clauses();
            self.edit(Editor::fewer_goals);
            let goals = self.goals();
            self.edit(|editor, item, offer| editor.answered(item, &goals, offer));
            self.inline();
            // Terms are many, and most go with their goals.
            if self.best.weight() == before {
                self.drop_arguments();
                self.edit(Editor::smaller_terms);
            }
            if self.best.weight() == before || self.is_stopped() {
                return;
            }
        }
    }

    fn is_stopped(&self) -> bool {
        self.oracle.stopwatch.is_stopped()
    }

    /// Keeps a draft if it is smaller and still shows the difference.
    fn attempt(&mut self, draft: Draft) -> bool {
        let is_new = |tried: &mut FxHashSet<u64>| {
            tried.insert(crate::term::digest((draft.program(), &draft.query().text)))
        };
        if self.is_stopped() || draft.weight() >= self.best.weight() || !is_new(&mut self.tried) {
            return false;
        }
        let verdict = self.oracle.judge(&draft);
        let is_kept = verdict.map(|comparison| (self.best, self.comparison) = (draft, comparison)).is_some();
        (self.progress)(self.tried.len() as u64, self.best.clauses().len());
        is_kept
    }

    fn goals(&self) -> ObservedGoals {
        if self.is_stopped() {
            return ObservedGoals::default();
        }
        ObservedGoals::of(&self.oracle, &self.best, self.comparison.divergences[0].instants[0])
    }

    fn drop_the_untried(&mut self) {
        let untried = untried(&self.oracle, &self.best);
        // A predicate that is called must stay, even if none of its clauses was tried.
        let mut is_defined = FxHashSet::from_iter(
            self.best.0.iter().zip(&untried).filter(|(_, untried)| !**untried).map(|(item, _)| item.kind),
        );
        let is_first = Vec::from_iter(self.best.0.iter().map(|item| is_defined.insert(item.kind)));
        let _ = self.attempt(self.best.keeping(|index, _| !untried[index]))
            || self.attempt(self.best.keeping(|index, _| !untried[index] || is_first[index]));
        self.attempt(self.best.swept());
    }

    /// Makes the goal one of the program's calls on the way to the parting.
    fn start_later(&mut self) {
        let predicates = self.best.predicates();
        let mut calls = Vec::from_iter(
            self.goals()
                .calls
                .into_iter()
                .filter(|(functor, _)| predicates.contains(functor))
                .map(|(_, call)| call),
        );
        calls.sort_unstable();
        for (_, text) in calls.into_iter().rev().take(MAX_GOALS_TRIED) {
            let Some(term) = self.editor.read(&text, &self.best.query().syntax, true) else { continue };
            let query = self.editor.item(term, None);
            if self.attempt(self.best.with(self.best.clauses().len(), query).swept()) {
                return;
            }
        }
    }

    /// Shortens the chain of calls that leads to the parting: a call gives way to one far inside it, and then
    /// to nearer ones.
    fn take_shortcuts(&mut self) {
        let (ObservedGoals { calls, open, .. }, predicates) = (self.goals(), self.best.predicates());
        let is_link = |(functor, _): &(Functor, _)| open.contains(functor) && predicates.contains(functor);
        let mut chain = Vec::from_iter(calls.into_iter().filter(is_link));
        chain.sort_unstable_by_key(|&(_, (instant, _))| instant);
        let syntax = self.best.query().syntax.clone();
        // The last few links are left to inlining, which keeps their variables.
        let mut length = chain.len() / 2;
        while length > 1 && !self.is_stopped() {
            let mut end = chain.len() - 1;
            while let Some(start) = end.checked_sub(length).filter(|_| !self.is_stopped()) {
                let (outer, (_, (_, inner))) = (FxHashSet::from_iter([chain[start].0]), &chain[end]);
                let draft = self.changing_calls(self.best.clone(), &outer, |editor, goal| {
                    editor.read_another(inner, &syntax).unwrap_or(goal)
                });
                if self.attempt(draft.swept()) {
                    chain.drain(start..end);
                }
                end = start;
            }
            length /= 2;
        }
    }

    /// Delta debugging: tries to do without each half of some parts, then each quarter, and so on.
    fn in_chunks<Part>(
        &mut self,
        parts: impl Fn(&Draft) -> Vec<Part>,
        without: impl Fn(&mut Self, &[Part]) -> Draft,
    ) {
        let mut length = parts(&self.best).len();
        while length > 0 && !self.is_stopped() {
            length = length.div_ceil(2);
            let mut end = parts(&self.best).len();
            while end > 0 && !self.is_stopped() {
                let (all, start) = (parts(&self.best), end.saturating_sub(length));
                let draft = without(self, all.get(start..end).unwrap_or_default());
                self.attempt(draft);
                end = start;
            }
            length -= usize::from(length == 1);
        }
    }

    fn drop_clauses(&mut self) {
        let positions = |draft: &Draft| Vec::from_iter(0..draft.clauses().len());
        self.in_chunks(positions, |reducer, gone| {
            reducer.best.keeping(|index, _| gone.binary_search(&index).is_err())
        });
    }

    /// With all their calls.
    fn drop_predicates(&mut self) {
        let predicates = |draft: &Draft| Vec::from_iter(draft.predicates());
        self.in_chunks(predicates, |reducer, gone| {
            let gone = FxHashSet::from_iter(gone.iter().copied());
            let draft = reducer.best.keeping(
                |_, item| !matches!(item.kind, ItemKind::Clause(functor) if gone.contains(&functor)),
            );
            reducer.changing_calls(draft, &gone, |_, _| TRUE)
        });
    }

    fn changing_calls(
        &mut self,
        mut draft: Draft,
        predicates: &FxHashSet<Functor>,
        change: impl Fn(&mut Editor, Cell) -> Cell,
    ) -> Draft {
        let names = FxHashSet::from_iter(predicates.iter().map(|functor| functor.name()));
        for item in draft.0.iter_mut().filter(|item| item.names.iter().any(|name| names.contains(name))) {
            if self.is_stopped() {
                break;
            }
            if let Some(changed) =
                self.editor.changing_calls(item, |functor| predicates.contains(&functor), &change)
            {
                *item = changed;
            }
        }
        draft
    }

    /// Tries the edits of each item, from the query back, and goes on from where it was after each that is
    /// kept.
    fn edit(&mut self, edits: impl Fn(&mut Editor, &Item, &mut Offer) -> Option<()>) {
        let mut editor = std::mem::take(&mut self.editor);
        for index in (0..self.best.0.len()).rev() {
            let mut start = Some(0);
            while let Some(skipped) = start.take().filter(|_| !self.is_stopped()) {
                let (item, mut positions) = (self.best.0[index].clone(), 0..);
                edits(&mut editor, &item, &mut |editor, term| {
                    start = positions.next().filter(|&position| {
                        position >= skipped && self.attempt(self.best.with(index, editor.item(term, None)))
                    });
                    start.is_none() && !self.is_stopped()
                });
            }
        }
        self.editor = editor;
    }

    /// Puts the body of a predicate that has one clause in place of its calls. Those of the query stay, so
    /// that a program is left.
    fn inline(&mut self) {
        for functor in self.best.predicates() {
            if self.is_stopped() {
                return;
            }
            let names = self.best.0.iter().flat_map(|item| item.names.iter());
            // One is its own head, and one copy takes the place of the clause.
            let copies = names.filter(|&&name| name == functor.name()).count().saturating_sub(2);
            let own = Vec::from_iter(
                self.best.0.iter().filter(|item| item.kind == ItemKind::Clause(functor)).cloned(),
            );
            if let [clause] = &own[..]
                && !self.best.query().names.contains(&functor.name())
                && copies * clause.text.len() <= MAX_GROWTH
            {
                let draft = self.best.keeping(|_, item| item.kind != clause.kind);
                let draft = self.changing_calls(draft, &FxHashSet::from_iter([functor]), |editor, goal| {
                    editor.body_for(goal, clause)
                });
                self.attempt(draft);
            }
        }
    }

    fn drop_arguments(&mut self) {
        for mut functor in self.best.predicates() {
            for index in (0..functor.arity()).rev().take(32) {
                if self.is_stopped() {
                    return;
                }
                let drop = |editor: &mut Editor, goal| editor.without_argument(goal, index);
                let mut draft =
                    self.changing_calls(self.best.clone(), &FxHashSet::from_iter([functor]), drop);
                for item in draft.0.iter_mut().filter(|item| item.kind == ItemKind::Clause(functor)) {
                    *item = self.editor.narrower(item, index).unwrap_or_else(|| item.clone());
                }
                if self.attempt(draft) {
                    functor = Functor::new(functor.name(), functor.arity() - 1);
                }
            }
        }
    }
}

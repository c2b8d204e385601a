//! The ways of making one item smaller, the boldest first. Each gives well-formed items.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::draft::{Item, Kind};
use super::editor::{Call, Editor, Path};
use super::survey::Goals;
use crate::term::{Cell, Functor, ListEnd, atoms, functors};

pub const TRUE: Cell = Cell::atom(atoms::TRUE);
/// How many subterms of an item are looked at. The others come into reach as it shrinks.
const SUBTERMS: usize = 100;

impl Editor {
    /// A clause without the goal at a path. It becomes `true` where something must stand.
    fn without(&mut self, term: Cell, path: &[usize]) -> Cell {
        match path.split_last() {
            Some((&side, outer)) if self.heap.functor(self.at(term, outer)) == Some(functors::AND) => {
                self.replace(term, outer, self.heap.arg(self.at(term, outer), 1 - side))
            }
            _ => self.replace(term, path, TRUE),
        }
    }

    /// A goal goes, or gives way to one inside it.
    pub fn fewer_goals(&mut self, item: &Item) -> Vec<Item> {
        let Some(term) = self.open(item) else { return Vec::new() };
        let (term, mut terms) = (self.expand(term), Vec::new());
        for Call { path, term: goal, .. } in self.calls(term).into_iter().filter(|call| call.extra == 0) {
            terms.push(self.without(term, &path));
            let inside = self.called(goal).into_iter().filter(|&(_, extra)| extra == 0);
            let mut others = Vec::from_iter(inside.map(|(index, _)| self.heap.arg(goal, index)));
            others.extend(
                self.heap
                    .matching(goal, functors::IF)
                    .map(|[condition, then]| self.heap.pair(functors::AND, condition, then)),
            );
            terms.extend(others.into_iter().map(|other| self.replace(term, &path, other)));
        }
        terms.into_iter().map(|term| self.item(term, None)).collect()
    }

    /// A goal goes, and leaves the bindings of an answer that it gave.
    pub fn answered(&mut self, item: &Item, goals: &Goals) -> Vec<Item> {
        let Some(term) = self.open(item) else { return Vec::new() };
        let mut items = Vec::new();
        for Call { path, term: goal, extra } in self.calls(term) {
            let answers = self
                .heap
                .functor(goal)
                .filter(|_| extra == 0)
                .and_then(|functor| goals.answers.get(&functor));
            for text in answers.into_iter().flatten().rev() {
                let Some(answer) = self.read_another(text, &item.syntax) else { continue };
                let (rest, before) = (self.without(term, &path), self.heap.checkpoint());
                items.extend(self.heap.unify_with_occurs_check(goal, answer).then(|| self.item(rest, None)));
                self.heap.undo_to(before);
            }
        }
        items
    }

    /// A term of the head becomes a variable, and any term a smaller one.
    pub fn smaller_terms(&mut self, item: &Item) -> Vec<Item> {
        let Some(term) = self.open(item) else { return Vec::new() };
        let (head, calls) = (self.parts(term).0, self.calls(term));
        let goals = FxHashSet::from_iter(calls.iter().map(|call| call.path.clone()));
        let mut pending =
            VecDeque::from_iter(head.iter().cloned().chain(calls.into_iter().map(|call| call.path)));
        let mut terms = Vec::new();
        for _ in 0..SUBTERMS {
            let Some(outer) = pending.pop_front() else { break };
            let paths =
                (0..self.heap.args(self.at(term, &outer)).len()).map(|index| [&outer[..], &[index]].concat());
            for path in Vec::from_iter(paths.filter(|path: &Path| !goals.contains(path))) {
                let mut others = self.smaller(self.at(term, &path));
                others.splice(
                    ..0,
                    head.as_ref().filter(|head| path.starts_with(head)).map(|_| self.heap.new_var()),
                );
                terms.extend(others.into_iter().map(|other| self.replace(term, &path, other)));
                pending.push_back(path);
            }
        }
        terms.into_iter().map(|term| self.item(term, None)).collect()
    }

    fn smaller(&mut self, term: Cell) -> Vec<Cell> {
        let (items, end) = self.heap.list_items(term);
        match term.as_int() {
            Some(value) => [0, 1, value / 2].map(Cell::int).to_vec(),
            None if end == ListEnd::Nil && !items.is_empty() => {
                let (front, back) = items.split_at(items.len() / 2);
                [&[][..], front, back, &items[1..]].map(|items| self.heap.list(items)).to_vec()
            }
            None => self.heap.args(term).iter().take(8).copied().collect(),
        }
    }

    /// An item with each goal of some predicates changed, from the inside out. There is none if it has no such goal.
    pub fn changing_calls(
        &mut self,
        item: &Item,
        is_wanted: impl Fn(Functor) -> bool,
        change: impl Fn(&mut Editor, Cell) -> Cell,
    ) -> Option<Item> {
        let (term, mut is_changed) = (self.open(item)?, false);
        let mut term = self.expand(term);
        for call in self.calls(term).into_iter().rev().filter(|call| call.extra == 0) {
            let goal = self.at(term, &call.path);
            let new = match self.heap.matching(goal, functors::AND) {
                Some([TRUE, other] | [other, TRUE]) if is_changed => other,
                _ if self.callee(&call).is_some_and(&is_wanted) => {
                    is_changed = true;
                    change(self, goal)
                }
                _ => continue,
            };
            term = self.replace(term, &call.path, new);
        }
        is_changed.then(|| self.item(term, None))
    }

    /// The body of a clause, once its head has been unified with a goal.
    pub fn body_for(&mut self, goal: Cell, clause: &Item) -> Cell {
        let Some(rule) = self.read_another(&clause.text, &clause.syntax) else { return goal };
        let rule = self.expand(rule);
        let [head, body] = self.heap.matching(rule, functors::RULE).unwrap_or([rule, TRUE]);
        if self.heap.attempt(|heap| heap.unify_with_occurs_check(goal, head)) {
            body
        } else {
            atoms::FAIL.into()
        }
    }

    pub fn without_argument(&mut self, goal: Cell, index: usize) -> Cell {
        let mut args = self.heap.args(goal).to_vec();
        args.remove(index);
        self.heap.compound(self.heap.header(goal).name(), &args)
    }

    /// A clause with one argument less in its head, unless that has a module in front.
    pub fn narrower(&mut self, item: &Item, index: usize) -> Option<Item> {
        let term = self.open(item)?;
        let term = self.expand(term);
        let path = self
            .parts(term)
            .0
            .filter(|head| self.heap.functor(self.at(term, head)).map(Kind::Clause) == Some(item.kind))?;
        let head = self.without_argument(self.at(term, &path), index);
        let term = self.replace(term, &path, head);
        Some(self.item(term, None))
    }
}

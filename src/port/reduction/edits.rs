//! The ways of making one item smaller, the boldest first. Each gives well-formed items.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::draft::{Item, ItemKind};
use super::editor::{CalledTerm, Editor, Path};
use super::observation::ObservedGoals;
use crate::term::{Cell, Functor, ListEnd, atoms, functors};

pub const TRUE: Cell = Cell::atom(atoms::TRUE);
/// How many subterms of an item are looked at. The others come into reach as it shrinks.
const MAX_SUBTERMS: usize = 100;

/// Takes each edited term, and says whether it wants another. They are made one at a time, since a long item
/// has many. An editing ends with `None` once no more are wanted.
pub type Offer<'a> = dyn FnMut(&mut Editor, Cell) -> bool + 'a;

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
    pub fn fewer_goals(&mut self, item: &Item, offer: &mut Offer) -> Option<()> {
        let term = self.open(item)?;
        let term = self.expand(term);
        for CalledTerm { path, term: goal, .. } in self.calls(term).into_iter().filter(|call| call.extra == 0)
        {
            self.offer(offer, |editor| Some(editor.without(term, &path)))?;
            let inside = self.called(goal).into_iter().filter(|argument| argument.extra == 0);
            let mut others = Vec::from_iter(inside.map(|argument| self.heap.arg(goal, argument.index)));
            others.extend(
                self.heap
                    .matching(goal, functors::IF)
                    .map(|[condition, then]| self.heap.pair(functors::AND, condition, then)),
            );
            for other in others {
                self.offer(offer, |editor| Some(editor.replace(term, &path, other)))?;
            }
        }
        Some(())
    }

    /// A goal goes, and leaves the bindings of an answer that it gave.
    pub fn answered(&mut self, item: &Item, goals: &ObservedGoals, offer: &mut Offer) -> Option<()> {
        let term = self.open(item)?;
        for CalledTerm { path, term: goal, extra } in self.calls(term) {
            let answers = self
                .heap
                .functor(goal)
                .filter(|_| extra == 0)
                .and_then(|functor| goals.answers.get(&functor));
            for text in answers.into_iter().flatten().rev() {
                let Some(answer) = self.read_another(text, &item.syntax) else { continue };
                self.offer(offer, |editor| {
                    let rest = editor.without(term, &path);
                    editor.heap.unify_with_occurs_check(goal, answer).then_some(rest)
                })?;
            }
        }
        Some(())
    }

    /// A term of the head becomes a variable, and any term a smaller one.
    pub fn smaller_terms(&mut self, item: &Item, offer: &mut Offer) -> Option<()> {
        let term = self.open(item)?;
        let (head, calls) = (self.parts(term).0, self.calls(term));
        let goals = FxHashSet::from_iter(calls.iter().map(|call| call.path.clone()));
        let mut pending =
            VecDeque::from_iter(head.iter().cloned().chain(calls.into_iter().map(|call| call.path)));
        for _ in 0..MAX_SUBTERMS {
            let Some(outer) = pending.pop_front() else { break };
            let paths =
                (0..self.heap.args(self.at(term, &outer)).len()).map(|index| [&outer[..], &[index]].concat());
            for path in paths.filter(|path: &Path| !goals.contains(path)) {
                let before = self.heap.checkpoint();
                let mut others = self.smaller(self.at(term, &path));
                others.splice(
                    ..0,
                    head.as_ref().filter(|head| path.starts_with(head)).map(|_| self.heap.new_var()),
                );
                for other in others {
                    self.offer(offer, |editor| Some(editor.replace(term, &path, other)))?;
                }
                self.heap.undo_to(before);
                pending.extend((pending.len() < MAX_SUBTERMS).then_some(path));
            }
        }
        Some(())
    }

    /// Offers an edit, and takes it back.
    fn offer(&mut self, offer: &mut Offer, edit: impl FnOnce(&mut Editor) -> Option<Cell>) -> Option<()> {
        let before = self.heap.checkpoint();
        let edited = edit(self).filter(|&term| self.is_writable(term));
        let wants_more = edited.is_none_or(|term| offer(self, term));
        self.heap.undo_to(before);
        wants_more.then_some(())
    }

    /// Whether unifications have not made a term far longer as text than it is on the heap.
    fn is_writable(&self, term: Cell) -> bool {
        self.heap.is_smaller_than(term, 4 * self.heap.top() + 4096)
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

    /// An item with each goal of some predicates changed, from the inside out. There is none if it has no
    /// such goal.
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
        (is_changed && self.is_writable(term)).then(|| self.item(term, None))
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
            .filter(|head| self.heap.functor(self.at(term, head)).map(ItemKind::Clause) == Some(item.kind))?;
        let head = self.without_argument(self.at(term, &path), index);
        let term = self.replace(term, &path, head);
        Some(self.item(term, None))
    }
}

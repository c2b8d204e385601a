//! Writing the terms of rules and states, as text or as LaTeX's mathematics.

use std::cell::Cell;

use super::store::Store;
use super::term::{EMPTY, THEN, Term};
use super::world::State;
use crate::syntax::{Syntax, WriteOptions, latex, write_term};
use crate::term::Heap;

/// It stands around each part of a goal's text that is no Prolog. A quoted atom would have it as an escape.
const FENCE: char = '\u{1}';
/// The most items in the text of one state. A choice has goals of its own, so the whole would be quadratic.
const ITEMS: usize = 400;

pub struct Notation<'a> {
    is_latex: bool,
    syntax: &'a Syntax,
    /// How to write a name, or an item that has a shorter form.
    special: &'a dyn Fn(&Term, &Notation) -> Option<String>,
    items: Cell<usize>,
}

impl<'a> Notation<'a> {
    pub fn new(
        is_latex: bool,
        syntax: &'a Syntax,
        special: &'a dyn Fn(&Term, &Notation) -> Option<String>,
    ) -> Self {
        Notation { is_latex, syntax, special, items: Cell::new(0) }
    }

    fn either(&self, text: &'static str, latex: &'static str) -> &'static str {
        if self.is_latex { latex } else { text }
    }

    pub fn term(&self, term: &Term) -> String {
        self.items.update(|count| count + 1);
        (self.special)(term, self).unwrap_or_else(|| match term.as_item() {
            Some(_) if self.items.get() > ITEMS => "...".to_owned(),
            Some((EMPTY, _)) => self.either(EMPTY, r"\varepsilon").to_owned(),
            Some((THEN, [first, rest])) => {
                self.term(first) + self.either(" · ", r" \cdot ") + &self.term(rest)
            }
            Some((name, args)) if self.is_latex => self.call(&format!(r"\mathsf{{{name}}}"), args),
            Some((name, args)) => self.call(&format!("#{name}"), args),
            None => self.goal(term),
        })
    }

    /// A name, with any arguments in brackets.
    pub fn call<'t>(&self, name: &str, args: impl IntoIterator<Item = &'t Term>) -> String {
        let args = Vec::from_iter(args.into_iter().map(|own| self.term(own)));
        if args.is_empty() { name.to_owned() } else { format!("{name}({})", args.join(", ")) }
    }

    /// A sequence without the mark of its end.
    pub fn sequence<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> String {
        let terms = terms.into_iter().take_while(|_| self.items.get() <= ITEMS + 1).map(|own| self.term(own));
        Some(Vec::from_iter(terms).join(" · ")).filter(|text| !text.is_empty()).unwrap_or(EMPTY.to_owned())
    }

    /// One part alone, or several in angle brackets.
    pub fn tuple(&self, parts: &[Term]) -> String {
        let text = Vec::from_iter(parts.iter().map(|own| self.term(own))).join(self.either(", ", r",\; "));
        if parts.len() == 1 {
            text
        } else {
            [self.either("⟨", r"\langle "), &text, self.either("⟩", r"\rangle")].concat()
        }
    }

    /// The goals of a state, with their variables' values, and its choices.
    pub fn state(&self, state: &State) -> [String; 2] {
        let store = Store::of(&state.store).ok();
        let resolved = |goal: &Term| {
            store.as_ref().and_then(|store| store.resolve(goal).ok()).unwrap_or_else(|| goal.clone())
        };
        self.items.set(0);
        let goals = self.sequence(&Vec::from_iter(state.goals.elements().map(resolved)));
        self.items.set(0);
        [goals, self.sequence(state.stack.elements())]
    }

    /// A shorter form for an item of a state, without the bindings and the later goals that it has saved.
    pub fn abridged(&self, item: &Term) -> Option<String> {
        let (name, args) = item.as_item()?;
        let shown = match (name, args) {
            ("choice", [stamp, goals, _]) => vec![stamp, goals.split()?.0],
            ("cleanup", [stamp, cleanup, ..]) | ("try", [stamp, cleanup, _]) => vec![stamp, cleanup],
            ("frame", [shown @ .., _]) | ("enter", [shown @ .., _]) => shown.iter().collect(),
            ("barrier", [stamp, ..]) => vec![stamp],
            ("search", [channel, ball, frames, _]) => {
                let next = frames.split().and_then(|(frame, _)| frame.args().first());
                [channel, ball].into_iter().chain(next).collect()
            }
            ("raise", [channel, ball, _]) => vec![channel, ball],
            ("drop" | "discard" | "prune" | "apart", [shown @ .., _]) => shown.iter().collect(),
            _ => return None,
        };
        Some(self.call(&format!("#{name}"), shown))
    }

    fn goal(&self, goal: &Term) -> String {
        let (mut heap, mut parts) = (Heap::default(), Vec::new());
        let built = goal.build(&mut heap, &mut |part, heap| {
            let text = if part == goal { "_".to_owned() } else { self.term(part) };
            parts.push((heap.new_var(), format!("{FENCE}{text}{FENCE}")));
            parts[parts.len() - 1].0
        });
        let names = |cell| parts.iter().find(|(own, _)| *own == cell).map(|(_, text)| text.clone());
        let options = WriteOptions { names: Some(&names), priority: 999, ..WriteOptions::SOURCE };
        let text = write_term(&heap, self.syntax, built, &options);
        let piece = |(index, piece): (usize, &str)| match piece {
            _ if index % 2 == 1 || piece.is_empty() || !self.is_latex => piece.to_owned(),
            _ => format!(
                r"\catchpolegoal{{{}}}",
                latex::escape(piece).replace(r"\mbox{\ }", " ").replace(' ', r"\,")
            ),
        };
        text.split(FENCE).enumerate().map(piece).collect()
    }
}

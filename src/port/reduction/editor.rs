//! One clause, directive or query as a term: finding its goals, changing a part of it, and writing it again.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::draft::{Item, ItemKind, Weight};
use crate::builtins::expand_grammar_rule;
use crate::dialect::Dialect;
use crate::engine::{Arg, GoalArgument};
use crate::policy::Usage;
use crate::port::goals::MetaPredicates;
use crate::rules::Role;
use crate::syntax::{DoubleQuotes, Syntax, WriteOptions, is_graphic, parse_text, write_term};
use crate::term::{Atom, Cell, Functor, Heap, atoms, functors};

/// The arguments that lead to a subterm, each counted from 0.
pub type Path = Vec<usize>;

/// A longer clause has each goal on a line of its own.
const WIDTH: usize = 100;
/// No goal or term that lies deeper is looked at until the clause has shrunk.
const MAX_DEPTH: usize = 200;

/// A goal, or a closure that is called with more arguments.
pub struct CalledTerm {
    pub path: Path,
    pub term: Cell,
    pub extra: usize,
}

#[derive(Default)]
pub struct Editor {
    pub heap: Heap,
    /// The arguments that the constructs of the dialects call.
    constructs: FxHashMap<Functor, Vec<usize>>,
    meta_predicates: MetaPredicates,
    names: FxHashMap<Cell, String>,
    taken: NamesInUse,
    syntax: Arc<Syntax>,
    is_query: bool,
}

/// How to read a text so that it can be written again as it was, with its double quotes.
pub fn verbatim(syntax: &Syntax) -> Arc<Syntax> {
    let mut syntax = syntax.clone();
    syntax.double_quotes = DoubleQuotes::String;
    Arc::new(syntax)
}

impl Editor {
    pub fn new(dialects: &[Dialect], meta_predicates: MetaPredicates) -> Editor {
        let called = |usage| match usage {
            Usage::Frame { roles, .. } | Usage::Define { roles, .. } => {
                let is_goal = |role| {
                    matches!(role, Role::Goal | Role::Finally)
                        || (role == Role::Handler && !roles.contains(&Role::Argument))
                };
                (0..roles.len()).filter(|&index| is_goal(roles[index])).collect()
            }
            Usage::Resume => vec![1],
            _ => Vec::new(),
        };
        let constructs =
            dialects.iter().flat_map(Dialect::usages).map(|(functor, usage)| (functor, called(usage)));
        Editor { constructs: constructs.collect(), meta_predicates, ..Editor::default() }
    }

    /// Forgets all terms, and reads one.
    pub fn read(&mut self, text: &str, syntax: &Arc<Syntax>, is_query: bool) -> Option<Cell> {
        self.heap.clear();
        self.names.clear();
        self.taken = NamesInUse::default();
        (self.syntax, self.is_query) = (Arc::clone(syntax), is_query);
        self.read_another(text, syntax)
    }

    pub fn open(&mut self, item: &Item) -> Option<Cell> {
        self.read(&item.text, &item.syntax, item.kind == ItemKind::Query)
    }

    /// Reads a term beside those that there are. Its variables get other names where theirs are taken.
    pub fn read_another(&mut self, text: &str, syntax: &Syntax) -> Option<Cell> {
        let parsed = parse_text(text, &mut self.heap, syntax).ok()?;
        for (name, variable) in &parsed.variables {
            self.names.insert(variable.cell, self.taken.unused(name.text()));
        }
        Some(parsed.term)
    }

    /// The clause that a grammar rule stands for; any other term as it is.
    pub fn expand(&mut self, term: Cell) -> Cell {
        expand_grammar_rule(
            &mut self.heap,
            Arg::new(term, 0),
            crate::syntax::LanguageDefinition::of_libraries(),
        )
        .unwrap_or(term)
    }

    /// The paths of the head and of the body.
    pub fn parts(&self, term: Cell) -> (Option<Path>, Option<Path>) {
        match self.heap.functor(term) {
            _ if self.is_query => (None, Some(vec![])),
            Some(functors::DIRECTIVE | functors::QUERY) => (None, Some(vec![0])),
            Some(functors::RULE | functors::SINGLE_SIDED_RULE | functors::GRAMMAR_RULE) => {
                (Some(vec![0]), Some(vec![1]))
            }
            _ => (Some(vec![]), None),
        }
    }

    pub fn at(&self, term: Cell, path: &[usize]) -> Cell {
        path.iter().fold(self.heap.resolve(term), |term, &index| self.heap.arg(term, index))
    }

    /// A copy of a term with another in one place. The two share the rest.
    pub fn replace(&mut self, term: Cell, path: &[usize], new: Cell) -> Cell {
        let mut around = vec![self.heap.resolve(term)];
        path.iter().for_each(|&index| around.push(self.heap.arg(around[around.len() - 1], index)));
        around.into_iter().zip(path).rev().fold(new, |new, (old, &index)| {
            let mut args = self.heap.args(old).to_vec();
            args[index] = new;
            self.heap.compound(self.heap.header(old).name(), &args)
        })
    }

    /// The arguments that a goal calls.
    pub fn called(&self, goal: Cell) -> Vec<GoalArgument> {
        let Some(functor) = self.heap.functor(goal) else { return Vec::new() };
        match self.constructs.get(&functor) {
            Some(goals) => goals.iter().map(|&index| GoalArgument { index, extra: 0 }).collect(),
            None => self.meta_predicates.goal_arguments(functor),
        }
    }

    /// All that a clause calls, each before what is inside it.
    pub fn calls(&self, term: Cell) -> Vec<CalledTerm> {
        let body = self.parts(term).1.map(|path| CalledTerm { term: self.at(term, &path), path, extra: 0 });
        let (mut calls, mut pending) = (Vec::new(), Vec::from_iter(body));
        while let Some(call) = pending.pop() {
            let inside = self
                .called(call.term)
                .into_iter()
                .filter(|_| call.extra == 0 && call.path.len() < MAX_DEPTH)
                .rev();
            pending.extend(inside.map(|GoalArgument { index, extra }| CalledTerm {
                path: [&call.path[..], &[index]].concat(),
                term: self.heap.arg(call.term, index),
                extra,
            }));
            calls.push(call);
        }
        calls
    }

    /// The predicate that a call reaches.
    pub fn callee(&self, call: &CalledTerm) -> Option<Functor> {
        self.heap.functor(call.term).map(|own| Functor::new(own.name(), own.arity() + call.extra))
    }

    /// The item that a term is, with its own text if it has one.
    pub fn item(&mut self, term: Cell, text: Option<&str>) -> Item {
        let term = self.heap.resolve(term);
        let kind = match self
            .parts(term)
            .0
            .and_then(|head| self.heap.functor(self.heap.unqualified(self.at(term, &head)).1))
        {
            _ if self.is_query => ItemKind::Query,
            Some(head) if self.heap.functor(term) == Some(functors::GRAMMAR_RULE) => {
                ItemKind::Clause(Functor::new(head.name(), head.arity() + 2))
            }
            Some(head) => ItemKind::Clause(head),
            None => ItemKind::Directive,
        };
        let is_goal = |call: &&CalledTerm| {
            !matches!(self.heap.functor(call.term), Some(functors::TRUE | functors::AND))
        };
        let (mut names, mut parts, mut pending) = (Vec::<Atom>::new(), 0, vec![term]);
        while let Some(part) = pending.pop().map(|part| self.heap.resolve(part)) {
            names.extend(self.heap.functor(part).map(Functor::name));
            parts += 1
                + usize::from(!part.is_var())
                + part.as_int().map_or(0, |value| {
                    value.unsigned_abs().checked_ilog2().map_or(0, |bits| bits as usize + 1)
                });
            pending.extend(self.heap.args(part));
        }
        let weight = Weight { items: 1, goals: self.calls(term).iter().filter(is_goal).count(), parts };
        let text = text.map_or_else(|| self.write(term), str::to_owned).into();
        Item { text, syntax: Arc::clone(&self.syntax), kind, weight, names: names.into() }
    }

    fn write(&self, term: Cell) -> String {
        let (singletons, mut taken) = (self.heap.singletons(term), self.taken.clone());
        let name = |var: Cell| match self.names.get(&var) {
            // The query's are its answers.
            Some(name) if self.is_query || !singletons.contains(&var) => (var, name.clone()),
            _ if singletons.contains(&var) => (var, "_".to_owned()),
            _ => (var, taken.unused(if self.is_query { "_S" } else { "S" })),
        };
        let names = FxHashMap::from_iter(self.heap.variables(term).into_iter().map(name));
        let names = |var| names.get(&var).cloned();
        let write = |term, priority| {
            write_term(
                &self.heap,
                &self.syntax,
                term,
                &WriteOptions { priority, names: Some(&names), ..WriteOptions::SOURCE },
            )
        };
        let text = match self.heap.matching(term, functors::RULE).filter(|_| !self.is_query) {
            Some([head, body]) if body == atoms::TRUE.into() => write(head, 999),
            Some([head, mut body]) => {
                let mut goals = Vec::new();
                while let Some([goal, rest]) = self.heap.matching(body, functors::AND) {
                    goals.push(write(goal, 999));
                    body = rest;
                }
                goals.push(write(body, 999));
                let (head, line) = (write(head, 999), goals.join(", "));
                if head.len() + line.len() < WIDTH {
                    format!("{head} :- {line}")
                } else {
                    format!("{head} :-\n    {}", goals.join(",\n    "))
                }
            }
            None => write(term, 1200),
        };
        match self.is_query {
            true => text,
            false => format!("{text}{}.", if text.ends_with(is_graphic) { " " } else { "" }),
        }
    }
}

/// The names that are in use, each with the last number that was put after it.
#[derive(Clone, Default)]
struct NamesInUse(FxHashMap<String, usize>);

impl NamesInUse {
    /// Takes a name, with a number after it if it is in use.
    fn unused(&mut self, wanted: &str) -> String {
        let (mut name, mut number) = (wanted.to_owned(), self.0.get(wanted).copied().unwrap_or(0));
        while self.0.contains_key(&name) {
            number += 1;
            name = format!("{wanted}{number}");
        }
        self.0.extend([(name.clone(), 0), (wanted.to_owned(), number)]);
        name
    }
}

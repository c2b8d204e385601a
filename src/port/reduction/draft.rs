//! A program and its goal on the way to being small.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::Syntax;
use crate::term::{Atom, Functor};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ItemKind {
    Clause(Functor),
    Directive,
    Query,
}

/// Each change that is kept makes this smaller, so that there is an end.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weight {
    pub items: usize,
    pub goals: usize,
    pub parts: usize,
}

#[derive(Clone)]
pub struct Item {
    /// Until it is changed, it is as the user wrote it.
    pub text: Arc<str>,
    pub syntax: Arc<Syntax>,
    pub kind: ItemKind,
    pub weight: Weight,
    /// All the names in it, any of which it may call.
    pub names: Arc<[Atom]>,
}

/// The items in order. The last is the query.
#[derive(Clone)]
pub struct Draft(pub Vec<Item>);

impl Draft {
    pub fn clauses(&self) -> &[Item] {
        &self.0[..self.0.len() - 1]
    }

    pub fn query(&self) -> &Item {
        &self.0[self.0.len() - 1]
    }

    pub fn program(&self) -> String {
        self.clauses().iter().flat_map(|item| [&*item.text, "\n"]).collect()
    }

    pub fn weight(&self) -> Weight {
        self.0.iter().fold(Weight::default(), |sum, Item { weight, .. }| Weight {
            items: sum.items + weight.items,
            goals: sum.goals + weight.goals,
            parts: sum.parts + weight.parts,
        })
    }

    pub fn predicates(&self) -> IndexSet<Functor> {
        self.0
            .iter()
            .filter_map(|item| if let ItemKind::Clause(functor) = item.kind { Some(functor) } else { None })
            .collect()
    }

    /// With the query, and the other items that pass a test by their positions.
    pub fn keeping(&self, is_kept: impl Fn(usize, &Item) -> bool) -> Draft {
        let kept = self
            .0
            .iter()
            .enumerate()
            .filter(|&(index, item)| item.kind == ItemKind::Query || is_kept(index, item));
        Draft(kept.map(|(_, item)| item.clone()).collect())
    }

    pub fn with(&self, index: usize, item: Item) -> Draft {
        let mut draft = self.clone();
        draft.0[index] = item;
        draft
    }

    /// Without the clauses whose names the query and the directives do not lead to.
    pub fn swept(&self) -> Draft {
        let (mut by_name, mut pending) = (FxHashMap::<Atom, Vec<&Item>>::default(), Vec::new());
        for item in &self.0 {
            match item.kind {
                ItemKind::Clause(functor) => by_name.entry(functor.name()).or_default().push(item),
                _ => pending.push(item),
            }
        }
        while let Some(item) = pending.pop() {
            pending.extend(item.names.iter().filter_map(|name| by_name.remove(name)).flatten());
        }
        let unused = FxHashSet::from_iter(by_name.into_keys());
        self.keeping(
            |_, item| !matches!(item.kind, ItemKind::Clause(functor) if unused.contains(&functor.name())),
        )
    }
}

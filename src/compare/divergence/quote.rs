//! A running goal as the source has it, with the values of its variables beside it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::{Term, View};
use crate::syntax::{Location, Syntax, goal_at, parse_text};
use crate::term::{Atom, Cell, Functor, Heap};

/// A goal that was called.
pub struct QuotedGoal {
    pub goal: String,
    /// Those of its variables that had values then.
    pub values: Vec<(String, String)>,
    pub functor: Option<Functor>,
    pub at: Option<Location>,
    /// Whether the goal was found in the source, and `at` is its own place.
    pub is_quoted: bool,
}

/// The positions of the arguments that lead to a subterm.
type Path = Vec<usize>;

/// The most subterms of a goal that are looked at.
const MAX_SUBTERMS: usize = 200;

/// A goal in the source.
struct Quotation {
    text: String,
    /// Its names, the outermost first.
    skeleton: Vec<(Path, Functor)>,
    variables: Vec<(Path, Atom)>,
    /// Where each term in it starts that may be called in its turn.
    inner: Vec<(Functor, usize)>,
}

impl Quotation {
    fn read(place: &Location, syntax: &Syntax) -> Option<Quotation> {
        let (span, text) = goal_at(&place.source.text, place.span.start, syntax);
        let mut heap = Heap::default();
        let parsed = parse_text(&place.source.text[span], &mut heap, syntax).ok()?;
        let inner = parsed
            .places
            .iter()
            .filter_map(|inner| Some((heap.functor(inner.term)?, place.span.start + inner.offset)));
        let mut quotation =
            Quotation { text, skeleton: Vec::new(), variables: Vec::new(), inner: inner.collect() };
        let mut names: FxHashMap<Cell, Atom> =
            parsed.variables.iter().map(|(&name, known)| (known.cell, name)).collect();
        let mut pending = vec![(Path::new(), parsed.term)];
        for _ in 0..MAX_SUBTERMS {
            let Some((path, term)) = pending.pop() else { break };
            let term = heap.resolve(term);
            let args = heap.args(term).iter().enumerate().take(MAX_SUBTERMS).rev();
            pending.extend(args.map(|(index, &arg)| ([&path[..], &[index]].concat(), arg)));
            match heap.functor(term) {
                Some(functor) => quotation.skeleton.push((path, functor)),
                None => quotation.variables.extend(names.remove(&term).map(|name| (path, name))),
            }
        }
        Some(quotation)
    }

    fn inner_named(&self, functor: Option<Functor>) -> Vec<usize> {
        let fits = |written: Functor| functor.is_some_and(|own| own.name() == written.name());
        self.inner.iter().filter(|&&(written, _)| fits(written)).map(|&(_, offset)| offset).collect()
    }

    /// Whether a goal can have come from it. A grammar rule's has two more arguments than are written.
    fn fits(&self, goal: Term, view: &View) -> bool {
        let found = |path: &Path| view.functor(view.subterm(goal, path)?);
        self.skeleton.split_first().is_some_and(|((root, written), rest)| {
            found(root).is_some_and(|own| own.name() == written.name() && own.arity() >= written.arity())
                && rest.iter().all(|(path, functor)| found(path) == Some(*functor))
        })
    }

    fn site(&self, goal: Term, at: Location, view: &View) -> QuotedGoal {
        let value = |(path, name): &(Path, Atom)| {
            let value = view.subterm(goal, path).filter(|&value| !view.is_variable(value))?;
            Some((name.text().to_owned(), view.write_value(value)))
        };
        let values = self.variables.iter().filter_map(value).collect();
        QuotedGoal {
            goal: self.text.clone(),
            values,
            functor: view.functor(goal),
            at: Some(at),
            is_quoted: true,
        }
    }
}

/// A place, by the address of its source and its offset there.
type PlaceId = (usize, usize);

fn id(place: &Location) -> PlaceId {
    (Arc::as_ptr(&place.source).addr(), place.span.start)
}

#[derive(Default)]
pub struct Quoter {
    /// The places from which a goal has been called, each with the number of its latest call.
    called: FxHashMap<PlaceId, (Location, u64)>,
    calls: u64,
    read: FxHashMap<PlaceId, Option<Arc<Quotation>>>,
}

impl Quoter {
    pub fn note(&mut self, place: &Location) {
        self.calls += 1;
        self.called.entry(id(place)).or_insert_with(|| (place.clone(), 0)).1 = self.calls;
    }

    /// The values that a goal has got since it was called at a site, or failing their names, the whole goal.
    pub fn result(&mut self, before: &QuotedGoal, goal: Term, view: &View) -> String {
        let after =
            before.at.as_ref().filter(|_| before.is_quoted).map(|at| self.quote(goal, Some(at), view).values);
        let new = after.into_iter().flatten().filter(|value| !before.values.contains(value));
        let equations = Vec::from_iter(new.map(|(name, value)| format!("{name} = {value}")));
        if equations.is_empty() { view.write_anonymously(goal) } else { equations.join(", ") }
    }

    /// A goal that is called as a term has no place. It is sought in the goals that were called last.
    pub fn quote(&mut self, goal: Term, place: Option<&Location>, view: &View) -> QuotedGoal {
        let (Quoter { called, read, .. }, functor) = (self, view.functor(goal));
        let mut quotation = |place: &Location| {
            read.entry(id(place))
                .or_insert_with(|| Quotation::read(place, view.syntax()).map(Arc::new))
                .clone()
        };
        let mut candidates = Vec::from_iter(place.map(|place| (place.clone(), 0)));
        for (outer, call) in called.values().filter(|_| place.is_none()) {
            let inner = quotation(outer).into_iter().flat_map(|outer| outer.inner_named(functor));
            candidates.extend(inner.map(|offset| (outer.source.at(offset..offset), *call)));
        }
        candidates.sort_by_key(|(place, call)| (std::cmp::Reverse(*call), place.span.start));
        let quoted = candidates.into_iter().find_map(|(place, _)| {
            Some(quotation(&place).filter(|quotation| quotation.fits(goal, view))?.site(goal, place, view))
        });
        quoted.unwrap_or_else(|| {
            let latest = || called.values().max_by_key(|(_, call)| call).map(|(place, _)| place.clone());
            let at = place.cloned().or_else(|| view.directive()).or_else(latest);
            QuotedGoal { goal: view.write(goal), values: Vec::new(), functor, at, is_quoted: false }
        })
    }
}

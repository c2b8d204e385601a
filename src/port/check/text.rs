//! A clause on the heap, with the tables that make each question about it quick however long it is.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::Clause;
use crate::syntax::Location;
use crate::term::{Addr, Atom, Cell, Heap};

type Locator = Box<dyn Fn(&Heap, Addr) -> Location>;

pub struct ClauseText {
    pub head: Cell,
    pub body: Cell,
    stored: Arc<Clause>,
    base: Addr,
    places: OnceCell<Locator>,
    names: OnceCell<FxHashMap<Addr, Atom>>,
    occurrences: OnceCell<Occurrences>,
}

/// The occurrences of variables, numbered in the order of the text.
#[derive(Default)]
struct Occurrences {
    all: Vec<Cell>,
    of_variable: FxHashMap<Cell, Vec<usize>>,
    /// Those inside each compound term.
    inside: FxHashMap<Cell, Range<usize>>,
}

impl Occurrences {
    /// An expanded clause may share its subterms, or be cyclic. One with too many is left without a table.
    fn of(heap: &Heap, roots: [Cell; 2], most: usize) -> Occurrences {
        let (mut table, mut visits) = (Occurrences::default(), 0);
        // With each term that has been entered, where its occurrences start.
        let mut pending = vec![(roots[1], None), (roots[0], None)];
        while let Some((term, start)) = pending.pop() {
            let (term, next) = (heap.resolve(term), table.all.len());
            if let Some(start) = start {
                table.inside.entry(term).or_insert(start..next);
            } else if term.is_var() {
                table.all.push(term);
                table.of_variable.entry(term).or_default().push(next);
            } else if term.is_compound() {
                pending.push((term, Some(next)));
                pending.extend(heap.args(term).iter().rev().map(|&arg| (arg, None)));
                visits += heap.args(term).len();
            }
            if visits > most {
                return Occurrences::default();
            }
        }
        table
    }

    fn within(&self, var: Cell, range: Range<usize>) -> &[usize] {
        let own = self.of_variable.get(&var).map_or(&[][..], Vec::as_slice);
        &own[own.partition_point(|&at| at < range.start)..own.partition_point(|&at| at < range.end)]
    }
}

impl ClauseText {
    /// `base` is where the clause's cells have been loaded.
    pub fn new(heap: &Heap, stored: &Arc<Clause>, base: Addr) -> ClauseText {
        let [head, body] = [base, base + 1].map(|addr| heap.resolve(heap.get(addr)));
        let (places, names, occurrences) = Default::default();
        ClauseText { head, body, stored: Arc::clone(stored), base, places, names, occurrences }
    }

    /// Where the goal in a cell stands.
    pub fn place(&self, heap: &Heap, cell: Addr) -> Option<Location> {
        let source = self.stored.source.as_ref()?;
        Some(self.places.get_or_init(|| Box::new(source.places(self.base)))(heap, cell))
    }

    pub fn name_of(&self, var: Cell) -> Option<&'static str> {
        let variables = &self.stored.source.as_ref()?.variables;
        let names = self.names.get_or_init(|| variables.iter().rev().copied().collect());
        names.get(&var.addr().checked_sub(self.base)?).map(|name| name.text())
    }

    fn table(&self, heap: &Heap) -> &Occurrences {
        let most = 4 * self.stored.term.cells().len() + 4096;
        self.occurrences.get_or_init(|| Occurrences::of(heap, [self.head, self.body], most))
    }

    fn span(&self, heap: &Heap, term: Cell) -> Option<Range<usize>> {
        term.is_compound().then(|| self.table(heap).inside.get(&term).cloned()).flatten()
    }

    /// How often a variable occurs in a term.
    pub fn count(&self, heap: &Heap, var: Cell, term: Cell) -> usize {
        match self.span(heap, term) {
            Some(span) => self.table(heap).within(var, span).len(),
            None => heap.occurrences(var, term),
        }
    }

    /// The same in the whole clause.
    pub fn total(&self, heap: &Heap, var: Cell) -> usize {
        self.count(heap, var, self.head) + self.count(heap, var, self.body)
    }

    pub fn occurs(&self, heap: &Heap, var: Cell, term: Cell) -> bool {
        self.count(heap, var, term) > 0
    }

    /// The variables of a compound term that are in one of some others too, and that the clause has nowhere
    /// before a construct. They come in the term's order.
    pub fn first_shared(&self, heap: &Heap, construct: Cell, term: Cell, others: &[Cell]) -> Vec<Cell> {
        let Some(span) = self.span(heap, term) else {
            return Vec::new();
        };
        let (table, mut found) = (self.table(heap), Vec::new());
        for &other in others {
            // Looking through the shorter keeps nested constructs from taking quadratic time.
            let is_shorter = self.span(heap, other).is_none_or(|own| own.len() < span.len());
            let (few, many) = if is_shorter { (other, term) } else { (term, other) };
            let variables = match self.span(heap, few) {
                Some(own) => table.all[own].to_vec(),
                None => heap.variables(few),
            };
            found.extend(variables.into_iter().filter(|&var| self.occurs(heap, var, many)));
        }
        let start = self.span(heap, construct).map_or(span.start, |own| own.start);
        found.retain(|&var| table.within(var, 0..start).is_empty());
        found.sort_unstable_by_key(|&var| table.within(var, span.clone()).first().copied());
        found.dedup();
        found
    }

    /// For each of some variables, those among some goals that have it.
    pub fn holders(
        &self,
        heap: &Heap,
        goals: impl Iterator<Item = Cell>,
        variables: &[Cell],
    ) -> FxHashMap<Cell, Vec<Cell>> {
        let mut holders = FxHashMap::from_iter(variables.iter().map(|&var| (var, Vec::new())));
        for goal in goals {
            let inside = match self.span(heap, goal) {
                Some(span) if span.len() > variables.len() => {
                    variables.iter().copied().filter(|&var| self.occurs(heap, var, goal)).collect()
                }
                Some(span) => self.table(heap).all[span].to_vec(),
                None => heap.variables(goal),
            };
            for var in inside {
                holders.entry(var).and_modify(|found: &mut Vec<Cell>| found.push(goal));
            }
        }
        holders
    }
}

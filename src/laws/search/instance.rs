//! From a derivation to clauses and queries, and from those to text.

use std::sync::Arc;

use super::features::Feature;
use super::grammar::{Derivation, FormRoots, Grammar, HOLE};
use crate::syntax::{Syntax, WriteOptions, variable_name, write_term};
use crate::term::{Atom, Cell, Functor, Heap, StoredTerm, Tag, atoms, functors};

/// A generated program, and the queries to put to it.
pub struct Instance {
    /// Each has a head and a body.
    pub clauses: Vec<StoredTerm>,
    /// Each has a goal, and the list of the variables to report.
    pub queries: Vec<StoredTerm>,
    /// The names of those.
    pub reported: Arc<[Atom]>,
}

struct Builder<'a> {
    grammar: &'a Grammar,
    heap: &'a mut Heap,
    shared: Vec<Cell>,
    clauses: Vec<Cell>,
    predicates: usize,
    /// Whether the hole is the left side of a disjunction.
    is_hole_an_arm: bool,
    /// Whether each goal variable needs its `call/1`. Otherwise most do the same without it.
    wraps_all: bool,
}

impl Builder<'_> {
    fn build(&mut self, derivation: &Derivation) -> Cell {
        let form = self.grammar.form(derivation);
        let base = if form.has_clauses() {
            self.load_renamed(&form.template)
        } else {
            self.heap.load_block(form.template.cells())
        };
        let roots = FormRoots { base, shared: self.shared.len() };
        for (index, &variable) in self.shared.iter().enumerate() {
            self.heap.unify(roots.shared(index), variable);
        }
        self.heap.walk_list(roots.clauses(), |clause| self.clauses.push(clause));
        for (index, (part, derivation)) in form.parts.iter().zip(&derivation.parts).enumerate() {
            let term = self.build(derivation);
            let term =
                if part.opaque && (self.wraps_all || cuts(self.heap, term) || is_if_then(self.heap, term)) {
                    self.heap.compound(atoms::CALL, &[term])
                } else {
                    term
                };
            self.heap.unify(roots.part(index), term);
        }
        let term = self.heap.resolve(roots.term());
        self.is_hole_an_arm |=
            self.heap.matching(term, functors::OR).is_some_and(|[arm]| arm == self.shared[HOLE]);
        term
    }

    /// Loads a template, with a name of its own for its predicate.
    fn load_renamed(&mut self, template: &StoredTerm) -> usize {
        let names = &self.grammar.predicates;
        let (old, new) = (Atom::from_char('p'), names[self.predicates % names.len()]);
        self.predicates += 1;
        let rename = |&cell: &Cell| match Functor::from_header(cell) {
            functor if cell.is(Tag::Functor) && functor.name() == old => {
                Functor::new(new, functor.arity()).header()
            }
            _ if cell == old.into() => new.into(),
            _ => cell,
        };
        self.heap.load_block(&Vec::from_iter(template.cells().iter().map(rename)))
    }
}

/// Whether a goal would turn a disjunction that it begins into an if-then-else.
fn is_if_then(heap: &Heap, goal: Cell) -> bool {
    matches!(heap.functor(goal), Some(functors::IF | functors::SOFT_IF))
}

/// Whether a generated goal has a cut that would reach beyond it.
fn cuts(heap: &Heap, goal: Cell) -> bool {
    match heap.functor(goal) {
        Some(functors::AND | functors::OR) => heap.unpack::<2>(goal).into_iter().any(|part| cuts(heap, part)),
        Some(functors::IF | functors::SOFT_IF) => cuts(heap, heap.arg(goal, 1)),
        Some(functors::TRANSPARENT_CALL) => cuts(heap, heap.arg(goal, 0)),
        functor => functor == Some(functors::CUT),
    }
}

/// A derivation of the root, on a heap.
struct Built {
    clauses: Vec<StoredTerm>,
    /// What may go in the hole.
    goals: Vec<Cell>,
    hole: Cell,
    is_hole_an_arm: bool,
    query: Cell,
    reported: Cell,
}

impl Built {
    fn new(grammar: &Grammar, derivation: &Derivation, heap: &mut Heap) -> Built {
        heap.clear();
        let shared = (0..=grammar.reported.len()).map(|_| heap.new_var()).collect();
        let wraps_all = grammar.wakes_late && grammar.features(derivation).contains(Feature::Coroutines);
        let mut builder = Builder {
            grammar,
            heap,
            shared,
            clauses: Vec::new(),
            predicates: 0,
            is_hole_an_arm: false,
            wraps_all,
        };
        let root = builder.build(derivation);
        let Builder { shared, clauses, is_hole_an_arm, .. } = builder;

        let (mut goals, reported) = (heap.list_items(root).0, heap.list(&shared[HOLE + 1..]));
        let query = goals.pop().unwrap_or(Cell::NIL);
        let store = |clause| {
            let parts = heap.matching(clause, functors::RULE).unwrap_or([clause, atoms::TRUE.into()]);
            heap.store(&parts)
        };
        let clauses = clauses.into_iter().map(store).collect();
        Built { clauses, goals, hole: shared[HOLE], is_hole_an_arm, query, reported }
    }
}

/// A context whose hole is still open, with some values to build a goal for it from.
pub struct Setting {
    clauses: Vec<StoredTerm>,
    /// The query, the variables to report, the hole, and the list of the values.
    terms: StoredTerm,
    reported: Arc<[Atom]>,
}

impl Setting {
    /// The values are what the root has before its query.
    pub fn new(grammar: &Grammar, derivation: &Derivation, heap: &mut Heap) -> Setting {
        let Built { clauses, goals, hole, query, reported, .. } = Built::new(grammar, derivation, heap);
        let values = heap.list(&goals);
        Setting {
            clauses,
            terms: heap.store(&[query, reported, hole, values]),
            reported: Arc::clone(&grammar.reported),
        }
    }

    /// The goal must be no bare if-then.
    pub fn instance(&self, heap: &mut Heap, goal: impl FnOnce(&mut Heap, &[Cell]) -> Cell) -> Instance {
        heap.clear();
        let [query, reported, hole, values] = heap.instantiate(&self.terms);
        let goal = goal(heap, &heap.list_items(values).0);
        heap.unify(hole, goal);
        Instance {
            clauses: self.clauses.clone(),
            queries: vec![heap.store(&[query, reported])],
            reported: Arc::clone(&self.reported),
        }
    }
}

impl Instance {
    /// One goal, with no clauses and no variables to report.
    pub fn of_goal(goal: Cell, heap: &mut Heap) -> Instance {
        Instance {
            clauses: Vec::new(),
            queries: vec![heap.store(&[goal, Cell::NIL])],
            reported: Arc::default(),
        }
    }

    /// `heap` is scratch space.
    pub fn new(grammar: &Grammar, derivation: &Derivation, heap: &mut Heap) -> Instance {
        let Built { clauses, goals, hole, is_hole_an_arm, query, reported } =
            Built::new(grammar, derivation, heap);
        let fill = |heap: &mut Heap, goal| {
            let is_captured = is_hole_an_arm && is_if_then(heap, goal);
            let goal = if is_captured { heap.pair(functors::AND, goal, atoms::TRUE.into()) } else { goal };
            heap.bind(hole, goal);
            heap.store(&[query, reported])
        };
        Instance {
            clauses,
            reported: Arc::clone(&grammar.reported),
            queries: goals.into_iter().map(|goal| heap.tentatively(|heap| fill(heap, goal))).collect(),
        }
    }

    /// The query for the left side or the right, which may be one and the same.
    pub fn query(&self, side: usize) -> &StoredTerm {
        &self.queries[side.min(self.queries.len() - 1)]
    }

    pub fn predicates(&self) -> impl Iterator<Item = Functor> {
        self.clauses.iter().filter_map(|clause| {
            let mut heap = Heap::default();
            let [head] = heap.instantiate(clause);
            heap.functor(head)
        })
    }

    /// Each clause, without its full stop.
    pub fn clause_texts(&self) -> impl Iterator<Item = String> {
        self.clauses.iter().map(|clause| {
            let mut heap = Heap::default();
            let [head, body] = heap.instantiate(clause);
            let clause =
                if body == atoms::TRUE.into() { head } else { heap.pair(functors::RULE, head, body) };
            text(&heap, clause, &[], |index| variable_name(index)[1..].to_owned())
        })
    }

    pub fn goal_text(&self, side: usize) -> String {
        let mut heap = Heap::default();
        let [goal, variables] = heap.instantiate(self.query(side));
        let names: Vec<_> =
            heap.list_items(variables).0.into_iter().zip(self.reported.iter().copied()).collect();
        text(&heap, goal, &names, variable_name)
    }
}

/// Variables without a name are `_` if they occur once, and are otherwise numbered and named by `other`.
fn text(heap: &Heap, term: Cell, names: &[(Cell, Atom)], other: fn(usize) -> String) -> String {
    let own_name =
        |var| names.iter().find(|&&(known, _)| known == var).map(|(_, name)| name.text().to_owned());
    let (singletons, mut others) = (heap.singletons(term), heap.variables(term));
    others.retain(|var| !singletons.contains(var) && own_name(*var).is_none());
    let name = |var| {
        own_name(var)
            .or_else(|| Some(others.iter().position(|&known| known == var).map_or("_".to_owned(), other)))
    };
    write_term(heap, &Syntax::default(), term, &WriteOptions { names: Some(&name), ..WriteOptions::SOURCE })
}

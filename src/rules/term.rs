//! Terms that are never changed in place. A state of the machine is made of nothing else.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::term::{Atom, Cell, Functor, Heap, StoredTerm, digest};

/// The machine recurses on terms, and so refuses any that is deeper than this. It refuses to build a larger one too.
pub const MAX_DEPTH: u32 = 640;
pub const MAX_SIZE: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    Variable,
    /// A time. Choices bear them, and a cut drops the choices since one.
    Stamp,
    /// Something of which a proof knows only which one it is.
    Unknown,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    /// An atom or a small integer.
    Atomic(Cell),
    /// Any other constant.
    Boxed(Arc<StoredTerm>),
    /// No two sorts share a number.
    Name(Sort, u32),
    Node(Arc<Node>),
    /// The values of variables, by their numbers.
    Bindings(Arc<Bindings>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Head {
    Prolog(Atom),
    /// Of a part of the machine, which no program can write.
    Item(&'static str),
}

#[derive(PartialEq, Eq)]
pub struct Node {
    digest: u64,
    measure: Measure,
    pub head: Head,
    pub args: SmallVec<[Term; 2]>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Bindings {
    measure: Measure,
    pub values: im::OrdMap<u32, Term>,
}

/// What lets a walk pass over a subterm.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Measure {
    depth: u32,
    /// More than the number of any name in it.
    names: u32,
    /// Whether any store in it binds a variable.
    has_bindings: bool,
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest);
    }
}

impl Measure {
    fn around(self, part: &Term) -> Measure {
        let inner = part.measure();
        Measure {
            depth: self.depth.max(inner.depth + 1),
            names: self.names.max(inner.names),
            has_bindings: self.has_bindings || inner.has_bindings,
        }
    }
}

impl Bindings {
    pub fn insert(&mut self, variable: u32, value: Term) {
        self.measure = self.measure.around(&Term::Name(Sort::Variable, variable)).around(&value);
        self.measure.has_bindings = true;
        self.values.insert(variable, value);
    }
}

impl FromIterator<(u32, Term)> for Bindings {
    fn from_iter<I: IntoIterator<Item = (u32, Term)>>(pairs: I) -> Bindings {
        let mut bindings = Bindings::default();
        pairs.into_iter().for_each(|(variable, value)| bindings.insert(variable, value));
        bindings
    }
}

/// The items that make a sequence, such as the goals or the choices of a state.
pub const THEN: &str = "·";
pub const EMPTY: &str = "ε";

impl Term {
    pub fn node(head: Head, args: impl IntoIterator<Item = Term>) -> Term {
        let args = SmallVec::<[Term; 2]>::from_iter(args);
        let measure = args.iter().fold(Measure::default(), Measure::around);
        Term::Node(Arc::new(Node { digest: digest((head, &args[..])), measure, head, args }))
    }

    pub fn item<const N: usize>(name: &'static str, args: [Term; N]) -> Term {
        Term::node(Head::Item(name), args)
    }

    pub fn atom(name: &str) -> Term {
        Term::Atomic(Atom::new(name).into())
    }

    pub fn number(value: usize) -> Term {
        Term::Atomic(Cell::count(value))
    }

    /// An atom if it has no arguments.
    pub fn compound(name: Atom, args: impl IntoIterator<Item = Term>) -> Term {
        let mut args = args.into_iter().peekable();
        if args.peek().is_none() { Term::Atomic(name.into()) } else { Term::node(Head::Prolog(name), args) }
    }

    pub fn empty() -> Term {
        static ONE: LazyLock<Term> = LazyLock::new(|| Term::item(EMPTY, []));
        ONE.clone()
    }

    /// The sequence that has some terms before this one.
    pub fn after(&self, first: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
        first.into_iter().rfold(self.clone(), |rest, own| Term::item(THEN, [own, rest]))
    }

    /// The first of a sequence, and the rest.
    pub fn split(&self) -> Option<(&Term, &Term)> {
        if let Some((THEN, [first, rest])) = self.as_item() { Some((first, rest)) } else { None }
    }

    /// Each of a sequence, with those after it.
    pub fn suffixes(&self) -> impl Iterator<Item = (&Term, &Term)> {
        std::iter::successors(self.split(), |(_, rest)| rest.split())
    }

    pub fn elements(&self) -> impl Iterator<Item = &Term> {
        self.suffixes().map(|(own, _)| own)
    }

    pub fn args(&self) -> &[Term] {
        if let Term::Node(node) = self { &node.args } else { &[] }
    }

    pub fn head(&self) -> Option<Head> {
        match self {
            Term::Atomic(cell) => cell.as_atom().map(Head::Prolog),
            Term::Node(node) => Some(node.head),
            _ => None,
        }
    }

    pub fn as_item(&self) -> Option<(&'static str, &[Term])> {
        if let Head::Item(name) = self.head()? { Some((name, self.args())) } else { None }
    }

    /// The name and the arguments of an atom or a compound.
    pub fn as_callable(&self) -> Option<(&'static str, &[Term])> {
        if let Head::Prolog(name) = self.head()? { Some((name.text(), self.args())) } else { None }
    }

    pub fn as_number(&self) -> Option<usize> {
        if let Term::Atomic(cell) = self { cell.as_int()?.try_into().ok() } else { None }
    }

    pub fn functor(&self) -> Option<Functor> {
        if let Head::Prolog(name) = self.head()? { Some(Functor::new(name, self.args().len())) } else { None }
    }

    fn measure(&self) -> Measure {
        match self {
            Term::Atomic(_) | Term::Boxed(_) => Measure::default(),
            Term::Name(_, number) => Measure { names: number.saturating_add(1), ..Measure::default() },
            Term::Node(node) => node.measure,
            Term::Bindings(bindings) => bindings.measure,
        }
    }

    pub fn depth(&self) -> u32 {
        self.measure().depth
    }

    pub fn has_bindings(&self) -> bool {
        self.measure().has_bindings
    }

    /// More than the number of any name in it.
    pub fn name_bound(&self) -> u32 {
        self.measure().names
    }

    /// What follows the last element of a list.
    pub fn list_end(&self) -> &Term {
        let tails = std::iter::successors(Some(self), |own| {
            if let Some((".", [_, rest])) = own.as_callable() { Some(rest) } else { None }
        });
        tails.last().unwrap_or(self)
    }

    /// Whether it has a name whose number is at least this.
    pub fn has_names_from(&self, number: u32) -> bool {
        self.measure().names > number
    }

    /// The same with other arguments. It is shared if they are the same.
    pub fn try_map<E>(&self, change: impl FnMut(&Term) -> Result<Term, E>) -> Result<Term, E> {
        let Term::Node(node) = self else { return Ok(self.clone()) };
        let args = node.args.iter().map(change).collect::<Result<SmallVec<[Term; 6]>, E>>()?;
        Ok(if args[..] == node.args[..] { self.clone() } else { Term::node(node.head, args) })
    }

    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Term {
        let Ok(changed) = self.try_map(|own| Ok::<_, std::convert::Infallible>(change(own)));
        changed
    }

    /// Replaces the outermost subterms for which there is a replacement.
    pub fn rewritten(&self, replacement: &mut impl FnMut(&Term) -> Option<Term>) -> Term {
        replacement(self).unwrap_or_else(|| self.map(|own| own.rewritten(replacement)))
    }

    /// Itself and all that is in it, but for the values of bindings.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|own| pending.extend(own.args().iter().rev())))
    }

    /// Gives new numbers to the names from one on.
    pub fn renamed(&self, from: u32, new: &impl Fn(u32) -> u32) -> Term {
        let number = |old: u32| if old < from { old } else { new(old) };
        match self {
            _ if !self.has_names_from(from) => self.clone(),
            &Term::Name(sort, old) => Term::Name(sort, number(old)),
            Term::Bindings(own) => {
                let pairs = own.values.iter().map(|(&old, value)| (number(old), value.renamed(from, new)));
                Term::Bindings(Arc::new(pairs.collect()))
            }
            _ => self.map(|own| own.renamed(from, new)),
        }
    }

    /// Visits each occurrence of the names from one on.
    pub fn visit_names(&self, from: u32, visit: &mut impl FnMut(Sort, u32)) {
        match self {
            _ if !self.has_names_from(from) => {}
            &Term::Name(sort, number) => visit(sort, number),
            Term::Bindings(own) => own.values.iter().for_each(|(&variable, value)| {
                Term::Name(Sort::Variable, variable).visit_names(from, visit);
                value.visit_names(from, visit);
            }),
            _ => self.args().iter().for_each(|own| own.visit_names(from, visit)),
        }
    }

    /// A term of a heap, unless it is too deep or too large.
    pub fn read(heap: &mut Heap, term: Cell, variable: &mut impl FnMut(Cell) -> Term) -> Option<Term> {
        heap.is_smaller_than(term, MAX_SIZE).then(|| Term::read_within(heap, term, MAX_DEPTH, variable))?
    }

    fn read_within(
        heap: &mut Heap,
        term: Cell,
        depth: u32,
        variable: &mut impl FnMut(Cell) -> Term,
    ) -> Option<Term> {
        Some(match heap.resolve(term) {
            term if term.is_var() => variable(term),
            term if term.is_compound() => {
                let (name, mut args) = (heap.header(term).name(), Vec::new());
                for arg in heap.args(term).to_vec() {
                    args.push(Term::read_within(heap, arg, depth.checked_sub(1)?, variable)?);
                }
                Term::node(Head::Prolog(name), args)
            }
            term if term.is_pointer() => Term::Boxed(Arc::new(heap.store(&[term]))),
            term => Term::Atomic(term),
        })
    }

    /// The roots of a stored term, in which each variable is one that `fresh` gives.
    pub fn from_stored_with<const N: usize>(
        stored: &StoredTerm,
        mut fresh: impl FnMut() -> Term,
    ) -> Option<[Term; N]> {
        let (mut heap, mut known) = (Heap::default(), FxHashMap::default());
        let roots = heap.instantiate::<N>(stored).into_iter();
        let terms = roots.map(|root| {
            Term::read(&mut heap, root, &mut |cell| known.entry(cell).or_insert_with(&mut fresh).clone())
        });
        terms.collect::<Option<Vec<_>>>()?.try_into().ok()
    }

    /// The same, with its variables numbered from 0.
    pub fn from_stored<const N: usize>(stored: &StoredTerm) -> Option<[Term; N]> {
        let mut numbers = 0..;
        Term::from_stored_with(stored, || Term::Name(Sort::Variable, numbers.next().unwrap_or_default()))
    }

    /// Puts it on a heap, with new variables.
    pub fn build_apart(&self, heap: &mut Heap) -> Cell {
        let mut variables = FxHashMap::default();
        self.build(heap, &mut |own, heap| *variables.entry(own.clone()).or_insert_with(|| heap.new_var()))
    }

    /// Puts it on a heap. `other` gives what stands for a part that is no Prolog term, or is a variable.
    pub fn build(&self, heap: &mut Heap, other: &mut impl FnMut(&Term, &mut Heap) -> Cell) -> Cell {
        match (self, self.head()) {
            (&Term::Atomic(cell), _) => cell,
            (Term::Boxed(stored), _) => heap.instantiate::<1>(stored)[0],
            (_, Some(Head::Prolog(name))) => {
                let args = Vec::from_iter(self.args().iter().map(|own| own.build(heap, other)));
                heap.compound(name, &args)
            }
            _ => other(self, heap),
        }
    }
}

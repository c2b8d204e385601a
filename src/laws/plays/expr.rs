//! Terms as trees, which are easier to put together and take apart than those of a heap.

use std::sync::Arc;

use crate::laws::search::Feature;
use crate::term::{Atom, Cell, Functor, Heap, StoredTerm, atoms};

/// Where an opponent is asked for a reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Port {
    Call,
    Redo,
    /// After something that it did, such as a raise that is resumed.
    Next,
    /// As the goal of a construct of its own.
    Inside,
    /// As the handler of such a construct, or as a goal that it has frozen.
    Handler,
    Cleanup,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Var {
    /// A variable of the law, or of a value for one.
    Law(usize),
    /// One that goals and contexts share, if the law has none.
    Spare,
    /// One that an opponent has made, and that all can see.
    Shown(usize),
    Hidden(usize),
    /// The goal of an opponent.
    Opponent(usize),
    /// What a position has at one of its slots.
    Slot(usize),
    /// In a context, the side.
    Hole,
    /// In a play, the list of the variables that opponents see.
    Bindings,
    /// These stand only in a reply. Each use of that makes new slots and variables for them.
    NewSlot(Port, usize),
    NewShown(usize),
    NewHidden(usize),
    /// In a reply that tests a variable, that variable.
    Tested,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    /// An atom or a small integer.
    Atomic(Cell),
    /// Any other constant.
    Boxed(StoredTerm),
    Var(Var),
    Compound(Atom, Arc<[Expr]>),
    /// A goal that shrinking may replace, with the feature that it uses.
    Goal(Feature, Arc<Expr>),
}

impl Expr {
    /// The term must be small enough to recurse on.
    pub fn read(heap: &mut Heap, term: Cell, variable: &mut impl FnMut(Cell) -> Expr) -> Expr {
        match heap.resolve(term) {
            term if term.is_var() => variable(term),
            term if term.is_compound() => {
                let (name, args) = (heap.header(term).name(), heap.args(term).to_vec());
                Expr::Compound(name, args.into_iter().map(|arg| Expr::read(heap, arg, variable)).collect())
            }
            term if term.is_pointer() => Expr::Boxed(heap.store(&[term])),
            term => Expr::Atomic(term),
        }
    }

    /// Reads a term whose variables become those that `variable` makes of their numbers, in order of appearance.
    pub fn read_numbering(heap: &mut Heap, term: Cell, variable: impl Fn(usize) -> Var) -> Expr {
        let all = heap.variables(term);
        Expr::read(heap, term, &mut |own| {
            variable(all.iter().take_while(|&&other| other != own).count()).into()
        })
    }

    /// `values` has what each variable stands for, and gets a fresh variable for any other.
    pub fn build(&self, heap: &mut Heap, values: &mut Vec<(Var, Cell)>) -> Cell {
        match self {
            &Expr::Atomic(cell) => cell,
            Expr::Boxed(stored) => heap.instantiate::<1>(stored)[0],
            &Expr::Var(var) => {
                values.iter().find(|(own, _)| *own == var).map(|&(_, cell)| cell).unwrap_or_else(|| {
                    values.push((var, heap.new_var()));
                    values[values.len() - 1].1
                })
            }
            Expr::Compound(name, args) => {
                let args = smallvec::SmallVec::<[Cell; 4]>::from_iter(
                    args.iter().map(|arg| arg.build(heap, values)),
                );
                heap.compound(*name, &args)
            }
            Expr::Goal(_, goal) => goal.build(heap, values),
        }
    }

    pub fn atom(name: &str) -> Expr {
        Expr::Atomic(Atom::new(name).into())
    }

    pub fn number(value: usize) -> Expr {
        Expr::Atomic(Cell::count(value))
    }

    pub fn compound<const N: usize>(name: impl Into<Name>, args: [Expr; N]) -> Expr {
        Expr::Compound(name.into().0, args.into())
    }

    /// Makes it a goal that shrinking may replace.
    pub fn using(self, feature: Feature) -> Expr {
        Expr::Goal(feature, Arc::new(self))
    }

    pub fn success() -> Expr {
        Expr::Atomic(atoms::TRUE.into()).using(Feature::Core)
    }

    pub fn failure() -> Expr {
        Expr::Atomic(atoms::FAIL.into()).using(Feature::Core)
    }

    pub fn and(self, next: Expr) -> Expr {
        Expr::compound(atoms::COMMA, [self, next]).using(Feature::Core)
    }

    pub fn or(self, other: Expr) -> Expr {
        Expr::compound(atoms::SEMICOLON, [self, other]).using(Feature::Core)
    }

    pub fn if_then_else(self, then: Expr, otherwise: Expr) -> Expr {
        Expr::compound(crate::term::functors::IF.name(), [self, then]).or(otherwise)
    }

    pub fn unified_with(self, value: Expr) -> Expr {
        Expr::compound(crate::term::functors::UNIFY.name(), [self, value]).using(Feature::Core)
    }

    /// It without the marks of a goal.
    pub fn plain(&self) -> &Expr {
        if let Expr::Goal(_, goal) = self { goal.plain() } else { self }
    }

    pub fn functor(&self) -> Option<Functor> {
        match self.plain() {
            Expr::Atomic(cell) => cell.as_atom().map(|name| Functor::new(name, 0)),
            Expr::Compound(name, args) => Some(Functor::new(*name, args.len())),
            _ => None,
        }
    }

    /// Its arguments, or for a marked goal, that goal.
    pub fn parts(&self) -> &[Expr] {
        match self {
            Expr::Compound(_, args) => args,
            Expr::Goal(_, goal) => std::slice::from_ref(goal),
            _ => &[],
        }
    }

    /// Itself and all that is in it, in the order of its text.
    pub fn subterms(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|own| pending.extend(own.parts().iter().rev())))
    }

    /// Each occurrence.
    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.subterms().filter_map(|own| if let &Expr::Var(var) = own { Some(var) } else { None })
    }

    /// Replaces the outermost subterms for which there is a replacement. They are asked about in the order of the text.
    pub fn rewritten(&self, replacement: &mut impl FnMut(&Expr) -> Option<Expr>) -> Expr {
        replacement(self).unwrap_or_else(|| match self {
            Expr::Compound(name, args) => {
                Expr::Compound(*name, args.iter().map(|arg| arg.rewritten(replacement)).collect())
            }
            Expr::Goal(feature, goal) => goal.rewritten(replacement).using(*feature),
            _ => self.clone(),
        })
    }

    pub fn substituted(&self, mut value: impl FnMut(Var) -> Option<Expr>) -> Expr {
        self.rewritten(&mut |own| if let &Expr::Var(var) = own { value(var) } else { None })
    }
}

impl From<Var> for Expr {
    fn from(var: Var) -> Expr {
        Expr::Var(var)
    }
}

/// The name of a compound, given as an atom or as its text.
pub struct Name(Atom);

impl From<Atom> for Name {
    fn from(atom: Atom) -> Name {
        Name(atom)
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Name {
        Name(Atom::new(text))
    }
}

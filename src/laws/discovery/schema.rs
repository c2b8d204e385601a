//! The sides of the laws that are looked for: small goals whose leaves may be law variables.

use std::fmt;

use smallvec::SmallVec;

use crate::laws::range::Kind;
use crate::laws::search::Template;
use crate::term::{Cell, Heap};

impl Kind {
    /// Whether a variable of this range can stand for a piece that has a symbol.
    pub fn admits(self, symbol: Symbol) -> bool {
        match (self, symbol) {
            (Kind::Goal | Kind::Pattern, _) => true,
            (Kind::Quiet | Kind::Ground, Symbol::Raise | Symbol::Handle) | (Kind::Ball, Symbol::Any) => false,
            (_, Symbol::Variable(variable)) => variable.range() >= self,
            _ => true,
        }
    }
}

/// An index into [`VARIABLES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(u8);

#[rustfmt::skip]
pub const VARIABLES: [(&str, Kind); 11] = [
    ("G", Kind::Goal), ("H", Kind::Goal), ("K", Kind::Goal), ("Q", Kind::Quiet), ("R", Kind::Quiet),
    ("C", Kind::Ground), ("D", Kind::Ground), ("P", Kind::Pattern), ("P2", Kind::Pattern),
    ("B", Kind::Ball), ("B2", Kind::Ball),
];

impl Variable {
    pub fn all() -> impl Iterator<Item = Variable> {
        (0..VARIABLES.len() as u8).map(Variable)
    }

    pub fn of(range: Kind) -> impl Iterator<Item = Variable> {
        Variable::all().filter(move |variable| variable.range() == range)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    pub fn range(self) -> Kind {
        VARIABLES[self.index()].1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Variable(Variable),
    /// The pattern `_`.
    Any,
    /// `a` or `b`.
    Atom(char),
    True,
    Fail,
    Raise,
    Not,
    And,
    Or,
    IfThenElse,
    Handle,
}

impl Symbol {
    fn arity(self) -> usize {
        match self {
            Symbol::Raise | Symbol::Not => 1,
            Symbol::And | Symbol::Or => 2,
            Symbol::IfThenElse | Symbol::Handle => 3,
            _ => 0,
        }
    }

    /// What it is called in the name of a law, unless it is a variable or a term.
    pub fn word(self) -> Option<&'static str> {
        Some(match self {
            Symbol::Variable(_) | Symbol::Any | Symbol::Atom(_) => return None,
            Symbol::True => "true",
            Symbol::Fail => "fail",
            Symbol::Raise => "raise",
            Symbol::Not => "not",
            Symbol::And => "and",
            Symbol::Or => "or",
            Symbol::IfThenElse => "if",
            Symbol::Handle => "handle",
        })
    }

    /// What it adds to a size. If-then-else counts two, since it is two operators.
    fn cost(self) -> usize {
        usize::from(self.is_goal()) + usize::from(self == Symbol::IfThenElse)
    }

    pub fn is_goal(self) -> bool {
        matches!(self, Symbol::Variable(variable) if variable.range() <= Kind::Ground)
            || self.word().is_some()
    }
}

/// Its symbols, each before its arguments.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Schema(pub SmallVec<[Symbol; 16]>);

/// The piece that starts a row of symbols, and what follows it.
pub fn first_piece(symbols: &[Symbol]) -> (&[Symbol], &[Symbol]) {
    let (mut length, mut missing) = (0, 1);
    while missing > 0 {
        missing = missing + symbols[length].arity() - 1;
        length += 1;
    }
    symbols.split_at(length)
}

fn arguments(piece: &[Symbol]) -> SmallVec<[&[Symbol]; 3]> {
    let mut rest = &piece[1..];
    let next = |_| {
        let argument;
        (argument, rest) = first_piece(rest);
        argument
    };
    (0..piece[0].arity()).map(next).collect()
}

impl Schema {
    pub fn of(pieces: &[&[Symbol]]) -> Schema {
        Schema(pieces.iter().flat_map(|piece| piece.iter().copied()).collect())
    }

    pub fn size(&self) -> usize {
        self.0.iter().map(|symbol| symbol.cost()).sum()
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.0.iter().filter_map(|symbol| if let Symbol::Variable(own) = *symbol { Some(own) } else { None })
    }

    /// How often it has `true`, `fail` or `raise/1`.
    pub fn constants(&self) -> usize {
        self.0.iter().filter(|symbol| matches!(symbol, Symbol::True | Symbol::Fail | Symbol::Raise)).count()
    }

    /// How many occurrences of variables are not their first.
    pub fn repeats(&self) -> usize {
        self.variables()
            .enumerate()
            .filter(|&(index, own)| self.variables().take(index).any(|other| other == own))
            .count()
    }

    /// Whether it repeats at most one variable, and has only one of `true`, `fail` and `raise/1`. The laws of other schemas are
    /// legion, and few are worth reading.
    pub fn is_plain(&self) -> bool {
        self.constants() <= 1 && self.repeats() <= 1
    }

    /// For each argument that is a conjunction or a disjunction, that connective between two copies of the whole.
    pub fn distributions(&self) -> Vec<Schema> {
        let args = arguments(&self.0);
        let distribution = |(index, own): (usize, &&[Symbol])| {
            let with = |part| {
                let pieces =
                    args.iter().enumerate().map(|(place, &piece)| if place == index { part } else { piece });
                Schema::of(&Vec::from_iter([&self.0[..1]].into_iter().chain(pieces)))
            };
            let parts = Vec::from_iter(arguments(own).into_iter().map(with));
            matches!(own[0], Symbol::And | Symbol::Or)
                .then(|| Schema::of(&[&own[..1], &parts[0].0, &parts[1].0]))
        };
        args.iter().enumerate().filter_map(distribution).collect()
    }

    /// Orders schemas: the smaller first, and of one size the more general.
    pub fn rank(&self) -> impl Ord + use<> {
        let count = |wanted: fn(&Symbol) -> bool| self.0.iter().filter(|symbol| wanted(symbol)).count();
        let goals = self.variables().filter(|variable| variable.range() == Kind::Goal).count();
        let details = count(|symbol| matches!(symbol, Symbol::Atom(_)));
        let handlers = count(|symbol| *symbol == Symbol::Handle);
        (
            self.size(),
            self.constants(),
            self.repeats(),
            self.variables().count() - goals,
            handlers,
            details,
            self.clone(),
        )
    }
}

impl Template for Schema {
    fn instance(&self, heap: &mut Heap, values: &[Cell]) -> Cell {
        let mut built = SmallVec::<[Cell; 8]>::new();
        for &symbol in self.0.iter().rev() {
            let args = SmallVec::<[Cell; 3]>::from_iter(built.drain(built.len() - symbol.arity()..).rev());
            built.push(match symbol {
                Symbol::Variable(variable) => values[variable.index()],
                Symbol::Any => heap.new_var(),
                Symbol::Atom(name) => name.into(),
                Symbol::Not => heap.build("\\+", &args),
                Symbol::And => heap.build(",", &args),
                Symbol::Or => heap.build(";", &args),
                Symbol::IfThenElse => {
                    let if_then = heap.build("->", &args[..2]);
                    heap.build(";", &[if_then, args[2]])
                }
                _ => heap.build(symbol.word().unwrap_or_default(), &args),
            });
        }
        built[0]
    }
}

/// A piece, in brackets if it binds less tightly than a priority allows.
#[derive(Clone, Copy)]
struct Written<'a>(&'a [Symbol], u16);

impl fmt::Display for Written<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Written(piece, allowed), args) = (*self, arguments(self.0));
        let at = |index: usize, priority| Written(args[index], priority);
        match piece[0] {
            Symbol::And if allowed < 1000 => write!(f, "({})", Written(piece, 1200)),
            Symbol::Or | Symbol::IfThenElse if allowed < 1200 => write!(f, "({})", Written(piece, 1200)),
            Symbol::Variable(variable) => f.write_str(VARIABLES[variable.index()].0),
            Symbol::Any => f.write_str("_"),
            Symbol::Atom(name) => write!(f, "{name}"),
            Symbol::True => f.write_str("true"),
            Symbol::Fail => f.write_str("fail"),
            Symbol::Raise => write!(f, "raise({})", at(0, 999)),
            Symbol::Not => write!(f, "\\+ {}", at(0, 900)),
            Symbol::And => write!(f, "{}, {}", at(0, 999), at(1, 1000)),
            Symbol::Or => write!(f, "{} ; {}", at(0, 999), at(1, 999)),
            Symbol::IfThenElse => write!(f, "{} -> {} ; {}", at(0, 999), at(1, 999), at(2, 999)),
            Symbol::Handle => write!(f, "handle({}, {}, {})", at(0, 999), at(1, 999), at(2, 999)),
        }
    }
}

impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Written(&self.0, 1200).fmt(f)
    }
}

/// The schemas of the next size that are made of some smaller ones, which are given by size, from 1. They are in
/// order of rank, and [plain](Schema::is_plain).
pub fn next_size(smaller: &[Vec<Schema>]) -> Vec<Schema> {
    const ATOMS: [Symbol; 2] = [Symbol::Atom('a'), Symbol::Atom('b')];
    let mut all = Vec::new();
    let mut add = |pieces: &[&[Symbol]]| all.extend(Some(Schema::of(pieces)).filter(Schema::is_plain));
    let room = smaller.len();
    let of_size = |size: usize| smaller[size - 1].iter().map(|schema| &schema.0[..]);
    let pairs = |room: usize| {
        (1..room).flat_map(move |size| {
            of_size(size).flat_map(move |one| of_size(room - size).map(move |other| (one, other)))
        })
    };
    if room == 0 {
        let variables = Variable::of(Kind::Goal).chain(Variable::of(Kind::Ground)).map(Symbol::Variable);
        variables.chain([Symbol::True, Symbol::Fail]).for_each(|leaf| add(&[&[leaf]]));
        ATOMS.into_iter().for_each(|ball| add(&[&[Symbol::Raise, ball]]));
    } else {
        of_size(room).for_each(|goal| add(&[&[Symbol::Not], goal]));
    }
    for (left, right) in pairs(room) {
        [Symbol::And, Symbol::Or].into_iter().for_each(|connective| add(&[&[connective], left, right]));
        [Symbol::Any]
            .into_iter()
            .chain(ATOMS)
            .for_each(|pattern| add(&[&[Symbol::Handle], left, &[pattern], right]));
    }
    for size in 1..room {
        for (condition, (then, otherwise)) in
            of_size(size).flat_map(|one| pairs(room - 1 - size).map(move |rest| (one, rest)))
        {
            add(&[&[Symbol::IfThenElse], condition, then, otherwise]);
        }
    }
    all.sort_by_cached_key(Schema::rank);
    all
}

//! What follows from the laws that are known, by rewriting with them in either direction.

use rustc_hash::{FxHashMap, FxHashSet};

use super::equation::Equation;
use super::schema::{Schema, Symbol, VARIABLES, first_piece};
use crate::laws::range::Kind;

/// How much larger than the sides the schemas of a proof may be, and how many are tried from each side.
const DETOUR: usize = 2;
const PATIENCE: usize = 300;

type Bindings<'a> = [Option<&'a [Symbol]>; VARIABLES.len()];

/// The rules, by the symbol that their left sides start with; those that start with a variable are under none.
#[derive(Default)]
pub struct Theory(FxHashMap<Option<Symbol>, Vec<[Schema; 2]>>);

impl<'a> FromIterator<&'a Equation> for Theory {
    fn from_iter<I: IntoIterator<Item = &'a Equation>>(laws: I) -> Theory {
        let mut theory = Theory::default();
        laws.into_iter().for_each(|law| theory.add(law));
        theory
    }
}

impl Theory {
    pub fn add(&mut self, law: &Equation) {
        for Equation([left, right]) in [law.clone(), law.mirrored()] {
            for [from, to] in [[left.clone(), right.clone()], [right, left]] {
                let head = Some(from.0[0]).filter(|head| !matches!(head, Symbol::Variable(_)));
                let (rules, rule) = (self.0.entry(head).or_default(), [from, to]);
                rules.extend((!rules.contains(&rule)).then_some(rule));
            }
        }
    }

    /// What the piece at a position can be rewritten to, each within the whole.
    fn rewrites<'a>(&'a self, whole: &'a Schema, position: usize) -> impl Iterator<Item = Schema> {
        let (before, rest) = whole.0.split_at(position);
        let (piece, after) = first_piece(rest);
        let rules = [Some(piece[0]), None].into_iter().filter_map(|head| self.0.get(&head)).flatten();
        rules.filter(|_| piece[0].is_goal()).filter_map(move |[from, to]| {
            let bindings = matched(from, piece)?;
            let expand = |symbol: &'a Symbol| match symbol {
                Symbol::Variable(variable) => {
                    bindings[variable.index()].unwrap_or(simplest(variable.range()))
                }
                _ => std::slice::from_ref(symbol),
            };
            Some(Schema(before.iter().chain(to.0.iter().flat_map(expand)).chain(after).copied().collect()))
        })
    }

    /// Whether one rule turns the whole of a schema into one of a lower rank.
    pub fn simplifies(&self, schema: &Schema) -> bool {
        let (size, rank) = (schema.size(), schema.rank());
        self.rewrites(schema, 0).any(|other| other.size() <= size && other.rank() < rank && other.is_plain())
    }

    /// Whether a short proof of an equation is found.
    pub fn proves(&self, Equation(sides): &Equation) -> bool {
        let largest = sides[0].size().max(sides[1].size()) + DETOUR;
        let mut seen = sides.clone().map(|side| FxHashSet::from_iter([side]));
        // The smallest are tried first.
        let mut waiting = sides.clone().map(|side| std::collections::BTreeSet::from([(side.size(), side)]));
        for own in (0..2 * PATIENCE).map(|turn| turn % 2) {
            let Some((_, schema)) = waiting[own].pop_first() else { continue };
            if seen[1 - own].contains(&schema) {
                return true;
            }
            for next in (0..schema.0.len()).flat_map(|position| self.rewrites(&schema, position)) {
                if seen[1 - own].contains(&next) {
                    return true;
                } else if next.size() <= largest && seen[own].insert(next.clone()) {
                    waiting[own].insert((next.size(), next));
                }
            }
        }
        false
    }
}

/// The pieces that the variables of a pattern stand for in a piece, if it matches.
fn matched<'a>(pattern: &Schema, mut rest: &'a [Symbol]) -> Option<Bindings<'a>> {
    let mut bindings = Bindings::default();
    for &symbol in &pattern.0 {
        rest = match symbol {
            Symbol::Variable(variable) => {
                let (piece, after) = first_piece(rest);
                let is_admitted = piece.iter().all(|&own| variable.range().admits(own));
                (is_admitted && *bindings[variable.index()].get_or_insert(piece) == piece).then_some(after)?
            }
            _ => rest.strip_prefix(&[symbol])?,
        };
    }
    Some(bindings)
}

/// What stands for a variable that only the other side of a rule has.
fn simplest(range: Kind) -> &'static [Symbol] {
    match range {
        Kind::Goal | Kind::Quiet | Kind::Ground => &[Symbol::True],
        Kind::Pattern | Kind::Variable => &[Symbol::Any],
        Kind::Ball | Kind::Atom => &[Symbol::Atom('a')],
    }
}

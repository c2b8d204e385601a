//! A pair of schemas, and its more general forms.

use super::schema::{Schema, Symbol, Variable, first_piece};
use crate::laws::range::Kind;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Equation(pub [Schema; 2]);

impl Equation {
    /// Whether it is a distributive law, or says something about exceptions that a reader would want. It must make its goal smaller, unless it is
    /// made of variables alone: there is no end to the ways of shuffling `fail` or a raise about.
    pub fn is_worth_showing(&self) -> bool {
        let [left, right] = &self.0;
        (self.symbols().any(|symbol| matches!(symbol, Symbol::Handle | Symbol::Raise))
            || right.distributions().contains(left))
            && (right.size() < left.size() || left.constants() + right.constants() == 0)
            && right.variables().all(|own| left.variables().any(|other| other == own))
            && !self.only_unwraps_a_goal()
    }

    /// Whether one connective around a variable is all that the right side lacks, as in `H ; fail` for `H`. That is a law of
    /// the connective, which a construct may seem to obey only because it hides the choice that is left.
    fn only_unwraps_a_goal(&self) -> bool {
        let [Schema(left), Schema(right)] = &self.0;
        let shared = left.iter().zip(right).take_while(|(own, other)| own == other).count();
        shared < left.len().min(right.len()) && right[shared].is_goal() && {
            let (piece, rest) = first_piece(&left[shared..]);
            *rest == right[shared + 1..]
                && !piece.iter().any(|symbol| matches!(symbol, Symbol::Handle | Symbol::Raise))
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.0.iter().flat_map(Schema::variables)
    }

    /// Each symbol, and whether it is the pattern of a handler.
    fn places(&self) -> impl Iterator<Item = (Symbol, bool)> {
        let is_term = |symbol| matches!(symbol, Symbol::Any | Symbol::Atom(_));
        let before = [Symbol::True].into_iter().chain(self.symbols());
        self.symbols()
            .zip(before)
            .map(move |(symbol, before)| (symbol, is_term(symbol) && before != Symbol::Raise))
    }

    fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.0.iter().flat_map(|side| side.0.iter().copied())
    }

    /// `change` is given the number of each place, and its symbol.
    fn map(&self, mut change: impl FnMut(usize, Symbol) -> Symbol) -> Equation {
        let mut changed = self.clone();
        let symbols = changed.0.iter_mut().flat_map(|side| &mut side.0);
        symbols.enumerate().for_each(|(place, symbol)| *symbol = change(place, *symbol));
        changed
    }

    /// The same with `a` for `b`, and `b` for `a`.
    pub fn mirrored(&self) -> Equation {
        self.map(|_, symbol| match symbol {
            Symbol::Atom(name) => Symbol::Atom(if name == 'a' { 'b' } else { 'a' }),
            _ => symbol,
        })
    }

    /// The same with its variables and atoms named in the order in which they come.
    pub fn tidied(&self) -> Equation {
        let mut seen: Vec<Variable> = Vec::new();
        let renamed = self.map(|_, symbol| {
            let Symbol::Variable(own) = symbol else { return symbol };
            seen.extend((!seen.contains(&own)).then_some(own));
            let earlier =
                seen.iter().take_while(|&&other| other != own).filter(|other| other.range() == own.range());
            Variable::of(own.range()).nth(earlier.count()).map_or(symbol, Symbol::Variable)
        });
        let first_atom = self.symbols().find(|symbol| matches!(symbol, Symbol::Atom(_)));
        if first_atom == Some(Symbol::Atom('b')) { renamed.mirrored() } else { renamed }
    }

    /// The forms that have a new variable for one pattern, for all the like patterns, for an atom everywhere, or,
    /// `with_quiet`, for a ground goal.
    pub fn generalisations(&self, with_quiet: bool) -> Vec<Equation> {
        let places = Vec::from_iter(self.places());
        let mut all = Vec::new();
        let mut add = |range, is_chosen: &dyn Fn(usize) -> bool| {
            let Some(new) = Variable::of(range).find(|&new| self.variables().all(|old| old != new)) else {
                return;
            };
            let wider =
                self.map(|place, symbol| if is_chosen(place) { Symbol::Variable(new) } else { symbol });
            all.extend((!all.contains(&wider)).then_some(wider));
        };
        for (here, &(symbol, is_pattern)) in places.iter().enumerate() {
            if is_pattern {
                add(Kind::Pattern, &|place| place == here);
                add(Kind::Pattern, &|place| places[place] == places[here]);
            }
            match symbol {
                Symbol::Atom(_) => add(Kind::Ball, &|place| places[place].0 == symbol),
                Symbol::Variable(own) if with_quiet && own.range() == Kind::Ground => {
                    add(Kind::Quiet, &|place| places[place].0 == symbol)
                }
                _ => {}
            }
        }
        all
    }
}

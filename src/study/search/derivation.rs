//! Derivations in a grammar: listing them by size, drawing them at random, and shrinking them.
//!
//! The listing counts first and then decodes an index, as in Duregård, Jansson and Wang's *Feat*
//! (2012), so any stretch of it can be made without the rest.

use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::{Reason, TestRunner};

use super::grammar::{Form, GROUND, Grammar, Part, QUERY, Sort};

/// A form, and a derivation for each of its parts.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub sort: Sort,
    pub form: usize,
    pub parts: Vec<Derivation>,
}

/// Only cheaper derivations than this are listed.
const COSTS: usize = 12;
/// How many of the smallest of its sort are tried in place of a part.
const REPLACEMENTS: u64 = 10;
const MAX_DEPTH: usize = 4;

/// A number for each cost.
type Counts = [u64; COSTS];

/// All the derivations of a grammar.
pub struct Space {
    pub grammar: Grammar,
    /// By sort.
    counts: Vec<Counts>,
    /// By sort and form, the ways to fill the parts from each one on.
    fillings: Vec<Vec<Vec<Counts>>>,
}

impl Space {
    pub fn new(grammar: Grammar) -> Space {
        let sorts = grammar.sorts.len();
        let mut space = Space { grammar, counts: vec![[0; COSTS]; sorts], fillings: vec![Vec::new(); sorts] };
        // Each pass settles one more cost.
        for cost in 0..COSTS {
            for sort in 0..sorts {
                let forms = &space.grammar.sorts[sort];
                let fillings: Vec<_> = forms.iter().map(|form| space.fillings_of(&form.parts)).collect();
                let ways = forms.iter().zip(&fillings).filter(|(form, _)| form.cost <= cost);
                space.counts[sort][cost] = sum(ways.map(|(form, fillings)| fillings[0][cost - form.cost]));
                space.fillings[sort] = fillings;
            }
        }
        space
    }

    fn fillings_of(&self, parts: &[Part]) -> Vec<Counts> {
        let mut fillings = vec![std::array::from_fn(|cost| u64::from(cost == 0)); parts.len() + 1];
        for (index, part) in parts.iter().enumerate().rev() {
            let (own, rest) = (self.counts[part.sort], fillings[index + 1]);
            fillings[index] = std::array::from_fn(|total| {
                sum((part.least..=total).map(|cost| own[cost].saturating_mul(rest[total - cost])))
            });
        }
        fillings
    }

    pub fn form(&self, derivation: &Derivation) -> &Form {
        &self.grammar.sorts[derivation.sort][derivation.form]
    }

    /// The greatest cost of which the first `listed` derivations of the root include all.
    pub fn exhausted_by(&self, listed: u64) -> Option<usize> {
        (0..COSTS)
            .rev()
            .find(|&cost| sum(self.counts[self.grammar.root()][..=cost].iter().copied()) <= listed)
    }

    /// The derivation at an index, in order of cost. Among equals, earlier parts take the cost first.
    pub fn nth(&self, sort: Sort, mut index: u64) -> Option<Derivation> {
        let cost = pick(0..COSTS, &mut index, |cost| self.counts[sort][cost])?;
        self.decode(sort, cost, index)
    }

    fn decode(&self, sort: Sort, cost: usize, mut index: u64) -> Option<Derivation> {
        let (forms, fillings) = (&self.grammar.sorts[sort], &self.fillings[sort]);
        let ways = |form: usize| cost.checked_sub(forms[form].cost).map_or(0, |left| fillings[form][0][left]);
        let form = pick(0..forms.len(), &mut index, ways)?;
        let mut left = cost - forms[form].cost;
        let parts = forms[form].parts.iter().zip(&fillings[form][1..]).map(|(part, rest)| {
            let ways = |own: usize| self.counts[part.sort][own].saturating_mul(rest[left - own]);
            let own = pick((part.least..=left).rev(), &mut index, ways)?;
            left -= own;
            let its_index = index / rest[left];
            index %= rest[left];
            self.decode(part.sort, own, its_index)
        });
        Some(Derivation { sort, form, parts: parts.collect::<Option<_>>()? })
    }

    fn draw(&self, sort: Sort, depth: usize, runner: &mut TestRunner) -> Result<Derivation, Reason> {
        let forms = &self.grammar.sorts[sort];
        let nests = |form: &Form| {
            (GROUND..QUERY).contains(&sort) && form.parts.iter().any(|part| part.sort >= GROUND)
        };
        let weight =
            |form: usize| if depth == 0 && nests(&forms[form]) { 0 } else { forms[form].weight.into() };
        let mut ticket = (0..sum((0..forms.len()).map(weight))).new_tree(runner)?.current();
        let form = pick(0..forms.len(), &mut ticket, weight).ok_or("a sort has no form")?;
        let parts = forms[form].parts.iter().map(|part| {
            let depth = if sort >= QUERY {
                (0..=MAX_DEPTH).new_tree(runner)?.current()
            } else {
                depth.saturating_sub(1)
            };
            self.draw(part.sort, depth, runner)
        });
        Ok(Derivation { sort, form, parts: parts.collect::<Result<_, _>>()? })
    }

    /// The cost, and then the number of forms.
    fn size(&self, derivation: &Derivation) -> (usize, usize) {
        let parts = derivation.parts.iter().map(|part| self.size(part));
        parts.fold((self.form(derivation).cost, 1), |(cost, forms), part| (cost + part.0, forms + part.1))
    }

    /// The derivations that have one piece replaced: by a small one, by a piece of itself, or by another
    /// form of its parts.
    fn neighbours(&self, derivation: &Derivation) -> Vec<Derivation> {
        let mut found: Vec<_> =
            (0..REPLACEMENTS).map_while(|index| self.nth(derivation.sort, index)).collect();
        let mut pieces: Vec<&Derivation> = derivation.parts.iter().collect();
        while let Some(piece) = pieces.pop() {
            found.extend((piece.sort == derivation.sort).then(|| piece.clone()));
            pieces.extend(&piece.parts);
        }
        for (form, Form { parts, .. }) in self.grammar.sorts[derivation.sort].iter().enumerate() {
            let mut own = derivation.parts.iter();
            let parts = parts.iter().map(|part| own.find(|own| own.sort == part.sort).cloned());
            found.extend(parts.collect::<Option<_>>().map(|parts| Derivation {
                sort: derivation.sort,
                form,
                parts,
            }));
        }
        for (index, part) in derivation.parts.iter().enumerate() {
            found.extend(self.neighbours(part).into_iter().map(|replacement| {
                let mut changed = derivation.clone();
                changed.parts[index] = replacement;
                changed
            }));
        }
        found
    }

    pub fn shrinking(&self, derivation: Derivation) -> Shrinking<'_> {
        Shrinking { space: self, failing: derivation, untried: Vec::new() }
    }
}

fn sum(counts: impl Iterator<Item = u64>) -> u64 {
    counts.fold(0, u64::saturating_add)
}

/// The choice whose share holds an index, which is left counting from the start of that share.
fn pick(
    mut choices: impl Iterator<Item = usize>,
    index: &mut u64,
    share: impl Fn(usize) -> u64,
) -> Option<usize> {
    choices.find(|&choice| index.checked_sub(share(choice)).map(|later| *index = later).is_none())
}

impl std::fmt::Debug for Space {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Space").field("counts", &self.counts).finish_non_exhaustive()
    }
}

impl<'a> Strategy for &'a Space {
    type Tree = Shrinking<'a>;
    type Value = Derivation;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        Ok(self.shrinking(self.draw(self.grammar.root(), MAX_DEPTH, runner)?))
    }
}

/// A walk to a derivation none of whose smaller neighbours fails.
pub struct Shrinking<'a> {
    space: &'a Space,
    failing: Derivation,
    /// Its smaller neighbours, with the smallest, which is being tried, last.
    untried: Vec<Derivation>,
}

impl ValueTree for Shrinking<'_> {
    type Value = Derivation;

    fn current(&self) -> Derivation {
        self.untried.last().unwrap_or(&self.failing).clone()
    }

    fn simplify(&mut self) -> bool {
        self.failing = self.current();
        let (space, size) = (self.space, self.space.size(&self.failing));
        self.untried = space.neighbours(&self.failing);
        self.untried.retain(|neighbour| space.size(neighbour) < size);
        self.untried.sort_by_cached_key(|neighbour| space.size(neighbour));
        self.untried.reverse();
        !self.untried.is_empty()
    }

    fn complicate(&mut self) -> bool {
        self.untried.pop();
        !self.untried.is_empty()
    }
}

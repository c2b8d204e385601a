//! From a derivation that shows something to a smallest one that still does.

use super::grammar::{Derivation, Form};
use super::sort::{CONSTANT, is_term};
use super::space::Space;

/// How many of the smallest of its sort are tried in place of a part.
const REPLACEMENTS: u64 = 40;

impl Space {
    /// Walks to a derivation none of whose smaller neighbours shows it.
    pub fn shrink(&self, mut derivation: Derivation, shows_it: impl Fn(&Derivation) -> bool) -> Derivation {
        loop {
            let (size, mut smaller) = (self.size(&derivation), self.neighbours(&derivation));
            smaller.retain(|neighbour| self.size(neighbour) < size);
            smaller.sort_by_cached_key(|neighbour| self.size(neighbour));
            match smaller.into_iter().find(&shows_it) {
                Some(next) => derivation = next,
                None => return derivation,
            }
        }
    }

    /// Its cost apart from constants, the room that its terms take, its whole cost, and then the number of its forms.
    /// A law's own terms cost little however long they are, but a counterexample is for reading.
    fn size(&self, derivation: &Derivation) -> [usize; 4] {
        derivation.pieces().fold([0; 4], |[goals, room, cost, forms], piece| {
            let form = self.grammar.form(piece);
            let own_goals = if piece.sort == CONSTANT { 0 } else { form.cost };
            let own_room = if is_term(piece.sort) { form.template.inner_cells() } else { 0 };
            [goals + own_goals, room + own_room, cost + form.cost, forms + 1]
        })
    }

    /// The derivations that have one piece replaced: by a small one, by a piece of itself, or by another
    /// form of its parts.
    fn neighbours(&self, derivation: &Derivation) -> Vec<Derivation> {
        let (sort, cost) = (derivation.sort, self.grammar.cost(derivation));
        let small = (0..REPLACEMENTS).map_while(|index| self.nth(sort, index));
        let mut found =
            Vec::from_iter(small.take_while(|small| is_term(sort) || self.grammar.cost(small) <= cost));
        found.extend(derivation.pieces().skip(1).filter(|piece| piece.sort == sort).cloned());
        let forms = self.grammar.sorts[sort].iter().enumerate();
        for (form, Form { parts, .. }) in forms.filter(|(_, form)| self.features.contains(form.feature)) {
            let mut own = derivation.parts.iter();
            let parts = parts.iter().map(|part| own.find(|own| own.sort == part.sort).cloned());
            found.extend(parts.collect::<Option<_>>().map(|parts| Derivation { sort, form, parts }));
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
}

//! Numbering the names of a pair afresh, so that two pairs that differ only in those become one.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::pair::Pair;
use crate::rules::Sort;

/// The pair with its names from `floor` on numbered in order, and the number that each had. Each side's stamps keep their order.
pub fn canonical(pair: &Pair, floor: u32) -> (Pair, Vec<u32>) {
    let (mut order, mut stamps) = (IndexSet::<u32, FxBuildHasher>::default(), [Vec::new(), Vec::new()]);
    for (side, stamps) in pair.sides.iter().zip(&mut stamps) {
        for part in side.parts() {
            part.visit_names(floor, &mut |sort, name| {
                if sort == Sort::Stamp { stamps.push(name) } else { _ = order.insert(name) }
            });
        }
        stamps.sort_unstable();
    }
    pair.facts
        .iter()
        .flatten()
        .for_each(|term| term.visit_names(floor, &mut |_, name| _ = order.insert(name)));
    order.extend(stamps.into_iter().flatten());
    let renamed = pair.renamed(floor, |name| floor + order.get_index_of(&name).unwrap_or_default() as u32);
    (renamed, order.into_iter().collect())
}

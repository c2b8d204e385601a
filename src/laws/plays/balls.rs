//! One ball for each way in which some patterns can treat a ball.
//!
//! A ball can unify with a pattern without being its instance: `f(_, _)` matches both `f(a, a)` and `f(b, b)`. So the
//! candidates are the patterns' instances, their unifiers and their generalisations, with and without shared variables.

use indexmap::{IndexMap, IndexSet};

use super::expr::{Expr, Var};
use crate::term::Heap;

/// The most patterns, and the most subterms of each, that are looked at, and the most classes that are kept.
const MAX_PATTERNS: usize = 24;
const MAX_SUBTERMS: usize = 24;
const MAX_CLASSES: usize = 48;

pub struct BallClasses {
    /// At least two, the smallest first. Their variables are [new](Var::NewShown).
    pub balls: Vec<Expr>,
    /// False if some class may have been left out.
    pub is_whole: bool,
}

/// `constants` are two atoms that no pattern has. With `open`, a ball that has a variable is in a class of its own.
pub fn classes(patterns: &[Expr], constants: &[Expr; 2], open: bool) -> BallClasses {
    let heap = &mut Heap::default();
    let patterns = patterns.iter().filter(|own| !matches!(own, Expr::Var(_)));
    let patterns = IndexSet::<Expr>::from_iter(patterns.map(|own| renumbered(own, heap)));
    let is_small = |own: &Expr| own.subterms().count() <= MAX_SUBTERMS;
    let is_whole = patterns.len() <= MAX_PATTERNS && patterns.iter().all(is_small);
    let patterns = Vec::from_iter(patterns.into_iter().take(MAX_PATTERNS));

    let mut shapes = patterns.clone();
    for (index, first) in patterns.iter().enumerate().filter(|(_, own)| is_small(own)) {
        shapes.extend(generalisations(first));
        for second in patterns[..index].iter().filter(|own| is_small(own)) {
            shapes.extend(unifier(first, second, heap));
            shapes.extend([true, false].map(|shares| anti_unifier(first, second, shares, &mut Vec::new())));
        }
    }
    shapes.push(Expr::compound("f", [Var::NewShown(0).into()]));
    let instances = shapes.iter().flat_map(|shape| {
        let turn = |var| if let Var::NewShown(index) = var { index % 2 } else { 0 };
        let same = shape.substituted(|_| Some(constants[0].clone()));
        let shared = shape.substituted(|_| Some(Var::NewShown(0).into()));
        [same, shape.substituted(|var| Some(constants[turn(var)].clone())), shape.clone(), shared]
    });
    let candidates = patterns.iter().filter(|own| own.variables().next().is_none()).cloned();
    let mut candidates = Vec::from_iter(candidates.chain([constants[0].clone()]).chain(instances));
    candidates.retain(|own| !matches!(own, Expr::Var(_)));
    candidates.sort_by_cached_key(|own| (own.subterms().count(), own.variables().count()));

    let mut by_treatment = IndexMap::new();
    for ball in candidates {
        let treatments = Vec::from_iter(patterns.iter().map(|pattern| treatment(pattern, &ball, heap)));
        by_treatment.entry((treatments, open && ball.variables().next().is_some())).or_insert(ball);
    }
    let is_whole = is_whole && by_treatment.len() <= MAX_CLASSES;
    let mut balls = Vec::from_iter(by_treatment.values().take(MAX_CLASSES).map(|own| renumbered(own, heap)));
    // It takes two to see which of them comes out.
    if balls.iter().filter(|own| own.variables().next().is_none()).count() < 2 {
        balls.insert(1, constants[1].clone());
    }
    BallClasses { balls, is_whole }
}

/// Whether a ball unifies with a pattern, and whether it is an instance of it.
pub fn treatment(pattern: &Expr, ball: &Expr, heap: &mut Heap) -> [bool; 2] {
    heap.clear();
    let [pattern, ball] = [pattern, ball].map(|own| own.build(heap, &mut Vec::new()));
    [heap.unifiable(pattern, ball), heap.subsumes(pattern, ball)]
}

fn renumbered(term: &Expr, heap: &mut Heap) -> Expr {
    let built = term.build(heap, &mut Vec::new());
    Expr::read_numbering(heap, built, Var::NewShown)
}

fn unifier(first: &Expr, second: &Expr, heap: &mut Heap) -> Option<Expr> {
    let [first, second] = [first, second].map(|own| own.build(heap, &mut Vec::new()));
    let is_finite = heap.unify(first, second) && heap.is_smaller_than(first, 4 * MAX_SUBTERMS);
    is_finite.then(|| Expr::read_numbering(heap, first, Var::NewShown))
}

/// The pattern with one subterm made a new variable, with its variables all apart, and with only its name left.
fn generalisations(pattern: &Expr) -> Vec<Expr> {
    let mut fresh = (MAX_SUBTERMS..).map(|index| Expr::from(Var::NewShown(index)));
    let mut all = vec![pattern.substituted(|_| fresh.next())];
    for position in 1..pattern.subterms().count() {
        let mut positions = 0..;
        all.push(pattern.rewritten(&mut |_| fresh.next().filter(|_| positions.next() == Some(position))));
    }
    if let Expr::Compound(name, args) = pattern {
        all.push(Expr::Compound(*name, fresh.take(args.len()).collect()));
    }
    all
}

/// What two terms have in common, with a variable wherever they differ. With `shares`, the same difference gets the same one.
fn anti_unifier<'a>(first: &'a Expr, second: &'a Expr, shares: bool, seen: &mut Vec<[&'a Expr; 2]>) -> Expr {
    match first {
        Expr::Compound(name, args) if first.functor() == second.functor() => {
            let args =
                args.iter().zip(second.parts()).map(|(own, other)| anti_unifier(own, other, shares, seen));
            Expr::Compound(*name, args.collect())
        }
        _ if first == second && !matches!(first, Expr::Var(_)) => first.clone(),
        _ => {
            seen.push([first, second]);
            let earlier = seen.iter().position(|&pair| shares && pair == [first, second]);
            Var::NewShown(earlier.unwrap_or(seen.len() - 1)).into()
        }
    }
}

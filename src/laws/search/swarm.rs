//! Drawing derivations at random.
//!
//! A counterexample often needs a few forms to meet, which a rich vocabulary would make unlikely. So each
//! short run of draws has its own taste in features and forms, as in Groce and others' *Swarm testing* (2012).

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::features::{Feature, Features};
use super::grammar::{Derivation, Form, Part, Purpose};
use super::sort::{BySort, CONTEXT, GOAL, GROUND, QUERY, Sort, is_term};
use super::space::{Space, sum};

/// How many draws share a taste.
pub const SWARM: u64 = 50;

/// How deep the parts of a law's side are, and a whole program. A goal of depth 0 is a single step with no
/// goal in it; a deeper one is a conjunction of steps, whose own goals are less deep.
const GOAL_DEPTHS: [usize; 6] = [0, 0, 1, 1, 1, 2];
const PROGRAM_DEPTHS: [usize; 5] = [0, 1, 1, 1, 2];
/// Of the goals in a context.
const SIDE_DEPTHS: [usize; 5] = [0, 0, 0, 0, 1];
/// How many layers a context has, and how many steps a conjunction.
const LAYERS: [usize; 8] = [0, 1, 1, 2, 2, 3, 4, 5];
const STEPS: [usize; 8] = [1, 1, 2, 2, 3, 3, 4, 6];
/// How many constructs are put around a whole program, which has no context.
const WRAPPINGS: [usize; 6] = [0, 0, 1, 1, 2, 3];
/// One in so many steps that keep state is [echoed](Swarm::echo).
const ECHO: u8 = 3;
const TERM_DEPTH: usize = 2;

pub struct Swarm<'a> {
    space: &'a Space,
    /// By form.
    weights: BySort<Vec<u64>>,
    /// The forms that can fill a place, each with the sum of the weights up to it.
    urns: FxHashMap<Place, Vec<(u64, usize)>>,
    random: Rng,
}

/// A sort, and what is wanted of a form there.
type Place = (Sort, Nesting, Purpose);

/// Whether a form has parts of its own sort.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Nesting {
    MustNot,
    May,
    Must,
}

impl<'a> Swarm<'a> {
    /// Picks one of the spaces: the core, the core with one further feature, or the whole.
    pub fn new(core: &'a Space, focused: &'a [Space], whole: &'a Space, mut random: Rng) -> Swarm<'a> {
        let grammar = &whole.grammar;
        let further = whole.features.further().map(|feature| weight_in(&grammar.sorts[GOAL], feature));
        let space = match random.u8(..8) {
            0 | 1 => core,
            2 => whole,
            _ => choose(&mut random, &urn(further.zip(focused))).unwrap_or(core),
        };
        Swarm::within(space, random)
    }

    fn within(space: &'a Space, mut random: Rng) -> Swarm<'a> {
        let grammar = &space.grammar;
        let weights = grammar.sorts.map(|sort, forms| {
            let is_narrow = sort < QUERY && random.u8(..if is_term(sort) { 5 } else { 2 }) == 0;
            let taste = if is_narrow { narrow_taste } else { broad_taste };
            taste(forms, space.features, &mut random)
        });
        Swarm { space, weights, urns: FxHashMap::default(), random }
    }

    pub fn draw(&mut self) -> Option<Derivation> {
        let grammar = &self.space.grammar;
        let mut whole = self.grow(Part::of(grammar.root()), 1)?;
        for _ in 0..if grammar.has_contexts() { 0 } else { self.one_of(&WRAPPINGS) } {
            let Some(form) = self.draw_form((GOAL, Nesting::Must, Purpose::None)) else { break };
            let mut around = self.derive(GOAL, form, 1)?;
            let inner = around.parts.iter_mut().find(|part| part.sort == GOAL)?;
            std::mem::swap(inner, &mut whole.parts[0]);
            whole.parts[0] = around;
        }
        Some(whole)
    }

    fn one_of(&mut self, choices: &[usize]) -> usize {
        choices[below(&mut self.random, choices.len())]
    }

    fn grow(&mut self, part: Part, depth: usize) -> Option<Derivation> {
        let sort = part.sort;
        let is_conjunction = |form: &Form| form.cost == 0 && form.parts.len() == 2;
        let conjunction = (depth > 0 && (GROUND..=GOAL).contains(&sort))
            .then(|| self.space.grammar.sorts[sort].iter().position(is_conjunction));
        let mut whole = self.step(part, depth)?;
        if let Some(form) = conjunction.flatten() {
            for _ in 1..self.one_of(&STEPS) {
                // What follows a step that fails or raises is never run.
                let first = self.step(Part { purpose: Purpose::Prepare, ..part }, depth)?;
                let echo = (self.random.u8(..ECHO) == 0).then(|| self.echo(&first, depth)).flatten();
                // Only what happens between them tells two marks apart.
                let is_spaced = echo.is_some() && self.random.bool();
                let between =
                    is_spaced.then(|| self.step(Part { purpose: Purpose::Prepare, ..part }, 0)).flatten();
                for step in [first].into_iter().chain(between).chain(echo) {
                    whole = Derivation { sort, form, parts: vec![step, whole] };
                }
            }
        }
        Some(whole)
    }

    /// A step of a dialect's or of the database again, with the same terms and other goals. Which of two
    /// entries under one key counts is a rule that chance would seldom put to the test.
    fn echo(&mut self, step: &Derivation, depth: usize) -> Option<Derivation> {
        matches!(self.space.grammar.form(step).feature, Feature::Native | Feature::Database).then_some(())?;
        let mut echo = self.derive(step.sort, step.form, depth)?;
        let terms = echo.parts.iter_mut().zip(&step.parts).filter(|(_, first)| is_term(first.sort));
        terms.for_each(|(own, first)| own.clone_from(first));
        Some(echo)
    }

    fn step(&mut self, part: Part, depth: usize) -> Option<Derivation> {
        let (sort, space) = (part.sort, self.space);
        // Growing favours the commonest behaviours, so some pieces are drawn evenly from the listing.
        if (GROUND..=CONTEXT).contains(&sort) && self.random.u8(..6) == 0 {
            let cost = 1 + below(&mut self.random, depth + 1);
            if let count @ 1.. = space.count(sort, cost) {
                return space.decode(sort, cost, self.random.u64(..count));
            }
        }
        let form = self.choose_form(part, depth);
        self.derive(sort, form, depth)
    }

    fn derive(&mut self, sort: Sort, form: usize, depth: usize) -> Option<Derivation> {
        let space = self.space;
        let parts = space.grammar.sorts[sort][form].parts.iter().map(|&inner| {
            let depth = match (sort, inner.sort) {
                _ if is_term(inner.sort) && !is_term(sort) => TERM_DEPTH,
                _ if is_term(inner.sort) && inner.sort != sort => depth,
                (QUERY, _) => self.one_of(&LAYERS),
                (CONTEXT, GOAL) => self.one_of(&SIDE_DEPTHS),
                (CONTEXT, _) => depth.saturating_sub(1),
                _ if sort > QUERY && space.grammar.has_contexts() => self.one_of(&GOAL_DEPTHS),
                _ if sort > QUERY => self.one_of(&PROGRAM_DEPTHS),
                _ => below(&mut self.random, depth.max(1)),
            };
            self.grow(inner, depth)
        });
        Some(Derivation { sort, form, parts: parts.collect::<Option<_>>()? })
    }

    fn choose_form(&mut self, Part { sort, purpose, .. }: Part, depth: usize) -> usize {
        let nesting = match (sort, depth) {
            (_, 0) => Nesting::MustNot,
            (CONTEXT, _) => Nesting::Must,
            _ => Nesting::May,
        };
        let is_purposeful = purpose != Purpose::None && self.random.u8(..4) > 0;
        let purposeful = is_purposeful.then(|| self.draw_form((sort, nesting, purpose))).flatten();
        purposeful.or_else(|| self.draw_form((sort, nesting, Purpose::None))).unwrap_or(0)
    }

    fn draw_form(&mut self, place @ (sort, nesting, purpose): Place) -> Option<usize> {
        let fits = |form: &Form| {
            let nests = form.parts.iter().any(|part| part.sort == sort);
            nesting != if nests { Nesting::MustNot } else { Nesting::Must }
                && (purpose == Purpose::None || [purpose, Purpose::Both].contains(&form.purpose))
        };
        let urn = self.urns.entry(place).or_insert_with(|| {
            let forms = self.space.grammar.sorts[sort].iter().zip(&self.weights[sort]).enumerate();
            urn(forms.filter(|(_, (form, _))| fits(form)).map(|(index, (_, &weight))| (weight, index)))
        });
        choose(&mut self.random, urn)
    }
}

fn weight_in(forms: &[Form], feature: Feature) -> u64 {
    sum(forms.iter().filter(|form| form.feature == feature).map(|form| form.weight.into()))
}

/// The forms' own weights, some left out and some favoured. The further features weigh as much as the core,
/// however many forms they have.
fn broad_taste(forms: &[Form], features: Features, random: &mut Rng) -> Vec<u64> {
    const LIKINGS: [u64; 8] = [0, 0, 1, 1, 1, 1, 2, 8];
    let scales = Feature::ALL.map(|feature| {
        let subjects = if feature == Feature::Core { 1 } else { features.len() - 1 };
        (1 << 20) / (weight_in(forms, feature) * u64::from(subjects)).max(1)
            * u64::from(features.contains(feature))
    });
    let weigh = |form: &Form| {
        u64::from(form.weight) * scales[form.feature as usize] * LIKINGS[below(random, LIKINGS.len())]
    };
    forms.iter().map(weigh).collect()
}

/// The first two forms, and about three of each feature that weigh alike, so that a rare one can come up again and again.
fn narrow_taste(forms: &[Form], features: Features, random: &mut Rng) -> Vec<u64> {
    // A common form is likelier to be picked, but less so than its weight says.
    let appeal =
        |form: &Form| u64::from(form.weight * 16).isqrt() * u64::from(features.contains(form.feature));
    let totals =
        Feature::ALL.map(|feature| sum(forms.iter().filter(|form| form.feature == feature).map(appeal)));
    let mut is_picked = |form: &Form| {
        random.u64(..totals[form.feature as usize].max(1)) < 3 * appeal(form) && random.u8(..4) > 0
    };
    forms
        .iter()
        .enumerate()
        .map(|(index, form)| if is_picked(form) { 3 } else { u64::from(index < 2) })
        .collect()
}

fn urn<T>(choices: impl Iterator<Item = (u64, T)>) -> Vec<(u64, T)> {
    let accumulate = |total: &mut u64, (weight, choice)| {
        *total += weight;
        Some((*total, choice))
    };
    choices.filter(|&(weight, _)| weight > 0).scan(0, accumulate).collect()
}

fn choose<T: Copy>(random: &mut Rng, urn: &[(u64, T)]) -> Option<T> {
    let ticket = random.u64(..urn.last()?.0);
    Some(urn[urn.partition_point(|&(total, _)| total <= ticket)].1)
}

/// `Rng::usize` draws other numbers on a 32-bit target.
fn below(random: &mut Rng, bound: usize) -> usize {
    random.u64(..bound as u64) as usize
}

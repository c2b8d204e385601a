//! The weakest conditions on its goal variables under which a law is proved.
//!
//! A condition is a set of bans. A proof stays a proof when more is banned, so a set that suffices is made least by lifting its
//! bans one at a time, and the others are found by lifting each of those first: Reiter's tree of hitting sets.

use std::collections::{BTreeSet, VecDeque};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::prover::{Attempt, Prover};
use crate::laws::range::{Conditions, Cut, Determinism, Kind};
use crate::laws::search::{Feature, Features};
use crate::rules::{Notation, Sort, Term};
use crate::run::Stopwatch;
use crate::syntax::Syntax;

/// The most proofs that are tried, and the most patterns that a goal is kept from raising.
const MAX_ATTEMPTS: usize = 600;
const MAX_PATTERNS: usize = 4;

/// What is asked of one goal variable, beyond its range. It has the keys of a law file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Condition {
    /// `multi`, `semidet`, `det` or `failure`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub determinism: Option<&'static str>,
    /// False, if it must not raise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub raises: Option<bool>,
    /// The patterns with which none of its balls may unify.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub never_raises: Vec<String>,
    /// False, if it must have none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub effects: Option<bool>,
    /// False, if it must bind nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub binds: Option<bool>,
    /// `opaque`, if it must not cut its clause.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cut: Option<&'static str>,
}

/// One way to make a law true.
pub struct Remedy {
    /// By the name of the variable.
    pub asked: IndexMap<String, Condition>,
    /// All that is then known of each goal variable.
    pub conditions: Vec<Conditions<Term>>,
    pub features: Features,
}

/// In the order in which they are lifted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Ban {
    Exiting,
    Failing,
    Effects,
    Binding,
    Raising,
    RaisingPattern(usize),
    Choices,
    Cutting,
}

/// Each on the goal variable with a number.
type Bans = BTreeSet<(Ban, usize)>;

impl Ban {
    fn implies(self, other: Ban) -> bool {
        self == other
            || matches!((self, other), (Ban::Exiting, Ban::Choices) | (Ban::Raising, Ban::RaisingPattern(_)))
    }

    fn is_in(self, own: &Conditions<Term>) -> bool {
        match self {
            Ban::Exiting => own.determinism == Determinism::Failure,
            Ban::Failing => matches!(own.determinism, Determinism::Det | Determinism::Multi),
            Ban::Choices => !own.determinism.may_leave_choices(),
            Ban::Effects => !own.effects,
            Ban::Binding => !own.binds,
            Ban::Raising | Ban::RaisingPattern(_) => !own.raises,
            Ban::Cutting => own.cut == Cut::Opaque,
        }
    }
}

fn lifted(bans: &Bans, (ban, variable): (Ban, usize)) -> Bans {
    bans.iter().copied().filter(|&(own, other)| other != variable || !own.implies(ban)).collect()
}

struct Finder<'a> {
    prover: &'a Prover,
    base: Vec<Conditions<Term>>,
    patterns: Vec<Term>,
    features: Features,
    stopwatch: &'a Stopwatch<'a>,
    tried: FxHashMap<Bans, Option<Features>>,
}

/// The least restrictive first. The second value is false if the search ended before it had them all.
pub fn weakest_conditions(prover: &Prover, features: Features, stopwatch: &Stopwatch) -> (Vec<Remedy>, bool) {
    let claim = &prover.claim;
    // A binding can wake any goal, so a quiet one needs the same conditions as any other.
    let wakes = |own: &Conditions<Term>| own.kind == Kind::Quiet && features.contains(Feature::Coroutines);
    let base = Vec::from_iter(
        claim
            .goals
            .iter()
            .map(|own| if wakes(&own.conditions) { Conditions::default() } else { own.conditions.clone() }),
    );
    let is_own = |pattern: &&Term| {
        pattern.subterms().all(|own| own.as_item().is_none() && !matches!(own, Term::Name(Sort::Unknown, _)))
    };
    let mut patterns = IndexMap::new();
    claim
        .patterns()
        .map(|(_, own)| own)
        .filter(is_own)
        .for_each(|own| _ = patterns.entry(text(own)).or_insert(own.clone()));
    let patterns = Vec::from_iter(patterns.into_values().take(MAX_PATTERNS));
    let kinds =
        [Ban::Exiting, Ban::Failing, Ban::Effects, Ban::Binding, Ban::Raising, Ban::Choices, Ban::Cutting];
    let kinds = kinds.into_iter().chain((0..patterns.len()).map(Ban::RaisingPattern));
    let all = Bans::from_iter(
        kinds
            .flat_map(|ban| (0..base.len()).map(move |own| (ban, own)))
            .filter(|&(ban, own)| !ban.is_in(&base[own])),
    );

    let mut finder = Finder { prover, base, patterns, features, stopwatch, tried: FxHashMap::default() };
    let (mut found, mut pending, mut seen) =
        (Vec::<(Bans, Features)>::new(), VecDeque::from([all]), IndexSet::new());
    while let Some(bans) = pending.pop_front() {
        if finder.is_spent() || seen.len() > 64 * MAX_ATTEMPTS {
            pending.push_front(bans);
            break;
        }
        if !seen.insert(bans.clone()) {
            continue;
        }
        // No goal that ends can neither exit nor fail.
        let has = |ban: Ban, own: usize| bans.contains(&(ban, own)) || ban.is_in(&finder.base[own]);
        if let Some(own) =
            (0..finder.base.len()).find(|&own| has(Ban::Exiting, own) && has(Ban::Failing, own))
        {
            [Ban::Failing, Ban::Exiting]
                .into_iter()
                .for_each(|ban| pending.push_front(lifted(&bans, (ban, own))));
            continue;
        }
        let known = found.iter().find(|(own, _)| own.is_subset(&bans)).map(|(own, _)| own.clone());
        let least = known.or_else(|| {
            finder.least(bans.clone()).inspect(|own| found.push(own.clone())).map(|(own, _)| own)
        });
        pending.extend(least.iter().flatten().map(|&ban| lifted(&bans, ban)));
    }
    found.sort_by_key(|(bans, _)| (bans.iter().any(|(ban, _)| *ban == Ban::Exiting), bans.len()));
    (
        found.iter().map(|(bans, features)| finder.remedy(bans, *features)).collect(),
        pending.is_empty() && !finder.is_spent(),
    )
}

fn text(pattern: &Term) -> String {
    let anonymous = |own: &Term, _: &Notation| match own {
        Term::Name(_, number) if pattern.subterms().filter(|other| *other == own).count() > 1 => {
            Some(format!("_V{number}"))
        }
        _ => matches!(own, Term::Name(..)).then(|| "_".to_owned()),
    };
    Notation::new(false, &Syntax::default(), &anonymous).term(pattern)
}

impl Finder<'_> {
    fn is_spent(&self) -> bool {
        self.tried.len() >= MAX_ATTEMPTS || self.stopwatch.is_stopped()
    }

    /// The features for which the law is proved with some bans, if it is.
    fn proves(&mut self, bans: &Bans) -> Option<Features> {
        if let Some(&known) = self.tried.get(bans) {
            return known;
        }
        let mut claim = self.prover.claim.clone();
        claim
            .goals
            .iter_mut()
            .zip(self.remedy(bans, self.features).conditions)
            .for_each(|(goal, own)| goal.conditions = own);
        let attempt = Prover { claim }.attempt(self.features, false, self.stopwatch);
        *self.tried.entry(bans.clone()).or_insert(if let Attempt::Proved(proof) = attempt {
            Some(proof.features)
        } else {
            None
        })
    }

    fn least(&mut self, mut bans: Bans) -> Option<(Bans, Features)> {
        let mut features = self.proves(&bans)?;
        for ban in bans.clone() {
            let fewer = lifted(&bans, ban);
            if let Some(proved) = self.proves(&fewer) {
                (bans, features) = (fewer, proved);
            }
        }
        (!self.stopwatch.is_stopped()).then_some((bans, features))
    }

    fn remedy(&self, bans: &Bans, features: Features) -> Remedy {
        let (mut asked, mut all) = (IndexMap::new(), self.base.clone());
        for (variable, (own, goal)) in all.iter_mut().zip(&self.prover.claim.goals).enumerate() {
            let is_new = |ban| bans.contains(&(ban, variable));
            let determinism =
                match [Ban::Exiting, Ban::Failing, Ban::Choices].map(|ban| is_new(ban) || ban.is_in(own)) {
                    [true, _, _] => Determinism::Failure,
                    [_, true, true] => Determinism::Det,
                    [_, true, false] => Determinism::Multi,
                    [_, false, true] => Determinism::Semidet,
                    _ => Determinism::Nondet,
                };
            let barred = self
                .patterns
                .iter()
                .enumerate()
                .filter(|&(index, _)| is_new(Ban::RaisingPattern(index)) && !is_new(Ban::Raising));
            let (barred, denied) = (Vec::from_iter(barred.map(|(_, pattern)| pattern.clone())), |ban| {
                is_new(ban).then_some(false)
            });
            let condition = Condition {
                determinism: (determinism != own.determinism).then(|| determinism.name()),
                raises: denied(Ban::Raising),
                never_raises: barred.iter().map(text).collect(),
                effects: denied(Ban::Effects),
                binds: denied(Ban::Binding),
                cut: is_new(Ban::Cutting).then_some("opaque"),
            };
            own.never_raises.extend(barred);
            (own.determinism, own.cut) =
                (determinism, if is_new(Ban::Cutting) { Cut::Opaque } else { own.cut });
            (own.raises, own.effects, own.binds) = (
                own.raises && !is_new(Ban::Raising),
                own.effects && !is_new(Ban::Effects),
                own.binds && !is_new(Ban::Binding),
            );
            asked.extend((condition != Condition::default()).then(|| (goal.name.clone(), condition)));
        }
        Remedy { asked, conditions: all, features }
    }
}

impl Condition {
    /// The words that follow the name of its variable.
    pub fn words(&self) -> String {
        let all = [
            self.determinism
                .map(|own| if own == "failure" { "never succeeds".to_owned() } else { format!("is {own}") }),
            self.raises.map(|_| "never raises".to_owned()),
            (!self.never_raises.is_empty())
                .then(|| format!("never raises {}", self.never_raises.join(" or "))),
            self.effects.map(|_| "has no effects".to_owned()),
            self.binds.map(|_| "binds nothing".to_owned()),
            self.cut.map(|_| "is opaque to cut".to_owned()),
        ];
        Vec::from_iter(all.into_iter().flatten()).join(" and ")
    }
}

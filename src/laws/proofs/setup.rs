//! From a claim to the arena in which it is proved.

use std::sync::LazyLock;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::arena::{Arena, Channel, Powers, shape};
use super::claim::Claim;
use super::opponent::{ANY, CUTTING, Goal};
use crate::laws::range::{Conditions, Kind};
use crate::rules::{
    Construct, Properties, QUERY, Role, RuleSet, Schema, Semantics, Sort, Term, parse_schemas,
};
use crate::term::{Atom, Functor, atoms};

/// The least subterms in a goal that is worth taking whole, if both sides have it.
const WORTH_SHARING: usize = 3;

impl Claim {
    /// A side in which each goal that is to be an opponent says so. Those that have one of the `shared` outlines are.
    fn marked(&self, goal: &Term, shared: &FxHashSet<Term>) -> Result<Term, String> {
        let opponent = || {
            Term::item("goal", [Term::number(if self.may_cut(goal) { CUTTING } else { ANY }), goal.clone()])
        };
        let (places, mut place) = (self.goal_places(goal), 0..);
        match (goal.as_callable(), goal.as_item()) {
            (Some(("call", [Term::Name(Sort::Unknown, _)])), _) => Ok(opponent()),
            (Some((":", [_, _])), _) => Err("a goal with a module".to_owned()),
            // An if-then is no goal of its own if an else follows it.
            (Some((name, _)), _)
                if !name.ends_with("->") && !shared.is_empty() && shared.contains(&outline(goal)) =>
            {
                Ok(opponent())
            }
            (Some(_), _) => goal.try_map(|own| {
                if place.next().is_some_and(|at| places.contains(&at)) {
                    self.marked(own, shared)
                } else {
                    Ok(own.clone())
                }
            }),
            (_, Some(_)) => Ok(goal.clone()),
            _ => Err("a term that is called, and may be no goal".to_owned()),
        }
    }

    /// The outlines of the constructs that both sides have.
    fn shared(&self, sides: &[Term; 2]) -> FxHashSet<Term> {
        let [left, right] = sides.each_ref().map(|side| {
            let is_large = |own: &&Term| {
                !self.goal_places(own).is_empty()
                    && own.subterms().filter(|own| own.functor().is_some()).nth(WORTH_SHARING).is_some()
            };
            FxHashSet::from_iter(outline(side).subterms().filter(is_large).cloned())
        });
        &left & &right
    }

    /// With `shares`, a large goal that both sides have is an opponent, and is not looked into.
    pub fn arena(&self, powers: Powers, shares: bool) -> Result<Arena, String> {
        static OPPONENTS: LazyLock<Vec<Schema>> =
            LazyLock::new(|| parse_schemas(include_str!("opponents.pl")));
        let used = FxHashSet::from_iter(self.subterms().filter_map(Term::functor));
        let mut cases = Vec::new();
        for sides in &self.cases {
            // All of a side must be callable, even a part that is not looked into.
            let whole = sides.each_ref().map(|side| self.marked(side, &FxHashSet::default()));
            let shared = if shares { self.shared(sides) } else { FxHashSet::default() };
            let [left, right] =
                [0, 1].map(|side| whole[side].clone().and_then(|_| self.marked(&sides[side], &shared)));
            cases.push([left?, right?].map(|side| Term::item("body", [QUERY, side])));
        }
        let wakes = |conditions: &Conditions<Term>| conditions.kind == Kind::Quiet && powers.coroutines;
        let own = self.goals.iter().cloned().map(|own| {
            if wakes(&own.conditions) { Goal { conditions: Conditions::of(Kind::Goal), ..own } } else { own }
        });
        let semantics = self.semantics_within(powers, &used);
        let abort = semantics.abort.as_ref().and_then(Term::functor);
        Ok(Arena {
            goals: Goal::standard().into_iter().chain(own).collect(),
            powers,
            channels: self.channels(&semantics),
            cases,
            clauses: self.clauses.clone(),
            names: self.names.clone(),
            has_cleanups: powers.cleanups || used.iter().any(|own| own.name().text().ends_with("cleanup")),
            may_cut_context: self.cases.iter().flatten().any(|side| self.may_cut(side)),
            has_abort_ball: powers.native || abort.is_some_and(|own| used.contains(&own)),
            wakes_late: self.wakes_late,
            throws_errors: self.throws_errors,
            rules: RuleSet::new(semantics, &OPPONENTS),
        })
    }

    /// With only the constructs that the law or its opponents may use.
    fn semantics_within(&self, powers: Powers, used: &FxHashSet<Functor>) -> Semantics {
        let mut semantics = Semantics { marks: None, ..self.semantics.clone() };
        let is_used = |functor: Functor| {
            powers.native
                || used.contains(&functor)
                || matches!(functor.spelling(), ("handle", 3) | ("raise", 1))
        };
        let kinds = Vec::from_iter(
            semantics
                .constructs
                .iter()
                .filter(|own| is_used(own.functor))
                .map(|own| (own.properties.words(), own.channels.clone())),
        );
        semantics.constructs.retain(|own| kinds.contains(&(own.properties.words(), own.channels.clone())));
        let channels = Vec::from_iter(
            semantics.raisers.iter().filter(|own| is_used(own.functor)).map(|own| own.channel),
        );
        semantics.raisers.retain(|own| own.channel == atoms::THROW || channels.contains(&own.channel));
        // Definitions are global, so they are left to the opponents, and all that raises or handles is left with them.
        if let Some(definitions) = semantics.definitions.take() {
            let (functor, channels) = (definitions.define, vec![definitions.channel]);
            semantics.constructs.push(Construct {
                functor,
                roles: vec![Role::Goal, Role::Handler],
                channels,
                properties: Properties::OF_DEFINITIONS,
            });
            semantics.replaced.extend(
                semantics
                    .constructs
                    .iter()
                    .map(|own| own.functor)
                    .chain(semantics.raisers.iter().map(|own| own.functor)),
            );
        }
        semantics
    }

    fn channels(&self, semantics: &Semantics) -> Vec<Channel> {
        let plain = Vec::from_iter([atoms::THROW].into_iter().chain(self.error_channels.iter().copied()));
        let names = IndexSet::<Atom>::from_iter(
            plain.iter().copied().chain(semantics.raisers.iter().map(|own| own.channel)),
        );
        let channel = |name: Atom| {
            let offers = || {
                semantics
                    .raisers
                    .iter()
                    .filter(|own| own.channel == name)
                    .map(|own| own.unhandled.is_some() || own.functor.arity() > 1)
            };
            let patterns = self
                .patterns()
                .filter(|(construct, _)| construct.channels.contains(&name))
                .map(|(_, pattern)| pattern);
            let barred = self
                .goals
                .iter()
                .flat_map(|own| &own.conditions.never_raises)
                .filter(|own| !matches!(own, Term::Name(..)));
            let (is_plain, abort) =
                (plain.contains(&name) || offers().any(|own| !own), semantics.abort.as_ref().map(shape));
            let shapes = IndexSet::<Term>::from_iter(
                patterns.chain(barred).map(shape).chain(abort.filter(|_| is_plain)),
            );
            Channel {
                name: Term::Atomic(name.into()),
                is_plain,
                is_offer: offers().any(|own| own),
                shapes: shapes.into_iter().collect(),
            }
        };
        names.into_iter().map(channel).collect()
    }
}

/// A goal with its own variables all alike.
fn outline(goal: &Term) -> Term {
    goal.rewritten(&mut |own| matches!(own, Term::Name(Sort::Variable, _)).then(Term::empty))
}

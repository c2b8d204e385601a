//! A law in the terms of the rules, and what can be read off its text.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::opponent::{CUTTING, Goal, VARIABLES};
use crate::laws::range::Cut;
use crate::rules::{Construct, Role, Semantics, Term};
use crate::term::{Atom, Functor};

#[derive(Clone)]
pub struct Claim {
    pub semantics: Semantics,
    /// Its goal variables.
    pub goals: Vec<Goal>,
    pub cases: Vec<[Term; 2]>,
    pub clauses: FxHashMap<Functor, Term>,
    pub names: Vec<&'static str>,
    pub error_channels: Vec<Atom>,
    pub throws_errors: bool,
    pub wakes_late: bool,
}

impl Claim {
    pub fn has_marks(&self) -> bool {
        self.semantics.marks.is_some()
    }

    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        self.cases.iter().flatten().chain(self.clauses.values()).flat_map(Term::subterms)
    }

    /// How many subterms its larger side has.
    pub fn size(&self) -> usize {
        self.cases
            .iter()
            .flatten()
            .map(|side| side.subterms().filter(|own| own.functor().is_some()).count())
            .max()
            .unwrap_or(0)
    }

    fn uses_construct(&self, test: impl Fn(&Construct) -> bool) -> bool {
        let wanted = Vec::from_iter(self.semantics.constructs.iter().filter(|own| test(own)));
        self.subterms().filter_map(Term::functor).any(|used| wanted.iter().any(|own| own.functor == used))
    }

    /// Whether a handler of its own may meet a raiser that says whether its ball was taken. That binds a variable after the
    /// handler has been chosen, which no opponent does.
    pub fn may_answer_raiser(&self) -> bool {
        let asking = || self.semantics.raisers.iter().filter(|own| own.functor.arity() > 1);
        self.uses_construct(|own| asking().any(|raiser| own.channels.contains(&raiser.channel)))
    }

    /// Whether it has a handler that runs in place of the raise.
    pub fn resumes(&self) -> bool {
        self.uses_construct(|own| own.properties.resumes())
    }

    /// The patterns of its handlers, each with its construct.
    pub fn patterns(&self) -> impl Iterator<Item = (&Construct, &Term)> {
        self.subterms().filter_map(|goal| {
            let construct =
                self.semantics.constructs.iter().find(|own| Some(own.functor) == goal.functor())?;
            let pattern = &goal.args()[construct.roles.iter().position(|&role| role == Role::Pattern)?];
            (!matches!(pattern, Term::Name(..)) && pattern.as_item().is_none())
                .then_some((construct, pattern))
        })
    }

    /// Whether a handler that looks at the text of its first goals, as `wakes_late` has it do, finds the same on both sides.
    pub fn starts_alike(&self) -> bool {
        // A goal variable stands under `call/1`, unless it may cut.
        let is_construct = |goal: &Term| {
            !self.goal_places(goal).is_empty() || (goal.as_item().is_some() && !self.may_cut(goal))
        };
        self.cases.iter().all(|sides| {
            let [left, right] = sides.each_ref().map(|side| {
                let mut pending = vec![side];
                let mut goals = Vec::new();
                while let Some(goal) = pending.pop() {
                    match goal.as_callable() {
                        Some((",", [first, second])) => pending.extend([second, first]),
                        Some(("true", [])) => {}
                        _ => goals.push(goal),
                    }
                }
                goals
            });
            let shared = left
                .iter()
                .zip(&right)
                .take_while(|(own, other)| own == other && own.as_item().is_some() && self.may_cut(own))
                .count();
            match [left.get(shared), right.get(shared)] {
                [Some(own), Some(other)] => own == other || (is_construct(own) && is_construct(other)),
                [own, other] => own == other,
            }
        })
    }

    /// The positions of the goals in a construct that has rules.
    pub fn goal_places(&self, goal: &Term) -> Vec<usize> {
        let Some(functor) = goal.functor().filter(|own| !self.semantics.replaced.contains(own)) else {
            return Vec::new();
        };
        if let Some(construct) = self.semantics.constructs.iter().find(|own| own.functor == functor) {
            let is_goal =
                |&place: &usize| self.semantics.covers(construct) && construct.roles[place] != Role::Pattern;
            return (0..functor.arity()).filter(is_goal).collect();
        }
        match functor.spelling() {
            ("," | ";" | "|" | "->" | "*->" | "forall" | "call_cleanup", 2)
            | ("call" | "once" | "ignore" | "\\+", 1)
            | ("setup_call_cleanup", 3) => (0..functor.arity()).collect(),
            ("findall", 3) => vec![1],
            _ => Vec::new(),
        }
    }

    /// The predicates that its sides call, and that only an opponent can stand for.
    pub fn unknown_goals(&self) -> IndexSet<Functor> {
        let (mut pending, mut found) = (Vec::from_iter(self.cases.iter().flatten().rev()), IndexSet::new());
        while let Some(goal) = pending.pop() {
            let places = self.goal_places(goal);
            found.extend(goal.functor().filter(|_| places.is_empty()));
            pending.extend(places.into_iter().rev().map(|place| &goal.args()[place]));
        }
        found.retain(|&own| {
            !matches!(own.spelling(), ("true" | "fail" | "false" | "!", 0))
                && !self.clauses.contains_key(&own)
                && (self.semantics.definitions.is_some()
                    || self.semantics.raisers.iter().all(|raiser| raiser.functor != own))
        });
        found
    }

    /// Whether a goal has a cut that is not local to it.
    pub fn may_cut(&self, goal: &Term) -> bool {
        match (goal.as_callable(), goal.as_item()) {
            (Some(("!", [])), _) => true,
            (Some(("," | ";" | "|", [first, second])), _) => self.may_cut(first) || self.may_cut(second),
            (Some(("->" | "*->", [_, then])), _) => self.may_cut(then),
            (_, Some(("goal", [index, _]))) => index.as_number().is_some_and(|index| {
                index == CUTTING
                    || index
                        .checked_sub(VARIABLES)
                        .is_some_and(|own| self.goals[own].conditions.cut == Cut::Transparent)
            }),
            _ => false,
        }
    }
}

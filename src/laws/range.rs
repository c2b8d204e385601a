//! What the variables of a law stand for.

use serde::Deserialize;

use super::search::sort::{self, Sort};
use crate::syntax::settings::Text;

/// A range that has a name. Among goals and among terms, the more general comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub enum Kind {
    #[default]
    Goal,
    Quiet,
    Ground,
    Pattern,
    Ball,
    Atom,
    /// A Prolog variable, which stands for itself.
    Variable,
}

impl Kind {
    pub const ALL: [Kind; 7] =
        [Kind::Goal, Kind::Quiet, Kind::Ground, Kind::Ball, Kind::Pattern, Kind::Atom, Kind::Variable];

    pub fn named(name: &str) -> Option<Kind> {
        Kind::ALL.into_iter().find(|kind| kind.name() == name)
    }

    /// As a law file has it.
    pub fn name(self) -> &'static str {
        ["goal", "quiet", "ground", "pattern", "ball", "atom", "variable"][self as usize]
    }

    /// The words after "any".
    pub fn meaning(self) -> &'static str {
        match self {
            Kind::Quiet => "goal that neither raises nor handles",
            Kind::Ground => "goal that has no variables, and neither raises nor handles",
            _ => self.name(),
        }
    }

    pub fn is_goal(self) -> bool {
        self <= Kind::Ground
    }

    /// What a search generates for it.
    pub fn sort(self) -> Sort {
        [sort::GOAL, sort::QUIET, sort::GROUND, sort::PATTERN, sort::BALL, sort::ATOM, sort::VARIABLE]
            [self as usize]
    }
}

/// `Term` is the text of a term, or the term.
#[derive(Clone)]
pub enum Range<Term = Text> {
    Named(Kind),
    OneOf(Vec<Term>),
    /// The goals that meet some conditions.
    Conditioned(Conditions<Term>),
}

impl<Term> Range<Term> {
    pub fn is_of_goals(&self) -> bool {
        match self {
            Range::Named(kind) => kind.is_goal(),
            Range::OneOf(_) => false,
            Range::Conditioned(_) => true,
        }
    }
}

/// How many answers a goal has. All but `Nondet` and `Multi` leave no choice, and end.
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Determinism {
    #[default]
    Nondet,
    /// It never fails before its first answer.
    Multi,
    Semidet,
    Det,
    Failure,
}

impl Determinism {
    /// As a law file has it.
    pub fn name(self) -> &'static str {
        ["nondet", "multi", "semidet", "det", "failure"][self as usize]
    }

    pub fn may_leave_choices(self) -> bool {
        matches!(self, Determinism::Nondet | Determinism::Multi)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Cut {
    /// As under `call/1`.
    #[default]
    Opaque,
    /// It may cut the clause or the construct that it stands in.
    Transparent,
}

/// What a goal may do.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields, default, bound = "Term: Deserialize<'de>")]
pub struct Conditions<Term> {
    #[serde(skip)]
    pub kind: Kind,
    pub determinism: Determinism,
    pub raises: bool,
    /// Whether it may write, or change any state.
    pub effects: bool,
    pub binds: bool,
    /// Patterns, with none of which its balls unify.
    pub never_raises: Vec<Term>,
    pub cut: Cut,
}

impl<Term> Default for Conditions<Term> {
    fn default() -> Self {
        Conditions::of(Kind::Goal)
    }
}

impl<Term> Conditions<Term> {
    pub fn of(kind: Kind) -> Self {
        let (determinism, never_raises, cut) = Default::default();
        Conditions {
            kind,
            determinism,
            raises: kind == Kind::Goal,
            effects: true,
            binds: kind != Kind::Ground,
            never_raises,
            cut,
        }
    }

    /// Whether any goal meets them, cuts apart.
    pub fn is_unrestricted(&self) -> bool {
        self.determinism == Determinism::Nondet && !self.is_narrowed()
    }

    /// Whether they bar anything but some numbers of answers, and cuts.
    pub fn is_narrowed(&self) -> bool {
        !(self.raises && self.effects && self.binds && self.never_raises.is_empty())
    }

    pub fn with_patterns<Other>(&self, never_raises: Vec<Other>) -> Conditions<Other> {
        let Conditions { kind, determinism, raises, effects, binds, cut, .. } = *self;
        Conditions { kind, determinism, raises, effects, binds, never_raises, cut }
    }

    /// A few goals that meet them.
    pub fn examples(&self) -> impl Iterator<Item = &'static str> {
        use Determinism::{Det, Failure, Multi, Nondet};
        let determinism = self.determinism;
        let all = [
            ("true", determinism != Failure),
            ("fail", ![Det, Multi].contains(&determinism)),
            ("write(u)", determinism != Failure && self.effects),
            ("true ; true", [Nondet, Multi].contains(&determinism)),
            ("!", determinism != Failure && self.cut == Cut::Transparent),
        ];
        all.into_iter().filter(|&(_, is_met)| is_met).map(|(goal, _)| goal)
    }
}

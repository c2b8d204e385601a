//! Who replies: a goal variable, the context, or a goal that the rules do not know.

use crate::laws::range::{Conditions, Cut, Determinism, Kind};
use crate::rules::{Stop, Term};

/// The places of those in every [arena](super::arena::Arena::goals). The law's goal variables follow them.
pub const CONTEXT: usize = 0;
/// Any goal, and any that may cut its clause.
pub const ANY: usize = 1;
pub const CUTTING: usize = 2;
/// Built-ins: one that writes a term, one that writes a constant, a test, and a unification that wakes nothing.
pub const WRITER: usize = 3;
pub const CONSTANT_WRITER: usize = 4;
pub const TEST: usize = 5;
pub const UNIFIER: usize = 6;
pub const VARIABLES: usize = 7;

/// What is known of a goal.
#[derive(Clone)]
pub struct Goal {
    pub name: String,
    pub conditions: Conditions<Term>,
}

/// One call of a goal, as its frame has it.
#[derive(Clone)]
pub struct Opponent {
    /// Both sides share it, and it is new after each reply.
    pub name: Term,
    pub goal: usize,
    pub role: Role,
    pub determinism: Determinism,
    /// Whether a handler has run inside it. That need not meet its conditions, but for its determinism.
    pub is_free: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Goal,
    /// The cleanups among a goal's choices, at a cut and when a raise drops them.
    Cleanup,
    CleanupApart,
    Context,
}

const ROLES: [Role; 4] = [Role::Goal, Role::Cleanup, Role::CleanupApart, Role::Context];
const DETERMINISMS: [Determinism; 5] =
    [Determinism::Nondet, Determinism::Multi, Determinism::Semidet, Determinism::Det, Determinism::Failure];

impl Goal {
    pub fn standard() -> Vec<Goal> {
        let any = Conditions::of(Kind::Goal);
        let built_in = |kind, determinism, effects, binds| Conditions {
            determinism,
            raises: false,
            effects,
            binds,
            ..Conditions::of(kind)
        };
        let all = [
            any.clone(),
            any.clone(),
            Conditions { cut: Cut::Transparent, ..any },
            built_in(Kind::Quiet, Determinism::Det, true, false),
            built_in(Kind::Ground, Determinism::Det, true, false),
            built_in(Kind::Quiet, Determinism::Semidet, false, false),
            built_in(Kind::Quiet, Determinism::Semidet, false, true),
        ];
        let name = |index| if index == CONTEXT { "the context" } else { "the goal" }.to_owned();
        all.into_iter()
            .enumerate()
            .map(|(index, conditions)| Goal { name: name(index), conditions })
            .collect()
    }

    /// Whether nothing but its success can be seen, so that calling it is no move.
    pub fn is_test(&self) -> bool {
        let Conditions { determinism, raises, effects, binds, cut, .. } = self.conditions;
        !(determinism.may_leave_choices() || raises || effects || binds) && cut == Cut::Opaque
    }
}

impl Opponent {
    pub fn new(goal: usize, determinism: Determinism) -> Opponent {
        Opponent { name: Term::empty(), goal, role: Role::Goal, determinism, is_free: false }
    }

    pub fn of(term: &Term) -> Result<Opponent, Stop> {
        let read = || {
            let Some(("who", [name, numbers @ ..])) = term.as_item() else { return None };
            let number = |index: usize| numbers.get(index)?.as_number();
            let (role, determinism) = (*ROLES.get(number(1)?)?, *DETERMINISMS.get(number(2)?)?);
            Some(Opponent {
                name: name.clone(),
                goal: number(0)?,
                role,
                determinism,
                is_free: number(3)? > 0,
            })
        };
        read().ok_or_else(Stop::malformed)
    }

    pub fn to_term(&self) -> Term {
        let [goal, role, determinism, is_free] =
            [self.goal, self.role as usize, self.determinism as usize, self.is_free.into()].map(Term::number);
        Term::item("who", [self.name.clone(), goal, role, determinism, is_free])
    }
}

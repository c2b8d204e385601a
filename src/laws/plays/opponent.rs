//! Those who reply: the goal variables of a law, and the goals of its context.

use super::expr::{Expr, Var};
use crate::laws::range::{Conditions, Determinism, Kind};
use crate::laws::search::Feature;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A goal variable.
    Goal,
    /// The context before the side, after it, and once it has failed.
    Before,
    After,
    Else,
    /// The context's handler.
    Handler,
    /// What the context runs when the side is over, or has shifted.
    Watcher,
}

#[derive(Clone)]
pub struct Opponent {
    pub name: String,
    pub role: Role,
    pub conditions: Conditions<Expr>,
}

/// What a goal may do, as far as its text shows.
#[derive(Clone, Copy)]
struct Behaviour {
    /// Before its first answer.
    fails: bool,
    succeeds: bool,
    leaves_choice: bool,
}

impl Role {
    pub const OF_CONTEXT: [Role; 5] = [Role::Before, Role::After, Role::Else, Role::Handler, Role::Watcher];
}

impl Opponent {
    pub fn for_variable(name: &str, conditions: Conditions<Expr>) -> Opponent {
        Opponent { name: name.to_owned(), role: Role::Goal, conditions }
    }

    pub fn of_context(role: Role) -> Opponent {
        let name = if role == Role::Handler { "the context's handler" } else { "the context" };
        Opponent { name: name.to_owned(), role, conditions: Conditions::of(Kind::Goal) }
    }

    pub fn sees_bindings(&self) -> bool {
        self.conditions.kind != Kind::Ground
    }

    /// A goal that has the opponent's determinism, and is otherwise the same. `returns` says whether a raise can return.
    pub fn conforming(&self, mut goal: Expr, returns: bool) -> Expr {
        let determinism = self.conditions.determinism;
        if determinism == Determinism::Nondet {
            return goal;
        }
        let Behaviour { fails, succeeds, leaves_choice } = behaviour(&goal, returns);
        let control = |name, first, second| Expr::compound(name, [first, second]);
        match determinism {
            Determinism::Multi if fails => return control("*->", goal, Expr::success()).or(Expr::success()),
            Determinism::Det if fails => return goal.if_then_else(Expr::success(), Expr::success()),
            _ => {}
        }
        if leaves_choice && determinism != Determinism::Multi {
            goal = Expr::compound("once", [goal]).using(Feature::Core);
        }
        if succeeds && determinism == Determinism::Failure { goal.and(Expr::failure()) } else { goal }
    }
}

fn behaviour(goal: &Expr, returns: bool) -> Behaviour {
    let (args, surely) =
        (goal.plain().parts(), |fails, succeeds| Behaviour { fails, succeeds, leaves_choice: false });
    let of = |goal| behaviour(goal, returns);
    match goal.functor().map(|functor| functor.spelling()) {
        Some(("true" | "!", 0) | ("write" | "writeq", _)) => surely(false, true),
        Some(("fail", 0)) => surely(true, false),
        Some(("halt", 0)) => surely(false, false),
        Some(("raise", 1)) if !returns => surely(false, false),
        // An opponent's own variable is only ever bound to one atom.
        Some(("=", 2)) => surely(!matches!(args[0], Expr::Var(Var::Shown(_))), true),
        Some((",", 2)) => match [of(&args[0]), of(&args[1])] {
            [first, _] if !first.succeeds => first,
            [first, second] => Behaviour {
                fails: first.fails || second.fails,
                succeeds: second.succeeds,
                leaves_choice: first.leaves_choice || second.leaves_choice,
            },
        },
        Some((";", 2)) => {
            let is_conditional = args[0].functor() == Some(crate::term::functors::IF);
            let [first, second] =
                [if is_conditional { &args[0].plain().parts()[1] } else { &args[0] }, &args[1]].map(of);
            Behaviour {
                // A cut in the first branch may keep the second from being tried.
                fails: first.fails || (second.fails && is_conditional),
                succeeds: first.succeeds || second.succeeds,
                leaves_choice: !is_conditional || first.leaves_choice || second.leaves_choice,
            }
        }
        _ => Behaviour { fails: true, succeeds: true, leaves_choice: true },
    }
}

//! The functions that the premises of rules use.

use super::scope::{self, find_choice, stamp_of};
use super::semantics::Semantics;
use super::stop::Stop;
use super::store::Store;
use super::term::{MAX_DEPTH, MAX_SIZE, Sort, Term};
use super::world::World;
use crate::term::{Atom, atoms};

/// Each as the rules call it, and what it is.
pub const MEANINGS: [(&str, &str); 32] = [
    ("fresh", "a stamp later than any before"),
    ("query", "the stamp of the barrier around the query"),
    ("stamp(E)", "the stamp of a choice or a cleanup"),
    (
        "body(G, T, N)",
        "G under T, if it can be called, with cut(N) for each ! outside a condition and call(X) for each variable X",
    ),
    ("unify(X, Y, T)", "T with the bindings that make X and Y the same, if there are any"),
    ("unifies(P, B, T)", "P and B unify under T"),
    ("subsumes(P, B, T)", "B is an instance of P under T"),
    ("copy(X, T)", "X under T, with new variables"),
    ("nonvar(X, T)", "X is no variable under T"),
    ("list(L, T)", "L is a list or a partial list under T"),
    ("without(S, N)", "S without the choice N"),
    ("collect(S, N, X)", "S with X at the end of the list in the choice N"),
    (
        "idle(S, N, A)",
        "S with its youngest entry since N moved to the top, of those that are no running cleanup",
    ),
    (
        "frames(K)",
        "the frames of K up to its first barrier, and those that the barrier lists, but for any that a hide names",
    ),
    ("after(K, N)", "the goals of K after the frame or the barrier N"),
    ("barrier(K)", "the first barrier of K"),
    (
        "around(K)",
        "the exits of K up to the first barrier, and those of its frames that resume, keep choices and see no throw",
    ),
    ("older(A, M)", "the frames of A that are older than M"),
    ("running(M, A)", "A has exit(M)"),
    (
        "outranks(B1, B, T)",
        "B1 is an instance of an earlier pattern of the dialect's urgency than B is, which is",
    ),
    ("define(P, H, T)", "a copy of P and H becomes the newest definition"),
    (
        "definition(B, T)",
        "a copy of the newest definition whose name unifies with B, with the body of its action",
    ),
    (
        "revoke(P, H, T)",
        "a goal that unifies P and H with the newest definition that they match, which is removed",
    ),
    (
        "definitions(P, H)",
        "a goal that unifies P and H with each definition, and then with each of the system's",
    ),
    ("marked(T, E)", "T with the mark E as its youngest"),
    ("unmarked(T)", "T without its marks"),
    ("mark(L, T)", "the youngest mark of T whose label, as it was set, unifies with L"),
    ("labels(L, T)", "a goal that unifies L with the label of each mark of T"),
    ("mode(G, T)", "G is true or fail under T"),
    ("answer(T)", "T is reported as an answer"),
    (
        "clauses(G, T)",
        "the program's clauses for G, but for those that differ from it in the name of an argument",
    ),
    (
        "builtin(G, T)",
        "what any other goal comes to, once it has had its effects: equations, fail or a raise",
    ),
];

/// A test that holds has some value, and one that does not has none.
pub fn holds(truth: bool) -> Option<Term> {
    truth.then_some(Term::Atomic(atoms::TRUE.into()))
}

pub fn apply(
    function: &str,
    args: &[Term],
    semantics: &Semantics,
    world: &mut impl World,
) -> Result<Option<Term>, Stop> {
    Ok(match (function, args) {
        ("fresh", []) => Some(world.fresh(Sort::Stamp)),
        (">=", [own, other]) => holds(stamp_of(own)? >= stamp_of(other)?),
        ("query", []) => Some(scope::QUERY),
        ("stamp", [choice]) => choice.args().first().cloned(),
        ("body", [goal, store, barrier]) => {
            body(goal, &Store::of(store)?, Some(barrier), (MAX_DEPTH, &mut { MAX_SIZE }), world)?
        }
        ("unify", [left, right, store]) => {
            world.unify(left, right, Store::of(store)?)?.map(|own| own.to_term())
        }
        ("unifies", [pattern, ball, store]) => holds(world.unifies(pattern, ball, &Store::of(store)?)?),
        ("subsumes", [pattern, ball, store]) => holds(world.subsumes(pattern, ball, &Store::of(store)?)?),
        ("copy", [term, store]) => Some(world.copy(term, &Store::of(store)?)?),
        ("without", [stack, stamp]) => {
            Some(match find_choice(stack, stamp_of(stamp)?, |own| own.args().first() == Some(stamp))? {
                Some((above, _, below)) => below.after(above),
                None => stack.clone(),
            })
        }
        ("collect", [stack, stamp, solution]) => Some(collect(stack, stamp, solution, world)?),
        ("idle", [stack, stamp, around]) => {
            let found =
                find_choice(stack, stamp_of(stamp)?, |own| !scope::is_running(&own.args()[0], around))?;
            found.map(|(above, choice, below)| below.after(above).after([choice.clone()]))
        }
        ("member", [term, all]) => holds(all.elements().any(|own| own == term)),
        ("frames", [goals]) => Some(scope::frames(goals)),
        ("after", [goals, stamp]) => scope::after(goals, stamp).cloned(),
        ("barrier", [goals]) => scope::barrier(goals).cloned(),
        ("around", [goals]) => Some(scope::around(goals, semantics)),
        ("older", [around, stamp]) => Some(scope::older(around, stamp_of(stamp)?)),
        ("running", [stamp, around]) => holds(scope::is_running(stamp, around)),
        ("outranks", [rival, ball, store]) => {
            let store = Store::of(store)?;
            holds(rank(rival, &store, semantics, world)? < rank(ball, &store, semantics, world)?)
        }
        _ => world.apply(function, args)?,
    })
}

/// ISO 7.6.2. A condition has no barrier, since it is called later.
fn body(
    goal: &Term,
    store: &Store,
    barrier: Option<&Term>,
    (depth, size): (u32, &mut usize),
    world: &mut impl World,
) -> Result<Option<Term>, Stop> {
    let (goal, depth) = (store.value(goal)?, depth.checked_sub(1).ok_or_else(Stop::too_large)?);
    *size = size.checked_sub(1).ok_or_else(Stop::too_large)?;
    Ok(match (goal.as_callable(), barrier) {
        (Some(("!", [])), Some(barrier)) => Some(Term::item("cut", [barrier.clone()])),
        (Some((name @ ("," | ";" | "|" | "->" | "*->"), [first, second])), _) => {
            let own = body(first, store, barrier.filter(|_| !name.ends_with("->")), (depth, size), world)?;
            match own.zip(body(second, store, barrier, (depth, size), world)?) {
                Some((own, other)) if name != "|" && own == *first && other == *second => Some(goal.clone()),
                Some(both) => Some(Term::compound(
                    if name == "|" { atoms::SEMICOLON } else { Atom::new(name) },
                    <[Term; 2]>::from(both),
                )),
                None => None,
            }
        }
        (Some(_), _) => Some(goal.clone()),
        (None, _) => world.goal(goal, barrier)?,
    })
}

/// If a jump or a handler has dropped the choice, the solution is lost.
fn collect(stack: &Term, stamp: &Term, solution: &Term, world: &mut impl World) -> Result<Term, Stop> {
    let Some((above, choice, below)) =
        find_choice(stack, stamp_of(stamp)?, |own| own.args().first() == Some(stamp))?
    else {
        return Ok(stack.clone());
    };
    let [_, goals, store] = choice.args() else { return Err(Stop::malformed()) };
    let Some(([result, solutions], rest)) = goals.split().map(|(first, rest)| (first.args(), rest)) else {
        return Err(Stop::malformed());
    };
    let delivery = Term::compound(atoms::EQUALS, [result.clone(), world.append(solutions, solution)?]);
    Ok(below
        .after([Term::item("choice", [stamp.clone(), rest.after([delivery]), store.clone()])])
        .after(above))
}

fn rank(ball: &Term, store: &Store, semantics: &Semantics, world: &mut impl World) -> Result<usize, Stop> {
    for (rank, pattern) in
        semantics.urgency.iter().enumerate().flat_map(|(rank, all)| all.iter().map(move |own| (rank, own)))
    {
        let pattern = world.copy(pattern, &Store::new(Term::empty()))?;
        if world.subsumes(&pattern, ball, store)? {
            return Ok(rank);
        }
    }
    Ok(usize::MAX)
}

//! Running both sides to their next moves, and saying whether those are the same.

use super::arena::{Arena, BOTTOM, CONTEXT_CHOICES, ENDLESS, NEEDS_ALL_POWERS, PRIVATE_TO_OPPONENT, Powers};
use super::opponent::{ANY, CONSTANT_WRITER, CONTEXT, CUTTING, Opponent, Role, TEST, UNIFIER, WRITER};
use super::pair::{Pair, has_choices_since, move_of};
use super::symbolic::{Facts, NO, SymbolicWorld, YES, for_now, frozen};
use crate::laws::range::{Determinism, Kind};
use crate::rules::{QUERY, Sort, State, Stop, Store, Term, World, stamp_of};

/// The most steps between two moves, the most ways of answering the questions on the way, and the most opponents that run at once.
const MAX_STEPS: usize = 200_000;
const MAX_BRANCHES: usize = 4096;
const MAX_NESTING: usize = 12;

/// The built-ins that neither raise, bind nor have an effect.
const TESTS: [&str; 11] =
    ["==", "\\==", "var", "nonvar", "atom", "number", "integer", "float", "atomic", "compound", "callable"];

/// Where the sides have come to, if the questions on the way have some answers.
pub struct Outcome {
    pub answers: Facts,
    /// Both are at the same move, or one of them [waits](Pair::is_waiting).
    pub pair: Pair,
    /// Unless their moves differ.
    pub has_parted: bool,
}

impl Arena {
    /// Each case in a context that has choices of its own, if that can matter, and in one that has none.
    pub fn starts(&self) -> Vec<Pair> {
        let frame = |name| {
            let context = Opponent {
                name: Term::atom(name),
                role: Role::Context,
                ..Opponent::new(CONTEXT, Determinism::Nondet)
            };
            Term::item("frame", [QUERY, context.to_term(), Term::empty()])
        };
        let choice = |kind, stamp, name| {
            let goals =
                Term::empty().after([Term::item("move", [Term::atom("redoes"), Term::empty()]), frame(name)]);
            Term::item(kind, [stamp, goals, Store::new(PRIVATE_TO_OPPONENT).to_term()])
        };
        let bottom = Term::empty().after([choice("choice", BOTTOM, "bottom")]);
        let own = choice(if self.powers.cleanups { "watched" } else { "choice" }, CONTEXT_CHOICES, "choices");
        let stacks = Vec::from_iter(
            [bottom.clone()].into_iter().chain(self.may_cut_context.then(|| bottom.after([own]))),
        );
        let store = Store::new(Term::Name(Sort::Unknown, self.fixed())).to_term();
        let start = |sides: &[Term; 2], stack: &Term| {
            let state = |side: &Term| State {
                goals: Term::empty().after([side.clone(), frame("context")]),
                store: store.clone(),
                stack: stack.clone(),
            };
            Pair { sides: sides.each_ref().map(state), facts: Vec::new() }
        };
        self.cases.iter().flat_map(|sides| stacks.iter().map(move |stack| start(sides, stack))).collect()
    }

    /// Runs both sides, with each possible answer to each question. The names below `floor` are taken.
    pub fn settle(&self, pair: Pair, floor: u32) -> Result<Vec<Outcome>, Stop> {
        let (mut outcomes, clock) = (Vec::new(), pair.clock(floor));
        let mut pending = vec![(pair, clock, Facts::new())];
        while let Some((Pair { mut sides, facts }, clock, answers)) = pending.pop() {
            let mut world = SymbolicWorld { arena: self, clock, facts };
            match sides.iter_mut().try_for_each(|side| self.run(side, &mut world)) {
                Ok(()) => outcomes.push(self.compare(sides, world, answers)?),
                Err(Stop::Ask(..)) if outcomes.len() + pending.len() > MAX_BRANCHES => {
                    return Err(Stop::Refused("so many tests between two moves".to_owned()));
                }
                Err(Stop::Ask(question, all)) => pending.extend(all.into_iter().rev().map(|answer| {
                    let fact = [[question.clone(), answer]];
                    (
                        Pair { sides: sides.clone(), facts: [&world.facts[..], &fact].concat() },
                        world.clock,
                        [&answers[..], &fact].concat(),
                    )
                })),
                Err(stop) => return Err(stop),
            }
        }
        Ok(outcomes)
    }

    /// Takes a side to its next move, or until it waits.
    fn run(&self, side: &mut State, world: &mut SymbolicWorld) -> Result<(), Stop> {
        for _ in 0..MAX_STEPS {
            if move_of(side).is_some() || must_wait(side)? {
                return Ok(());
            }
            *side = match self.rules.step(side, world) {
                Ok(Some((_, next))) => next,
                Ok(None) | Err(Stop::Opaque) => self.call_opponent(side, world)?,
                Err(Stop::Hidden) => return Ok(()),
                Err(stop) => return Err(stop),
            };
        }
        Err(Stop::Refused("so long a run between two moves".to_owned()))
    }

    /// Which of the arena's goals stands for one that has no rule.
    fn opponent_for(&self, goal: &Term) -> Result<usize, Stop> {
        let is_built_in = goal.functor().is_some_and(|own| !self.rules.semantics.replaced.contains(&own));
        let index = match (goal.as_item(), goal.as_callable().filter(|_| is_built_in)) {
            (Some(("goal", [index, _])), _) => index.as_number().ok_or_else(Stop::malformed)?,
            (Some((name, _)), _) => {
                return Err(Stop::Refused(format!("a state in which no rule is for #{name}")));
            }
            (_, Some(("=" | "\\=", [_, _]))) if self.powers.coroutines => return Ok(ANY),
            (_, Some(("=", [_, _]))) => UNIFIER,
            (_, Some(("\\=", [_, _]))) => TEST,
            (_, Some((name, args)))
                if TESTS.contains(&name) && args.len() == 1 + usize::from(name.ends_with('=')) =>
            {
                TEST
            }
            (_, Some(("write" | "writeq", [_]) | ("nl", []))) if goal.has_names_from(0) => WRITER,
            (_, Some(("write" | "writeq", [_]) | ("nl", []))) => CONSTANT_WRITER,
            (_, Some((":", [_, _]))) => return Err(Stop::Refused("a goal with a module".to_owned())),
            _ => ANY,
        };
        if [ANY, CUTTING].contains(&index) && self.powers != Powers::ALL {
            Err(Stop::Refused(NEEDS_ALL_POWERS.to_owned()))
        } else {
            Ok(index)
        }
    }

    fn call_opponent(&self, side: &State, world: &mut SymbolicWorld) -> Result<State, Stop> {
        let ((first, rest), store) =
            (side.goals.split().ok_or_else(Stop::malformed)?, Store::of(&side.store)?);
        let (clause, goal) = match first.as_item() {
            Some(("cutting", [clause, goal])) => (clause.clone(), store.resolve(goal)?),
            _ => (Term::empty(), store.resolve(first)?),
        };
        let index = self.opponent_for(&goal)?;
        let (known, mut goals) = (self.goal(index)?, Vec::new());
        let determinism = known.conditions.determinism;
        if known.is_test() {
            let answers = [(YES, Determinism::Failure), (NO, Determinism::Det)]
                .into_iter()
                .filter(|(_, barred)| *barred != determinism);
            let question = Term::item("holds", [frozen(&goal, &store)?]);
            let answer = world.ask(
                if self.powers.state && index != TEST { for_now(question) } else { question },
                answers.map(|(own, _)| own).collect(),
            )?;
            goals.push(Term::atom(if answer == YES { "true" } else { "fail" }));
        } else {
            let (stamp, who) = (world.fresh(Sort::Stamp), Opponent::new(index, determinism).to_term());
            goals.extend([
                Term::item("move", [Term::atom("calls"), goal]),
                Term::item("frame", [stamp.clone(), who, clause]),
            ]);
            // It leaves no choice, even if a handler that ran inside it did.
            goals.extend(
                (!determinism.may_leave_choices() && known.conditions.raises)
                    .then(|| Term::item("cut", [stamp])),
            );
        }
        Ok(State { goals: rest.after(goals), ..side.clone() })
    }

    /// A cleanup that neither raises nor binds cannot tell a cut from an unwind.
    fn are_one_move(&self, kinds: [&str; 2], who: Option<&Term>) -> Result<bool, Stop> {
        match (kinds, who) {
            (["cuts", "drops"] | ["drops", "cuts"], Some(who)) => {
                self.conditions(&Opponent::of(who)?).map(|own| !own.raises && !own.binds)
            }
            _ => Ok(kinds[0] == kinds[1]),
        }
    }

    fn compare(
        &self,
        mut sides: [State; 2],
        mut world: SymbolicWorld,
        answers: Facts,
    ) -> Result<Outcome, Stop> {
        let mut has_parted = false;
        if let [Some((kind, left)), Some((other, right))] = sides.each_ref().map(move_of) {
            let mut stores = [Store::of(&sides[0].store)?, Store::of(&sides[1].store)?];
            let frames =
                sides.each_ref().map(|side| side.goals.elements().nth(1).map_or(&[][..], Term::args));
            has_parted = frames[0].get(1) != frames[1].get(1)
                || !self.are_one_move([kind, other], frames[0].get(1))?
                || !show_alike([left, right], &mut stores, &mut world)?;
            if let [[own_stamp, who, _], [stamp, ..]] = frames {
                let is_blind =
                    kind == "redoes" || self.goal(Opponent::of(who)?.goal)?.conditions.kind == Kind::Ground;
                has_parted |= !is_blind && stores[0].name != stores[1].name;
                // A cleanup can tell whether any choice is left.
                has_parted |= self.powers.cleanups
                    && matches!(kind, "returns" | "takes")
                    && has_choices_since(&sides[0], own_stamp)? != has_choices_since(&sides[1], stamp)?;
            }
            require_shallow(&sides[0])?;
            sides.iter_mut().zip(stores).for_each(|(side, store)| side.store = store.to_term());
            world.facts.retain(|[question, _]| !matches!(question.as_item(), Some(("now", _))));
        }
        Ok(Outcome { answers, pair: Pair { sides, facts: world.facts }.tidied(self.fixed()), has_parted })
    }
}

/// If a handler has led from one goal's cleanup into another's, it can do so for ever.
fn require_shallow(side: &State) -> Result<(), Stop> {
    let role = |goal: &Term| match goal.as_item() {
        Some(("frame", [_, who, _])) => Opponent::of(who).ok().map(|own| own.role),
        _ => None,
    };
    let running = Vec::from_iter(side.goals.elements().filter_map(role));
    // The first has its role only once it has replied.
    if running.len() > MAX_NESTING || running.iter().skip(1).filter(|&&own| own == Role::Cleanup).count() > 1
    {
        return Err(Stop::Refused(ENDLESS.to_owned()));
    }
    Ok(())
}

/// Whether the next step would look at choices that are out of view. A side that fails then forgets what it no longer needs.
fn must_wait(side: &mut State) -> Result<bool, Stop> {
    let (Some((first, _)), Some((top, _))) = (side.goals.split(), side.stack.split()) else {
        return Err(Stop::malformed());
    };
    Ok(match (top.as_item(), first.as_item()) {
        (Some(("rest", _)), Some(("cut" | "drop" | "exit", _))) => stamp_of(top)? >= stamp_of(first)?,
        (Some(("rest", _)), None) if matches!(first.as_callable(), Some(("fail", []))) => {
            (side.goals, side.store) =
                (Term::empty().after([first.clone()]), Store::new(PRIVATE_TO_OPPONENT).to_term());
            true
        }
        _ => false,
    })
}

/// Whether an opponent sees the same term on both sides. Two variables that it is shown in the same place become one unknown.
fn show_alike(terms: [&Term; 2], stores: &mut [Store; 2], world: &mut SymbolicWorld) -> Result<bool, Stop> {
    let mut pending = vec![[stores[0].resolve(terms[0])?, stores[1].resolve(terms[1])?]];
    while let Some([left, right]) = pending.pop() {
        match [stores[0].value(&left)?.clone(), stores[1].value(&right)?.clone()] {
            [Term::Name(Sort::Variable, left), Term::Name(Sort::Variable, right)] => {
                if !world.pairs_up([left, right]) {
                    return Ok(false);
                }
                let unknown = world.fresh(Sort::Unknown);
                stores[0].bind(left, unknown.clone());
                stores[1].bind(right, unknown);
            }
            [Term::Node(left), Term::Node(right)]
                if (left.head, left.args.len()) == (right.head, right.args.len()) =>
            {
                pending.extend(
                    left.args.iter().zip(&right.args).map(|(own, other)| [own.clone(), other.clone()]),
                );
            }
            [left, right] if left != right => return Ok(false),
            _ => {}
        }
    }
    Ok(true)
}

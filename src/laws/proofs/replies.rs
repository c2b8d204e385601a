//! All that an opponent can do when both sides have made the same move. A proof is sound only if nothing is missing here.

use super::arena::{Arena, Channel, Way, shape};
use super::opponent::{CONTEXT, Opponent, Role, VARIABLES};
use super::pair::{Pair, has_choices_since, move_of};
use super::symbolic::{NO, SymbolicWorld};
use crate::laws::range::{Conditions, Determinism, Kind};
use crate::rules::{Bindings, Choices, Sort, State, Stop, Store, Term, World};

#[derive(Clone)]
pub struct Reply {
    pub opponent: Opponent,
    pub act: Act,
    /// Whether it has left choices, and whether it is running under cleanups of its own.
    pub leaves_choices: bool,
    pub is_running: bool,
}

#[derive(Clone, PartialEq)]
pub enum Act {
    Exit,
    Fail,
    /// With the [shape](super::arena::shape) of the ball, if it has one of the channel's. An offer goes on if no one takes it.
    Raise {
        channel: Term,
        shape: Option<Term>,
        is_offer: bool,
    },
    Abort,
    CutClause,
    /// It cuts the choices that the side has made since it last had control, or drops them by a raise of its own.
    CutChoices,
    DropChoices(Bindings),
}

/// One side at a move.
struct Turn<'a> {
    side: &'a State,
    /// Of the opponent's frame.
    stamp: &'a Term,
    clause: &'a Term,
    /// The goals after that.
    rest: &'a Term,
}

impl Reply {
    /// The place of its goal among the law's goal variables, if it is one.
    pub fn variable(&self) -> Option<usize> {
        self.opponent.goal.checked_sub(VARIABLES)
    }

    pub fn is_of_context(&self) -> bool {
        self.opponent.goal == CONTEXT
    }

    pub fn is_cleanup(&self) -> bool {
        matches!(self.opponent.role, Role::Cleanup | Role::CleanupApart)
    }
}

impl<'a> Turn<'a> {
    /// With the opponent whose frame starts some goals.
    fn new(side: &'a State, goals: &'a Term) -> Option<(Turn<'a>, &'a Term)> {
        let (frame, rest) = goals.split()?;
        let Some(("frame", [stamp, who, clause])) = frame.as_item() else { return None };
        let rest = rest
            .split()
            .filter(|(next, _)| matches!(next.as_item(), Some(("exit", [_, _]))))
            .map_or(rest, |(_, rest)| rest);
        Some((Turn { side, stamp, clause, rest }, who))
    }

    fn of_both(sides: &'a [State; 2], goals: [Option<&'a Term>; 2]) -> Option<([Turn<'a>; 2], &'a Term)> {
        let [(left, who), (right, other)] =
            [Turn::new(&sides[0], goals[0]?)?, Turn::new(&sides[1], goals[1]?)?];
        (who == other).then_some(([left, right], who))
    }
}

impl Arena {
    /// Each reply to the move of a pair, with the pair that it makes.
    pub fn replies(&self, pair: &Pair) -> Result<Vec<(Reply, Pair)>, Stop> {
        let (mut kind, _) = move_of(&pair.sides[0]).ok_or_else(Stop::malformed)?;
        let after_move = pair.sides.each_ref().map(|side| Some(side.goals.split()?.1));
        let Some((mut turns, mut who)) = Turn::of_both(&pair.sides, after_move) else {
            return Ok(Vec::new());
        };
        // One opponent's handler, in place of another's raise, does nothing that the other could not.
        if kind == "handles"
            && let Some((lower, other)) =
                Turn::of_both(&pair.sides, turns.each_ref().map(|own| Some(own.rest)))
            && Opponent::of(other)?.role != Role::Context
        {
            (turns, who, kind) = (lower, other, "returns");
        }
        let (who, is_back) = (Opponent::of(who)?, matches!(kind, "returns" | "takes" | "declines"));
        let is_cut = pair.sides.iter().any(|side| matches!(move_of(side), Some(("cuts", _))));
        let opponent = match kind {
            _ if is_cut => Opponent { role: Role::Cleanup, determinism: Determinism::Det, ..who },
            "drops" => Opponent { role: Role::CleanupApart, determinism: Determinism::Semidet, ..who },
            _ => Opponent {
                is_free: who.is_free || (is_back && self.goal(who.goal)?.conditions.is_narrowed()),
                ..who
            },
        };
        let has_choices = is_back
            && (has_choices_since(turns[0].side, turns[0].stamp)?
                || has_choices_since(turns[1].side, turns[1].stamp)?);
        let mut replies = Vec::new();
        let mut add = |act, (leaves_choices, is_running)| {
            replies.push(Reply { opponent: opponent.clone(), act, leaves_choices, is_running })
        };
        if opponent.role != Role::Context {
            self.as_goal(&opponent, is_back, *turns[0].clause != Term::empty(), &mut add)?;
        } else if has_choices {
            add(Act::Fail, (false, false));
        }
        if has_choices && (opponent.role != Role::Context || self.has_cleanups) {
            add(Act::CutChoices, (false, false));
            let keeps = self.has_way(|way| {
                matches!(way, Way::Unwinds(Choices::Drop, Bindings::Keep) | Way::Resumes(Choices::Drop))
            });
            let ways = [Bindings::Undo].into_iter().chain(keeps.then_some(Bindings::Keep));
            ways.filter(|_| self.has_cleanups)
                .for_each(|bindings| add(Act::DropChoices(bindings), (false, false)));
        }
        replies
            .into_iter()
            .filter_map(|reply| Some(self.play(&reply, pair, &turns).transpose()?.map(|next| (reply, next))))
            .collect()
    }

    pub fn conditions(&self, opponent: &Opponent) -> Result<&Conditions<Term>, Stop> {
        Ok(&self.goal(if opponent.is_free { CONTEXT } else { opponent.goal })?.conditions)
    }

    /// Whether its choices may have cleanups. Those of a cleanup that runs apart are its own affair.
    fn is_watched(&self, opponent: &Opponent) -> Result<bool, Stop> {
        let own = self.conditions(opponent)?;
        Ok(self.powers.cleanups
            && own.kind == Kind::Goal
            && (own.effects || own.raises || own.binds)
            && opponent.role != Role::CleanupApart)
    }

    fn as_goal(
        &self,
        opponent: &Opponent,
        is_back: bool,
        may_cut: bool,
        add: &mut impl FnMut(Act, (bool, bool)),
    ) -> Result<(), Stop> {
        let (determinism, is_watched) = (opponent.determinism, self.is_watched(opponent)?);
        // Such a goal catches its own failure with a choice. Once control is back in it, that may have been dropped.
        let must_succeed = matches!(determinism, Determinism::Det | Determinism::Multi) && !is_back;
        let acts = [
            (Act::Exit, determinism != Determinism::Failure),
            (Act::Fail, !must_succeed),
            (Act::CutClause, may_cut),
        ];
        acts.into_iter().filter(|(_, is_allowed)| *is_allowed).for_each(|(act, _)| add(act, (false, false)));
        if determinism.may_leave_choices() {
            add(Act::Exit, (true, false));
        }
        if !self.conditions(opponent)?.raises {
            return Ok(());
        }
        // A running cleanup does all that another choice does, but for being spared when a handler drops choices and resumes.
        let spares = is_watched && self.has_way(|way| way == Way::Resumes(Choices::Drop));
        let leavings = |may_return: bool| match (is_watched || may_return, must_succeed && may_return) {
            (false, _) => vec![(false, false)],
            (_, true) if spares => vec![(true, false), (true, true)],
            (_, false) if spares => vec![(false, false), (true, false), (false, true), (true, true)],
            (_, true) => vec![(!is_watched, is_watched)],
            (_, false) => vec![(false, false), (!is_watched, is_watched)],
        };
        for channel @ Channel { name, shapes, .. } in &self.channels {
            let may_return =
                channel.is_offer || self.constructs_on(name).any(|own| Way::of(own).may_return());
            let abort = self.rules.semantics.abort.as_ref().map(shape).filter(|_| !self.has_abort_ball);
            for shape in
                shapes.iter().cloned().map(Some).chain([None]).filter(|own| own.is_none() || *own != abort)
            {
                for is_offer in [false, true]
                    .into_iter()
                    .filter(|&own| if own { channel.is_offer } else { channel.is_plain })
                {
                    let act = Act::Raise { channel: name.clone(), shape: shape.clone(), is_offer };
                    leavings(may_return).into_iter().for_each(|own| add(act.clone(), own));
                }
            }
        }
        if self.powers.native {
            [(false, false), (false, true)]
                .into_iter()
                .take(1 + usize::from(is_watched))
                .for_each(|own| add(Act::Abort, own));
        }
        Ok(())
    }

    /// There is no pair if the opponent's conditions bar the ball.
    fn play(&self, reply: &Reply, pair: &Pair, turns: &[Turn; 2]) -> Result<Option<Pair>, Stop> {
        let mut world =
            SymbolicWorld { arena: self, clock: pair.clock(self.fixed()), facts: pair.facts.clone() };
        let (conditions, mut opponent) = (self.conditions(&reply.opponent)?, reply.opponent.clone());
        if opponent.role != Role::Context {
            opponent.name = world.fresh(Sort::Unknown);
        }
        if reply.act == Act::Exit && opponent.determinism == Determinism::Multi {
            opponent.determinism = Determinism::Nondet;
        }
        // It may bind more after it has left a choice, and a cleanup there can tell.
        let (who, names) =
            (opponent.to_term(), [(); 2].map(|()| conditions.binds.then(|| world.fresh(Sort::Unknown))));
        let ball = match &reply.act {
            Act::Raise { shape: Some(shape), .. } => Some(shape.map(|_| world.fresh(Sort::Unknown))),
            Act::Raise { channel, .. } => {
                Some(Term::item("other", [channel.clone(), world.fresh(Sort::Unknown)]))
            }
            Act::Abort => self.rules.semantics.abort.clone(),
            _ => None,
        };
        let kind = if self.is_watched(&opponent)? { "watched" } else { "choice" };
        let mut answer = |turn: &Turn| {
            let old = Store::of(&turn.side.store)?;
            let stores = names
                .clone()
                .map(|name| Store { name: name.unwrap_or(old.name.clone()), ..old.clone() }.to_term());
            Ok(turn.answer(reply, (&who, ball.as_ref(), kind), stores, &mut world))
        };
        let sides = [answer(&turns[0])?, answer(&turns[1])?];
        for (pattern, ball) in
            conditions.never_raises.iter().filter_map(|pattern| Some((pattern, ball.as_ref()?)))
        {
            match world.unifies(pattern, ball, &Store::of(&sides[0].store)?) {
                Ok(true) => return Ok(None),
                Err(Stop::Ask(question, _)) => world.facts.push([question, NO]),
                other => drop(other?),
            }
        }
        Ok(Some(Pair { sides, facts: world.facts }))
    }
}

impl Turn<'_> {
    /// `kind` is the item for the choices that it leaves.
    fn answer(
        &self,
        reply: &Reply,
        (who, ball, kind): (&Term, Option<&Term>, &'static str),
        [at_choice, store]: [Term; 2],
        world: &mut SymbolicWorld,
    ) -> State {
        let frame = |stamp: &Term| Term::item("frame", [stamp.clone(), who.clone(), self.clause.clone()]);
        let move_of = |kind| Term::item("move", [Term::atom(kind), Term::empty()]);
        let (mut stack, mut rest) = (self.side.stack.clone(), self.rest.clone());
        for is_running in
            [true, false].into_iter().filter(|&own| if own { reply.is_running } else { reply.leaves_choices })
        {
            let stamp = world.fresh(Sort::Stamp);
            stack = stack.after([Term::item(
                kind,
                [stamp.clone(), self.rest.after([move_of("redoes"), frame(&stamp)]), at_choice.clone()],
            )]);
            if is_running {
                rest = rest.after([Term::item("exit", [stamp, Term::empty()])]);
            }
        }
        let (own, ball) = (frame(self.stamp), ball.cloned().unwrap_or_else(Term::empty));
        let first = match &reply.act {
            Act::Exit => Vec::new(),
            Act::Fail => vec![Term::atom("fail")],
            Act::Raise { channel, is_offer, .. } => {
                let unhandled =
                    if *is_offer { move_of("declines") } else { Term::item("uncaught", [ball.clone()]) };
                vec![
                    Term::item("raises", [channel.clone(), ball, unhandled]),
                    frame(&world.fresh(Sort::Stamp)),
                ]
            }
            Act::Abort => vec![
                if ball == Term::empty() { Term::item("abort", []) } else { Term::item("interrupt", [ball]) },
                frame(&world.fresh(Sort::Stamp)),
            ],
            Act::CutClause => vec![Term::item("cut", [self.clause.clone()]), Term::item("continue", [own])],
            Act::CutChoices => vec![Term::item("cut", [self.stamp.clone()]), own],
            Act::DropChoices(bindings) => {
                let (how, arrival) = (
                    if *bindings == Bindings::Keep { "keep" } else { "undo" },
                    [ball.clone(), ball, own.clone(), store.clone()],
                );
                vec![
                    Term::item(
                        "unwind",
                        [
                            Term::atom("drop"),
                            Term::atom(how),
                            self.stamp.clone(),
                            Term::item("enter", arrival),
                        ],
                    ),
                    own,
                ]
            }
        };
        State { goals: rest.after(first), store, stack }
    }
}

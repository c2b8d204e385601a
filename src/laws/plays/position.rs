//! How far the opponents have been written, and the program that this makes.

use std::sync::Arc;

use indexmap::IndexSet;

use super::expr::{Expr, Port, Var};
use super::game::Game;
use super::opponent::{Opponent, Role};
use super::replies::{Act, Context, Repertoire, Reply};
use super::transcript;
use crate::laws::search::{Feature, Instance};
use crate::term::{Cell, Heap};

/// The place that each side had last come to, as numbered in [`transcript::with_places`].
pub type Places = [usize; 2];

/// A point at which an opponent can be asked for a reply.
#[derive(Clone)]
pub struct Slot {
    pub opponent: usize,
    pub port: Port,
    /// Whether it is inside a construct of the opponent's own.
    nested: bool,
    /// Where the sides were when the opponent was called.
    pub places: Places,
    /// Whether backtracking or a cut may yet come to it.
    pub is_watched: bool,
    /// With the slots that come after it.
    pub reply: Option<Expr>,
    /// For a call that has had its reply, the slot of the next call.
    next_call: Option<usize>,
}

/// A reply at a slot.
#[derive(Clone, Copy)]
pub struct Move {
    pub slot: usize,
    pub reply: usize,
    /// The variable that the reply tests, if it does.
    pub tested: Option<Var>,
    pub places: Places,
}

/// Where plays start: in one context, with one value for each term variable.
pub struct Opening<'a> {
    pub game: &'a Game<'a>,
    pub repertoire: &'a Repertoire,
    pub context: &'a Context,
    /// The sides, each of whose goal variables says where it stands.
    placed: [Expr; 2],
    /// An opponent that is this goal, and gives no replies.
    pub fixed: Option<(usize, Expr)>,
}

impl<'a> Opening<'a> {
    pub fn new(
        game: &'a Game<'a>,
        repertoire: &'a Repertoire,
        context: &'a Context,
        fixed: Option<(usize, Expr)>,
    ) -> Self {
        let is_placed = |opponent| fixed.as_ref().is_none_or(|(own, _)| *own != opponent);
        let placed = repertoire.sides.each_ref().map(|side| transcript::with_places(side, is_placed));
        Opening { game, repertoire, context, placed, fixed }
    }
}

#[derive(Clone)]
pub struct Position<'a> {
    pub opening: &'a Opening<'a>,
    /// The first are the first calls of the opponents.
    pub slots: Vec<Slot>,
    pub context: Expr,
    shown: usize,
    hidden: usize,
}

impl<'a> Position<'a> {
    pub fn new(opening: &'a Opening<'a>) -> Position<'a> {
        let mut position =
            Position { opening, slots: Vec::new(), context: Expr::success(), shown: 0, hidden: 0 };
        for opponent in 0..opening.game.opponents.len() {
            position.add_slot(Slot {
                opponent,
                port: Port::Call,
                nested: false,
                places: [0; 2],
                is_watched: false,
                reply: None,
                next_call: None,
            });
        }
        position.context = position.instantiate(&opening.context.goal, None, None);
        position
    }

    /// A slot at which failing is all that an opponent can do is no question.
    fn add_slot(&mut self, slot: Slot) -> usize {
        let is_of_context = self.opening.game.opponents[slot.opponent].role != Role::Goal;
        let is_forced = is_of_context && self.replies_at(&slot).all(|(_, reply)| reply.act == Act::Fail);
        self.slots.push(Slot { reply: is_forced.then(Expr::failure), ..slot });
        self.slots.len() - 1
    }

    fn replies_at(&self, slot: &Slot) -> impl Iterator<Item = (usize, &'a Reply)> + use<'a> {
        let (Opening { game, repertoire, context, .. }, place) = (self.opening, (slot.port, slot.nested));
        let opponent = &game.opponents[slot.opponent];
        repertoire
            .replies
            .iter()
            .enumerate()
            .filter(move |(_, reply)| repertoire.allows(opponent, place, context, reply))
    }

    /// All the moves at a slot.
    pub fn moves(&self, slot: usize, places: Places) -> Vec<Move> {
        let variants = |(index, reply): (usize, &Reply)| {
            let tested =
                if reply.act == Act::Test { self.variables().map(Some).collect() } else { vec![None] };
            tested.into_iter().map(move |tested| Move { slot, reply: index, tested, places })
        };
        self.replies_at(&self.slots[slot]).flat_map(variants).collect()
    }

    /// The variables that opponents see.
    pub fn variables(&self) -> impl Iterator<Item = Var> + use<> {
        let shared = self.opening.context.has_shared.then(|| self.opening.game.shared_variables());
        shared.into_iter().flatten().chain((0..self.shown).map(Var::Shown))
    }

    pub fn play(&mut self, Move { slot: id, reply, tested, places }: Move) {
        let (reply, slot) =
            (&self.opening.repertoire.replies[reply], Slot { places, ..self.slots[id].clone() });
        let opponent = &self.opening.game.opponents[slot.opponent];
        let is_watched = reply.act == Act::Watch
            || (reply.leaves_choice && (reply.act == Act::Exit || self.opening.repertoire.raise_may_return));
        let mut goal = self.instantiate(&reply.goal, Some(&Slot { is_watched, ..slot.clone() }), tested);
        // Bindings need not be known, only told apart. So each exit and each raise binds a variable of its own.
        if opponent.conditions.binds
            && matches!(reply.act, Act::Exit | Act::Raise(_))
            && opponent.role != Role::Before
        {
            self.shown += 1;
            let binding = Expr::from(Var::Shown(self.shown - 1)).unified_with(Expr::atom("a"));
            goal = match goal.plain().parts() {
                [first, redo] if reply.leaves_choice => binding.and(first.clone()).or(redo.clone()),
                _ => binding.and(goal),
            };
        }
        // A goal without effects cannot count its calls.
        let next_call =
            (slot.port == Port::Call && opponent.conditions.effects).then(|| self.add_slot(slot.clone()));
        self.slots[id] = Slot { reply: Some(goal), next_call, ..slot };
    }

    /// Gives a goal new variables, and new slots that are like `parent`.
    fn instantiate(&mut self, goal: &Expr, parent: Option<&Slot>, tested: Option<Var>) -> Expr {
        let mut made: Vec<(Var, Var)> = Vec::new();
        goal.substituted(|var| {
            let next = |count: &mut usize| std::mem::replace(count, *count + 1);
            if let Some(&(_, known)) = made.iter().find(|(own, _)| *own == var) {
                return Some(known.into());
            }
            let new = match var {
                Var::NewShown(_) => Var::Shown(next(&mut self.shown)),
                Var::NewHidden(_) => Var::Hidden(next(&mut self.hidden)),
                Var::NewSlot(port, _) => {
                    let parent = parent?;
                    let nested = parent.nested || !matches!(port, Port::Redo | Port::Next);
                    let is_watched = parent.is_watched && matches!(port, Port::Redo | Port::Cleanup);
                    Var::Slot(self.add_slot(Slot { port, nested, is_watched, ..parent.clone() }))
                }
                Var::Tested => tested?,
                _ => return None,
            };
            made.push((var, new));
            Some(new.into())
        })
    }

    /// The goal that starts at a slot. `announce` gives what tells that a slot is reached, and `ask` what stands for a reply to come.
    pub fn goal_from(
        &self,
        id: usize,
        is_shown: bool,
        announce: &impl Fn(usize) -> Expr,
        ask: &impl Fn(usize) -> Expr,
    ) -> Expr {
        let (Slot { opponent, reply, next_call, .. }, game) = (&self.slots[id], self.opening.game);
        let from = |id| self.goal_from(id, is_shown, announce, ask);
        let goal = match reply {
            Some(reply) => {
                reply.substituted(|var| if let Var::Slot(id) = var { Some(from(id)) } else { None })
            }
            None => ask(id),
        };
        let goal = if game.opponents[*opponent].conditions.effects { announce(id).and(goal) } else { goal };
        match next_call {
            Some(next) => game.is_first_call(transcript::key(id), is_shown).if_then_else(goal, from(*next)),
            None => goal,
        }
    }

    /// The goal of each opponent, of those that a context or a side calls.
    pub fn opponents(&self, goal: impl Fn(usize) -> Expr) -> Vec<Expr> {
        let Opening { game, fixed, .. } = self.opening;
        let used = IndexSet::<Var>::from_iter(self.context.variables());
        let own = |index: usize| match fixed {
            Some((own, goal)) if *own == index => goal.clone(),
            _ if index < game.goal_variables() || used.contains(&Var::Opponent(index)) => goal(index),
            _ => Expr::success(),
        };
        (0..game.opponents.len()).map(own).collect()
    }

    /// The play, which writes a [transcript].
    pub fn instance(&self, heap: &mut Heap) -> Instance {
        let Opening { game, repertoire, placed, .. } = self.opening;
        let announce =
            |id: usize| transcript::announcement(id, game.opponents[self.slots[id].opponent].sees_bindings());
        let ask = |id| transcript::question(id, game.judge.has_real_side());
        let goals = self.opponents(|index| {
            game.opponents[index]
                .conforming(self.goal_from(index, false, &announce, &ask), repertoire.raise_may_return)
        });

        heap.clear();
        let mut values = Vec::new();
        let bindings = Vec::from_iter(self.variables().map(|var| Expr::from(var).build(heap, &mut values)));
        values.push((Var::Bindings, heap.list(&bindings)));
        for (index, goal) in goals.iter().enumerate() {
            let goal = goal.build(heap, &mut values);
            values.push((Var::Opponent(index), goal));
        }
        let mut context = [self.context.clone()];
        let clauses = game.call_counter(&mut context, true);
        let query = |side: &Expr| {
            let mut values = values.clone();
            let side = side.build(heap, &mut values);
            values.push((Var::Hole, side));
            let goal = context[0].build(heap, &mut values);
            heap.store(&[goal, Cell::NIL])
        };
        let queries = placed.iter().map(query).collect();
        Instance { clauses, queries, reported: Arc::default() }
    }

    pub fn reply(&self, own: &Move) -> &'a Reply {
        &self.opening.repertoire.replies[own.reply]
    }

    pub fn opponent_at(&self, slot: usize) -> &'a Opponent {
        &self.opening.game.opponents[self.slots[slot].opponent]
    }

    /// What a side does by coming to a slot.
    pub fn describe(&self, id: usize) -> String {
        let (port, Opponent { name, role, .. }) = (self.slots[id].port, self.opponent_at(id));
        match (port, role) {
            (Port::Call, Role::Before) => "is about to start".to_owned(),
            (Port::Call, Role::After) => "exits".to_owned(),
            (Port::Call, Role::Else) => "fails".to_owned(),
            (Port::Call, Role::Handler) => format!("raises to {name}"),
            (Port::Call, Role::Watcher) => format!("is left, for {name}"),
            (Port::Call, Role::Goal) => format!("calls {name}"),
            (Port::Redo, _) => format!("redoes {name}"),
            (Port::Next | Port::Inside, _) => format!("goes on in {name}"),
            (Port::Handler, _) => format!("runs what {name} set up"),
            (Port::Cleanup, _) => format!("runs the cleanup of {name}"),
        }
    }

    pub fn unknown_procedure() -> Expr {
        Expr::atom(super::replies::UNKNOWN_PROCEDURE).using(Feature::Caller)
    }
}

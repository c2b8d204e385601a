//! Making a play on the engine of one that the prover has found. Its replies are only cues, since it has no contexts or balls.

use super::expr::{Expr, Port};
use super::opponent::Role;
use super::position::{Move, Places, Position};
use super::replies::Act;
use crate::term::Functor;

/// One reply of the prover's play.
#[derive(Clone)]
pub struct Cue {
    /// A goal variable, or else the context.
    pub variable: Option<usize>,
    pub act: CuedAct,
    pub leaves_choice: bool,
    pub is_cleanup: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum CuedAct {
    Exit,
    Fail,
    Cut,
    /// With the name of the ball, or else with a ball that no pattern names.
    Raise(Option<Functor>),
}

/// How far a play has followed some cues.
#[derive(Clone, Copy)]
pub struct Guide<'a> {
    pub cues: &'a [Cue],
    /// Whether each goal that leaves a choice does so under a cleanup.
    pub watches: bool,
    /// Whether each goal that raises first binds the variable that a context's pattern may be.
    pub binds: bool,
    /// How many more replies may be given that no cue asks for.
    pub liberties: usize,
}

impl<'a> Guide<'a> {
    /// The moves to try at a slot, the likeliest first.
    pub fn moves(self, position: &Position, slot: usize, places: Places) -> Vec<(Move, Guide<'a>)> {
        let (all, role) = (position.moves(slot, places), position.opponent_at(slot).role);
        let (port, asked) =
            (position.slots[slot].port, (role == Role::Goal).then_some(position.slots[slot].opponent));
        let with = |guide: Guide<'a>, test: &dyn Fn(&Move) -> bool| {
            Vec::from_iter(all.iter().filter(|own| test(own)).map(|&own| (own, guide)))
        };
        let does = |act: Act| move |own: &Move| position.reply(own).act == act;

        // The engine runs a cleanup only if there is one, and runs it at a last exit too.
        let is_cleanup = port == Port::Cleanup || role == Role::Watcher;
        let cues = &self.cues[self.cues.iter().take_while(|own| own.is_cleanup && !is_cleanup).count()..];
        let is_asked = |cue: &&Cue| {
            cue.is_cleanup == is_cleanup
                && role != Role::Before
                && (cue.variable == asked || role == Role::Handler)
        };
        let Some(cue) = cues.first().filter(is_asked) else {
            return match self.liberties.checked_sub(1) {
                _ if role == Role::Before || (is_cleanup && !cues.is_empty()) => with(self, &does(Act::Exit)),
                Some(liberties) => with(Guide { liberties, ..self }, &|own| position.reply(own).is_plain()),
                None => Vec::new(),
            };
        };
        let mut watched = with(Guide { cues, ..self }, &does(Act::Watch));
        if self.watches && cue.leaves_choice && port != Port::Inside && !watched.is_empty() {
            watched.iter_mut().for_each(|(own, guide)| guide.watches = !position.reply(own).leaves_choice);
            return watched;
        }
        if self.binds && matches!(cue.act, CuedAct::Raise(_)) && role == Role::Goal && port != Port::Next {
            // Its last value is the least likely to be the ball.
            let variable = Expr::from(position.opening.game.shared_variables()[0]);
            let is_first = |own: &Move| {
                position.reply(own).goal.subterms().find(|own| matches!(own, Expr::Var(_))) == Some(&variable)
            };
            if let Some(binding) =
                with(Guide { cues, ..self }, &|own| does(Act::Bind)(own) && is_first(own)).pop()
            {
                return vec![binding];
            }
        }
        let mut moves = with(Guide { cues: &cues[1..], ..self }, &|own| cue.is_met_by(own, position));
        if moves.iter().any(|(own, _)| position.reply(own).leaves_choice == cue.leaves_choice) {
            moves.retain(|(own, _)| position.reply(own).leaves_choice == cue.leaves_choice);
        }
        moves
    }
}

impl Cue {
    fn is_met_by(&self, own: &Move, position: &Position) -> bool {
        let (reply, patterns) = (position.reply(own), &position.opening.game.patterns);
        let is_named = |ball: &Expr| patterns.iter().any(|pattern| pattern.functor() == ball.functor());
        match (self.act, &reply.act) {
            (CuedAct::Raise(Some(name)), Act::Raise(Some(ball))) => ball.functor() == Some(name),
            (CuedAct::Raise(None), Act::Raise(Some(ball))) => !is_named(ball),
            (CuedAct::Raise(_), Act::Raise(None))
            | (CuedAct::Exit, Act::Exit)
            | (CuedAct::Fail, Act::Fail)
            | (CuedAct::Cut, Act::Cut) => true,
            _ => false,
        }
    }
}

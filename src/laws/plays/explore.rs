//! Making plays longer, one reply at a time.
//!
//! The shortest go first, which is what lets a verdict say how far it looked. But a law may break only deep inside, so the
//! plays that have come to something new take turns with those. Among these, plays with few unusual replies go first.

use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashSet;

use super::counterexample::Candidate;
use super::expr::Port;
use super::guide::Guide;
use super::position::{Move, Opening, Places, Position};
use super::replies::Act;
use super::transcript::Transcript;
use crate::compare::real;
use crate::laws::search::{Coverage, Instance, Judge, Judgement, Observation, Runner, Runners};
use crate::run::Rejected;
use crate::term::{Heap, digest};

/// So many plays are the shortest, before any other has a turn. That makes the counterexample of a simple law a short one.
const SHORTEST_FIRST: u64 = 60;
/// The shares of the plays that go to each [`Order`].
const SHARES: [u64; 4] = [1, 3, 2, 2];
/// The most replies in a play, and the most plays that wait to be made longer.
const MAX_LENGTH: usize = 60;
const MAX_WAITING: usize = 1 << 19;
/// How many plays may be run again with far more steps, and how many may seem to differ and then not replay.
const FAR_RUNS: usize = 40;
const FALSE_ALARMS: usize = 200;

/// A play that has been run, and has asked for a reply.
struct Waiting {
    opening: usize,
    /// The play that it is one reply longer than, with that reply.
    parent: Option<(usize, Move)>,
    length: usize,
    question: usize,
    places: Places,
    /// By [`Replies`].
    is_extended: [bool; 2],
}

/// A play is made longer in two lots, since the unusual replies are many.
#[derive(Clone, Copy, PartialEq)]
enum Replies {
    Plain,
    Unusual,
}

#[derive(Clone, Copy)]
enum Order {
    /// All plays, by their lengths.
    Shortest,
    /// Those with nothing unusual that have taken a new step, from one pair of places to the next. They soon run out.
    NewPlainStep,
    /// The others that have, by their weights.
    NewStep,
    /// Those that are in a new state, likewise.
    NewState,
}

/// Plays, each with the replies that it is to get, by a rank.
#[derive(Default)]
struct Queue {
    ranks: BTreeMap<usize, VecDeque<(usize, Replies)>>,
    /// How many plays have come of it.
    spent: u64,
}

impl Queue {
    fn push(&mut self, rank: usize, play: usize, replies: Replies) {
        self.ranks.entry(rank).or_default().push_back((play, replies));
    }

    /// The lowest that has not been extended.
    fn first(&mut self, plays: &[Waiting]) -> Option<(usize, Replies)> {
        loop {
            let mut lowest = self.ranks.first_entry()?;
            match lowest.get().front() {
                Some(&first @ (play, replies)) if !plays[play].is_extended[replies as usize] => {
                    return Some(first);
                }
                Some(_) => drop(lowest.get_mut().pop_front()),
                None => drop(lowest.remove()),
            }
        }
    }
}

/// A play in which the sides differ.
pub struct Found<'a> {
    pub judgement: Judgement,
    pub position: Position<'a>,
    pub moves: Vec<Move>,
    pub transcripts: [Transcript; 2],
    pub candidate: Candidate<'a>,
}

#[derive(Default)]
pub struct Exploration<'a> {
    pub coverage: Coverage,
    pub count: u64,
    /// The length of the shortest play that was not run or not judged, if there is one.
    pub first_missed: Option<usize>,
    pub longest: usize,
    /// The opponents that were asked for a reply.
    pub reached: FxHashSet<usize>,
    /// Whether no new plain step was left to try.
    pub is_thorough: bool,
    /// One whose sides both end, or failing that, one that loops.
    pub found: Option<Found<'a>>,
}

/// A play to run.
struct Play<'a> {
    opening: usize,
    parent: Option<(usize, Move)>,
    position: Position<'a>,
}

pub struct Explorer<'a> {
    judge: &'a Judge<'a>,
    openings: &'a [Opening<'a>],
    runners: &'a Runners,
    plays: Vec<Waiting>,
    /// By [`Order`].
    queues: [Queue; 4],
    seen: FxHashSet<u64>,
    far_runs: usize,
    false_alarms: usize,
    result: Exploration<'a>,
}

impl<'a> Explorer<'a> {
    pub fn new(judge: &'a Judge<'a>, openings: &'a [Opening<'a>], runners: &'a Runners) -> Explorer<'a> {
        let (plays, queues, seen, result) = Default::default();
        Explorer { judge, openings, runners, plays, queues, seen, far_runs: 0, false_alarms: 0, result }
    }

    /// Runs about `budget` plays. It gives up once `first_refuted` is below `rank`.
    pub fn explore(
        mut self,
        budget: u64,
        (rank, first_refuted): (usize, &AtomicUsize),
    ) -> Result<Exploration<'a>, Rejected> {
        let (mut sessions, mut heap) =
            (Vec::from_iter(self.runners.iter().map(Runner::session)), Heap::default());
        let mut openings = self.openings.iter().enumerate();
        let batch = self.openings.first().map_or(1, |opening| opening.game.batch());
        while self.result.count < budget && !self.is_over() && first_refuted.load(Ordering::Relaxed) >= rank {
            let first = |(opening, own)| Play { opening, parent: None, position: Position::new(own) };
            let mut plays = Vec::from_iter(openings.by_ref().take(batch).map(first));
            while plays.len() < batch
                && let Some(longer) = self.next()
            {
                plays.extend(longer);
            }
            if plays.is_empty() {
                break;
            }
            let instances = Vec::from_iter(plays.iter().map(|play| play.position.instance(&mut heap)));
            for ((sides, play), instance) in
                self.judge.run(&mut sessions, &instances)?.zip(plays).zip(&instances)
            {
                let length = play.parent.map_or(0, |(parent, _)| self.plays[parent].length + 1);
                if self.is_over() {
                    self.miss(length);
                } else {
                    self.take(play, length, sides, instance)?;
                }
            }
        }
        let waiting = self.queues[Order::Shortest as usize]
            .first(&self.plays)
            .map(|(play, _)| self.plays[play].length + 1);
        let unopened = openings.next().map(|_| 0);
        waiting.into_iter().chain(unopened).for_each(|length| self.miss(length));
        let is_thorough = unopened.is_none()
            && self.queues[Order::NewPlainStep as usize].first(&self.plays).is_none()
            && !self.judge.stopwatch.is_stopped();
        Ok(Exploration { is_thorough, ..self.result })
    }

    /// Runs the plays that follow a guide, about `budget` from each opening.
    pub fn follow(mut self, guides: &[Guide], budget: u64) -> Result<Exploration<'a>, Rejected> {
        let (mut sessions, mut heap) =
            (Vec::from_iter(self.runners.iter().map(Runner::session)), Heap::default());
        for (&guide, (opening, own)) in
            guides.iter().flat_map(|guide| self.openings.iter().enumerate().map(move |own| (guide, own)))
        {
            let mut pending = vec![(Play { opening, parent: None, position: Position::new(own) }, 0, guide)];
            let last = self.result.count + budget + guide.cues.len() as u64;
            while let Some((play, length, guide)) =
                pending.pop().filter(|_| self.result.count < last && !self.is_over())
            {
                let (position, instance, id) =
                    (play.position.clone(), play.position.instance(&mut heap), self.plays.len());
                let sides = self
                    .judge
                    .run(&mut sessions, std::slice::from_ref(&instance))?
                    .next()
                    .unwrap_or_default();
                self.take(play, length, sides, &instance)?;
                let Some(&Waiting { question, places, .. }) = self.plays.get(id) else { continue };
                pending.extend(guide.moves(&position, question, places).into_iter().rev().map(
                    |(own, guide)| {
                        let mut position = position.clone();
                        position.play(own);
                        (Play { opening, parent: Some((id, own)), position }, length + 1, guide)
                    },
                ));
            }
        }
        Ok(self.result)
    }

    fn is_over(&self) -> bool {
        let is_enough = |found: &Found| found.judgement == Judgement::Differ || !self.judge.search.minimises;
        self.result.found.as_ref().is_some_and(is_enough) || self.judge.stopwatch.is_stopped()
    }

    fn miss(&mut self, length: usize) {
        self.result.first_missed = Some(self.result.first_missed.unwrap_or(length).min(length));
    }

    /// The extensions of a play from the queue that is furthest behind its share.
    fn next(&mut self) -> Option<Vec<Play<'a>>> {
        let orders = if self.result.count < SHORTEST_FIRST { 1 } else { SHARES.len() };
        let queues = self.queues.iter_mut().enumerate().take(orders);
        let firsts = queues.filter_map(|(order, queue)| {
            Some((queue.spent / SHARES[order], order, queue.first(&self.plays)?))
        });
        let (_, order, (parent, replies)) = firsts.min_by_key(|&(spent, ..)| spent)?;
        self.plays[parent].is_extended[replies as usize] = true;
        let longer = self.extensions(parent, replies);
        self.queues[order].spent += longer.len() as u64;
        Some(longer)
    }

    fn moves(&self, mut last: Option<(usize, Move)>) -> Vec<Move> {
        let mut moves = Vec::new();
        while let Some((parent, own)) = last {
            moves.push(own);
            last = self.plays[parent].parent;
        }
        moves.reverse();
        moves
    }

    fn extensions(&self, parent: usize, replies: Replies) -> Vec<Play<'a>> {
        let Waiting { opening, question, places, .. } = self.plays[parent];
        let mut position = Position::new(&self.openings[opening]);
        self.moves(self.plays[parent].parent).into_iter().for_each(|own| position.play(own));
        let extended = |own: Move| {
            let mut position = position.clone();
            position.play(own);
            Play { opening, parent: Some((parent, own)), position }
        };
        let is_wanted = |own: &Move| position.reply(own).is_plain() == (replies == Replies::Plain);
        position.moves(question, places).into_iter().filter(is_wanted).map(extended).collect()
    }

    fn take(
        &mut self,
        play: Play<'a>,
        length: usize,
        mut sides: [Observation; 2],
        instance: &Instance,
    ) -> Result<(), Rejected> {
        self.result.count += 1;
        self.result.longest = self.result.longest.max(length);
        let mut transcripts = sides.each_ref().map(Transcript::of);
        if transcripts[0].is_cut_short != transcripts[1].is_cut_short && self.result.found.is_none() {
            self.far_runs += 1;
            if self.far_runs > FAR_RUNS {
                self.miss(length);
                return Ok(());
            }
            sides = self.judge.run_far(self.runners, instance)?;
            transcripts = sides.each_ref().map(Transcript::of);
        }
        let [left, right] = &transcripts;
        // Between two dialects, any term may hold an error, and what that leads to is no difference of control.
        if (left.is_cut_short && right.is_cut_short)
            || (self.judge.ignores_errors() && sides.iter().any(|side| side.faults > 0))
        {
            return Ok(());
        }
        self.result.coverage += Coverage::of(&sides);
        let loops = left.is_cut_short || right.is_cut_short;
        match Transcript::first_question(&transcripts) {
            _ if loops && self.result.found.is_some() => {}
            _ if loops || left.conflicts_with(right) => self.realise(play, length, transcripts)?,
            Some(question) => self.wait(play, length, question, [left.place, right.place]),
            None if self.end_alike(&sides) => {}
            None => self.realise(play, length, transcripts)?,
        }
        Ok(())
    }

    fn end_alike(&self, [left, right]: &[Observation; 2]) -> bool {
        let same_ball =
            if self.judge.has_real_side() { real::same_ball } else { crate::term::StoredTerm::is_variant_of };
        left.end == right.end && left.ball.iter().zip(&right.ball).all(|(left, right)| same_ball(left, right))
    }

    /// A play counts against a law only if an ordinary program that is made of it replays.
    fn realise(
        &mut self,
        play: Play<'a>,
        length: usize,
        transcripts: [Transcript; 2],
    ) -> Result<(), Rejected> {
        for wrapped in [false, true].into_iter().filter(|_| self.false_alarms < FALSE_ALARMS) {
            let candidate = Candidate::new(&play.position, wrapped);
            let instance = candidate.instance();
            let judgement = match self.judge.judge_afresh(self.runners, &instance)? {
                Judgement::Loops if self.result.found.is_some() => return Ok(()),
                Judgement::Loops => self.judge.judge_far(self.runners, &instance)?,
                judgement => judgement,
            };
            if judgement >= Judgement::Loops && self.judge.replays(&instance, judgement)? {
                let moves = self.moves(play.parent);
                self.result.found =
                    Some(Found { judgement, position: play.position, moves, transcripts, candidate });
                return Ok(());
            }
        }
        self.false_alarms += 1;
        self.miss(length);
        Ok(())
    }

    fn wait(
        &mut self,
        Play { opening, parent, position }: Play,
        length: usize,
        question: usize,
        places: Places,
    ) {
        let slot = &position.slots[question];
        self.result.reached.insert(slot.opponent);
        if length >= MAX_LENGTH || self.plays.len() >= MAX_WAITING {
            return self.miss(length + 1);
        }
        let places = match slot.port {
            Port::Call if slot.opponent < position.opening.game.goal_variables() => places,
            Port::Call => [0; 2],
            _ => slot.places,
        };
        let point =
            |id: usize, places: Places| (position.slots[id].opponent, position.slots[id].port, places);
        let (here, moves) = ((opening, point(question, places)), self.moves(parent));
        let step = digest((here, moves.last().map(|last| (point(last.slot, last.places), last.reply))));

        // What the sides may yet depend on: the choices that were left, the last ball, and what else was done.
        let act = |own: &Move| &position.reply(own).act;
        let watched = position.slots.iter().filter(|own| own.is_watched && own.reply.is_none());
        let mut watched = Vec::from_iter(watched.map(|own| (own.opponent, own.port, own.places)));
        watched.sort_unstable();
        watched.dedup();
        let ball = moves.iter().rfind(|own| matches!(act(own), Act::Raise(_))).map(|own| own.reply);
        let others = moves.iter().filter(|own| !matches!(act(own), Act::Exit | Act::Fail | Act::Raise(_)));
        let state = digest((
            here,
            watched,
            ball,
            Vec::from_iter(others.map(|own| (point(own.slot, own.places), own.reply))),
        ));

        // Its length, with more for what is unusual in it.
        let weight = position.opening.context.rarity
            + moves.iter().map(|own| 1 + position.reply(own).rarity).sum::<usize>();
        let (id, is_plain) = (self.plays.len(), weight == length);
        self.plays.push(Waiting { opening, parent, length, question, places, is_extended: [false; 2] });
        for replies in [Replies::Plain, Replies::Unusual] {
            self.queues[Order::Shortest as usize].push(length, id, replies);
        }
        // An unusual reply is tried once at each point before it is tried after each step.
        let novelties = [
            // An unusual reply on the way may hide what a plain play would show.
            (
                digest((step, is_plain)),
                if is_plain { Order::NewPlainStep } else { Order::NewStep },
                Replies::Plain,
                0,
            ),
            (digest(here), Order::NewStep, Replies::Unusual, 1),
            (state, Order::NewState, Replies::Plain, 0),
            (!state, Order::NewState, Replies::Unusual, 3),
        ];
        for (key, order, replies, delay) in novelties {
            if self.seen.insert(key) {
                self.queues[order as usize].push(weight + delay, id, replies);
            }
        }
    }
}

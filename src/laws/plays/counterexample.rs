//! From a play to an ordinary program, and from that to a small one.

use std::sync::Arc;

use indexmap::IndexSet;

use super::expr::{Expr, Var};
use super::position::{Opening, Position};
use super::transcript;
use crate::laws::range::Cut;
use crate::laws::search::{Feature, Features, Instance, Judgement, Runner, Runners, Witness};
use crate::run::Rejected;
use crate::term::{Atom, Heap, functors};

/// A context, and a goal for each opponent.
#[derive(Clone)]
pub struct Candidate<'a> {
    opening: &'a Opening<'a>,
    /// The first is the context.
    goals: Vec<Expr>,
}

impl<'a> Candidate<'a> {
    /// Each opponent writes a name of its own at each slot, and each variable that it sees. Where it has no reply, it fails.
    /// Some dialects cannot write a bare variable, and need it `wrapped`.
    pub fn new(position: &Position<'a>, wrapped: bool) -> Candidate<'a> {
        let game = position.opening.game;
        let show = |var: Var| {
            let shown = if wrapped { Expr::compound("f", [var.into()]) } else { var.into() };
            Expr::compound("writeq", [shown]).using(Feature::Core)
        };
        let announce = |id: usize| {
            let seen =
                position.variables().filter(|_| game.opponents[position.slots[id].opponent].sees_bindings());
            seen.map(show).fold(write(id), Expr::and)
        };
        let mut opponents =
            position.opponents(|index| position.goal_from(index, true, &announce, &|_| Expr::failure()));
        let context = position.context.substituted(|var| {
            if let Var::Opponent(index) = var { Some(opponents[index].clone()) } else { None }
        });
        opponents.truncate(game.goal_variables());
        Candidate { opening: position.opening, goals: [vec![context], opponents].concat() }
    }

    /// The goal of each side.
    fn queries(&self) -> [Expr; 2] {
        let Opening { game, repertoire, .. } = self.opening;
        let goal = |index: usize| {
            let opponent = &game.opponents[index];
            let goal = opponent.conforming(self.goals[index + 1].clone(), repertoire.raise_may_return);
            let has_cut = || goal.subterms().any(|own| own.functor() == Some(functors::CUT));
            if opponent.conditions.cut == Cut::Opaque && has_cut() {
                Expr::compound("call", [goal])
            } else {
                goal
            }
        };
        repertoire.sides.each_ref().map(|side| {
            let side =
                side.substituted(|var| if let Var::Opponent(index) = var { Some(goal(index)) } else { None });
            // Marked as a goal, an if-then is no branch of the disjunction that it stands in.
            flattened(
                &self.goals[0]
                    .substituted(|var| (var == Var::Hole).then(|| side.clone().using(Feature::Core))),
            )
        })
    }

    pub fn instance(&self) -> Instance {
        let (game, mut heap, mut queries) = (self.opening.game, Heap::default(), self.queries());
        let mut keys = IndexSet::new();
        let letters = Vec::from_iter(
            game.unused(&["u", "v", "w"])
                .take(queries[0].subterms().count() + queries[1].subterms().count())
                .take(256),
        );
        for query in &mut queries {
            *query = query.rewritten(&mut |own| {
                let key = own.functor().filter(|_| matches!(own, Expr::Atomic(_)))?.name();
                let letter = key.text().starts_with(transcript::KEY).then(|| keys.insert_full(key).0)?;
                Some(Expr::Atomic((*letters.get(letter)?).into()))
            });
        }
        let is_own = |var: &Var| matches!(var, Var::Spare | Var::Shown(_));
        let own = IndexSet::<Var>::from_iter(queries.iter().flat_map(Expr::variables).filter(is_own));
        let own = game.unused(&["X", "Y", "Z"]).zip(own);
        let (names, variables): (Vec<Atom>, Vec<Var>) = game.shared.iter().copied().chain(own).unzip();
        let counts_calls = queries
            .iter()
            .flat_map(Expr::subterms)
            .any(|own| own.functor().is_some_and(|own| own.spelling() == ("first_call", 1)));
        let clauses = game.call_counter(&mut queries, counts_calls);
        let store = |query: &Expr| {
            let mut values = Vec::new();
            let reported =
                Vec::from_iter(variables.iter().map(|&var| Expr::from(var).build(&mut heap, &mut values)));
            let roots = [query.build(&mut heap, &mut values), heap.list(&reported)];
            heap.store(&roots)
        };
        let queries = queries.iter().map(store).collect();
        Instance { clauses, queries, reported: Arc::from(names) }
    }

    fn features(&self) -> Features {
        let subterms = self.goals.iter().flat_map(Expr::subterms);
        subterms
            .filter_map(|own| if let Expr::Goal(feature, _) = own { Some(*feature) } else { None })
            .collect()
    }

    /// What it needs, and then how much there is to read. `true` is the least.
    fn size(&self) -> (u32, usize) {
        let weight = |own: &Expr| match own.functor().map(|functor| functor.spelling()) {
            _ if matches!(own, Expr::Goal(..)) => 0,
            Some(("true", 0)) => 1,
            // A binding shows better in an answer than as the name of a variable.
            Some(("writeq", 1)) => 8,
            _ => 2,
        };
        (self.features().burden(), self.goals.iter().flat_map(Expr::subterms).map(weight).sum())
    }

    /// Those that have one goal replaced by `true`, by `fail`, by a write or by a goal inside it. The largest goals come first.
    fn neighbours(&self) -> Vec<Candidate<'a>> {
        let mut all = Vec::new();
        for (index, whole) in self.goals.iter().enumerate() {
            let may_write = index == 0 || self.opening.game.opponents[index - 1].conditions.effects;
            for (position, goal) in
                whole.subterms().enumerate().filter(|(_, own)| matches!(own, Expr::Goal(..)))
            {
                for replacement in [Expr::success(), Expr::failure()]
                    .into_iter()
                    .chain(may_write.then(|| write(0)))
                    .chain(inner_goals(goal))
                {
                    let (mut positions, mut changed) = (0.., self.clone());
                    changed.goals[index] = whole.rewritten(&mut |_| {
                        (positions.next() == Some(position)).then(|| replacement.clone())
                    });
                    all.push(changed);
                }
            }
        }
        let size = self.size();
        all.retain(|own| own.size() < size && own.goals[0].variables().any(|var| var == Var::Hole));
        all.sort_by_cached_key(Candidate::size);
        all
    }

    /// Walks to one that is judged the same, and none of whose smaller neighbours is.
    fn shrunk(mut self, runners: &Runners, judgement: Judgement) -> Result<Candidate<'a>, Rejected> {
        let (game, judge) = (self.opening.game, &self.opening.game.judge);
        'smaller: while !judge.stopwatch.is_stopped() {
            for some in self.neighbours().chunks(game.batch()) {
                let instances = Vec::from_iter(some.iter().map(Candidate::instance));
                let mut sessions = Vec::from_iter(runners.iter().map(Runner::session));
                for ((sides, instance), candidate) in
                    judge.run(&mut sessions, &instances)?.zip(&instances).zip(some)
                {
                    if judge.judge(&sides) == judgement && judge.replays(instance, judgement)? {
                        self = candidate.clone();
                        continue 'smaller;
                    }
                }
            }
            break;
        }
        Ok(self)
    }

    /// As text, and made small if the search asks for that.
    pub fn witness(self, runners: &Runners, judgement: Judgement) -> Result<Witness, Rejected> {
        let judge = &self.opening.game.judge;
        let shrunk =
            if judge.search.minimises { self.clone().shrunk(runners, judgement)? } else { self.clone() };
        let is_sound =
            judgement != Judgement::Loops || judge.judge_far(runners, &shrunk.instance())? == judgement;
        let chosen = if is_sound { shrunk } else { self };
        judge.witness(&chosen.instance(), judgement, chosen.features())
    }
}

/// Writes the name of a slot.
fn write(slot: usize) -> Expr {
    Expr::compound("write", [transcript::key(slot)]).using(Feature::Core)
}

/// The outermost goals inside a goal.
fn inner_goals(goal: &Expr) -> Vec<Expr> {
    let mut inner = Vec::new();
    for part in goal.parts() {
        part.rewritten(&mut |own| {
            matches!(own, Expr::Goal(..) | Expr::Var(Var::Hole))
                .then(|| own.clone())
                .inspect(|own| inner.push(own.clone()))
        });
    }
    inner
}

/// The same goal as a person would write it: its conjunctions lean to the right, and no if-then gets an else by accident.
fn flattened(goal: &Expr) -> Expr {
    goal.rewritten(&mut |own| match (own, own.functor()?, own.plain().parts()) {
        (Expr::Goal(..), functors::AND, [first @ Expr::Goal(..), last])
            if first.functor() == Some(functors::AND) =>
        {
            let [first, second] = first.plain().parts() else { return None };
            Some(flattened(&first.clone().and(second.clone().and(last.clone()))))
        }
        (_, functors::OR, [arm @ Expr::Goal(..), other])
            if matches!(arm.functor(), Some(functors::IF | functors::SOFT_IF)) =>
        {
            Some(flattened(arm).and(Expr::success()).or(flattened(other)))
        }
        _ => None,
    })
}

//! The world of a proof, in which much is known only by name.
//!
//! A *variable* is a side's own, and no opponent has seen it. An *unknown* is a term that opponents share, and its value is
//! decided by the name of the store. `#copy(Snapshot, Place, Identity)` is a part of a copy of unknowns. It is a side's own while
//! its identity is a variable. What cannot be worked out is a *question*, whose answer both sides get.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::arena::{Arena, PRIVATE_TO_OPPONENT, WAKES_LATE, Way, shape};
use super::opponent::{ANY, Opponent, Role};
use crate::laws::range::{Cut, Determinism};
use crate::rules::{Bindings, Choices, Match, Residue, Sort, Stop, Store, Term, World, holds};
use crate::term::{Cell, atoms};

/// Questions and their answers.
pub type Facts = Vec<[Term; 2]>;

pub struct SymbolicWorld<'a> {
    pub arena: &'a Arena,
    pub clock: u32,
    pub facts: Facts,
}

pub const YES: Term = Term::Atomic(Cell::int(1));
pub const NO: Term = Term::Atomic(Cell::int(0));

/// The answer to such a question holds only until the next move.
pub fn for_now(question: Term) -> Term {
    Term::item("now", [question])
}

/// Whether it is an unknown, or a copy that opponents have seen.
fn is_shared(term: &Term) -> bool {
    match term.as_item() {
        Some(("copy", [_, _, identity])) => is_shared(identity),
        _ => matches!(term, Term::Name(Sort::Unknown, _)),
    }
}

/// Replaces the variables and the shared parts of a term. A snapshot has neither, whatever it names.
fn with_leaves(term: &Term, replace: &mut impl FnMut(&Term) -> Term) -> Term {
    match term.as_item() {
        _ if !term.has_names_from(0) => term.clone(),
        _ if is_shared(term) || matches!(term, Term::Name(Sort::Variable, _)) => replace(term),
        Some(("copy", [snapshot, place, identity])) => {
            Term::item("copy", [snapshot.clone(), place.clone(), with_leaves(identity, replace)])
        }
        _ => term.map(|own| with_leaves(own, replace)),
    }
}

fn leaves(term: &Term) -> IndexSet<Term> {
    let mut found = IndexSet::new();
    with_leaves(term, &mut |own| {
        found.insert(own.clone());
        own.clone()
    });
    found
}

/// A copy, whose variables are those that `new` gives.
fn copy_with(term: &Term, store: &Store, mut new: impl FnMut() -> Term) -> Result<Term, Stop> {
    let term = store.resolve(term)?;
    let shared = IndexSet::<Term>::from_iter(leaves(&term).into_iter().filter(is_shared));
    let snapshot = Term::item("snapshot", [store.name.clone(), Term::empty().after(shared.iter().cloned())]);
    let mut renamed = FxHashMap::default();
    Ok(with_leaves(&term, &mut |own| match shared.get_index_of(own) {
        Some(place) => Term::item(
            "copy",
            [snapshot.clone(), Term::number(place), renamed.entry(None).or_insert_with(&mut new).clone()],
        ),
        None => renamed.entry(Some(own.clone())).or_insert_with(&mut new).clone(),
    }))
}

/// All that a test can depend on. Any two copies of a term have the same.
pub fn frozen(term: &Term, store: &Store) -> Result<Term, Stop> {
    let mut numbers = 0..;
    copy_with(term, store, || Term::item("variable", [Term::number(numbers.next().unwrap_or_default())]))
}

impl SymbolicWorld<'_> {
    fn known(&self, question: &Term) -> Option<&Term> {
        self.facts.iter().find(|[own, _]| own == question).map(|[_, answer]| answer)
    }

    pub fn ask(&self, question: Term, mut answers: Vec<Term>) -> Result<Term, Stop> {
        match self.known(&question) {
            Some(answer) => Ok(answer.clone()),
            None if answers.len() == 1 => Ok(answers.remove(0)),
            None => Err(Stop::Ask(question, answers)),
        }
    }

    /// Whether two variables, one of each side, can be shown as one. Output tells a variable from any other, even after
    /// backtracking, so it must always be shown with the same one. A variable of the law is no copy, which is new each time.
    pub fn pairs_up(&mut self, variables: [u32; 2]) -> bool {
        let [left, right] = variables.map(|own| own < self.arena.fixed());
        let names = variables.map(|own| Term::Name(Sort::Variable, own));
        left == right
            && (0..2).all(|side| {
                let (question, partner) =
                    (Term::item("shown", [Term::number(side), names[side].clone()]), &names[1 - side]);
                self.known(&question).map(|known| known == partner).unwrap_or_else(|| {
                    self.facts.push([question, partner.clone()]);
                    true
                })
            })
    }

    fn clashes(&self, residue: &Residue) -> bool {
        let excludes = |ball: &Term, pattern: &Term| match ball.as_item() {
            Some(("other", [channel, _])) => self
                .arena
                .channels
                .iter()
                .any(|own| own.name == *channel && own.shapes.contains(&shape(pattern))),
            _ => false,
        };
        residue.iter().any(|[left, right]| excludes(left, right) || excludes(right, left))
    }

    fn decide(
        &self,
        test: &'static str,
        [pattern, ball]: [&Term; 2],
        store: &Store,
        residue: Option<Residue>,
    ) -> Result<bool, Stop> {
        match residue {
            Some(residue) if residue.is_empty() => Ok(true),
            Some(residue) if !self.clashes(&residue) => {
                let question = frozen(&Term::item(test, [ball.clone(), pattern.clone()]), store)?;
                let answers =
                    [YES, NO].into_iter().filter(|answer| self.is_consistent(&question, answer)).collect();
                Ok(self.ask(question, answers)? == YES)
            }
            _ => Ok(false),
        }
    }

    /// A ball that unifies with some ground patterns is more general than all that they have in common. So it unifies with whatever that does.
    fn is_consistent(&self, question: &Term, answer: &Term) -> bool {
        let Some(("unifies", [ball, _])) = question.as_item() else { return true };
        let facts = self.facts.iter().map(|[own, answer]| (own, answer)).chain([(question, answer)]);
        let patterns = |wanted: Term| {
            facts.clone().filter_map(move |(own, answer)| match own.as_item() {
                Some(("unifies", [own, pattern])) if own == ball && *answer == wanted => Some(pattern),
                _ => None,
            })
        };
        let is_ground = |pattern: &&Term| pattern.subterms().all(|own| own.as_item().is_none());
        let mut differences = IndexSet::new();
        let common = patterns(YES)
            .filter(is_ground)
            .cloned()
            .reduce(|own, other| generalisation(&own, &other, &mut differences));
        // The variables of a frozen pattern may be the ball's, so only one that has none, or only new ones, counts.
        let own_variables = IndexSet::<&Term>::from_iter(ball.subterms());
        let unifies = |pattern: &Term| {
            let thawed = pattern.rewritten(&mut |own| match own.as_item() {
                Some(("variable", [number])) if !own_variables.contains(own) => {
                    Some(Term::Name(Sort::Variable, (differences.len() + number.as_number()?) as u32))
                }
                _ => own.as_item().map(|_| own.clone()),
            });
            let residue =
                common.as_ref().and_then(|common| Store::new(Term::empty()).unify(common, &thawed).ok()?);
            residue.is_some_and(|residue| residue.is_empty())
                && thawed.subterms().all(|own| own.as_item().is_none())
        };
        !patterns(NO).any(unifies)
    }

    /// The question of how an opponent's handlers treat a ball.
    fn way_question(
        &self,
        frame: &Term,
        channel: &Term,
        ball: &Term,
        store: &Term,
        goals: &Term,
    ) -> Result<Term, Stop> {
        let (store, constructs) = (Store::of(store)?, || self.arena.constructs_on(channel));
        let who = frame.args().get(1).ok_or_else(Stop::malformed)?;
        let sees_bindings = Opponent::of(who)?.role != Role::Context
            || constructs().any(|own| own.properties.matching == Match::Raise);
        let bindings = if sees_bindings { store.name.clone() } else { Term::empty() };
        let question = |running| {
            Ok(Term::item("way", [who.clone(), channel.clone(), frozen(ball, &store)?, bindings, running]))
        };
        if !constructs().any(|own| own.properties.resumes()) {
            return question(Term::empty());
        }
        // A handler that runs in place may have hidden its own frame, and a cleanup that runs apart sees only some.
        let running = goals.elements().filter_map(|own| match own.as_item() {
            Some(("frame", [_, who, _])) => Some(who.clone()),
            Some(("barrier", _)) => Some(Term::empty()),
            _ => None,
        });
        question(Term::empty().after(Vec::from_iter(running))).map(for_now)
    }

    fn way(&self, [frame, channel, ball, store, goals, unhandled]: &[Term; 6]) -> Result<Term, Stop> {
        let mut within_reach =
            goals.elements().take_while(|own| !matches!(own.as_item(), Some(("barrier", _))));
        let is_apart = !within_reach.any(|own| own == frame);
        let is_context = Opponent::of(&frame.args()[1])?.role == Role::Context;
        let is_last_chance = is_context && !is_apart && matches!(unhandled.as_item(), Some(("uncaught", _)));
        let own =
            self.arena.constructs_on(channel).filter(|own| !is_apart || own.is_seen_apart()).map(Way::of);
        let ways = own.chain((is_last_chance || !(is_context || is_apart)).then_some(Way::UNCAUGHT));
        let mut answers = IndexSet::<Term>::from_iter(ways.map(way_term));
        answers.extend((!is_last_chance).then(|| Term::atom("passes")));

        let question = self.way_question(frame, channel, ball, store, goals)?;
        let answer = self.ask(question.clone(), answers.into_iter().collect())?;
        let pattern = Term::item("copy", [question, answer.clone(), PRIVATE_TO_OPPONENT]);
        Ok(answer
            .head()
            .filter(|_| !answer.args().is_empty())
            .map_or(answer.clone(), |head| Term::node(head, answer.args().iter().cloned().chain([pattern]))))
    }
}

fn way_term(way: Way) -> Term {
    let choices = |own| Term::atom(if own == Choices::Keep { "keep" } else { "drop" });
    match way {
        Way::Unwinds(own, bindings) => Term::item(
            "unwinds",
            [choices(own), Term::atom(if bindings == Bindings::Keep { "keep" } else { "undo" })],
        ),
        Way::Resumes(own) => Term::item("resumes", [choices(own)]),
    }
}

/// What two terms have in common, with one variable for each difference.
fn generalisation(first: &Term, second: &Term, differences: &mut IndexSet<[Term; 2]>) -> Term {
    let mut others = second.args().iter();
    match first {
        _ if first == second => first.clone(),
        Term::Node(_) if shape(first) == shape(second) => {
            first.map(|own| generalisation(own, others.next().unwrap_or(own), differences))
        }
        _ => Term::Name(Sort::Variable, differences.insert_full([first.clone(), second.clone()]).0 as u32),
    }
}

impl World for SymbolicWorld<'_> {
    fn fresh(&mut self, sort: Sort) -> Term {
        self.clock = self.clock.saturating_add(1);
        Term::Name(sort, self.clock - 1)
    }

    fn copy(&mut self, term: &Term, store: &Store) -> Result<Term, Stop> {
        copy_with(term, store, || self.fresh(Sort::Variable))
    }

    fn unify(&mut self, left: &Term, right: &Term, store: Store) -> Result<Option<Store>, Stop> {
        let mut unified = store.clone();
        let Some(residue) = unified.unify(left, right)?.filter(|residue| !self.clashes(residue)) else {
            return Ok(None);
        };
        if residue.is_empty() {
            return Ok(Some(unified));
        } else if self.arena.powers.coroutines {
            return Err(if self.arena.wakes_late {
                Stop::Refused(WAKES_LATE.to_owned())
            } else {
                Stop::Opaque
            });
        }
        let equations = unified.resolve(&Term::empty().after(residue.iter().flatten().cloned()))?;
        let (shared, own): (Vec<Term>, Vec<Term>) = leaves(&equations).into_iter().partition(is_shared);
        if !shared.is_empty() && !own.is_empty() {
            return Err(Stop::Opaque);
        } else if !self.decide("unifies", [left, right], &store, Some(residue))? {
            return Ok(None);
        } else if own.is_empty() {
            return Ok(Some(Store { name: Term::item("bound", [store.name, equations]), ..unified }));
        }
        let (snapshot, identity) = (frozen(&equations, &unified)?, self.fresh(Sort::Variable));
        for (place, variable) in own.iter().enumerate() {
            let &Term::Name(_, variable) = variable else { continue };
            unified.bind(
                variable,
                Term::item("copy", [snapshot.clone(), Term::number(place), identity.clone()]),
            );
        }
        Ok(Some(unified))
    }

    fn unifies(&mut self, pattern: &Term, ball: &Term, store: &Store) -> Result<bool, Stop> {
        self.decide("unifies", [pattern, ball], store, store.clone().unify(pattern, ball)?)
    }

    fn subsumes(&mut self, pattern: &Term, ball: &Term, store: &Store) -> Result<bool, Stop> {
        self.decide("subsumes", [pattern, ball], store, store.subsumes(pattern, ball)?)
    }

    fn goal(&mut self, part: &Term, barrier: Option<&Term>) -> Result<Option<Term>, Stop> {
        match (part.as_item(), barrier) {
            (Some(("goal", [index, _])), Some(barrier))
                if self.arena.goal(index.as_number().unwrap_or(usize::MAX))?.conditions.cut
                    == Cut::Transparent =>
            {
                Ok(Some(Term::item("cutting", [barrier.clone(), part.clone()])))
            }
            _ if matches!(part, Term::Name(Sort::Variable, _)) => {
                Ok(Some(Term::compound(atoms::CALL, [part.clone()])))
            }
            (Some(("copy" | "other" | "fault", _)) | None, _) => {
                Err(Stop::Refused("a term that is called, and may be no goal".to_owned()))
            }
            _ => Ok(Some(part.clone())),
        }
    }

    /// The list gets a name, so that it does not grow.
    fn append(&mut self, solutions: &Term, last: &Term) -> Result<Term, Stop> {
        let question = for_now(frozen(
            &Term::item("append", [solutions.clone(), last.clone()]),
            &Store::new(Term::empty()),
        )?);
        let name = self.known(&question).cloned().unwrap_or_else(|| {
            let name = self.fresh(Sort::Unknown);
            self.facts.push([question, name.clone()]);
            name
        });
        Ok(Term::item("copy", [name, Term::number(0), self.fresh(Sort::Variable)]))
    }

    fn apply(&mut self, function: &str, args: &[Term]) -> Result<Option<Term>, Stop> {
        Ok(match (function, args) {
            ("nonvar", [term, store]) => {
                let store = Store::of(store)?;
                holds(match store.value(term)? {
                    Term::Name(Sort::Variable, _) => false,
                    own if matches!(own, Term::Name(..)) || matches!(own.as_item(), Some(("copy", _))) => {
                        self.ask(Term::item("nonvar", [frozen(own, &store)?]), vec![YES, NO])? == YES
                    }
                    _ => true,
                })
            }
            ("list", [list, store]) => holds(matches!(
                Store::of(store)?.resolve(list)?.list_end(),
                Term::Name(Sort::Variable, _) | &Term::Atomic(Cell::NIL)
            )),
            ("clauses", [goal, _]) => goal
                .functor()
                .and_then(|own| self.arena.clauses.get(&own))
                .map(|own| Term::empty().after([own.clone()])),
            // A raiser comes here only with an unbound ball.
            ("builtin", [goal, _]) if self.arena.throws_errors && self.arena.is_raiser(goal) => {
                let ball = Term::item("fault", [goal.clone(), self.fresh(Sort::Variable)]);
                Some(Term::item("raise", [Term::atom("throw"), ball.clone(), Term::item("uncaught", [ball])]))
            }
            ("builtin", _) => return Err(Stop::Opaque),
            ("handler", []) => Some(Opponent::new(ANY, Determinism::Nondet).to_term()),
            ("restored", [store]) => Some(Store { name: PRIVATE_TO_OPPONENT, ..Store::of(store)? }.to_term()),
            ("passed", [frame, channel, ball, store, goals]) => {
                // Only a handler that runs in place can raise the ball there again.
                if self.arena.constructs_on(channel).any(|own| own.properties.resumes()) {
                    self.facts
                        .push([self.way_question(frame, channel, ball, store, goals)?, Term::atom("passes")]);
                }
                holds(true)
            }
            ("way", _) => Some(self.way(args.try_into().map_err(|_| Stop::malformed())?)?),
            _ => return Err(Stop::malformed()),
        })
    }
}

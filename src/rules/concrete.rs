//! The world of a run, in which every term is known.

use rustc_hash::FxHashMap;

use super::functions::holds;
use super::scope::{QUERY, stamp_of};
use super::semantics::Semantics;
use super::stop::Stop;
use super::store::Store;
use super::term::{Sort, Term};
use super::world::{State, World};
use crate::term::{Atom, Cell, Functor, atoms};

/// The program, and the built-ins that have no rules. `fresh` gives a new variable.
pub trait Procedures {
    /// Each is `Head :- Body`. There are none if the program does not have the procedure.
    fn clauses(
        &mut self,
        functor: Functor,
        fresh: &mut dyn FnMut() -> Term,
    ) -> Result<Option<Vec<Term>>, Stop>;
    /// Runs a goal for its effects, and gives one that does the rest.
    fn builtin(&mut self, goal: &Term, fresh: &mut dyn FnMut() -> Term) -> Result<Term, Stop>;
    /// Takes the values of the query's variables.
    fn answer(&mut self, values: Term);
}

pub struct ConcreteWorld<P> {
    pub procedures: P,
    clock: u32,
    /// The list of the query's variables.
    reported: Term,
    /// Pairs of a name and an action, the newest first.
    definitions: im::Vector<Term>,
    system_definitions: &'static [(&'static str, usize)],
}

fn pair(first: &Term, second: &Term) -> Term {
    Term::compound(atoms::COMMA, [first.clone(), second.clone()])
}

/// A goal that unifies a term with each of some others in turn.
fn alternatives(term: &Term, values: Vec<Term>) -> Term {
    let equations = values.into_iter().map(|value| Term::compound(atoms::EQUALS, [term.clone(), value]));
    equations
        .rev()
        .reduce(|rest, own| Term::compound(atoms::SEMICOLON, [own, rest]))
        .unwrap_or(Term::atom("fail"))
}

impl<P: Procedures> ConcreteWorld<P> {
    /// The variables of `query` and of `definitions` need not be apart. The first is a pair of a goal and the list to report.
    pub fn start(
        procedures: P,
        semantics: &Semantics,
        query: &Term,
        definitions: &[Term],
    ) -> Result<(Self, State), Stop> {
        let system_definitions = semantics.definitions.as_ref().map_or(&[][..], |own| own.system);
        let (reported, store) = (Term::empty(), Store::new(Term::empty()));
        let definitions = definitions.iter().cloned().collect();
        let mut world = ConcreteWorld {
            procedures,
            clock: stamp_of(&QUERY)? + 1,
            reported,
            definitions,
            system_definitions,
        };
        let query = world.copy(query, &store)?;
        let [goal, reported] = query.args() else { return Err(Stop::malformed()) };
        world.reported = reported.clone();
        let barrier = Term::item("barrier", [QUERY, Term::empty(), store.to_term()]);
        let goals = [Term::compound(atoms::CALL, [goal.clone()]), Term::item("answer", []), barrier];
        Ok((world, State { goals: Term::empty().after(goals), store: store.to_term(), stack: Term::empty() }))
    }

    /// The query's variables, in order.
    pub fn reported(&self) -> impl Iterator<Item = &Term> {
        self.reported.subterms().filter(|own| matches!(own, Term::Name(..)))
    }

    fn with_fresh<T>(&mut self, ask: impl FnOnce(&mut P, &mut dyn FnMut() -> Term) -> T) -> T {
        let clock = &mut self.clock;
        ask(&mut self.procedures, &mut || Term::Name(Sort::Variable, std::mem::replace(clock, *clock + 1)))
    }

    /// A copy of a term that was kept apart from any bindings.
    fn recall(&mut self, term: &Term) -> Result<Term, Stop> {
        self.copy(term, &Store::new(Term::empty()))
    }

    /// The place and a copy of the newest definition that unifies with a pair.
    fn newest(&mut self, wanted: &Term, store: &Store) -> Result<Option<(usize, Term)>, Stop> {
        for (place, definition) in self.definitions.clone().iter().enumerate() {
            let definition = self.recall(definition)?;
            if self.unifies(wanted, &definition, store)? {
                return Ok(Some((place, definition)));
            }
        }
        Ok(None)
    }

    fn clauses(&mut self, goal: &Term, store: &Store) -> Result<Option<Term>, Stop> {
        let Some(functor) = goal.functor() else { return Ok(None) };
        let Some(mut clauses) = self.with_fresh(|procedures, fresh| procedures.clauses(functor, fresh))?
        else {
            return Ok(None);
        };
        let args = goal.args().iter().map(|own| store.value(own)).collect::<Result<Vec<_>, _>>()?;
        let may_match = |(own, other): (&Term, &&Term)| match (own, other) {
            (Term::Name(..), _) | (_, Term::Name(..)) => true,
            (Term::Node(_), _) => own.functor() == other.functor(),
            _ => own == *other,
        };
        clauses.retain(|clause| clause.args()[0].args().iter().zip(&args).all(may_match));
        Ok(Some(Term::empty().after(clauses)))
    }

    fn apply_to_definitions(&mut self, function: &str, args: &[Term]) -> Result<Option<Term>, Stop> {
        Ok(match (function, args) {
            ("define", [name, action, store]) => {
                let definition = self.copy(&pair(name, action), &Store::of(store)?)?;
                self.definitions.push_front(definition);
                holds(true)
            }
            ("definition", [ball, store]) => {
                let wanted = pair(ball, &self.fresh(Sort::Variable));
                self.newest(&wanted, &Store::of(store)?)?.map(|(_, found)| {
                    match found.args()[1].as_callable() {
                        Some((":-", [_, body])) => pair(&found.args()[0], body),
                        _ => found,
                    }
                })
            }
            ("revoke", [name, action, store]) => {
                let (place, found) = self.newest(&pair(name, action), &Store::of(store)?)?.unzip();
                place.map(|place| self.definitions.remove(place));
                Some(alternatives(&pair(name, action), Vec::from_iter(found)))
            }
            ("definitions", [name, action]) => {
                let mut all = self
                    .definitions
                    .clone()
                    .iter()
                    .map(|own| self.recall(own))
                    .collect::<Result<Vec<_>, _>>()?;
                for &(class, arity) in self.system_definitions {
                    let name =
                        Term::compound(Atom::new(class), (0..arity).map(|_| self.fresh(Sort::Variable)));
                    all.push(pair(&name, &Term::atom("uncaught")));
                }
                Some(alternatives(&pair(name, action), all))
            }
            _ => self.apply_to_marks(function, args)?,
        })
    }

    fn apply_to_marks(&mut self, function: &str, args: &[Term]) -> Result<Option<Term>, Stop> {
        Ok(match (function, args) {
            ("marked", [store, mark]) => {
                let store = Store::of(store)?;
                Some(Store { marks: store.marks.after([mark.clone()]), ..store }.to_term())
            }
            ("unmarked", [store]) => Some(Store { marks: Term::empty(), ..Store::of(store)? }.to_term()),
            ("mark", [label, store]) => {
                let store = Store::of(store)?;
                for mark in store.marks.elements() {
                    if self.unifies(&mark.args()[2], label, &store)? {
                        return Ok(Some(mark.clone()));
                    }
                }
                None
            }
            ("labels", [label, store]) => Some(alternatives(
                label,
                Store::of(store)?.marks.elements().map(|mark| mark.args()[1].clone()).collect(),
            )),
            ("mode", [goal, store]) => {
                holds(matches!(Store::of(store)?.value(goal)?.as_callable(), Some(("true" | "fail", []))))
            }
            _ => return Err(Stop::malformed()),
        })
    }
}

impl<P: Procedures> World for ConcreteWorld<P> {
    fn fresh(&mut self, sort: Sort) -> Term {
        self.clock += 1;
        Term::Name(sort, self.clock - 1)
    }

    fn copy(&mut self, term: &Term, store: &Store) -> Result<Term, Stop> {
        let mut renamed = FxHashMap::default();
        Ok(store.resolve(term)?.rewritten(&mut |own| match own {
            &Term::Name(Sort::Variable, old) => {
                Some(renamed.entry(old).or_insert_with(|| self.fresh(Sort::Variable)).clone())
            }
            _ => (!own.has_names_from(0)).then(|| own.clone()),
        }))
    }

    fn unify(&mut self, left: &Term, right: &Term, mut store: Store) -> Result<Option<Store>, Stop> {
        Ok(store.unify(left, right)?.map(|_| store))
    }

    fn unifies(&mut self, pattern: &Term, ball: &Term, store: &Store) -> Result<bool, Stop> {
        Ok(store.clone().unify(pattern, ball)?.is_some())
    }

    fn subsumes(&mut self, pattern: &Term, ball: &Term, store: &Store) -> Result<bool, Stop> {
        Ok(store.subsumes(pattern, ball)?.is_some())
    }

    fn goal(&mut self, part: &Term, _: Option<&Term>) -> Result<Option<Term>, Stop> {
        Ok(match part {
            Term::Name(..) => Some(Term::compound(atoms::CALL, [part.clone()])),
            _ => part.as_item().map(|_| part.clone()),
        })
    }

    fn append(&mut self, solutions: &Term, last: &Term) -> Result<Term, Stop> {
        let cons = |first: &Term, rest| Term::compound(atoms::DOT, [first.clone(), rest]);
        Ok(match solutions.args() {
            [first, rest] => cons(first, self.append(rest, last)?),
            _ => cons(last, Term::Atomic(Cell::NIL)),
        })
    }

    fn apply(&mut self, function: &str, args: &[Term]) -> Result<Option<Term>, Stop> {
        Ok(match (function, args) {
            ("nonvar", [term, store]) => holds(!matches!(Store::of(store)?.value(term)?, Term::Name(..))),
            ("list", [list, store]) => holds(matches!(
                Store::of(store)?.resolve(list)?.list_end(),
                Term::Name(..) | &Term::Atomic(Cell::NIL)
            )),
            ("answer", [store]) => {
                self.procedures.answer(Store::of(store)?.resolve(&self.reported)?);
                holds(true)
            }
            ("clauses", [goal, store]) => self.clauses(goal, &Store::of(store)?)?,
            ("builtin", [goal, store]) => {
                let goal = Store::of(store)?.resolve(goal)?;
                Some(self.with_fresh(|procedures, fresh| procedures.builtin(&goal, fresh))?)
            }
            _ => self.apply_to_definitions(function, args)?,
        })
    }
}

//! What is played: two sides, their opponents, and what the plays must know of the dialect.

use indexmap::IndexSet;

use super::expr::{Expr, Var};
use super::opponent::{Opponent, Role};
use crate::dialect::Dialect;
use crate::engine::Channel;
use crate::laws::range::{Cut, Kind};
use crate::laws::search::{Feature, Features, Instance, Judge, Runners, Sides};
use crate::policy::Usage;
use crate::rules::Choices;
use crate::run::Rejected;
use crate::syntax::{Syntax, parse_text};
use crate::term::{Atom, Cell, Functor, Heap, StoredTerm, functors};

/// The most ways of giving values to the term variables that are played, and the most that are put to the law's test.
const MAX_PLAYED: usize = 250;
const MAX_TESTED: usize = 20_000;

/// A value for each variable that stands for a term.
pub type Assignment = Vec<(Var, Expr)>;

#[derive(Clone)]
pub struct Game<'a> {
    pub judge: Judge<'a>,
    /// The dialect of the sides, or the one that is most like their real system.
    pub dialect: Dialect,
    /// The goals of its own that opponents may use, as in a vocabulary.
    pub native_forms: Vec<String>,
    /// Their goal variables are [opponents](Var::Opponent).
    pub sides: [Expr; 2],
    /// The goal variables come first, and then the context's.
    pub opponents: Vec<Opponent>,
    /// The variables that stand for themselves.
    pub shared: Vec<(Atom, Var)>,
    /// The terms in the sides and in their program that a ball may meet.
    pub patterns: Vec<Expr>,
    pub assignments: Vec<Assignment>,
    /// False if there are more than those.
    pub has_all_assignments: bool,
    /// The names that the law uses.
    pub names: IndexSet<Atom>,
    /// Whether the law calls anything that may keep state.
    pub has_state: bool,
}

impl<'a> Game<'a> {
    pub fn new(
        judge: Judge<'a>,
        dialect: &Dialect,
        sides: [Expr; 2],
        mut opponents: Vec<Opponent>,
    ) -> Game<'a> {
        opponents.extend(Role::OF_CONTEXT.map(Opponent::of_context));
        Game {
            native_forms: if judge.has_real_side() { Vec::new() } else { dialect.vocabulary() },
            names: sides
                .iter()
                .flat_map(Expr::subterms)
                .filter_map(Expr::functor)
                .map(Functor::name)
                .collect(),
            judge,
            dialect: dialect.clone(),
            sides,
            opponents,
            shared: Vec::new(),
            patterns: Vec::new(),
            assignments: vec![Vec::new()],
            has_all_assignments: true,
            has_state: false,
        }
    }

    /// Gives the term variables each combination of these values that passes a test.
    pub fn assign(&mut self, ranges: &[(Var, Vec<Expr>)], test: Option<&Expr>) -> Result<(), Rejected> {
        let total = ranges.iter().fold(1, |total: usize, (_, values)| total.saturating_mul(values.len()));
        let nth = |mut index: usize| {
            let value = |(var, values): &(Var, Vec<Expr>)| {
                let value = values[index % values.len()].clone();
                index /= values.len();
                (*var, value)
            };
            Assignment::from_iter(ranges.iter().map(value))
        };
        let mut all =
            Vec::from_iter(sample(total, if test.is_some() { MAX_TESTED } else { MAX_PLAYED }).map(nth));
        self.has_all_assignments = all.len() == total;
        if let Some(test) = test {
            let instances = Vec::from_iter(all.iter().map(|values| {
                let (mut heap, test) = (
                    Heap::default(),
                    Expr::compound("\\+", [Expr::compound("\\+", [assigned(test, values)])]),
                );
                let goal = test.build(&mut heap, &mut Vec::new());
                Instance::of_goal(goal, &mut heap)
            }));
            let mut results = self.judge.runners()?[0].session().run(&instances, 0)?.into_iter();
            all.retain(|_| results.next().is_some_and(|result| !result.answers.is_empty()));
        }
        self.has_all_assignments &= all.len() <= MAX_PLAYED;
        self.assignments = sample(all.len(), MAX_PLAYED).map(|index| all[index].clone()).collect();
        Ok(())
    }

    pub fn goal_variables(&self) -> usize {
        self.opponents.len() - Role::OF_CONTEXT.len()
    }

    /// The context's opponent in a role.
    pub fn context(&self, role: Role) -> Expr {
        Var::Opponent(self.opponents.iter().take_while(|own| own.role != role).count()).into()
    }

    /// The variables that goals and contexts can bind.
    pub fn shared_variables(&self) -> Vec<Var> {
        if self.shared.is_empty() {
            vec![Var::Spare]
        } else {
            self.shared.iter().map(|&(_, var)| var).collect()
        }
    }

    /// Those of these names that the law does not use, and then the first with numbers.
    pub fn unused<'n>(&self, names: &'n [&str]) -> impl Iterator<Item = Atom> + use<'_, 'n, 'a> {
        let numbered = (1..).map(|number| Atom::new(&format!("{}{number}", names[0])));
        names.iter().map(|name| Atom::new(name)).chain(numbered).filter(|name| !self.names.contains(name))
    }

    /// Two atoms that the law does not use.
    pub fn constants(&self) -> [Expr; 2] {
        let mut names = self.unused(&["a", "b", "c", "d", "e"]);
        [(); 2].map(|()| Expr::Atomic(names.next().map_or(Cell::NIL, Cell::from)))
    }

    /// Whether control can come back to a raise, or to the choices that were left before it.
    pub fn raise_may_return(&self) -> bool {
        let usages = self.dialect.usages();
        let keeps_choices = |usage: &Usage| matches!(usage, Usage::Frame { properties, .. } if properties.choices == Choices::Keep);
        let channel = match usages.get(&Functor::named("raise", 1)) {
            Some(Usage::Raise { channel, unhandled: None, .. }) => *channel,
            _ => return true,
        };
        // The other of two dialects may resume.
        self.judge.sides != Sides::Goals
            || self.dialect.may_resume(channel)
            || self.dialect.may_resume(Channel::THROW)
            || usages.values().any(keeps_choices)
    }

    /// Whether what a side did can be felt after it has exited or failed, other than by backtracking into it.
    pub fn leaves_traces(&self) -> bool {
        let is_scoped =
            matches!(self.dialect.usages().get(&Functor::named("handle", 3)), Some(Usage::Frame { .. }));
        self.has_state || self.has_cleanups() || !is_scoped
    }

    /// Whether the law can tell a goal that leaves a choice from one that does not.
    pub fn has_cleanups(&self) -> bool {
        self.names.iter().any(|name| name.text().ends_with("cleanup") || name.text() == "deterministic")
    }

    /// Whether it has a goal that can use a feature only by waking another.
    pub fn has_quiet_goal(&self) -> bool {
        self.opponents.iter().any(|own| own.conditions.binds && own.conditions.kind == Kind::Quiet)
    }

    /// Whether a side may cut the choices that the context has left before it.
    pub fn may_cut(&self) -> bool {
        self.names.contains(&Atom::new("!"))
            || self.opponents.iter().any(|own| own.conditions.cut == Cut::Transparent)
    }

    /// For the feature `caller`, an error's context names the caller. Otherwise it does not.
    pub fn runners(&self, features: Features) -> Result<Runners, Rejected> {
        if features.contains(Feature::Caller) {
            self.judge.runners_of(self.judge.subjects.clone())
        } else {
            self.judge.runners()
        }
    }

    /// How many plays are run at once. A process is worth starting only for many.
    pub fn batch(&self) -> usize {
        if self.judge.has_real_side() { 400 } else { 1 }
    }

    /// The clause that a real system needs for [`Game::is_first_call`], if one of some goals asks that. Those then start by
    /// forgetting the calls of earlier runs.
    pub fn call_counter<const N: usize>(&self, goals: &mut [Expr; N], asks: bool) -> Vec<StoredTerm> {
        const CLAUSE: &str = r"first_call(Key) :- \+ catch(called(Key), _, fail), assertz(called(Key))";
        if !asks || !self.judge.has_real_side() {
            return Vec::new();
        }
        let forget = Expr::compound("retractall", [Expr::compound("called", [Var::NewHidden(0).into()])]);
        *goals = goals.each_ref().map(|goal| forget.clone().and(goal.clone()));
        let mut heap = Heap::default();
        let clause = parse_text(CLAUSE, &mut heap, &Syntax::default()).ok();
        let parts = clause.and_then(|clause| heap.matching::<2>(clause.term, functors::RULE));
        Vec::from_iter(parts.map(|parts| heap.store(&parts)))
    }

    /// A goal that succeeds only the first time that it is called. A reader is shown a slower one.
    pub fn is_first_call(&self, key: Expr, is_shown: bool) -> Expr {
        if self.judge.has_real_side() {
            Expr::compound("first_call", [key])
        } else if is_shown {
            Expr::compound("flag", [key, Expr::number(0), Expr::number(1)])
        } else {
            let is_set = Expr::compound("nb_current", [key.clone(), Expr::number(1)]);
            Expr::compound("\\+", [is_set]).and(Expr::compound("nb_setval", [key, Expr::number(1)]))
        }
    }
}

pub fn assigned(term: &Expr, values: &Assignment) -> Expr {
    term.substituted(|var| values.iter().find(|(own, _)| *own == var).map(|(_, value)| value.clone()))
}

/// All the numbers below a total, or if those are too many, the first few and others at random.
fn sample(total: usize, most: usize) -> impl Iterator<Item = usize> {
    let mut random = fastrand::Rng::with_seed(0);
    (0..total.min(most)).map(move |index| {
        if total <= most || index < most / 4 { index } else { random.u64(..total as u64) as usize }
    })
}

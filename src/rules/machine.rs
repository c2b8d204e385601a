//! The machine: it takes the first rule that applies.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::functions;
use super::schema::{Rule, Schema};
use super::selection::select;
use super::semantics::Semantics;
use super::stop::Stop;
use super::term::{Head, MAX_DEPTH, Sort, Term};
use super::world::{State, World};

/// The rules of one dialect.
pub struct RuleSet {
    pub semantics: Semantics,
    pub rules: Vec<Rule>,
    /// The rules that may apply, by the head of the first goal. Those under none apply to any goal of a program.
    index: FxHashMap<Option<(Head, usize)>, Vec<usize>>,
}

type Values = SmallVec<[Option<Term>; 16]>;

fn key(goals: &Term) -> Option<(Head, usize)> {
    let (first, _) = goals.split()?;
    Some((first.head()?, first.args().len()))
}

impl RuleSet {
    /// `first` come before the dialect's own.
    pub fn new(semantics: Semantics, first: &[Schema]) -> RuleSet {
        let (rules, mut index) = (select(&semantics, first), FxHashMap::<_, Vec<usize>>::default());
        rules
            .iter()
            .enumerate()
            .for_each(|(place, rule)| index.entry(key(&rule.from[0])).or_default().push(place));
        RuleSet { semantics, rules, index }
    }

    /// Whether some rule is for a goal like this one.
    pub fn has_rule_for(&self, goal: &Term) -> bool {
        goal.head().is_some_and(|head| self.index.contains_key(&Some((head, goal.args().len()))))
    }

    /// The rule that applies, and the state that it leads to. If none does, the run is over.
    pub fn step(&self, state: &State, world: &mut impl World) -> Result<Option<(&Rule, State)>, Stop> {
        let key = key(&state.goals);
        // A `fail` that no rule takes has no choice to go back to.
        let is_goal = matches!(key, Some((Head::Prolog(name), arity)) if (name.text(), arity) != ("fail", 0));
        let keys = key.map(Some).into_iter().chain(is_goal.then_some(None));
        for &place in keys.filter_map(|key| self.index.get(&key)).flatten() {
            if let Some(next) = self.apply(&self.rules[place], state, world)? {
                let is_small =
                    next.goals.depth().max(next.store.depth()).max(next.stack.depth()) <= MAX_DEPTH;
                return if is_small { Ok(Some((&self.rules[place], next))) } else { Err(Stop::too_large()) };
            }
        }
        Ok(None)
    }

    fn apply(&self, rule: &Rule, state: &State, world: &mut impl World) -> Result<Option<State>, Stop> {
        let (mut values, parts) =
            (Values::from_elem(None, rule.names.len()), [&state.goals, &state.store, &state.stack]);
        if !rule.from.iter().zip(parts).all(|(pattern, part)| matches(pattern, part, &mut values)) {
            return Ok(None);
        }
        for premise in &rule.premises {
            let args = SmallVec::<[Term; 5]>::from_iter(
                premise.args.iter().map(|own| instance(own, &mut values, world)),
            );
            let Some(value) = functions::apply(premise.function, &args, &self.semantics, world)? else {
                return Ok(None);
            };
            if premise.result.as_ref().is_some_and(|pattern| !matches(pattern, &value, &mut values)) {
                return Ok(None);
            }
        }
        let mut part = |index: usize| match rule.to.get(index) {
            Some(pattern) => instance(pattern, &mut values, world),
            None => parts[index].clone(),
        };
        Ok(Some(State { goals: part(0), store: part(1), stack: part(2) }))
    }
}

fn matches(pattern: &Term, term: &Term, values: &mut Values) -> bool {
    match (pattern, term) {
        (&Term::Name(_, index), _) => values[index as usize].get_or_insert_with(|| term.clone()) == term,
        (Term::Node(own), Term::Node(other)) => {
            (own.head, own.args.len()) == (other.head, other.args.len())
                && own.args.iter().zip(&other.args).all(|(own, other)| matches(own, other, values))
        }
        _ => pattern == term,
    }
}

fn instance(pattern: &Term, values: &mut Values, world: &mut impl World) -> Term {
    match pattern {
        &Term::Name(_, index) => {
            values[index as usize].get_or_insert_with(|| world.fresh(Sort::Variable)).clone()
        }
        Term::Node(node) if pattern.has_names_from(0) => {
            Term::node(node.head, node.args.iter().map(|own| instance(own, values, world)))
        }
        _ => pattern.clone(),
    }
}

//! From a law and a dialect to the arena in which it is proved, or to why it cannot be.

use std::sync::LazyLock;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::arena::{Arena, Channel, FIRST_VARIABLE, Powers, shape};
use super::opponent::{ANY, CUTTING, Goal, VARIABLES};
use crate::dialect::Dialect;
use crate::engine::{Limits, Machine};
use crate::host::Overlay;
use crate::laws::law::Law;
use crate::laws::range::{Conditions, Cut, Kind, Range};
use crate::laws::search::Lexicon;
use crate::rules::{
    Construct, Properties, QUERY, Role, RuleSet, Schema, Semantics, Sort, Term, parse_schemas,
};
use crate::run::{End, Experiment, Program};
use crate::syntax::{Syntax, WriteOptions, indicator, write_term};
use crate::term::{Atom, Cell, Functor, Heap, atoms};

/// The most ways of giving values to the variables that range over a list.
const MAX_CASES: usize = 256;
/// The least subterms in a goal that is worth taking whole, if both sides have it.
const WORTH_SHARING: usize = 3;

/// With these, a goal can take control or learn of it in ways that no opponent can.
const BEYOND_CONTROL: [&str; 9] = [
    "shift",
    "shift_for_copy",
    "reset",
    "call_continuation",
    "setup_call_catcher_cleanup",
    "deterministic",
    "prolog_current_choice",
    "prolog_cut_to",
    "prolog_current_frame",
];
/// With these, it can tell a term from its copy, look at the machine, or change what a program means.
const BEYOND_DATA: [&str; 14] = [
    "setarg",
    "nb_setarg",
    "nb_linkarg",
    "nb_linkval",
    "same_term",
    "occurs_check",
    "statistics",
    "get_prolog_backtrace",
    "catch_with_backtrace",
    "term_expansion",
    "goal_expansion",
    "$",
    "=>",
    "abolish",
];

/// A law in the terms of the rules.
#[derive(Clone)]
pub struct Claim {
    semantics: Semantics,
    /// Its goal variables.
    pub goals: Vec<Goal>,
    cases: Vec<[Term; 2]>,
    clauses: FxHashMap<Functor, Term>,
    names: Vec<&'static str>,
    error_channels: Vec<Atom>,
    throws_errors: bool,
    pub wakes_late: bool,
}

/// Numbers the variables of a law.
struct Reader {
    heap: Heap,
    known: FxHashMap<Cell, Term>,
    names: Vec<&'static str>,
}

impl Reader {
    fn name(names: &mut Vec<&'static str>, sort: Sort, name: &'static str) -> Term {
        names.push(name);
        Term::Name(sort, FIRST_VARIABLE + names.len() as u32 - 1)
    }

    fn read(&mut self, term: Cell) -> Result<Term, String> {
        let Reader { heap, known, names } = self;
        let mut variable =
            |cell| known.entry(cell).or_insert_with(|| Reader::name(names, Sort::Variable, "_")).clone();
        Term::read(heap, term, &mut variable).ok_or_else(|| "so deep a term".to_owned())
    }
}

impl Claim {
    /// `machine` has read the law's program.
    pub fn new(law: &Law, dialect: &Dialect, machine: &Machine, lexicon: &Lexicon) -> Result<Claim, String> {
        let (statement, mut semantics) = (&law.statement, dialect.semantics()?);
        if let Some(name) = BEYOND_CONTROL.into_iter().find(|&name| dialect.mentions(Atom::new(name))) {
            return Err(format!("{name} in the dialect's prelude"));
        }
        let mut reader = Reader { heap: statement.heap(), known: FxHashMap::default(), names: Vec::new() };
        for (name, cell, is_own) in statement.named_variables() {
            let name =
                Reader::name(&mut reader.names, if is_own { Sort::Variable } else { Sort::Unknown }, name);
            reader.known.insert(cell, name);
        }
        let mut goals = Vec::new();
        for (name, cell, conditions) in statement.goal_variables() {
            // A proof may ignore a condition, and does so if its pattern has a variable of the law's.
            let mut patterns =
                conditions.never_raises.iter().map(|&own| reader.read(own)).collect::<Result<Vec<_>, _>>()?;
            patterns.retain(|own| own.subterms().all(|part| !matches!(part, Term::Name(Sort::Unknown, _))));
            let variables =
                if conditions.kind == Kind::Ground { Term::empty() } else { reader.read(cell)? };
            reader.known.insert(cell, Term::item("goal", [Term::number(VARIABLES + goals.len()), variables]));
            goals.push(Goal { name: name.to_owned(), conditions: conditions.with_patterns(patterns) });
        }
        let cases = cases(law, dialect, &mut reader)?;

        let mut program = Vec::new();
        for clause in &machine.loader.collected {
            let both = reader.heap.instantiate::<2>(&clause.term);
            let clause_term = reader.heap.compound(atoms::NECK, &both);
            program.push((clause.functor(), reader.read(clause_term)?));
        }
        let marks = semantics.marks.iter().flatten().map(|own| own.name().text());
        let beyond = Vec::from_iter(BEYOND_CONTROL.into_iter().chain(BEYOND_DATA).chain(marks));
        let all =
            cases.iter().flatten().chain(program.iter().map(|(_, clause)| clause)).flat_map(Term::subterms);
        if let Some(own) =
            { all }.find_map(|own| own.functor().filter(|own| beyond.contains(&own.name().text())))
        {
            return Err(indicator(own));
        } else if law.program.as_ref().is_some_and(|text| text.value.contains("=>")) {
            return Err("=> rules".to_owned());
        }
        semantics
            .replaced
            .extend(program.iter().map(|(functor, _)| *functor).chain(lexicon.dynamic.iter().copied()));
        semantics.require_control()?;
        let (clauses, error_channels) =
            (unfoldable(&program, &lexicon.dynamic), dialect.error_channels().collect());
        Ok(Claim {
            semantics,
            goals,
            cases,
            clauses,
            names: reader.names,
            error_channels,
            wakes_late: dialect.wakes_late(),
            throws_errors: dialect.throws_errors(),
        })
    }

    pub fn has_marks(&self) -> bool {
        self.semantics.marks.is_some()
    }

    fn subterms(&self) -> impl Iterator<Item = &Term> {
        self.cases.iter().flatten().chain(self.clauses.values()).flat_map(Term::subterms)
    }

    /// How many subterms its larger side has.
    pub fn size(&self) -> usize {
        self.cases
            .iter()
            .flatten()
            .map(|side| side.subterms().filter(|own| own.functor().is_some()).count())
            .max()
            .unwrap_or(0)
    }

    /// The patterns of its handlers, each with its construct.
    pub fn patterns(&self) -> impl Iterator<Item = (&Construct, &Term)> {
        self.subterms().filter_map(|goal| {
            let construct =
                self.semantics.constructs.iter().find(|own| Some(own.functor) == goal.functor())?;
            let pattern = &goal.args()[construct.roles.iter().position(|&role| role == Role::Pattern)?];
            (!matches!(pattern, Term::Name(..)) && pattern.as_item().is_none())
                .then_some((construct, pattern))
        })
    }

    /// Whether a handler that looks at the text of its first goals, as `wakes_late` has it do, finds the same on both sides.
    pub fn starts_alike(&self) -> bool {
        let is_construct = |goal: &Term| !self.goal_places(goal).is_empty();
        self.cases.iter().all(|sides| {
            let [left, right] = sides.each_ref().map(|side| {
                let mut pending = vec![side];
                let mut goals = Vec::new();
                while let Some(goal) = pending.pop() {
                    match goal.as_callable() {
                        Some((",", [first, second])) => pending.extend([second, first]),
                        Some(("true", [])) => {}
                        _ => goals.push(goal),
                    }
                }
                goals
            });
            let shared = left
                .iter()
                .zip(&right)
                .take_while(|(own, other)| own == other && own.as_item().is_some())
                .count();
            match [left.get(shared), right.get(shared)] {
                [Some(own), Some(other)] => own == other || (is_construct(own) && is_construct(other)),
                [own, other] => own == other,
            }
        })
    }

    /// The positions of the goals in a construct that has rules.
    fn goal_places(&self, goal: &Term) -> Vec<usize> {
        let Some(functor) = goal.functor().filter(|own| !self.semantics.replaced.contains(own)) else {
            return Vec::new();
        };
        if let Some(construct) = self.semantics.constructs.iter().find(|own| own.functor == functor) {
            let is_goal =
                |&place: &usize| self.semantics.covers(construct) && construct.roles[place] != Role::Pattern;
            return (0..functor.arity()).filter(is_goal).collect();
        }
        match functor.spelling() {
            ("," | ";" | "|" | "->" | "*->" | "forall" | "call_cleanup", 2)
            | ("call" | "once" | "ignore" | "\\+", 1)
            | ("setup_call_cleanup", 3) => (0..functor.arity()).collect(),
            ("findall", 3) => vec![1],
            _ => Vec::new(),
        }
    }

    /// Whether a goal has a cut that is not local to it.
    fn may_cut(&self, goal: &Term) -> bool {
        match (goal.as_callable(), goal.as_item()) {
            (Some(("!", [])), _) => true,
            (Some(("," | ";" | "|", [first, second])), _) => self.may_cut(first) || self.may_cut(second),
            (Some(("->" | "*->", [_, then])), _) => self.may_cut(then),
            (_, Some(("goal", [index, _]))) => index.as_number().is_some_and(|index| {
                index == CUTTING
                    || index
                        .checked_sub(VARIABLES)
                        .is_some_and(|own| self.goals[own].conditions.cut == Cut::Transparent)
            }),
            _ => false,
        }
    }

    /// A side in which each goal that is to be an opponent says so. Those that have one of the `shared` outlines are.
    fn marked(&self, goal: &Term, shared: &FxHashSet<Term>) -> Result<Term, String> {
        let opponent = || {
            Term::item("goal", [Term::number(if self.may_cut(goal) { CUTTING } else { ANY }), goal.clone()])
        };
        let (places, mut place) = (self.goal_places(goal), 0..);
        match (goal.as_callable(), goal.as_item()) {
            (Some(("call", [Term::Name(Sort::Unknown, _)])), _) => Ok(opponent()),
            (Some((":", [_, _])), _) => Err("a goal with a module".to_owned()),
            // An if-then is no goal of its own if an else follows it.
            (Some((name, _)), _)
                if !name.ends_with("->") && !shared.is_empty() && shared.contains(&outline(goal)) =>
            {
                Ok(opponent())
            }
            (Some(_), _) => goal.try_map(|own| {
                if place.next().is_some_and(|at| places.contains(&at)) {
                    self.marked(own, shared)
                } else {
                    Ok(own.clone())
                }
            }),
            (_, Some(_)) => Ok(goal.clone()),
            _ => Err("a term that is called, and may be no goal".to_owned()),
        }
    }

    /// The outlines of the constructs that both sides have.
    fn shared(&self, sides: &[Term; 2]) -> FxHashSet<Term> {
        let [left, right] = sides.each_ref().map(|side| {
            let is_large = |own: &&Term| {
                !self.goal_places(own).is_empty()
                    && own.subterms().filter(|own| own.functor().is_some()).nth(WORTH_SHARING).is_some()
            };
            FxHashSet::from_iter(outline(side).subterms().filter(is_large).cloned())
        });
        &left & &right
    }

    /// With `shares`, a large goal that both sides have is an opponent, and is not looked into.
    pub fn arena(&self, powers: Powers, shares: bool) -> Result<Arena, String> {
        static OPPONENTS: LazyLock<Vec<Schema>> =
            LazyLock::new(|| parse_schemas(include_str!("opponents.pl")));
        let used = FxHashSet::from_iter(self.subterms().filter_map(Term::functor));
        let mut cases = Vec::new();
        for sides in &self.cases {
            // All of a side must be callable, even a part that is not looked into.
            let whole = sides.each_ref().map(|side| self.marked(side, &FxHashSet::default()));
            let shared = if shares { self.shared(sides) } else { FxHashSet::default() };
            let [left, right] =
                [0, 1].map(|side| whole[side].clone().and_then(|_| self.marked(&sides[side], &shared)));
            cases.push([left?, right?].map(|side| Term::item("body", [QUERY, side])));
        }
        let wakes = |conditions: &Conditions<Term>| conditions.kind == Kind::Quiet && powers.coroutines;
        let own = self.goals.iter().cloned().map(|own| {
            if wakes(&own.conditions) { Goal { conditions: Conditions::of(Kind::Goal), ..own } } else { own }
        });
        let semantics = self.semantics_within(powers, &used);
        let abort = semantics.abort.map(|own| Functor::new(own, 0));
        Ok(Arena {
            goals: Goal::standard().into_iter().chain(own).collect(),
            powers,
            channels: self.channels(&semantics),
            cases,
            clauses: self.clauses.clone(),
            names: self.names.clone(),
            has_cleanups: powers.cleanups || used.iter().any(|own| own.name().text().ends_with("cleanup")),
            may_cut_context: self.cases.iter().flatten().any(|side| self.may_cut(side)),
            has_abort_ball: powers.native || abort.is_some_and(|own| used.contains(&own)),
            wakes_late: self.wakes_late,
            throws_errors: self.throws_errors,
            rules: RuleSet::new(semantics, &OPPONENTS),
        })
    }

    /// With only the constructs that the law or its opponents may use.
    fn semantics_within(&self, powers: Powers, used: &FxHashSet<Functor>) -> Semantics {
        let mut semantics = Semantics { marks: None, ..self.semantics.clone() };
        let is_used = |functor: Functor| {
            powers.native
                || used.contains(&functor)
                || matches!(functor.spelling(), ("handle", 3) | ("raise", 1))
        };
        let kinds = Vec::from_iter(
            semantics
                .constructs
                .iter()
                .filter(|own| is_used(own.functor))
                .map(|own| (own.properties.words(), own.channels.clone())),
        );
        semantics.constructs.retain(|own| kinds.contains(&(own.properties.words(), own.channels.clone())));
        let channels = Vec::from_iter(
            semantics.raisers.iter().filter(|own| is_used(own.functor)).map(|own| own.channel),
        );
        semantics.raisers.retain(|own| own.channel == atoms::THROW || channels.contains(&own.channel));
        // Definitions are global, so they are left to the opponents, and all that raises or handles is left with them.
        if let Some(definitions) = semantics.definitions.take() {
            let (functor, channels) = (definitions.define, vec![definitions.channel]);
            semantics.constructs.push(Construct {
                functor,
                roles: vec![Role::Goal, Role::Handler],
                channels,
                properties: Properties::OF_DEFINITIONS,
            });
            semantics.replaced.extend(
                semantics
                    .constructs
                    .iter()
                    .map(|own| own.functor)
                    .chain(semantics.raisers.iter().map(|own| own.functor)),
            );
        }
        semantics
    }

    fn channels(&self, semantics: &Semantics) -> Vec<Channel> {
        let plain = Vec::from_iter([atoms::THROW].into_iter().chain(self.error_channels.iter().copied()));
        let names = IndexSet::<Atom>::from_iter(
            plain.iter().copied().chain(semantics.raisers.iter().map(|own| own.channel)),
        );
        let channel = |name: Atom| {
            let offers = || {
                semantics
                    .raisers
                    .iter()
                    .filter(|own| own.channel == name)
                    .map(|own| own.unhandled.is_some() || own.functor.arity() > 1)
            };
            let patterns = self
                .patterns()
                .filter(|(construct, _)| construct.channels.contains(&name))
                .map(|(_, pattern)| pattern);
            let barred = self
                .goals
                .iter()
                .flat_map(|own| &own.conditions.never_raises)
                .filter(|own| !matches!(own, Term::Name(..)));
            let (is_plain, abort) = (
                plain.contains(&name) || offers().any(|own| !own),
                semantics.abort.map(|own| Term::Atomic(own.into())),
            );
            let shapes = IndexSet::<Term>::from_iter(
                patterns.chain(barred).map(shape).chain(abort.filter(|_| is_plain)),
            );
            Channel {
                name: Term::Atomic(name.into()),
                is_plain,
                is_offer: offers().any(|own| own),
                shapes: shapes.into_iter().collect(),
            }
        };
        names.into_iter().map(channel).collect()
    }
}

/// A goal with its own variables all alike.
fn outline(goal: &Term) -> Term {
    goal.rewritten(&mut |own| matches!(own, Term::Name(Sort::Variable, _)).then(Term::empty))
}

/// The sides with each value of each variable that ranges over a list, but for those that the law's test rules out.
fn cases(law: &Law, dialect: &Dialect, reader: &mut Reader) -> Result<Vec<[Term; 2]>, String> {
    let mut assignments = vec![Vec::new()];
    for (variable, range) in law.statement.term_variables() {
        let values = match range {
            Range::OneOf(terms) => terms.clone(),
            Range::Named(Kind::Atom) => vec![Cell::from("a"), Cell::from("b")],
            _ => continue,
        };
        assignments = Vec::from_iter(
            assignments
                .iter()
                .flat_map(|own| values.iter().map(move |&value| [&own[..], &[(variable, value)]].concat())),
        );
        if assignments.len() > MAX_CASES {
            return Err(format!("more than {MAX_CASES} values for its variables"));
        }
    }
    let mut cases = Vec::new();
    for assignment in assignments {
        let level = reader.heap.checkpoint();
        assignment.iter().for_each(|&(variable, value)| _ = reader.heap.unify(variable, value));
        if !is_ruled_out(law, dialect, &mut reader.heap) {
            cases.push([reader.read(law.statement.sides[0])?, reader.read(law.statement.sides[1])?]);
        }
        reader.heap.undo_to(level);
    }
    Ok(cases)
}

/// A proof ignores a test on a variable that has no value yet.
fn is_ruled_out(law: &Law, dialect: &Dialect, heap: &mut Heap) -> bool {
    let is_open = |test| {
        law.statement
            .term_variables()
            .any(|(own, _)| heap.resolve(own).is_var() && heap.occurs(heap.resolve(own), test))
    };
    let Some(test) = law.statement.when.filter(|&test| !is_open(test)) else { return false };
    let program =
        law.program.iter().fold(Program::new(), |program, text| program.with_text("<program>", &text.value));
    let limits = Limits { steps: Some(100_000), ..Limits::default() };
    let experiment = Experiment::new(program)
        .with_goal(&write_term(heap, &Syntax::default(), test, &WriteOptions::CANONICAL))
        .with_limits(limits);
    experiment
        .run(dialect, Overlay::new())
        .is_ok_and(|outcome| outcome.answers.is_empty() && outcome.end == End::Exhausted)
}

/// The procedures that are only names for goals. With a directive, any of them might have been changed.
fn unfoldable(program: &[(Functor, Term)], dynamic: &FxHashSet<Functor>) -> FxHashMap<Functor, Term> {
    let mut found = FxHashMap::default();
    let count = |functor: Functor| program.iter().filter(|(own, _)| *own == functor).count();
    if program.len() > MAX_CASES || program.iter().any(|(own, _)| own.name() == atoms::QUERY) {
        return found;
    }
    let mut candidates = FxHashMap::from_iter(
        program.iter().filter(|(own, _)| count(*own) == 1 && !dynamic.contains(own)).cloned(),
    );
    let is_leaf = |clause: &Term, others: &FxHashMap<Functor, Term>| {
        clause.args()[1].subterms().filter_map(Term::functor).all(|own| !others.contains_key(&own))
    };
    while let Some(&functor) =
        candidates.iter().find(|(_, clause)| is_leaf(clause, &candidates)).map(|(functor, _)| functor)
    {
        found.extend(candidates.remove_entry(&functor));
    }
    found
}

//! From a law and a dialect to a claim, or to why proofs do not cover them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::arena::FIRST_VARIABLE;
use super::claim::Claim;
use super::opponent::{Goal, VARIABLES};
use crate::dialect::Dialect;
use crate::engine::{Limits, Machine};
use crate::host::Overlay;
use crate::laws::law::Law;
use crate::laws::range::{Kind, Range};
use crate::laws::search::Lexicon;
use crate::rules::{Sort, Term};
use crate::run::{End, Experiment};
use crate::syntax::{Syntax, WriteOptions, indicator, write_term};
use crate::term::{Atom, Cell, Functor, Heap, atoms};

/// The most ways of giving values to the variables that range over a list.
const MAX_CASES: usize = 256;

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
    let limits = Limits { steps: Some(100_000), ..Limits::default() };
    let experiment = Experiment::new(law.own_program())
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

//! Reading a file of rules.

use indexmap::IndexMap;

use super::term::{Head, Sort, THEN, Term};
use crate::syntax::{Operator, Specifier, Syntax, parse_text};
use crate::term::{Atom, Heap};

/// Its patterns' variables are numbered from 0.
#[derive(Clone)]
pub struct Rule {
    pub name: String,
    pub section: &'static str,
    /// Whether it only gives another name to a construct.
    pub is_spelling: bool,
    /// The goals, and unless the rule leaves them alone, the bindings and the choices.
    pub from: Vec<Term>,
    pub to: Vec<Term>,
    pub premises: Vec<Premise>,
    /// Of the variables.
    pub names: Vec<&'static str>,
}

#[derive(Clone)]
pub struct Premise {
    /// What the value must match.
    pub result: Option<Term>,
    pub function: &'static str,
    pub args: Vec<Term>,
}

/// A rule, and what a dialect must have for it.
pub struct Schema {
    pub rule: Rule,
    pub choice: Vec<Term>,
}

const OPERATORS: [(&str, u16, Specifier); 5] = [
    ("@", 1200, Specifier::Xfx),
    ("where", 1190, Specifier::Xfx),
    ("if", 1180, Specifier::Xfx),
    ("==>", 1170, Specifier::Xfx),
    ("#", 200, Specifier::Fy),
];

/// The text is ours, so a fault in it is a bug.
pub fn parse_schemas(text: &str) -> Vec<Schema> {
    let (mut syntax, mut section, mut schemas) = (Syntax::default(), "", Vec::new());
    for (name, priority, specifier) in OPERATORS {
        syntax.operators.define(Atom::new(name), Operator { priority, specifier });
    }
    let code = String::from_iter(text.split_inclusive('\n').filter(|line| !line.starts_with('%')));
    for sentence in code.split(".\n").filter(|own| !own.trim().is_empty()) {
        let (term, names) =
            read_with_names(sentence, &syntax).unwrap_or_else(|| panic!("cannot read {sentence}"));
        match term.as_callable() {
            Some(("section", [title])) => section = name_of(title),
            Some(("@", [name, rest])) => schemas.push(schema(name_of(name), section, rest, names)),
            _ => panic!("{sentence} is no rule"),
        }
    }
    schemas
}

/// A term whose variables are numbered from 0, and their names.
pub fn read_with_names(text: &str, syntax: &Syntax) -> Option<(Term, Vec<&'static str>)> {
    let (mut heap, mut names) = (Heap::default(), IndexMap::new());
    let parsed = parse_text(text, &mut heap, syntax).ok()?;
    let term = Term::read(&mut heap, parsed.term, &mut |cell| {
        let name =
            parsed.variables.iter().find(|(_, own)| own.cell == cell).map_or("_", |(name, _)| name.text());
        Term::Name(Sort::Variable, names.insert_full(cell, name).0 as u32)
    })?;
    Some((term, names.into_values().collect()))
}

pub fn name_of(term: &Term) -> &'static str {
    term.as_callable().map_or("", |(name, _)| name)
}

fn conjuncts(term: &Term) -> Vec<Term> {
    match term.as_callable() {
        Some((",", [first, rest])) => [vec![first.clone()], conjuncts(rest)].concat(),
        _ => vec![term.clone()],
    }
}

fn schema(name: &str, section: &'static str, term: &Term, names: Vec<&'static str>) -> Schema {
    let split = |term: &Term, operator| match term.as_callable() {
        Some((name, [main, list])) if name == operator => (main.clone(), conjuncts(list)),
        _ => (term.clone(), Vec::new()),
    };
    let (term, choice) = split(term, "where");
    let (term, premises) = split(&term, "if");
    let [from, to] = [0, 1].map(|side| conjuncts(&term.args()[side]).iter().map(pattern).collect());
    let premise = |term: &Term| {
        let (result, call) = match term.as_callable() {
            Some(("=", [result, call])) => (Some(pattern(result)), call),
            _ => (None, term),
        };
        Premise { result, function: name_of(call), args: call.args().iter().map(pattern).collect() }
    };
    let premises = premises.iter().map(premise).collect();
    Schema {
        rule: Rule { name: name.to_owned(), section, is_spelling: false, from, to, premises, names },
        choice,
    }
}

/// A list is a sequence, unless it stands in a goal.
fn pattern(term: &Term) -> Term {
    match term.as_callable() {
        Some(("[]", [])) => Term::empty(),
        Some((".", both)) => Term::node(Head::Item(THEN), both.iter().map(pattern)),
        _ => goal(term),
    }
}

fn goal(term: &Term) -> Term {
    match term.as_callable() {
        Some(("#", [item])) => Term::node(Head::Item(name_of(item)), item.args().iter().map(pattern)),
        _ => term.map(goal),
    }
}

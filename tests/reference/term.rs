//! Terms, and substitutions that are never changed in place.

use std::collections::BTreeMap;
use std::rc::Rc;

/// An atom or a number is a name with no arguments.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Variable(usize),
    Compound(Rc<str>, Rc<[Term]>),
}

pub fn compound(name: &str, arguments: &[Term]) -> Term {
    Term::Compound(name.into(), arguments.into())
}

pub fn atom(name: &str) -> Term {
    compound(name, &[])
}

pub fn list(items: &[Term]) -> Term {
    items.iter().rfold(atom("[]"), |tail, item| compound(".", &[item.clone(), tail]))
}

/// The place of an item among those seen so far, which it joins if it is new.
pub fn number<T: PartialEq>(seen: &mut Vec<T>, item: T) -> usize {
    seen.iter().position(|other| *other == item).unwrap_or_else(|| {
        seen.push(item);
        seen.len() - 1
    })
}

impl Term {
    pub fn parts(&self) -> Option<(&str, &[Term])> {
        match self {
            Term::Variable(_) => None,
            Term::Compound(name, arguments) => Some((name, arguments)),
        }
    }

    pub fn replace(&self, with: &mut impl FnMut(usize) -> Term) -> Term {
        match self {
            Term::Variable(variable) => with(*variable),
            Term::Compound(name, arguments) => {
                Term::Compound(name.clone(), arguments.iter().map(|term| term.replace(with)).collect())
            }
        }
    }

    fn contains(&self, part: &Term) -> bool {
        self == part || self.parts().is_some_and(|(_, terms)| terms.iter().any(|term| term.contains(part)))
    }

    /// As an outcome shows it: variables are `_A`, `_B` and so on, in order of appearance.
    pub fn show(&self, seen: &mut Vec<usize>) -> String {
        match self {
            Term::Variable(variable) => {
                let index = number(seen, *variable);
                let round = if index < 26 { String::new() } else { (index / 26).to_string() };
                format!("_{}{round}", char::from(b'A' + (index % 26) as u8))
            }
            Term::Compound(name, arguments) if arguments.is_empty() => name.to_string(),
            Term::Compound(name, _) if &**name == "." => {
                let (mut items, mut rest) = (Vec::new(), self);
                while let Some((".", [item, tail])) = rest.parts() {
                    items.push(item.show(seen));
                    rest = tail;
                }
                format!("[{}]", items.join(","))
            }
            Term::Compound(name, arguments) => {
                let arguments: Vec<String> = arguments.iter().map(|term| term.show(seen)).collect();
                format!("{name}({})", arguments.join(","))
            }
        }
    }
}

/// Why the reference has no verdict on a run.
#[derive(Debug, PartialEq)]
pub enum Undecided {
    CyclicTerm,
    TooLong,
}

#[derive(Clone, Default)]
pub struct Substitution(Rc<BTreeMap<usize, Term>>);

impl Substitution {
    pub fn apply(&self, term: &Term) -> Term {
        term.replace(&mut |variable| {
            self.0.get(&variable).map_or(Term::Variable(variable), |value| self.apply(value))
        })
    }

    pub fn unify(&self, left: &Term, right: &Term) -> Result<Option<Substitution>, Undecided> {
        match (self.apply(left), self.apply(right)) {
            (left, right) if left == right => Ok(Some(self.clone())),
            (Term::Variable(variable), value) | (value, Term::Variable(variable)) => {
                if value.contains(&Term::Variable(variable)) {
                    return Err(Undecided::CyclicTerm);
                }
                let mut bindings = BTreeMap::clone(&self.0);
                bindings.insert(variable, value);
                Ok(Some(Substitution(Rc::new(bindings))))
            }
            (Term::Compound(name, left), Term::Compound(other, right)) => {
                let mut unified = (name == other && left.len() == right.len()).then(|| self.clone());
                for (left, right) in left.iter().zip(right.iter()) {
                    let Some(so_far) = unified else { break };
                    unified = so_far.unify(left, right)?;
                }
                Ok(unified)
            }
        }
    }
}

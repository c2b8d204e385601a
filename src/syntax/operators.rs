//! The operator table (ISO 6.3.4).

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::Language;
use crate::term::{Atom, SharedMap};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Specifier {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

impl Specifier {
    pub fn from_name(name: &str) -> Option<Specifier> {
        use Specifier::*;
        [Fx, Fy, Xfx, Xfy, Yfx, Xf, Yf].into_iter().find(|specifier| specifier.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["fx", "fy", "xfx", "xfy", "yfx", "xf", "yf"][self as usize]
    }

    pub fn fixity(self) -> Fixity {
        match self {
            Specifier::Fx | Specifier::Fy => Fixity::Prefix,
            Specifier::Xfx | Specifier::Xfy | Specifier::Yfx => Fixity::Infix,
            Specifier::Xf | Specifier::Yf => Fixity::Postfix,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Operator {
    pub priority: u16,
    pub specifier: Specifier,
}

impl Operator {
    /// The highest priority that the left operand may have.
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Specifier::Yfx | Specifier::Yf))
    }

    /// The highest priority that the right operand may have.
    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Specifier::Xfy | Specifier::Fy))
    }
}

/// For each name, its definition as each [`Fixity`].
#[derive(Clone)]
pub struct Operators(SharedMap<Atom, [Option<Operator>; 3]>);

const PREDEFINED: [(u16, Specifier, &str); 15] = [
    (1200, Specifier::Xfx, ":- -->"),
    (1200, Specifier::Fx, ":- ?-"),
    (1150, Specifier::Fx, "dynamic discontiguous initialization multifile meta_predicate"),
    (1105, Specifier::Xfy, "|"),
    (1100, Specifier::Xfy, ";"),
    (1050, Specifier::Xfy, "-> *->"),
    (1000, Specifier::Xfy, ","),
    (900, Specifier::Fy, "\\+"),
    (700, Specifier::Xfx, "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >= =@= \\=@="),
    (600, Specifier::Xfy, ":"),
    (500, Specifier::Yfx, "+ - /\\ \\/ xor"),
    (400, Specifier::Yfx, "* / // rem mod div << >>"),
    (200, Specifier::Xfx, "**"),
    (200, Specifier::Xfy, "^"),
    (200, Specifier::Fy, "- + \\"),
];

impl Default for Operators {
    fn default() -> Operators {
        Operators::of(Language::Iso)
    }
}

impl Operators {
    /// The operators that a language starts with.
    pub fn of(language: Language) -> Operators {
        static TABLES: [OnceLock<Operators>; Language::ALL.len()] =
            [const { OnceLock::new() }; Language::ALL.len()];
        let build = || {
            Operators(SharedMap::default()).with(&PREDEFINED).with(language.conventions().reading.operators)
        };
        TABLES[language as usize].get_or_init(build).clone()
    }

    fn with(mut self, rows: &[(u16, Specifier, &str)]) -> Operators {
        for &(priority, specifier, names) in rows {
            names.split(' ').for_each(|name| self.define(Atom::new(name), Operator { priority, specifier }));
        }
        self
    }

    /// Exchanges one language's operators for another's, except where the program has changed them.
    pub(super) fn translate(&mut self, from: Language, to: Language) {
        let (from, to) = (Operators::of(from), Operators::of(to));
        for (name, operator) in from.iter().chain(to.iter()) {
            let fixity = operator.specifier.fixity();
            if self.get(name, fixity) == from.get(name, fixity) {
                self.define(name, to.get(name, fixity).unwrap_or(Operator { priority: 0, ..operator }));
            }
        }
    }

    pub fn get(&self, name: Atom, fixity: Fixity) -> Option<Operator> {
        self.0.get(&name)?[fixity as usize]
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub fn contains(&self, name: Atom) -> bool {
        self.0.contains_key(&name)
    }

    pub fn defines_as(&self, other: &Operators, name: Atom) -> bool {
        self.0.get(&name) == other.0.get(&name)
    }

    /// Defines an operator; priority 0 removes it.
    pub fn define(&mut self, name: Atom, operator: Operator) {
        let mut definitions = self.0.remove(&name).unwrap_or_default();
        definitions[operator.specifier.fixity() as usize] = Some(operator).filter(|op| op.priority > 0);
        if definitions.iter().any(Option::is_some) {
            self.0.insert(name, definitions);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Atom, Operator)> {
        self.0.iter().flat_map(|(&name, all)| all.iter().flatten().map(move |&op| (name, op)))
    }
}

//! The operator table (ISO 6.3.4).

use serde::{Deserialize, Serialize};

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

impl Operators {
    pub(super) fn none() -> Operators {
        Operators(SharedMap::default())
    }

    /// Exchanges one language's operators for another's, except where the program has changed them.
    pub(super) fn translate(&mut self, from: &Operators, to: &Operators) {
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

//! Arithmetic (ISO 7.9 and 9).

mod binary;
mod extended;
mod operation;
mod unary;

use std::cmp::Ordering;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub use binary::{Binary, modular_power};
pub use operation::{ArithmeticError, Computed, UNDEFINED, integer, positive};
pub use unary::Unary;

use crate::term::{Cell, Functor, Number};

/// The orderings that a comparison accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation(u8);

impl Relation {
    pub const LESS: Relation = Relation(0b001);
    pub const EQUAL: Relation = Relation(0b010);
    pub const GREATER: Relation = Relation(0b100);
    pub const AT_MOST: Relation = Relation(0b011);
    pub const AT_LEAST: Relation = Relation(0b110);
    pub const UNEQUAL: Relation = Relation(0b101);

    #[inline(always)]
    pub fn accepts(self, order: Ordering) -> bool {
        let own = match order {
            Ordering::Less => Relation::LESS,
            Ordering::Equal => Relation::EQUAL,
            Ordering::Greater => Relation::GREATER,
        };
        self.0 & own.0 != 0
    }

    pub fn holds(self, left: &Number, right: &Number) -> bool {
        left.compare(right).map_or(self == Relation::UNEQUAL, |order| self.accepts(order))
    }
}

/// A constant, or a value that the machine supplies.
#[derive(Clone, Copy)]
pub enum Nullary {
    Int(i64),
    Float(f64),
    RandomFloat,
    CpuTime,
    RealTime,
}

#[derive(Clone, Copy)]
pub enum Evaluable {
    Unary(Unary),
    Binary(Binary),
    Nullary(Nullary),
    /// `random/1`.
    Random,
    /// `powm/3`.
    ModularPower,
}

impl Evaluable {
    pub fn of(functor: Functor) -> Option<Evaluable> {
        Evaluable::table().get(&functor).copied()
    }

    #[inline]
    pub fn table() -> &'static FxHashMap<Functor, Evaluable> {
        static TABLE: LazyLock<FxHashMap<Functor, Evaluable>> = LazyLock::new(|| {
            use std::f64::consts;
            let nullary = [
                ("pi", Nullary::Float(consts::PI)),
                ("e", Nullary::Float(consts::E)),
                ("epsilon", Nullary::Float(f64::EPSILON)),
                ("inf", Nullary::Float(f64::INFINITY)),
                ("nan", Nullary::Float(f64::NAN)),
                ("max_integer", Nullary::Int(i64::MAX)),
                ("min_integer", Nullary::Int(i64::MIN)),
                ("max_tagged_integer", Nullary::Int(Cell::MAX_INT)),
                ("min_tagged_integer", Nullary::Int(Cell::MIN_INT)),
                ("random_float", Nullary::RandomFloat),
                ("cputime", Nullary::CpuTime),
                ("realtime", Nullary::RealTime),
            ];
            let nullary = nullary.map(|(name, value)| (Functor::named(name, 0), Evaluable::Nullary(value)));
            let unary =
                Unary::NAMES.iter().map(|&(name, op)| (Functor::named(name, 1), Evaluable::Unary(op)));
            let binary =
                Binary::NAMES.iter().map(|&(name, op)| (Functor::named(name, 2), Evaluable::Binary(op)));
            unary
                .chain(binary)
                .chain(nullary)
                .chain([
                    (Functor::named("random", 1), Evaluable::Random),
                    (Functor::named("powm", 3), Evaluable::ModularPower),
                ])
                .collect()
        });
        &TABLE
    }
}

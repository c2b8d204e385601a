//! Which variable is in which register.

use std::ops::{BitAnd, BitOr, Sub};

use crate::engine::code::Move;
use crate::engine::registers::{Reg, SCRATCH};

/// The number of a variable within its clause.
pub type Var = u8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Vars(u128);

impl Vars {
    pub const NONE: Vars = Vars(0);
    pub const CAPACITY: usize = u128::BITS as usize;

    pub fn between(from: Var, to: Var) -> Vars {
        Vars((1 << to) - (1 << from))
    }

    pub fn with(self, var: Var) -> Vars {
        Vars(self.0 | 1 << var)
    }

    pub fn without(self, var: Var) -> Vars {
        Vars(self.0 & !(1 << var))
    }

    pub fn contains(self, var: Var) -> bool {
        self.0 >> var & 1 == 1
    }

    pub fn iter(mut self) -> impl Iterator<Item = Var> {
        std::iter::from_fn(move || {
            let var = (self != Vars::NONE).then(|| self.0.trailing_zeros() as Var)?;
            self = self.without(var);
            Some(var)
        })
    }
}

impl BitOr for Vars {
    type Output = Vars;

    fn bitor(self, other: Vars) -> Vars {
        Vars(self.0 | other.0)
    }
}

impl BitAnd for Vars {
    type Output = Vars;

    fn bitand(self, other: Vars) -> Vars {
        Vars(self.0 & other.0)
    }
}

impl Sub for Vars {
    type Output = Vars;

    fn sub(self, other: Vars) -> Vars {
        Vars(self.0 & !other.0)
    }
}

#[derive(Clone)]
pub struct Allocation {
    /// The variables that exist and are still needed. No two share a register.
    pub placed: Vars,
    homes: [Reg; Vars::CAPACITY],
    /// The registers of those, and of the temporaries of the current goal.
    busy: [bool; 256],
    /// So many arguments must stay as they are, for the next clause to find.
    pub preserved: Reg,
}

impl Allocation {
    pub fn new() -> Allocation {
        Allocation { placed: Vars::NONE, homes: [0; Vars::CAPACITY], busy: [false; 256], preserved: 0 }
    }

    pub fn home(&self, var: Var) -> Option<Reg> {
        self.placed.contains(var).then(|| self.homes[usize::from(var)])
    }

    pub fn homes(&self, vars: Vars) -> Box<[Reg]> {
        vars.iter().filter_map(|var| self.home(var)).collect()
    }

    /// Takes the preferred register if it is free, and otherwise one far from the arguments.
    pub fn take(&mut self, preferred: Option<Reg>) -> Reg {
        let mut candidates = preferred.into_iter().chain((0..SCRATCH).rev());
        let reg = candidates
            .find(|&reg| reg >= self.preserved && !self.busy[usize::from(reg)])
            .expect("lowering bounds the registers needed");
        self.busy[usize::from(reg)] = true;
        reg
    }

    pub fn release(&mut self, reg: Reg) {
        self.busy[usize::from(reg)] = false;
    }

    pub fn place(&mut self, var: Var, reg: Reg) {
        self.placed = self.placed.with(var);
        self.homes[usize::from(var)] = reg;
        self.busy[usize::from(reg)] = true;
    }

    /// Frees every register but those of these variables.
    pub fn keep(&mut self, live: Vars) {
        self.placed = self.placed & live;
        self.busy = [false; 256];
        for var in self.placed.iter() {
            self.busy[usize::from(self.homes[usize::from(var)])] = true;
        }
    }
}

/// Orders moves that are meant to happen at once, so that none overwrites the source of another.
pub fn sequence(mut moves: Vec<Move>) -> Box<[Move]> {
    moves.retain(|step| step.to != step.from);
    let mut ordered = Vec::with_capacity(moves.len());
    while let Some(&first) = moves.first() {
        match moves.iter().position(|step| moves.iter().all(|other| other.from != step.to)) {
            Some(safe) => ordered.push(moves.swap_remove(safe)),
            None => {
                ordered.push(Move { to: SCRATCH, from: first.to });
                moves.iter_mut().filter(|step| step.from == first.to).for_each(|step| step.from = SCRATCH);
            }
        }
    }
    ordered.into()
}

//! The machine's registers, and ways to pick some of them.

use std::ops::{Index, IndexMut};

use crate::term::{Cell, for_each_index};

/// One of the machine's 256 registers. Arguments are passed in the first ones.
pub type Reg = u8;

/// On entry to a clause, this register holds the stamp to which its cuts go back.
pub const BARRIER: Reg = 255;

/// Takes what nothing will read, and breaks cycles of moves. Nothing lives in it.
pub const SCRATCH: Reg = BARRIER - 1;

/// The most arguments that a procedure can have: one in each other register.
pub const MAX_PROCEDURE_ARITY: usize = BARRIER as usize;

#[derive(Clone)]
pub struct Registers([Cell; 256]);

impl Default for Registers {
    fn default() -> Registers {
        Registers([Cell::NIL; 256])
    }
}

impl Registers {
    /// The numbers of the first `count` registers.
    pub fn first(count: usize) -> &'static [Reg] {
        static NUMBERS: [Reg; 256] = {
            let mut numbers = [0; 256];
            let mut index = 0;
            while index < numbers.len() {
                numbers[index] = index as Reg;
                index += 1;
            }
            numbers
        };
        &NUMBERS[..count]
    }

    #[inline(always)]
    pub fn arguments(&self, count: usize) -> &[Cell] {
        &self.0[..count]
    }

    /// Fills the first registers. There are so few that a loop beats a call of `memcpy`.
    #[inline(always)]
    pub fn load(&mut self, cells: &[Cell]) {
        for_each_index(cells.len(), |index| self[index as Reg] = cells[index]);
    }

    /// Fills some registers from as many cells.
    #[inline(always)]
    pub fn fill(&mut self, regs: &(impl Selection + ?Sized), cells: &[Cell]) {
        for_each_index(regs.count(), |index| self[regs.reg(index)] = cells[index]);
    }
}

/// Some of the registers, in order.
pub trait Selection {
    fn count(&self) -> usize;
    fn reg(&self, index: usize) -> Reg;
}

impl Selection for [Reg] {
    #[inline(always)]
    fn count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn reg(&self, index: usize) -> Reg {
        self[index]
    }
}

/// The first so many registers.
pub struct Arguments(pub u8);

impl Selection for Arguments {
    #[inline(always)]
    fn count(&self) -> usize {
        self.0.into()
    }

    #[inline(always)]
    fn reg(&self, index: usize) -> Reg {
        index as Reg
    }
}

impl Index<Reg> for Registers {
    type Output = Cell;

    #[inline(always)]
    fn index(&self, reg: Reg) -> &Cell {
        &self.0[usize::from(reg)]
    }
}

impl IndexMut<Reg> for Registers {
    #[inline(always)]
    fn index_mut(&mut self, reg: Reg) -> &mut Cell {
        &mut self.0[usize::from(reg)]
    }
}

//! The instructions that look a call up in a table of facts.

use crate::engine::code::{Branch, CodePtr, FactTable, Instr, Lookup, PackedFact};
use crate::engine::machine::{Flow, Machine};
use crate::engine::registers::Arguments;
use crate::term::{Cell, Matched};

impl Machine {
    /// An observer is told which clauses a choice point has left, so it gets the compiled ones.
    #[inline(never)]
    pub(super) fn first_fact(&mut self, table: &FactTable, rest: &Branch, alternative: CodePtr) -> Flow {
        let args = self.control.registers.arguments(table.arity().into());
        let fact = match if self.is_observed() { Lookup::Undecided } else { table.look_up(&self.heap, args) }
        {
            Lookup::NoFact => return Flow::Fail,
            Lookup::First(fact) => fact,
            Lookup::Undecided => return Flow::Goto(rest.entry(&self.database)),
        };
        if let Some(next) = fact.next {
            self.control.registers[table.arity()] = next;
            self.control.push_choice(&mut self.heap, alternative, &Arguments(table.arity() + 1));
        }
        self.match_fact(&fact)
    }

    #[inline(never)]
    pub(super) fn next_fact(&mut self, alternative: CodePtr) -> Flow {
        let Instr::Facts { table, .. } = alternative.offset(-1).fetch() else {
            unreachable!("it follows its table")
        };
        let (place, saved) = (self.control.choices.saved_at(table.arity()), Arguments(table.arity() + 1));
        let fact = table.at(self.heap.get(place)).expect("the table gave this place");
        match fact.next {
            Some(next) => {
                self.heap.link(place, next);
                self.control.retry(&mut self.heap, alternative, &saved);
            }
            None => self.control.trust(&mut self.heap, &saved),
        }
        self.backtracked();
        self.match_fact(&fact)
    }

    #[inline(always)]
    fn match_fact(&mut self, fact: &PackedFact) -> Flow {
        if fact.is_constants {
            return (self.get_constants(fact.cells) != Matched::No).into();
        }
        let head = Cell::var(self.heap.load_block(fact.cells));
        self.matches_head(self.heap.resolve(head)).into()
    }
}

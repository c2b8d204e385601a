//! Writing a machine's terms, with a name for each variable that lasts as long as the variable does.

use std::cell::{LazyCell, RefCell};
use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;

use crate::syntax::{Syntax, WriteOptions, write_term};
use crate::term::{Addr, Cell, Heap};

/// The number of the first variable that is written. Shorter ones are common in other text, as in `row_1`.
const FIRST_NUMBER: usize = 101;
/// How many of the youngest numbered variables pass their numbers on to a variable that they are bound to.
const ALIASES: usize = 64;

/// The variables that a program has written, numbered in that order. An address would not do for a name: the collector
/// moves a variable, and backtracking gives its place to another.
#[derive(Clone, Default)]
pub struct WrittenVariables {
    numbers: BTreeMap<Addr, usize>,
    count: usize,
    /// The [keys](crate::syntax::VariablePrefix::key) of the names that were written, to tell them from other text.
    pub names: FixedBitSet,
}

impl WrittenVariables {
    /// Forgets those that backtracking has taken away.
    pub fn refresh(&mut self, heap: &Heap) {
        let lowest = heap.take_lowest_top();
        if self.numbers.last_key_value().is_some_and(|(&last, _)| last >= lowest) {
            self.numbers.split_off(&lowest);
        }
    }

    /// Follows a collection of the cells from `floor` up.
    pub fn relocate(&mut self, floor: Addr, address: impl Fn(Addr) -> Option<Addr>) {
        let moved = self.numbers.split_off(&floor);
        self.numbers.extend(moved.into_iter().filter_map(|(addr, number)| Some((address(addr)?, number))));
    }

    pub fn bytes(&self) -> usize {
        4 * size_of::<usize>() * self.numbers.len()
    }

    /// Each variable that a numbered one is bound to, with that number.
    fn aliases(&self, heap: &Heap) -> Vec<(Cell, usize)> {
        let alias = |(&addr, &number): (&Addr, &usize)| {
            let value = heap.resolve(Cell::var(addr));
            (value.is_var() && value.addr() != addr).then_some((value, number))
        };
        self.numbers.iter().rev().take(ALIASES).filter_map(alias).collect()
    }

    /// Unified variables go by the first of their numbers, whichever was bound to the other.
    fn number(&mut self, var: Cell, aliases: &[(Cell, usize)]) -> usize {
        let inherited = aliases.iter().filter(|(alias, _)| *alias == var).map(|(_, number)| number);
        inherited.chain(self.numbers.get(&var.addr())).min().copied().unwrap_or_else(|| {
            let number = FIRST_NUMBER + self.count;
            self.count += 1;
            self.numbers.insert(var.addr(), number);
            number
        })
    }
}

#[derive(Clone, Copy)]
pub struct TermWriter<'a> {
    pub heap: &'a Heap,
    pub syntax: &'a Syntax,
    pub written_variables: &'a RefCell<WrittenVariables>,
}

impl TermWriter<'_> {
    pub fn write(self, term: Cell, options: &WriteOptions) -> String {
        let TermWriter { heap, syntax, written_variables } = self;
        let aliases = LazyCell::new(|| {
            let mut written = written_variables.borrow_mut();
            written.refresh(heap);
            written.aliases(heap)
        });
        let numbered = |var: Cell| {
            let (aliases, mut written) = (&*aliases, written_variables.borrow_mut());
            let number = written.number(var, aliases);
            let prefix = syntax.conventions().writing.variable_prefix;
            written.names.grow_and_insert(prefix.key(number));
            format!("{}{number}", prefix.text())
        };
        let names = |var| Some(options.names.and_then(|names| names(var)).unwrap_or_else(|| numbered(var)));
        write_term(heap, syntax, term, &WriteOptions { names: Some(&names), ..*options })
    }
}

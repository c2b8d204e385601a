//! Writing a machine's terms.

use std::cell::RefCell;

use fixedbitset::FixedBitSet;

use crate::syntax::{Syntax, WriteOptions, variable_key, write_term};
use crate::term::{Cell, Heap};

#[derive(Clone, Copy)]
pub struct Scribe<'a> {
    pub heap: &'a Heap,
    pub syntax: &'a Syntax,
    /// The addresses by which variables have been written, to tell their names from other text.
    pub written_variables: &'a RefCell<FixedBitSet>,
}

impl Scribe<'_> {
    pub fn write(self, term: Cell, options: &WriteOptions) -> String {
        let names = |var: Cell| {
            let name = options.names.and_then(|names| names(var));
            if name.is_none() {
                self.written_variables
                    .borrow_mut()
                    .grow_and_insert(variable_key(var.addr(), self.syntax.language));
            }
            name
        };
        write_term(self.heap, self.syntax, term, &WriteOptions { names: Some(&names), ..*options })
    }
}

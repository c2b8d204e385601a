//! Lists.

use super::{Cell, Heap, functors};

/// What follows the elements of a list.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ListEnd {
    Nil,
    /// The list is partial.
    Var(Cell),
    /// It is not a list: the tail is another term, or a cycle.
    Improper,
}

impl Heap {
    pub fn list(&mut self, items: &[Cell]) -> Cell {
        self.list_with_tail(items.iter().copied(), Cell::NIL)
    }

    pub fn list_with_tail(&mut self, items: impl IntoIterator<Item = Cell>, tail: Cell) -> Cell {
        let start = self.top();
        for item in items {
            let next = Cell::structure(self.top() + 3);
            self.pair(functors::CONS, item, next);
        }
        match self.cells[start..].last_mut() {
            Some(last) => *last = tail,
            None => return tail,
        }
        Cell::structure(start)
    }

    pub fn chars(&mut self, text: &str) -> Cell {
        self.list_with_tail(text.chars().map(Cell::from), Cell::NIL)
    }

    pub fn codes(&mut self, text: &str) -> Cell {
        self.list_with_tail(text.chars().map(|c| Cell::count(c as usize)), Cell::NIL)
    }

    /// Shows `visit` each element, resolved. It may see those of a cyclic list more than once.
    #[inline]
    pub fn walk_list(&self, list: Cell, mut visit: impl FnMut(Cell)) -> ListEnd {
        // Brent's cycle detection.
        let (mut rest, mut landmark, mut steps) = (self.resolve(list), Cell::NIL, 0usize);
        while let Some([head, tail]) = self.matching(rest, functors::CONS) {
            if rest == landmark {
                return ListEnd::Improper;
            }
            steps += 1;
            if steps.is_power_of_two() {
                landmark = rest;
            }
            visit(head);
            rest = tail;
        }
        match rest {
            Cell::NIL => ListEnd::Nil,
            _ if rest.is_var() => ListEnd::Var(rest),
            _ => ListEnd::Improper,
        }
    }

    pub fn list_items(&self, list: Cell) -> (Vec<Cell>, ListEnd) {
        let mut items = Vec::new();
        let end = self.walk_list(list, |item| items.push(item));
        (items, end)
    }

    pub fn list_length(&self, list: Cell) -> (usize, ListEnd) {
        let mut length = 0;
        let end = self.walk_list(list, |_| length += 1);
        (length, end)
    }
}

/// A list of copies that grows outside the heap, where backtracking cannot reach it.
#[derive(Clone)]
pub struct ListBuffer {
    block: Vec<Cell>,
    /// The cell that holds the final `[]`.
    tail: usize,
}

impl Default for ListBuffer {
    fn default() -> Self {
        ListBuffer { block: vec![Cell::NIL], tail: 0 }
    }
}

impl ListBuffer {
    pub fn push_copy(&mut self, heap: &mut Heap, item: Cell) {
        let (cons, item) = (self.block.len(), heap.resolve(item));
        self.block.extend_from_slice(&[functors::CONS.header(), item, Cell::NIL]);
        if item.is_pointer() {
            heap.copy_into(&mut self.block, cons + 1);
        }
        self.block[self.tail] = Cell::structure(cons);
        self.tail = cons + 2;
    }

    pub fn cells(&self) -> &[Cell] {
        &self.block
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.block.as_slice())
    }

    /// Puts the list on the heap, ending in `tail`.
    pub fn finish(self, heap: &mut Heap, tail: Cell) -> Cell {
        let base = heap.load_block(&self.block);
        heap.cells[base + self.tail] = tail;
        heap.get(base)
    }
}

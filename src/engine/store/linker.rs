//! From the slot in a call instruction to code, and keeping that code alive while it runs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::links::Links;
use super::procedure::Procedure;
use super::selector::{LARGE_TABLE, Selector};
use crate::engine::clause::Clause;
use crate::engine::code::{Code, CodePtr, Slot};
use crate::engine::module::Callee;
use crate::term::Heap;

/// Compiling a clause of a dynamic procedure is taken to cost as much as so many uses of it.
const USES_PER_CLAUSE: usize = 8;
/// A fact of a large table is only packed.
const USES_PER_PACKED_FACT: usize = 2;
/// A fixed cost on top of that, so that a small procedure is not compiled again after each change.
const LINKING_COST_IN_CLAUSES: usize = 96;
/// A program that asserts more rules than this may call each only once, so their first calls are interpreted.
const NEW_RULES_COMPILED_AT_ONCE: usize = 1000;

/// One machine's flat view of the persistent database.
#[derive(Clone, Default)]
pub struct Linker {
    /// By slot. A dynamic procedure is here only once it has settled.
    entries: Vec<Option<CodePtr>>,
    /// The same for the calls that are left unlinked, so that they can be counted during a skip.
    counted: Vec<Option<CodePtr>>,
    /// The slots that have either, so that unlinking costs no more than linking did.
    linked: Vec<usize>,
    /// The version of the database that `entries` reflects.
    version: u64,
    /// The code that frames and choice points may refer to, by the address of its owner.
    selectors: FxHashMap<usize, Arc<Selector>>,
    clauses: FxHashMap<usize, Arc<Clause>>,
    /// How many clauses the selectors have that were pinned since code was last let go.
    newly_selected: usize,
    /// For each dynamic procedure, a revision and how often that has been used.
    uses: FxHashMap<Callee, (u64, usize)>,
    /// The serial number of the newest asserted rule that has been called, and how often that has changed.
    newest_rule: (u64, usize),
    /// What the continuations that the program holds refer to.
    pub links: Links,
    /// The code cell of the last instruction that could poll in the middle of its clause.
    pub running: u64,
}

impl Linker {
    #[inline(always)]
    pub fn entry(&self, slot: Slot) -> Option<CodePtr> {
        self.entries.get(slot.index()).copied().flatten()
    }

    #[inline(always)]
    pub fn counted_entry(&self, slot: Slot) -> Option<CodePtr> {
        self.counted.get(slot.index()).copied().flatten()
    }

    pub fn link(&mut self, slot: Slot, code: CodePtr, is_counted: bool) {
        let (index, entries) = (slot.index(), if is_counted { &mut self.counted } else { &mut self.entries });
        if index >= entries.len() {
            entries.resize(index + 1, None);
        }
        if entries[index].replace(code).is_none() {
            self.linked.push(index);
        }
    }

    pub fn unlink(&mut self) {
        for index in self.linked.drain(..) {
            for entries in [&mut self.entries, &mut self.counted] {
                entries.get_mut(index).into_iter().for_each(|entry| *entry = None);
            }
        }
    }

    pub fn follow(&mut self, version: u64) {
        if std::mem::replace(&mut self.version, version) != version {
            self.unlink();
        }
    }

    /// Counts a call of a dynamic procedure. Says whether it has gone unchanged for so long that
    /// compiling it, as a static one is, costs less than searching it has.
    #[inline]
    pub fn has_settled(&mut self, callee: Callee, procedure: &Procedure) -> bool {
        let (revision, uses) = self.uses.entry(callee).or_default();
        *uses =
            if std::mem::replace(revision, procedure.revision) == procedure.revision { *uses + 1 } else { 0 };
        let (clauses, size) = (&procedure.clauses, procedure.clauses.len() + LINKING_COST_IN_CLAUSES);
        let seems_table =
            || clauses.len() >= LARGE_TABLE && clauses.iter().next().is_some_and(|first| first.is_fact());
        *uses > USES_PER_PACKED_FACT * size && (*uses > USES_PER_CLAUSE * size || seems_table())
    }

    /// Counts a call of an asserted rule. Says whether it is the rule's first, and there have been many such.
    pub fn is_one_of_many_new(&mut self, rule: &Clause) -> bool {
        let (serial, (newest, count)) = (rule.position.unsigned_abs(), self.newest_rule);
        if serial > newest {
            self.newest_rule = (serial, count + 1);
        }
        serial > newest && count >= NEW_RULES_COMPILED_AT_ONCE
    }

    /// Counts a step through the clauses of a dynamic procedure.
    pub fn note_use(&mut self, callee: Callee) {
        self.uses.entry(callee).or_default().1 += 1;
    }

    pub fn pin_selector(&mut self, Procedure { selector, clauses, .. }: &Procedure) {
        if self.selectors.insert(Arc::as_ptr(selector).addr(), Arc::clone(selector)).is_none() {
            self.newly_selected += clauses.len();
        }
    }

    pub fn pin_clause(&mut self, clause: &Arc<Clause>) {
        self.clauses.entry(Arc::as_ptr(clause).addr()).or_insert_with(|| Arc::clone(clause));
    }

    pub fn pinned(&self) -> impl Iterator<Item = &Arc<Clause>> {
        self.clauses.values().chain(self.selectors.values().flat_map(|selector| selector.clauses()))
    }

    /// Whether so many clauses are pinned that a full collection to release some is cheap beside them.
    pub fn holds_too_much(&self, heap: &Heap) -> bool {
        self.clauses.len() + self.newly_selected
            > 128 + heap.tenured().cells + self.selectors.len() + self.links.len()
    }

    /// Lets go of the code that none of these code cells points into, and that no call can reach.
    pub fn keep_only(&mut self, mut referenced: Vec<u64>) {
        referenced.extend(self.links.return_addresses().chain([self.running]));
        referenced.sort_unstable();
        let is_referenced = |code: &Code| {
            let range = code.cell_range();
            let first = referenced.partition_point(|&address| address < range.start);
            referenced.get(first).is_some_and(|address| range.contains(address))
        };
        // A selector that only the linker has belongs to no procedure any more.
        let is_spent =
            |selector: &Arc<Selector>| Arc::strong_count(selector) == 1 && !selector.any_code(&is_referenced);
        for (_, spent) in Vec::from_iter(self.selectors.extract_if(|_, selector| is_spent(selector))) {
            spent.clauses().for_each(|clause| self.pin_clause(clause));
        }
        self.clauses.retain(|_, clause| clause.compiled().any(is_referenced));
        self.newly_selected = 0;
    }

    /// Lets go of all that no continuation needs. No query may be under way.
    pub fn release(&mut self) {
        self.entries.clear();
        self.counted.clear();
        self.linked.clear();
        self.uses.clear();
        if self.links.len() > 0 {
            return self.keep_only(Vec::new());
        }
        self.selectors.clear();
        self.clauses.clear();
        self.newly_selected = 0;
    }
}

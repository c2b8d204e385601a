//! Indexing for static procedures: a decision tree over the arguments, grown as calls explore it.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::clause::key_of;
use super::{Clause, Database, Mode};
use crate::engine::code::{Code, CodePtr, FAIL, Instr, Reg};
use crate::term::{Cell, Heap};

type Clauses = Arc<[Arc<Clause>]>;

/// The tree of a procedure, for each [`Mode`]. It keeps alive all the code that it leads to.
#[derive(Default)]
pub struct Selector([OnceLock<Branch>; 2]);

impl Selector {
    pub fn entry<'a>(
        &self,
        clauses: impl Iterator<Item = &'a Arc<Clause>>,
        mode: Mode,
        database: &Database,
    ) -> CodePtr {
        self.0[mode as usize]
            .get_or_init(|| Branch::new(Vec::new(), clauses.cloned().collect(), 0, mode))
            .entry(database)
    }
}

/// The clauses that are still candidates, once some arguments have been looked at.
struct Branch {
    entry: OnceLock<(CodePtr, Option<Code>)>,
    /// Those that have this branch's key.
    own: Vec<Arc<Clause>>,
    /// Those that match any key, which sibling branches share.
    shared: Clauses,
    next_argument: usize,
    mode: Mode,
}

impl Branch {
    fn new(own: Vec<Arc<Clause>>, shared: Clauses, next_argument: usize, mode: Mode) -> Branch {
        Branch { entry: OnceLock::new(), own, shared, next_argument, mode }
    }

    #[inline(always)]
    fn entry(&self, database: &Database) -> CodePtr {
        self.entry.get_or_init(|| self.grow(database)).0
    }

    #[cold]
    fn grow(&self, database: &Database) -> (CodePtr, Option<Code>) {
        let mut clauses: Vec<Arc<Clause>> = self.own.iter().chain(&*self.shared).cloned().collect();
        clauses.sort_by_key(|clause| clause.position);
        let entry = |clause: &Clause| clause.code(self.mode, database).entry();
        let arity = match &clauses[..] {
            [] => return (CodePtr::to(&FAIL), None),
            [only] => return (entry(only), None),
            [first, ..] => first.functor().arity(),
        };
        let code = match (self.next_argument..arity).find(|&argument| is_worth_a_switch(&clauses, argument)) {
            Some(argument) => Code::new([Instr::Switch(Box::new(Switch::new(clauses, argument, self.mode)))]),
            None => {
                let (arity, last) = (arity as u8, clauses.len() - 1);
                let chain =
                    clauses.iter().map(|clause| entry(clause)).enumerate().map(
                        |(index, clause)| match index {
                            0 => Instr::Try { arity, clause },
                            _ if index == last => Instr::Trust { arity, clause },
                            _ => Instr::Retry { arity, clause },
                        },
                    );
                Code::new(chain.collect::<Vec<_>>())
            }
        };
        (code.entry(), Some(code))
    }
}

/// The first argument is, if it tells any two clauses apart. A later one is often an output, so
/// one lone structure there is not enough.
fn is_worth_a_switch(clauses: &[Arc<Clause>], argument: usize) -> bool {
    let mut keys = clauses.iter().filter_map(|clause| clause.key(argument));
    let Some(first) = keys.next() else { return false };
    let some_unkeyed = clauses.iter().any(|clause| clause.key(argument).is_none());
    keys.any(|key| key != first) || (some_unkeyed && (argument == 0 || !first.is(crate::term::Tag::Functor)))
}

/// Picks a branch by the key of one argument.
pub struct Switch {
    pub argument: Reg,
    /// The keys, when there are so few that a scan beats hashing.
    few: Vec<(Cell, Branch)>,
    many: FxHashMap<Cell, Branch>,
    other: Branch,
    unbound: Branch,
}

impl Switch {
    const FEW: usize = 6;

    fn new(clauses: Vec<Arc<Clause>>, argument: usize, mode: Mode) -> Switch {
        let unkeyed: Clauses =
            clauses.iter().filter(|clause| clause.key(argument).is_none()).cloned().collect();
        let branch = |shared: &Clauses| Branch::new(Vec::new(), Arc::clone(shared), argument + 1, mode);
        let mut many: FxHashMap<Cell, Branch> = FxHashMap::default();
        for clause in &clauses {
            if let Some(key) = clause.key(argument) {
                let own = &mut many.entry(key).or_insert_with(|| branch(&unkeyed)).own;
                own.reserve_exact(usize::from(own.is_empty()));
                own.push(Arc::clone(clause));
            }
        }
        let mut few: Vec<_> = if many.len() <= Switch::FEW { many.drain().collect() } else { Vec::new() };
        // Recursion spends its time on structures, and meets the constant that ends it once.
        few.sort_by_key(|(key, branch)| (!key.is(crate::term::Tag::Functor), branch.own[0].position));
        Switch {
            argument: argument as Reg,
            few,
            many,
            other: branch(&unkeyed),
            unbound: branch(&clauses.into()),
        }
    }

    #[inline(always)]
    pub fn select(&self, heap: &Heap, argument: Cell, database: &Database) -> CodePtr {
        let Some(key) = key_of(heap, argument) else { return self.unbound.entry(database) };
        for (own, branch) in &self.few {
            if *own == key {
                return branch.entry(database);
            }
        }
        if self.few.is_empty() { self.many.get(&key).unwrap_or(&self.other) } else { &self.other }
            .entry(database)
    }
}

//! Indexing for compiled procedures: a decision tree over the arguments, grown as calls explore it.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::opening::OpeningTest;
use super::{Clause, Database, Mode};
use crate::engine::code::{Code, CodePtr, FAIL, Instr, Reg};
use crate::engine::registers::Registers;
use crate::term::{Cell, Heap, Tag};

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

    fn roots(&self) -> impl Iterator<Item = &Branch> {
        self.0.iter().filter_map(OnceLock::get)
    }

    pub fn is_grown(&self) -> bool {
        self.roots().next().is_some()
    }

    pub fn clauses(&self) -> impl Iterator<Item = &Arc<Clause>> {
        self.roots().take(1).flat_map(|root| root.shared.iter())
    }

    /// Whether any of its own code, and not that of its clauses, passes a test.
    pub fn any_code(&self, test: &dyn Fn(&Code) -> bool) -> bool {
        self.roots().any(|root| root.any_code(test))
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
            Some(argument) => Code::new([Switch::instruction(clauses, argument, self.mode, database)]),
            None => {
                let guard = self.guard(&clauses, database).map(Instr::Guard);
                let (arity, last) = (arity as u8, clauses.len() - 1);
                let chain =
                    clauses.iter().map(|clause| entry(clause)).enumerate().map(
                        |(index, clause)| match index {
                            0 => Instr::Try { arity, clause },
                            _ if index == last => Instr::Trust { arity, clause },
                            _ => Instr::Retry { arity, clause },
                        },
                    );
                Code::new(guard.into_iter().chain(chain).collect::<Vec<_>>())
            }
        };
        (code.entry(), Some(code))
    }

    fn any_code(&self, test: &dyn Fn(&Code) -> bool) -> bool {
        let Some((entry, Some(code))) = self.entry.get() else { return false };
        match entry.fetch() {
            Instr::Switch { table, .. } => table.branches().any(|branch| branch.any_code(test)),
            Instr::Guard(guard) => test(code) || guard.rest.any_code(test),
            _ => test(code),
        }
    }

    /// An observer must see each clause fail. Each guard has a chain of its own, so long chains get none.
    fn guard(&self, clauses: &[Arc<Clause>], database: &Database) -> Option<Box<Guard>> {
        let (first, rest) =
            clauses.split_first().filter(|_| self.mode == Mode::Fast && clauses.len() <= 16)?;
        let test = OpeningTest::of(first, database)?;
        Some(Box::new(Guard {
            test,
            rest: Branch::new(rest.to_vec(), Clauses::default(), usize::MAX, self.mode),
        }))
    }
}

/// The opening test of a clause, and the clauses after it.
pub struct Guard {
    test: OpeningTest,
    rest: Branch,
}

impl Guard {
    /// Where to go instead of to the clause, if it is sure to fail.
    #[inline(always)]
    pub fn bypass(&self, heap: &mut Heap, registers: &Registers, database: &Database) -> Option<CodePtr> {
        self.test.is_refuted(heap, registers).then(|| self.rest.entry(database))
    }
}

/// The first argument is, if it tells any two clauses apart. A later one is often an output, so
/// one lone structure there is not enough.
fn is_worth_a_switch(clauses: &[Arc<Clause>], argument: usize) -> bool {
    let mut keys = clauses.iter().filter_map(|clause| clause.key(argument));
    let Some(first) = keys.next() else { return false };
    let some_unkeyed = clauses.iter().any(|clause| clause.key(argument).is_none());
    keys.any(|key| key != first) || (some_unkeyed && (argument == 0 || !first.is(Tag::Functor)))
}

/// Picks a branch by the key of one argument.
pub struct Switch {
    /// The keys, when there are so few that a scan beats hashing.
    few: Vec<(Cell, Branch)>,
    many: FxHashMap<Cell, Branch>,
    other: Branch,
    unbound: Branch,
}

impl Switch {
    const FEW: usize = 6;

    fn instruction(clauses: Vec<Arc<Clause>>, argument: usize, mode: Mode, database: &Database) -> Instr {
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
        few.sort_by_key(|(key, branch)| (!key.is(Tag::Functor), branch.own[0].position));
        let usual = few.first().map_or(Cell::NIL, |&(key, _)| key);
        let table = Box::new(Switch { few, many, other: branch(&unkeyed), unbound: branch(&clauses.into()) });
        Instr::Switch { argument: argument as Reg, usual, then: table.select(Some(usual), database), table }
    }

    #[inline(always)]
    pub fn select(&self, key: Option<Cell>, database: &Database) -> CodePtr {
        let branch = match key {
            None => &self.unbound,
            Some(key) if self.few.is_empty() => self.among_many(key),
            Some(key) => {
                self.few.iter().find(|(own, _)| *own == key).map_or(&self.other, |(_, branch)| branch)
            }
        };
        branch.entry(database)
    }

    fn branches(&self) -> impl Iterator<Item = &Branch> {
        self.few
            .iter()
            .map(|(_, branch)| branch)
            .chain(self.many.values())
            .chain([&self.other, &self.unbound])
    }

    #[inline(never)]
    fn among_many(&self, key: Cell) -> &Branch {
        self.many.get(&key).unwrap_or(&self.other)
    }
}

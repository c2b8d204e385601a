//! Indexing for compiled procedures: a decision tree over the arguments, grown as calls explore it.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::opening::OpeningTest;
use super::path::Path;
use super::{Clause, Database, Mode};
use crate::engine::code::{Code, CodePtr, FAIL, Instr};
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
            .get_or_init(|| Branch::new(Vec::new(), clauses.cloned().collect(), Next::Argument(0), mode))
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

/// Up to this many clauses, trying each is quicker than looking inside the arguments.
const SHORT_CHAIN: usize = 8;

/// What a branch has yet to look at.
#[derive(Clone, Copy)]
enum Next {
    /// The arguments from this one on, and then the paths.
    Argument(u8),
    PathsAfter(Path),
    Nothing,
}

/// The clauses that are still candidates, once some arguments have been looked at.
struct Branch {
    entry: OnceLock<(CodePtr, Option<Code>)>,
    /// Those that have this branch's key.
    own: Vec<Arc<Clause>>,
    /// Those that match any key, which sibling branches share.
    shared: Clauses,
    next: Next,
    mode: Mode,
}

impl Branch {
    fn new(own: Vec<Arc<Clause>>, shared: Clauses, next: Next, mode: Mode) -> Branch {
        Branch { entry: OnceLock::new(), own, shared, next, mode }
    }

    #[inline(always)]
    fn entry(&self, database: &Database) -> CodePtr {
        self.entry.get_or_init(|| self.grow(database)).0
    }

    #[cold]
    fn grow(&self, database: &Database) -> (CodePtr, Option<Code>) {
        let mut clauses: Vec<Arc<Clause>> = self.own.iter().chain(&*self.shared).cloned().collect();
        clauses.sort_by_key(|clause| clause.position);
        let code = match &clauses[..] {
            [] => return (CodePtr::to(&FAIL), None),
            [only] => return (only.code(self.mode, database).entry(), None),
            _ => self
                .switch(&clauses, database)
                .map_or_else(|| self.chain(&clauses, database), |switch| Code::new([switch])),
        };
        (code.entry(), Some(code))
    }

    fn switch(&self, clauses: &[Arc<Clause>], database: &Database) -> Option<Instr> {
        let (arity, mode) = (clauses[0].functor().arity() as u8, self.mode);
        let (arguments, last_path) = match self.next {
            Next::Argument(first) => (first..arity, Path::default()),
            Next::PathsAfter(path) => (0..0, path),
            Next::Nothing => return None,
        };
        if let Some(argument) =
            arguments.into_iter().find(|&argument| is_worth_a_switch(clauses, argument.into()))
        {
            let key = |clause: &Clause| clause.key(argument.into());
            let table = Box::new(Switch::new(clauses.into(), key, Next::Argument(argument + 1), mode));
            let usual = table.few.first().map_or(Cell::NIL, |&(key, _)| key);
            return Some(Instr::Switch { argument, usual, then: table.select(Some(usual), database), table });
        }
        let path = (clauses.len() > SHORT_CHAIN).then(|| last_path.next_telling(clauses))??;
        let unbound = Branch::new(Vec::new(), clauses.into(), Next::PathsAfter(path), mode);
        Some(Instr::DeepSwitch(Box::new(DeepSwitch { path, unbound, table: OnceLock::new() })))
    }

    /// Code that tries each clause in turn.
    fn chain(&self, clauses: &[Arc<Clause>], database: &Database) -> Code {
        let (arity, last) = (clauses[0].functor().arity() as u8, clauses.len() - 1);
        let entries = clauses.iter().map(|clause| clause.code(self.mode, database).entry());
        let tries = entries.enumerate().map(|(index, clause)| match index {
            0 => Instr::Try { arity, clause },
            _ if index == last => Instr::Trust { arity, clause },
            _ => Instr::Retry { arity, clause },
        });
        Code::new(Vec::from_iter(self.guard(clauses, database).map(Instr::Guard).into_iter().chain(tries)))
    }

    fn any_code(&self, test: &dyn Fn(&Code) -> bool) -> bool {
        let Some((entry, Some(code))) = self.entry.get() else { return false };
        match entry.fetch() {
            Instr::Switch { table, .. } => table.any_code(test),
            Instr::DeepSwitch(deep) => {
                deep.unbound.any_code(test) || deep.table.get().is_some_and(|table| table.any_code(test))
            }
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
            rest: Branch::new(rest.to_vec(), Clauses::default(), Next::Nothing, self.mode),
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

/// Picks a branch by a key.
pub struct Switch {
    /// The keys, when there are so few that a scan beats hashing.
    few: Vec<(Cell, Branch)>,
    many: FxHashMap<Cell, Branch>,
    other: Branch,
    unbound: Branch,
}

impl Switch {
    const FEW: usize = 6;

    fn new(clauses: Clauses, key: impl Fn(&Clause) -> Option<Cell>, next: Next, mode: Mode) -> Switch {
        let unkeyed: Clauses = clauses.iter().filter(|clause| key(clause).is_none()).cloned().collect();
        let branch = |shared: &Clauses| Branch::new(Vec::new(), Arc::clone(shared), next, mode);
        let mut many: FxHashMap<Cell, Branch> = FxHashMap::default();
        for clause in clauses.iter() {
            if let Some(key) = key(clause) {
                let own = &mut many.entry(key).or_insert_with(|| branch(&unkeyed)).own;
                own.reserve_exact(usize::from(own.is_empty()));
                own.push(Arc::clone(clause));
            }
        }
        let mut few: Vec<_> = if many.len() <= Switch::FEW { many.drain().collect() } else { Vec::new() };
        // Recursion spends its time on structures, and meets the constant that ends it once.
        few.sort_by_key(|(key, branch)| (!key.is(Tag::Functor), branch.own[0].position));
        Switch { few, many, other: branch(&unkeyed), unbound: branch(&clauses) }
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

    fn any_code(&self, test: &dyn Fn(&Code) -> bool) -> bool {
        let keyed = self.few.iter().map(|(_, branch)| branch).chain(self.many.values());
        keyed.chain([&self.other, &self.unbound]).any(|branch| branch.any_code(test))
    }

    #[inline(never)]
    fn among_many(&self, key: Cell) -> &Branch {
        self.many.get(&key).unwrap_or(&self.other)
    }
}

/// Picks a branch by the key at a path. Many goals have none, so the table waits for one that has.
pub struct DeepSwitch {
    path: Path,
    unbound: Branch,
    table: OnceLock<Switch>,
}

impl DeepSwitch {
    #[inline(never)]
    pub fn select(&self, heap: &Heap, registers: &Registers, database: &Database) -> CodePtr {
        let DeepSwitch { path, unbound: unbound @ Branch { shared, next, mode, .. }, table } = self;
        let Some(key) = path.key_in_goal(heap, registers) else { return unbound.entry(database) };
        let build = || Switch::new(Arc::clone(shared), |clause| path.key_in_clause(clause), *next, *mode);
        table.get_or_init(build).select(Some(key), database)
    }
}

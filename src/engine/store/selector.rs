//! Indexing for compiled procedures: a decision tree over the arguments, grown as calls explore it.

use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::path::Path;
use crate::engine::clause::{Clause, Mode};
use crate::engine::code::{
    Branch, BranchSource, Code, CodePtr, Environment, FAIL, FactTable, Guard, Instr, OpeningTest, Select,
    Table,
};
use crate::engine::module::MetaArguments;
use crate::engine::registers::{Reg, Registers, SCRATCH};
use crate::term::{Cell, Heap, Tag};

type Clauses = Arc<[Arc<Clause>]>;

/// The tree of a procedure, for each [`Mode`]. It keeps alive all the code that it leads to.
#[derive(Default)]
pub struct Selector {
    clauses: OnceLock<Clauses>,
    roots: [OnceLock<Branch>; Mode::COUNT],
    /// What comes before each root, if the procedure has meta-arguments.
    prologues: [OnceLock<Code>; Mode::COUNT],
}

impl Selector {
    pub fn entry<'a>(
        &self,
        clauses: impl Iterator<Item = &'a Arc<Clause>>,
        mode: Mode,
        environment: &dyn Environment,
    ) -> CodePtr {
        let clauses = self.clauses.get_or_init(|| clauses.cloned().collect());
        self.roots[mode as usize].get_or_init(|| Candidates::root(clauses, mode).into()).entry(environment)
    }

    pub fn qualifying(&self, arguments: MetaArguments, then: CodePtr, mode: Mode) -> CodePtr {
        self.prologues[mode as usize].get_or_init(|| Code::new([Instr::Qualify { arguments, then }])).entry()
    }

    pub fn is_grown(&self) -> bool {
        self.clauses.get().is_some()
    }

    pub fn clauses(&self) -> impl Iterator<Item = &Arc<Clause>> {
        self.clauses.get().into_iter().flat_map(|clauses| clauses.iter())
    }

    /// Whether any of its own code, and not that of its clauses, passes a test.
    pub fn any_code(&self, test: &dyn Fn(&Code) -> bool) -> bool {
        self.roots.iter().filter_map(OnceLock::get).any(|root| root.any_code(test))
    }
}

/// Up to this many clauses, trying each is quicker than looking inside the arguments.
const SHORT_CHAIN: usize = 8;

/// So many facts do not stay in the cache once they are compiled.
pub const LARGE_TABLE: usize = 256;

/// What a branch has yet to look at.
#[derive(Clone, Copy)]
enum Remaining {
    /// Everything, since it is the root.
    All,
    /// The arguments from this one on, and then the paths.
    Argument(u8),
    PathsAfter(Path),
    Nothing,
}

/// The clauses that a call may still match, once it has come some way down the tree.
#[derive(Clone)]
struct Candidates {
    /// Those that have the key which leads here.
    own: SmallVec<[Arc<Clause>; 1]>,
    /// Those that its sibling branches have too.
    shared: Clauses,
    next: Remaining,
    /// The bits of the arguments that the switches on the way have found bound.
    bound: u32,
    mode: Mode,
}

impl From<Candidates> for Branch {
    fn from(candidates: Candidates) -> Branch {
        Branch::new(candidates)
    }
}

impl BranchSource for Candidates {
    fn grow(&self, environment: &dyn Environment) -> (CodePtr, Option<Code>) {
        let mut clauses: Vec<Arc<Clause>> = self.own.iter().chain(&*self.shared).cloned().collect();
        clauses.sort_by_key(|clause| clause.position);
        let code = match &clauses[..] {
            [] => return (CodePtr::to(&FAIL), None),
            [only] => return (self.entry(only, environment), None),
            _ if self.is_table(&clauses) => self.facts(&clauses),
            _ => self
                .switch(&clauses, environment)
                .map_or_else(|| self.chain(&clauses, environment), |switch| Code::new([switch])),
        };
        (code.entry(), Some(code))
    }
}

impl Candidates {
    fn root(clauses: &Clauses, mode: Mode) -> Candidates {
        Candidates { own: SmallVec::new(), shared: Arc::clone(clauses), next: Remaining::All, bound: 0, mode }
    }

    /// Some of these, further down the tree.
    fn among(&self, shared: Clauses, next: Remaining) -> Candidates {
        Candidates { own: SmallVec::new(), shared, next, ..*self }
    }

    /// The code of a clause, past the constants that the switches have matched already.
    fn entry(&self, clause: &Clause, environment: &dyn Environment) -> CodePtr {
        // A `=/2` in the body is such an instruction too, and no switch has seen its constant.
        let is_matched = |reg: Reg, value| {
            self.bound.unbounded_shr(reg.into()) & 1 == 1 && clause.argument(reg.into()) == value
        };
        let mut code = clause.code(self.mode, environment).entry();
        while matches!(*code.fetch(), Instr::GetConstant { reg, value, .. } if is_matched(reg, value)) {
            code = code.next();
        }
        code
    }

    fn is_table(&self, clauses: &[Arc<Clause>]) -> bool {
        matches!((self.next, self.mode), (Remaining::All, Mode::Fast))
            && clauses.len() >= LARGE_TABLE
            // A choice point saves its place in the table after the arguments.
            && (1..usize::from(SCRATCH)).contains(&clauses[0].functor().arity())
            && clauses.iter().all(|clause| clause.is_fact())
    }

    fn facts(&self, clauses: &[Arc<Clause>]) -> Code {
        let facts = clauses.iter().map(|clause| clause.term.clone()).collect();
        let table = Box::new(FactTable::new(facts, clauses[0].functor().arity() as u8));
        let rest = Box::new(Candidates { next: Remaining::Argument(0), ..self.clone() }.into());
        Code::new([Instr::Facts { table, rest }, Instr::NextFact])
    }

    /// Sorts the shared clauses by a key. To have one is to have the arguments with these bits `bound`.
    fn table(&self, bound: u32, key: impl Fn(&Clause) -> Option<Cell>) -> Table {
        let unkeyed: Clauses = self.shared.iter().filter(|clause| key(clause).is_none()).cloned().collect();
        let other = Candidates { bound: self.bound | bound, ..self.among(unkeyed, self.next) };
        let mut keyed: IndexMap<Cell, Candidates, FxBuildHasher> = IndexMap::default();
        for clause in self.shared.iter() {
            if let Some(key) = key(clause) {
                keyed.entry(key).or_insert_with(|| other.clone()).own.push(Arc::clone(clause));
            }
        }
        Table::new(
            keyed.into_iter().map(|(key, candidates)| (key, candidates.into())),
            other.into(),
            self.clone().into(),
        )
    }

    fn switch(&self, clauses: &[Arc<Clause>], environment: &dyn Environment) -> Option<Instr> {
        let arity = clauses[0].functor().arity() as u8;
        let (mut arguments, last_path) = match self.next {
            Remaining::All => (0..arity, Path::default()),
            Remaining::Argument(first) => (first..arity, Path::default()),
            Remaining::PathsAfter(path) => (0..0, path),
            Remaining::Nothing => return None,
        };
        if let Some(argument) = arguments.find(|&argument| is_worth_a_switch(clauses, argument.into())) {
            let all = self.among(clauses.into(), Remaining::Argument(argument + 1));
            let table = Box::new(
                all.table(1u32.unbounded_shl(argument.into()), |clause| clause.key(argument.into())),
            );
            return Some(switch_on(argument, table, environment));
        }
        let path = (clauses.len() > SHORT_CHAIN).then(|| last_path.next_telling(clauses))??;
        let all = self.among(clauses.into(), Remaining::PathsAfter(path));
        Some(Instr::Select(Box::new(DeepSwitch {
            path,
            is_in_bodies: clauses.iter().any(|clause| path.leads_into_body(clause)),
            unbound: all.clone().into(),
            all,
            table: OnceLock::new(),
        })))
    }

    /// Code that tries each clause in turn.
    fn chain(&self, clauses: &[Arc<Clause>], environment: &dyn Environment) -> Code {
        let (arity, last) = (clauses[0].functor().arity() as u8, clauses.len() - 1);
        let tries = clauses.iter().enumerate().map(|(index, own)| {
            let number = own
                .number()
                .filter(|_| !own.module.is_library())
                .and_then(|number| u32::try_from(number).ok()?.try_into().ok());
            let clause = self.entry(own, environment);
            let is_shallow = clause.reaches_neck_cut();
            match index {
                0 => Instr::Try { arity, is_shallow, clause },
                _ if index == last => Instr::Trust { arity, clause, number },
                _ => Instr::Retry { arity, is_shallow, clause, number },
            }
        });
        Code::new(Vec::from_iter(self.guard(clauses, environment).map(Instr::Guard).into_iter().chain(tries)))
    }

    /// An observer must see each clause fail. Each guard has a chain of its own, so long chains get none.
    fn guard(&self, clauses: &[Arc<Clause>], environment: &dyn Environment) -> Option<Box<Guard>> {
        let (first, rest) =
            clauses.split_first().filter(|_| self.mode == Mode::Fast && clauses.len() <= 16)?;
        let opening = |clause: &Arc<Clause>| OpeningTest::of_body(&clause.term, clause.module, environment);
        let is_shallow = self.entry(first, environment).reaches_neck_cut();
        let test = opening(first).or_else(|| OpeningTest::of_head(&first.term).filter(|_| !is_shallow))?;
        let lasting = |clause| opening(clause).filter(|test| test.is_lasting() && !is_shallow);
        let later = rest.iter().map(lasting).collect();
        Some(Box::new(Guard { test, later, rest: self.among(rest.into(), Remaining::Nothing).into() }))
    }
}

fn switch_on(argument: Reg, table: Box<Table>, environment: &dyn Environment) -> Instr {
    let usual = table.usual();
    let start = table.select(Some(usual), environment);
    let (pair, then) = match *start.fetch() {
        Instr::GetPair { reg, functor, left, right, .. } if (reg, functor.header()) == (argument, usual) => {
            (Some([left, right]), start.next())
        }
        _ => (None, start),
    };
    let otherwise = table.only_other().map(|branch| branch.entry(environment));
    Instr::Switch { argument, pair, usual, then, otherwise, table }
}

/// The first argument is, if it tells any two clauses apart. A later one is often an output, so
/// one lone structure there is not enough.
fn is_worth_a_switch(clauses: &[Arc<Clause>], argument: usize) -> bool {
    let mut keys = clauses.iter().filter_map(|clause| clause.key(argument));
    let Some(first) = keys.next() else { return false };
    let some_unkeyed = clauses.iter().any(|clause| clause.key(argument).is_none());
    keys.any(|key| key != first) || (some_unkeyed && (argument == 0 || !first.is(Tag::Functor)))
}

/// Picks a branch by the key at a path. Many goals have none, so the table waits for one that has.
struct DeepSwitch {
    path: Path,
    /// Whether it passes over clauses whose heads match, and so might wake goals.
    is_in_bodies: bool,
    all: Candidates,
    unbound: Branch,
    table: OnceLock<Table>,
}

impl Select for DeepSwitch {
    fn select(&self, heap: &Heap, registers: &Registers, environment: &dyn Environment) -> CodePtr {
        let Some(key) =
            self.path.key_in_goal(heap, registers).filter(|_| !(self.is_in_bodies && heap.uses_attributes()))
        else {
            return self.unbound.entry(environment);
        };
        let build = || self.all.table(0, |clause| self.path.key_in_clause(clause));
        self.table.get_or_init(build).select(Some(key), environment)
    }

    fn any_code(&self, test: &dyn Fn(&Code) -> bool) -> bool {
        self.table.get().is_some_and(|table| table.any_code(test)) || self.unbound.any_code(test)
    }
}

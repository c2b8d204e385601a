//! The procedures of the program and of the library. Cloning it costs a few reference counts.

use std::sync::Arc;

use super::clause_list::{ClauseList, Cursor};
use super::selector::Selector;
use crate::engine::clause::{Clause, Mode};
use crate::engine::code::{Code, CodePtr, Environment, Inline, Instr};
use crate::engine::module::Namespace;
use crate::term::{Cell, Functor, Heap, SharedMap};

/// What a program may do with a library predicate.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Visibility {
    /// Nothing: only the library can call it.
    Hidden,
    /// Call it, or define its own in its place.
    Library,
    /// Only call it. These are ISO's built-ins.
    Protected,
}

/// A predicate of the library.
#[derive(Clone)]
pub struct Builtin {
    pub visibility: Visibility,
    /// How the compiler can do without calling it.
    pub inline: Option<Inline>,
    /// Whether a fact for it in a source file is a call of it.
    pub declaration: bool,
    definition: Definition,
}

#[derive(Clone)]
enum Definition {
    Code(Arc<Code>),
    Clauses(Procedure),
    Deferred(Functor, Finder),
}

/// Finds a predicate in the libraries that are read only when they are needed.
type Finder = fn(Functor) -> Option<&'static Builtin>;

impl Builtin {
    /// A predicate that is one instruction.
    pub(in crate::engine) fn instruction(
        instr: Instr,
        visibility: Visibility,
        inline: Option<Inline>,
    ) -> Builtin {
        let definition = Definition::Code(Arc::new(Code::new([instr])));
        Builtin { visibility, inline, declaration: false, definition }
    }

    pub fn clauses(clauses: Vec<Clause>, visibility: Visibility) -> Builtin {
        let mut procedure = Procedure::default();
        for (position, clause) in (0..).zip(clauses) {
            procedure.clauses.insert(Arc::new(Clause { position, ..clause }));
        }
        Builtin { visibility, inline: None, declaration: false, definition: Definition::Clauses(procedure) }
    }

    /// Stands for the predicate that `find` will give when it is first called.
    pub fn deferred(functor: Functor, find: Finder) -> Builtin {
        let definition = Definition::Deferred(functor, find);
        Builtin { visibility: Visibility::Library, inline: None, declaration: false, definition }
    }

    fn is_visible(&self) -> bool {
        self.visibility != Visibility::Hidden
    }

    pub(in crate::engine) fn entry(&self, mode: Mode, database: &Database) -> CodePtr {
        match &self.definition {
            Definition::Deferred(functor, find) => {
                find(*functor).expect("it is exported").entry(mode, database)
            }
            Definition::Code(code) => code.entry(),
            Definition::Clauses(procedure) => procedure.entry(mode, database),
        }
    }
}

#[derive(Clone, Default)]
pub struct Procedure {
    pub clauses: ClauseList,
    pub dynamic: bool,
    pub discontiguous: bool,
    pub multifile: bool,
    /// The number of the load that defined it.
    pub load: Option<usize>,
    /// Changes whenever the clauses do.
    pub(in crate::engine) revision: u64,
    pub(in crate::engine) selector: Arc<Selector>,
}

impl Procedure {
    pub(in crate::engine) fn entry(&self, mode: Mode, database: &Database) -> CodePtr {
        self.selector.entry(self.clauses.iter(), mode, database)
    }

    /// Notes that the clauses have changed, and says whether a call may be linked to the old ones.
    fn revise(&mut self) -> bool {
        let was_linked = self.selector.is_grown();
        match Arc::get_mut(&mut self.selector) {
            Some(selector) => *selector = Selector::default(),
            None => self.selector = Arc::default(),
        }
        self.revision += 1;
        was_linked
    }
}

/// Where a new clause goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Front,
    Back,
}

/// A program that has been set aside.
#[derive(Clone)]
pub struct Shelved {
    program: SharedMap<Functor, Procedure>,
    bytes: usize,
}

impl Shelved {
    pub fn clauses(&self) -> impl Iterator<Item = &Arc<Clause>> {
        self.program.values().flat_map(|procedure| procedure.clauses.iter())
    }
}

fn exports(predicates: &SharedMap<Functor, Builtin>) -> impl Iterator<Item = Functor> {
    predicates.iter().filter(|(_, builtin)| builtin.is_visible()).map(|(&functor, _)| functor)
}

#[derive(Clone, Default)]
pub struct Database {
    program: SharedMap<Functor, Procedure>,
    /// It does not change while a query runs, so its code needs no pinning.
    library: SharedMap<Functor, Builtin>,
    /// Where the library finds the helpers of its deferred predicates.
    pub(crate) helpers: Option<Finder>,
    /// What the dialect adds to the library, or puts in the place of what is there.
    prelude: SharedMap<Functor, Builtin>,
    /// The predicates of either that the program has unloaded.
    withdrawn: SharedMap<Functor, ()>,
    /// How many clauses were ever added.
    serial: i64,
    /// Changes whenever a call that was linked may have to lead elsewhere.
    pub(in crate::engine) version: u64,
    /// Whether the observed code of the program has no probes for exits.
    skips_exits: bool,
    bytes: usize,
}

impl Database {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub(in crate::engine) fn version(&self) -> u64 {
        self.version
    }

    pub fn skips_exits(&self) -> bool {
        self.skips_exits
    }

    pub(in crate::engine) fn set_skips_exits(&mut self, skips: bool) {
        if std::mem::replace(&mut self.skips_exits, skips) != skips {
            self.forget_compiled_code();
        }
    }

    pub fn add_builtin(&mut self, functor: Functor, builtin: Builtin) {
        self.library.insert(functor, builtin);
    }

    /// The same, in place of anything that the prelude has.
    pub(in crate::engine) fn replace_builtin(&mut self, functor: Functor, builtin: Builtin) {
        self.prelude.remove(&functor);
        self.add_builtin(functor, builtin);
    }

    pub fn add_to_prelude(&mut self, functor: Functor, builtin: Builtin) {
        self.prelude.insert(functor, builtin);
    }

    /// Makes a program's calls of one library predicate reach another.
    pub fn alias(&mut self, name: Functor, meaning: Functor) {
        if let Some(builtin) = self.builtin(meaning, Namespace::Program).cloned() {
            self.add_to_prelude(name, builtin);
        }
    }

    /// Hides a library predicate from the program, or shows it again.
    pub fn set_withdrawn(&mut self, functor: Functor, withdrawn: bool) {
        self.version += 1;
        if withdrawn {
            self.withdrawn.insert(functor, ())
        } else {
            self.withdrawn.remove(&functor)
        };
    }

    pub fn is_withdrawn(&self, functor: Functor) -> bool {
        self.withdrawn.contains_key(&functor)
    }

    /// Takes away the program's procedures. They go on counting as memory.
    pub fn shelve(&mut self) -> Shelved {
        self.version += 1;
        Shelved { program: std::mem::take(&mut self.program), bytes: self.bytes }
    }

    /// Puts procedures back, in place of all that there are.
    pub fn unshelve(&mut self, Shelved { program, bytes }: Shelved) {
        self.version += 1;
        (self.program, self.bytes) = (program, bytes);
    }

    /// Takes another database's library. A procedure that the new library protects is lost.
    pub(in crate::engine) fn replace_library(&mut self, other: Database) {
        (self.library, self.helpers) = (other.library, other.helpers);
        (self.prelude, self.withdrawn) = (other.prelude, other.withdrawn);
        for functor in
            self.program.keys().copied().filter(|&functor| self.is_protected(functor)).collect::<Vec<_>>()
        {
            self.remove_procedure(functor);
        }
        self.forget_compiled_code();
    }

    /// The library predicate that a call from this namespace reaches, if it reaches one.
    pub fn builtin(&self, functor: Functor, from: Namespace) -> Option<&Builtin> {
        let (standard, own) = (|| self.library.get(&functor), || self.prelude.get(&functor));
        match from {
            Namespace::Library => standard().or_else(|| self.helpers?(functor)),
            Namespace::Prelude => {
                let standard = standard();
                standard.filter(|builtin| builtin.is_visible()).or_else(own).or(standard)
            }
            Namespace::Program if self.program.contains_key(&functor) || self.is_withdrawn(functor) => None,
            Namespace::Program => self.overridable(functor),
        }
    }

    /// What a program would call if it had no procedure of this name.
    pub(in crate::engine) fn overridable(&self, functor: Functor) -> Option<&Builtin> {
        [&self.prelude, &self.library]
            .into_iter()
            .find_map(|builtins| builtins.get(&functor).filter(|builtin| builtin.is_visible()))
    }

    pub fn is_protected(&self, functor: Functor) -> bool {
        self.library.get(&functor).is_some_and(|builtin| builtin.visibility == Visibility::Protected)
    }

    /// The library predicates that a program can see.
    pub fn builtins(&self) -> impl Iterator<Item = Functor> {
        exports(&self.library).chain(self.prelude_exports())
    }

    pub fn prelude_exports(&self) -> impl Iterator<Item = Functor> {
        exports(&self.prelude)
    }

    #[inline]
    pub fn procedure(&self, functor: Functor) -> Option<&Procedure> {
        self.program.get(&functor)
    }

    pub fn clauses(&self) -> impl Iterator<Item = &Arc<Clause>> {
        self.program.values().flat_map(|procedure| procedure.clauses.iter())
    }

    /// The program's procedures, by name and arity.
    pub fn procedures(&self) -> Vec<(Functor, &Procedure)> {
        let mut all: Vec<_> = self.program.iter().map(|(&functor, procedure)| (functor, procedure)).collect();
        all.sort_by_key(|(functor, _)| functor.spelling());
        all
    }

    /// Finds or creates a procedure of the program, to change its properties.
    pub fn declare(&mut self, functor: Functor) -> &mut Procedure {
        self.version += 1;
        if !self.program.contains_key(&functor) {
            self.bytes += 2 * size_of::<Procedure>() + size_of::<Selector>();
            if self.builtin(functor, Namespace::Program).is_some_and(|builtin| builtin.inline.is_some()) {
                self.forget_compiled_code();
            }
        }
        self.program.entry(functor).or_default()
    }

    /// Code that has inlined a library predicate is wrong once the program defines its own.
    fn forget_compiled_code(&mut self) {
        for (_, procedure) in self.program.iter_mut() {
            for clause in std::mem::take(&mut procedure.clauses).iter() {
                procedure.clauses.insert(Arc::new(clause.uncompiled()));
            }
            procedure.revise();
        }
    }

    /// Adds a clause to a procedure that has been declared.
    pub fn add_clause(&mut self, clause: Clause, end: End) {
        let Some(procedure) = self.program.get_mut(&clause.functor()) else { return };
        self.serial += 1;
        self.bytes += clause.bytes();
        let position = if end == End::Front { -self.serial } else { self.serial };
        procedure.clauses.insert(Arc::new(Clause { position, ..clause }));
        self.version += u64::from(procedure.revise());
    }

    /// Removes a clause of a dynamic procedure, if it is still there.
    pub fn remove_clause(&mut self, clause: &Clause) {
        if let Some(procedure) = self.program.get_mut(&clause.functor())
            && procedure.clauses.remove(clause)
        {
            self.version += u64::from(procedure.revise());
            self.bytes -= clause.bytes();
        }
    }

    pub fn remove_procedure(&mut self, functor: Functor) {
        if let Some(procedure) = self.program.remove(&functor) {
            self.bytes -= 2 * size_of::<Procedure>() + size_of::<Selector>();
            self.bytes -= procedure.clauses.iter().map(|clause| clause.bytes()).sum::<usize>();
            self.version += 1;
        }
    }

    /// The clauses of a procedure that may match a goal, as they are now.
    #[inline]
    pub(in crate::engine) fn search(
        &mut self,
        functor: Functor,
        heap: &Heap,
        args: &[Cell],
    ) -> Option<Cursor> {
        loop {
            match self.program.get(&functor)?.clauses.search(heap, args) {
                Ok(cursor) => return Some(cursor),
                Err(basis) => self.program.get_mut(&functor)?.clauses.add_index(basis),
            }
        }
    }
}

impl Environment for Database {
    fn inline(&self, functor: Functor, from: Namespace) -> Option<Inline> {
        self.builtin(functor, from)?.inline
    }

    fn skips_exits(&self) -> bool {
        self.skips_exits
    }
}

//! The procedures of the program and of the library. Cloning it costs a few reference counts.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::builtin::{Builtin, Finder, Visibility};
use super::clause_list::Cursor;
use super::modules::{Interface, Modules};
use super::procedure::Procedure;
use super::selector::Selector;
use crate::engine::clause::Clause;
use crate::engine::module::{Callee, MetaArguments, Module};
use crate::syntax::LanguageDefinition;
use crate::term::{Cell, Functor, Heap, SharedMap, StoredTerm};

/// A name that has no predicate is hidden.
pub type LanguagePredicates = FxHashMap<Functor, Option<Builtin>>;

/// Where a new clause goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ClauseEnd {
    Front,
    Back,
}

/// A program that has been set aside.
#[derive(Clone)]
pub struct Shelved {
    program: SharedMap<Callee, Procedure>,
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
    pub(super) program: SharedMap<Callee, Procedure>,
    /// It does not change while a query runs, so its code needs no pinning.
    pub(super) library: SharedMap<Functor, Builtin>,
    /// Where the modules of the library find their own predicates.
    pub(crate) helpers: Option<Finder>,
    /// Whether a predicate of the library is newer than programs that may have their own.
    pub(crate) is_newer: Option<fn(Functor) -> bool>,
    pub(super) modules: Modules,
    /// The language of the program's own modules.
    pub(crate) language: LanguageDefinition,
    /// What that language adds to the library, puts in the place of what is there, or hides.
    pub(crate) language_predicates: Option<&'static LanguagePredicates>,
    /// What the dialect adds to the library, or puts in the place of what is there.
    pub(super) prelude: SharedMap<Functor, Builtin>,
    /// The predicate of `user` that the dialect asks for a goal to run in place of an unknown one.
    pub(crate) unknown_handler: Option<Functor>,
    /// The predicates of either that the program has unloaded.
    withdrawn: SharedMap<Functor, ()>,
    /// The procedures that `det/1` has named, which need not exist yet.
    pub(super) deterministic: SharedMap<Callee, ()>,
    /// How many clauses were ever added.
    serial: i64,
    /// Changes whenever a call that was linked may have to lead elsewhere.
    pub(in crate::engine) version: u64,
    bytes: usize,
}

impl Database {
    pub fn bytes(&self) -> usize {
        self.bytes + self.modules.bytes()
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
        if let Some(builtin) = self.builtin(meaning, Module::USER).cloned() {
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
        (self.library, self.helpers, self.is_newer) = (other.library, other.helpers, other.is_newer);
        (self.language, self.language_predicates) = (other.language, other.language_predicates);
        (self.prelude, self.withdrawn, self.unknown_handler) =
            (other.prelude, other.withdrawn, other.unknown_handler);
        for callee in
            Vec::from_iter(self.program.keys().copied().filter(|callee| self.is_protected(callee.functor)))
        {
            self.remove_procedure(callee);
        }
        self.forget_compiled_code();
    }

    pub fn modules(&self) -> &Modules {
        &self.modules
    }

    /// Finds or creates a module, to change what is declared of it.
    pub fn declare_module(&mut self, module: Module) -> &mut Interface {
        self.version += 1;
        self.modules.interfaces.entry(module).or_default()
    }

    /// Makes a name stand for another module's predicate.
    pub fn import(&mut self, name: Callee, meaning: Callee) {
        self.version += 1;
        if meaning != Callee::new(name.functor, Module::SYSTEM) {
            self.before_overriding(name);
        }
        self.modules.imports.insert(name, meaning);
    }

    /// Whether it is one of ISO's built-ins, or a construct that is as fixed as they are.
    pub fn is_standard(&self, functor: Functor) -> bool {
        self.library.get(&functor).is_some_and(|builtin| builtin.visibility == Visibility::Protected)
    }

    /// Whether no file may define it.
    pub fn is_protected(&self, functor: Functor) -> bool {
        const CONTROL: [&str; 11] = [",", ";", "->", "*->", "!", ":", "true", "call", "catch", "throw", "."];
        let is_open = |builtin: &Builtin| {
            self.language.conventions().built_ins.open_built_ins
                && builtin.inline.is_none()
                && !CONTROL.contains(&functor.name().text())
        };
        self.is_standard(functor) && !self.library.get(&functor).is_some_and(is_open)
    }

    /// The library predicates that a program can see.
    pub fn builtins(&self) -> impl Iterator<Item = Functor> {
        let of_language = self.language_predicates.into_iter().flat_map(|all| all.keys().copied());
        let all = exports(&self.library).chain(self.prelude_exports());
        all.chain(of_language.filter(|functor| !self.library.contains_key(functor)))
            .filter(|&functor| self.overridable(functor).is_some())
    }

    pub fn prelude_exports(&self) -> impl Iterator<Item = Functor> {
        exports(&self.prelude)
    }

    #[inline]
    pub fn procedure(&self, callee: Callee) -> Option<&Procedure> {
        self.program.get(&callee)
    }

    pub fn clauses(&self) -> impl Iterator<Item = &Arc<Clause>> {
        self.program.values().flat_map(|procedure| procedure.clauses.iter())
    }

    /// The procedures of all modules, by name and arity.
    pub fn procedures(&self) -> Vec<(Callee, &Procedure)> {
        let mut all: Vec<_> = self.program.iter().map(|(&callee, procedure)| (callee, procedure)).collect();
        all.sort_unstable_by_key(|(callee, _)| (callee.functor.spelling(), callee.module.0.text()));
        all
    }

    /// Those that are no library's.
    pub fn own_procedures(&self) -> impl Iterator<Item = (Callee, &Procedure)> {
        self.procedures().into_iter().filter(|(callee, _)| self.modules.is_own(callee.module))
    }

    /// Finds or creates a procedure of the program, to change its properties.
    pub fn declare(&mut self, callee: Callee) -> &mut Procedure {
        self.version += 1;
        if !self.program.contains_key(&callee) {
            self.bytes += 2 * size_of::<Procedure>() + size_of::<Selector>();
            self.before_overriding(callee);
            if callee.module != Module::USER && !callee.module.is_library() {
                self.declare_module(callee.module);
                self.modules.definers.entry(callee.functor).or_default().insert(callee.module, ());
            }
        }
        self.program.entry(callee).or_insert_with(|| {
            let (meta, modes) = self.modules.modes.get(&callee).cloned().unzip();
            Procedure { meta: meta.unwrap_or_default(), modes, ..Procedure::default() }
        })
    }

    /// Declares the meta-arguments of a procedure. That does not make one.
    pub fn declare_modes(&mut self, callee: Callee, meta: MetaArguments, modes: StoredTerm) {
        self.modules.modes.insert(callee, (meta, modes.clone()));
        if self.program.contains_key(&callee) {
            let procedure = self.redeclare(callee);
            (procedure.meta, procedure.modes) = (meta, Some(modes));
        }
    }

    /// Declares that a procedure has one answer. That does not make one.
    pub fn declare_deterministic(&mut self, callee: Callee) {
        self.version += 1;
        self.bytes += self.deterministic.insert(callee, ()).map_or(4 * size_of::<Callee>(), |()| 0);
    }

    /// Finds a procedure, for a change that its code depends on.
    fn redeclare(&mut self, callee: Callee) -> &mut Procedure {
        let procedure = self.declare(callee);
        procedure.revise();
        procedure
    }

    /// Code that has inlined a library predicate is wrong once the program has its own.
    fn before_overriding(&mut self, callee: Callee) {
        if self.builtin(callee.functor, callee.module).is_some_and(|builtin| builtin.inline.is_some()) {
            self.forget_compiled_code();
        }
    }

    fn forget_compiled_code(&mut self) {
        for (_, procedure) in self.program.iter_mut() {
            for clause in std::mem::take(&mut procedure.clauses).iter() {
                procedure.clauses.insert(Arc::new(clause.uncompiled()));
            }
            procedure.revise();
        }
    }

    /// Gives a procedure the clause that runs after all its others.
    pub fn set_last_resort(&mut self, home: Module, clause: Clause) {
        let clause = Clause { position: i64::MAX, home, ..clause };
        let procedure = self.redeclare(clause.callee());
        procedure.last_resort = Some(Arc::new(clause));
    }

    /// Adds a clause to a procedure that has been declared.
    pub fn add_clause(&mut self, home: Module, clause: Clause, end: ClauseEnd) {
        let Some(procedure) = self.program.get_mut(&Callee::new(clause.functor(), home)) else { return };
        self.serial += 1;
        self.bytes += clause.bytes();
        let position = if end == ClauseEnd::Front { -self.serial } else { self.serial };
        procedure.clauses.insert(Arc::new(Clause { position, home, ..clause }));
        self.version += u64::from(procedure.revise());
    }

    /// The position of the clause that was added last.
    pub fn latest(&self, end: ClauseEnd) -> i64 {
        if end == ClauseEnd::Front { -self.serial } else { self.serial }
    }

    /// Removes a clause of a dynamic procedure, if it is still there.
    pub fn remove_clause(&mut self, clause: &Clause) {
        if let Some(procedure) = self.program.get_mut(&clause.callee())
            && procedure.clauses.remove(clause)
        {
            self.version += u64::from(procedure.revise());
            self.bytes -= clause.bytes();
        }
    }

    pub fn remove_procedure(&mut self, callee: Callee) {
        if let Some(procedure) = self.program.remove(&callee) {
            self.bytes -= 2 * size_of::<Procedure>() + size_of::<Selector>();
            self.bytes -= procedure.clauses.iter().map(|clause| clause.bytes()).sum::<usize>();
            self.version += 1;
        }
    }

    /// The clauses of a procedure that may match a goal, as they are now.
    #[inline]
    pub(in crate::engine) fn search(&mut self, callee: Callee, heap: &Heap, args: &[Cell]) -> Option<Cursor> {
        loop {
            match self.program.get(&callee)?.clauses.search(heap, args) {
                Ok(cursor) => return Some(cursor),
                Err(basis) => self.program.get_mut(&callee)?.clauses.add_index(basis),
            }
        }
    }
}

//! Where names are looked up.

use crate::syntax::LanguageDefinition;
use crate::term::{Atom, Cell, Functor, Heap, atoms, functors};

use std::hash::{Hash, Hasher};

/// A module of the program, or of the library. The names of the library's start with `$`. Their calls
/// never reach the program's predicates, so a program can redefine `append/3` without breaking `flatten/2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Module(pub Atom);

impl Module {
    pub const USER: Module = Module(atoms::USER);
    /// What every module of the program inherits from in the end.
    pub const SYSTEM: Module = Module(atoms::SYSTEM);
    /// Sees the built-ins and nothing else.
    pub const LIBRARY: Module = Module(atoms::LIBRARY);
    /// A dialect's own clauses. A name that the library has means the library's, so that they can wrap it.
    pub const PRELUDE: Module = Module(atoms::PRELUDE);

    /// The module of the built-in library with this name.
    pub fn library(name: &str) -> Module {
        Module(Atom::new(&format!("${name}")))
    }

    /// The module of the clauses in one of a language's files.
    pub fn of_file(language: LanguageDefinition, file: &str) -> Module {
        Module::library(&format!("{}/{file}", language.key()))
    }

    /// The module that has that file's exports, and nothing else. There a name may mean what it does not in the file.
    pub fn interface(language: LanguageDefinition, file: &str) -> Module {
        Module::library(&format!("{}/{file}/", language.key()))
    }

    pub fn is_interface(self) -> bool {
        self.is_library() && self.0.text().ends_with('/')
    }

    #[inline]
    pub fn is_library(self) -> bool {
        self != Module::USER && self.0.text().starts_with('$')
    }

    /// Where the goals that its clauses call as terms are looked up. A prelude calls them as the program would.
    #[inline]
    pub fn context(self) -> Module {
        if self == Module::PRELUDE { Module::USER } else { self }
    }

    /// A term that means in any module what it means in this one.
    #[inline]
    pub fn qualify(self, heap: &mut Heap, term: Cell) -> Cell {
        let term = heap.resolve(term);
        if heap.is_qualified(term) { term } else { heap.pair(functors::QUALIFIED, self.into(), term) }
    }

    /// The same in `user`, where the engine calls every goal.
    #[inline]
    pub fn export(self, heap: &mut Heap, term: Cell) -> Cell {
        if self.context() == Module::USER { term } else { self.qualify(heap, term) }
    }
}

impl Default for Module {
    fn default() -> Module {
        Module::USER
    }
}

impl From<Module> for Cell {
    #[inline(always)]
    fn from(module: Module) -> Cell {
        module.0.into()
    }
}

impl From<Cell> for Module {
    #[inline(always)]
    fn from(name: Cell) -> Module {
        name.as_atom().map_or(Module::USER, Module)
    }
}

/// A functor as some module means it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Callee {
    pub functor: Functor,
    pub module: Module,
}

impl Hash for Callee {
    /// One word is quicker to hash than two, and a functor leaves room for most modules.
    #[inline(always)]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.functor.header().bits() ^ Cell::from(self.module).bits() << 8);
    }
}

impl Callee {
    /// Standard Prolog has no modules, so a program may give `:/2` a meaning, as `Object:Message :- ...` does.
    pub const OWN_COLON: Callee = Callee::new(functors::QUALIFIED, Module::USER);

    #[inline(always)]
    pub const fn new(functor: Functor, module: Module) -> Callee {
        Callee { functor, module }
    }

    /// A predicate of `user`.
    pub fn named(name: &str, arity: usize) -> Callee {
        Callee::new(Functor::named(name, arity), Module::USER)
    }

    /// `Module:Name/Arity`, without the module if that is `user` or the library's.
    pub fn indicator(self, heap: &mut Heap) -> Cell {
        let indicator = heap.indicator(self.functor);
        if self.module.is_library() { indicator } else { self.module.export(heap, indicator) }
    }
}

/// The arguments of a predicate that mean something only in a module, such as goals. The first is bit 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MetaArguments(u32);

impl MetaArguments {
    pub const NONE: MetaArguments = MetaArguments(0);

    /// Those that a head in a `meta_predicate` declaration marks.
    pub fn of(heap: &Heap, declaration: Cell) -> MetaArguments {
        let is_meta = |mode: Cell| {
            mode.as_int().is_some()
                || matches!(mode.as_atom(), Some(atoms::COLON | atoms::CARET | atoms::DOUBLE_SLASH))
        };
        let marked = (0..heap.args(declaration).len()).filter(|&index| is_meta(heap.arg(declaration, index)));
        marked.fold(MetaArguments::NONE, MetaArguments::with)
    }

    pub fn with(self, index: usize) -> MetaArguments {
        MetaArguments(self.0 | 1u32.checked_shl(index as u32).unwrap_or(0))
    }

    pub fn contains(self, index: usize) -> bool {
        self.with(index) == self && index < u32::BITS as usize
    }

    #[inline]
    pub fn iter(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let index = (self.0 != 0).then(|| self.0.trailing_zeros())?;
            self.0 &= self.0 - 1;
            Some(index as usize)
        })
    }
}

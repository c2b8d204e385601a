//! What the program's modules export, import and inherit.

use std::path::PathBuf;

use crate::engine::flags::Unknown;
use crate::engine::module::{Callee, MetaArguments, Module};
use crate::syntax::Operator;
use crate::term::{Atom, Functor, SharedMap, StoredTerm};

/// What has been declared of a module.
#[derive(Clone, Default)]
pub struct Interface {
    pub exports: im::Vector<Functor>,
    /// Whether it also exports all that it defines.
    pub exports_all: bool,
    pub operators: im::Vector<(Atom, Operator)>,
    /// The module in which a name that it lacks is sought next, unless that is the usual one.
    pub base: Option<Module>,
    /// How the host identifies the file that declared it.
    pub file: Option<PathBuf>,
    /// Whether that file came from the library path.
    pub is_installed: bool,
    /// Whether it has asked for a foreign library, and gone without.
    pub has_foreign_part: bool,
    /// Whether it has asked for a library of its language, and gone without.
    pub lacks_library: bool,
    /// Its own value of the flag `unknown`.
    pub unknown: Option<Unknown>,
}

#[derive(Clone, Default)]
pub struct Modules {
    pub(super) interfaces: SharedMap<Module, Interface>,
    /// For each functor, the modules other than `user` that have ever had a procedure with it.
    pub(super) definers: SharedMap<Functor, SharedMap<Module, ()>>,
    pub(super) imports: SharedMap<Callee, Callee>,
    /// The `meta_predicate` declarations, which come before their procedures.
    pub(super) modes: SharedMap<Callee, (MetaArguments, StoredTerm)>,
}

impl Modules {
    pub fn get(&self, module: Module) -> Option<&Interface> {
        self.interfaces.get(&module)
    }

    /// By name.
    pub fn all(&self) -> Vec<(Module, &Interface)> {
        let mut all = Vec::from_iter(self.interfaces.iter().map(|(&module, interface)| (module, interface)));
        all.sort_unstable_by_key(|(module, _)| module.0.text());
        all
    }

    pub fn is_empty(&self) -> bool {
        self.interfaces.is_empty()
    }

    pub fn is_installed(&self, module: Module) -> bool {
        module != Module::USER && self.get(module).is_some_and(|interface| interface.is_installed)
    }

    /// Whether a module is the program's own, and no library's.
    pub fn is_own(&self, module: Module) -> bool {
        !module.is_library() && !self.is_installed(module)
    }

    /// What an imported name stands for.
    pub fn import(&self, callee: Callee) -> Option<Callee> {
        self.imports.get(&callee).copied()
    }

    pub fn imports(&self) -> impl Iterator<Item = Callee> {
        self.imports.keys().copied()
    }

    /// Those of the program's own, other than `user`, that may have a procedure with a functor.
    pub(super) fn definers(&self, functor: Functor) -> impl Iterator<Item = Module> {
        let all = self.definers.get(&functor).into_iter().flat_map(|modules| modules.keys().copied());
        all.filter(|&module| !self.is_installed(module))
    }

    pub fn base(&self, module: Module) -> Option<Module> {
        match self.get(module).and_then(|interface| interface.base) {
            _ if module == Module::SYSTEM => None,
            None if module == Module::USER => Some(Module::SYSTEM),
            base => base.or(Some(Module::USER)),
        }
    }

    /// A module, and those that it inherits from.
    pub fn lineage(&self, module: Module) -> impl Iterator<Item = Module> {
        std::iter::successors(Some(module), |&module| self.base(module)).take(MAX_HOPS)
    }

    /// The places where a name is sought, in order.
    pub fn route(&self, callee: Callee) -> impl Iterator<Item = Callee> {
        let next = |&callee: &Callee| {
            self.import(callee).or_else(|| Some(Callee { module: self.base(callee.module)?, ..callee }))
        };
        std::iter::successors(Some(callee), next).take(MAX_HOPS)
    }

    /// An estimate of their memory.
    pub fn bytes(&self) -> usize {
        self.interfaces.len() * 2 * size_of::<Interface>()
            + (self.imports.len() + 2 * self.modes.len()) * 8 * size_of::<Callee>()
    }
}

/// Imports and bases may go in a circle.
const MAX_HOPS: usize = 32;

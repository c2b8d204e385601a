//! How a family of built-ins adds its predicates to the standard library.

use crate::engine::{Builtin, Database, Inline, Module, Native, Visibility};
use crate::term::Functor;

pub(super) struct Registry(pub Database);

impl Registry {
    /// A predicate of the ISO standard, which no program can redefine.
    pub fn iso(&mut self, name: &str, arity: usize, run: Native) {
        self.add(name, arity, run, Visibility::Protected, None);
    }

    /// One that gives way to a program's own definition.
    pub fn library(&mut self, name: &str, arity: usize, run: Native) {
        self.add(name, arity, run, Visibility::Library, None);
    }

    /// One for the libraries' own use.
    pub fn hidden(&mut self, name: &str, arity: usize, run: Native) {
        self.add(name, arity, run, Visibility::Hidden, None);
    }

    pub fn iso_inline(&mut self, name: &str, arity: usize, run: Native, inline: Inline) {
        self.add(name, arity, run, Visibility::Protected, Some(inline));
    }

    /// Declares the modes of a predicate that has been added, as `meta_predicate/1` would: `"?, 0, -"`.
    pub fn meta_predicate(&mut self, name: &str, modes: &str) {
        let functor = Functor::named(name, modes.split(", ").count());
        let builtin = self.0.builtin(functor, Module::LIBRARY).expect("a predicate is added first").clone();
        self.0.add_builtin(functor, builtin.with_modes(functor.name(), modes.split(", ")));
    }

    pub fn add(
        &mut self,
        name: &str,
        arity: usize,
        run: Native,
        visibility: Visibility,
        inline: Option<Inline>,
    ) {
        let functor = Functor::named(name, arity);
        assert!(self.0.builtin(functor, Module::LIBRARY).is_none(), "{functor:?} is defined twice");
        self.0.add_builtin(functor, Builtin::native(functor, run, visibility, inline));
    }
}

//! From a name in a module to what it means there.

use super::builtin::Builtin;
use super::database::{Database, LanguagePredicates};
use super::procedure::Procedure;
use crate::engine::code::{Environment, Inline, LastCall};
use crate::engine::module::{Callee, Module};
use crate::syntax::{Conventions, LanguageDefinition};
use crate::term::Functor;

/// What a call reaches.
#[derive(Clone, Copy)]
pub enum Target<'a> {
    Procedure(Callee, &'a Procedure),
    Builtin(&'a Builtin),
}

/// The constructs that are the same in the libraries under every dialect, with their hidden names.
pub const LIBRARY_CONSTRUCTS: [(&str, usize, &str); 2] = [("catch", 3, "$catch"), ("throw", 1, "$throw")];

/// The hidden name of one of those.
fn library_construct(functor: Functor) -> Option<Functor> {
    let &(_, arity, hidden) =
        LIBRARY_CONSTRUCTS.iter().find(|&&(name, arity, _)| functor.spelling() == (name, arity))?;
    Some(Functor::named(hidden, arity))
}

impl Database {
    #[inline]
    pub fn resolve(&self, callee: Callee) -> Option<Target<'_>> {
        self.defined(callee).or_else(|| self.resolve_elsewhere(callee))
    }

    #[inline]
    fn defined(&self, callee: Callee) -> Option<Target<'_>> {
        self.program.get(&callee).map(|procedure| Target::Procedure(callee, procedure))
    }

    fn resolve_elsewhere(&self, callee @ Callee { functor, module }: Callee) -> Option<Target<'_>> {
        let standard = || self.library.get(&functor);
        if module == Module::PRELUDE {
            let (own, visible) =
                (self.prelude.get(&functor), || standard().filter(|builtin| builtin.is_visible()));
            return own
                .filter(|own| !own.wraps)
                .or_else(visible)
                .or(own)
                .or_else(standard)
                .map(Target::Builtin);
        } else if module.is_library() {
            let own = self.helpers.and_then(|find| find(callee));
            return own
                .or_else(|| self.for_libraries(functor).filter(|_| !module.is_interface()))
                .map(Target::Builtin);
        }
        if self.is_message(callee) {
            return None;
        }
        let mut last = callee;
        for next in self.modules.route(callee) {
            last = next;
            if let Some(target) = self.defined(next) {
                return Some(target);
            } else if next.module.is_library() {
                return self.resolve_elsewhere(next);
            } else if let Some(builtin) = self.in_named_library(next) {
                return Some(Target::Builtin(builtin));
            }
        }
        let builtin = match self.modules.is_installed(module) {
            true => self
                .for_libraries(last.functor)
                .filter(|builtin| builtin.is_visible() || library_construct(functor).is_some()),
            false => self.overridable(last.functor).filter(|_| !self.is_withdrawn(last.functor)),
        };
        self.sole_definition(callee)
            .filter(|_| builtin.is_none() || self.is_newer.is_some_and(|is_newer| is_newer(functor)))
            .or(builtin.map(Target::Builtin))
    }

    /// Whether a call is `Object:Message`, for a clause of the program's `:/2` that names the message. That
    /// comes before what a module of this name would inherit.
    fn is_message(&self, callee @ Callee { functor, module }: Callee) -> bool {
        let key = if functor.arity() == 0 { functor.name().into() } else { functor.header() };
        let names_it = |colon: &Procedure| colon.clauses.iter().any(|clause| clause.key(1) == Some(key));
        module != Module::USER
            && !self.language.conventions().modules.own_predicates
            && self.procedure(Callee::OWN_COLON).is_some_and(names_it)
            && self.modules.get(module).is_none_or(|interface| interface.file.is_none())
            && self.in_named_library(callee).is_none()
    }

    /// `lists:append/3` is the library's, whatever the program has.
    fn in_named_library(&self, Callee { functor, module }: Callee) -> Option<&Builtin> {
        let is_declared = || self.modules.get(module).is_some_and(|interface| interface.file.is_some());
        if module == Module::USER || module == Module::SYSTEM || is_declared() {
            return None;
        }
        let library = match self.language.parts().libraries.get(module.0.text()) {
            Some(file) => Module::interface(self.language, file.as_ref()?),
            None if self.language.conventions().built_ins.own_library => return None,
            None => Module::library(module.0.text()),
        };
        self.helpers?(Callee::new(functor, library)).filter(|builtin| builtin.is_visible())
    }

    /// A library is untouched by the dialect.
    fn for_libraries(&self, functor: Functor) -> Option<&Builtin> {
        self.library.get(&library_construct(functor).unwrap_or(functor))
    }

    /// In ISO's language, a name that just one of the program's modules defines can be called from anywhere.
    fn sole_definition(&self, Callee { functor, module }: Callee) -> Option<Target<'_>> {
        let mut found =
            (!self.conventions_of(module).modules.own_predicates).then(|| self.definitions(functor))?;
        found.next().filter(|_| found.next().is_none()).and_then(|callee| self.defined(callee))
    }

    /// The program's own procedures with a functor, outside `user`.
    pub fn definitions(&self, functor: Functor) -> impl Iterator<Item = Callee> {
        self.modules
            .definers(functor)
            .map(move |module| Callee::new(functor, module))
            .filter(|callee| self.program.contains_key(callee))
    }

    #[inline]
    pub fn language_of(&self, module: Module) -> LanguageDefinition {
        if self.modules.is_installed(module) { LanguageDefinition::of_libraries() } else { self.language }
    }

    #[inline]
    pub fn conventions_of(&self, module: Module) -> &'static Conventions {
        self.language_of(module).conventions()
    }

    /// The library predicate that a call from a module reaches, if it reaches one.
    pub fn builtin(&self, functor: Functor, from: Module) -> Option<&Builtin> {
        if let Target::Builtin(builtin) = self.resolve(Callee::new(functor, from))? {
            Some(builtin)
        } else {
            None
        }
    }

    /// Whose a procedure is. A hook that only libraries have added to is theirs.
    pub fn author(&self, home: Callee) -> Module {
        let Some(hook) = self.procedure(home).filter(|procedure| procedure.multifile) else {
            return home.module;
        };
        let authors = || hook.clauses.iter().map(|clause| clause.module);
        authors()
            .find(|&module| self.modules.is_own(module))
            .or_else(|| authors().next())
            .unwrap_or(home.module)
    }

    /// The procedure that a call reaches, if it reaches one.
    #[inline]
    pub fn visible(&self, callee: Callee) -> Option<(Callee, &Procedure)> {
        if let Target::Procedure(home, procedure) = self.resolve(callee)? {
            Some((home, procedure))
        } else {
            None
        }
    }

    /// The procedure that a call reaches, if `det/1` has named it.
    #[inline]
    pub fn declared_deterministic(&self, callee: Callee) -> Option<Callee> {
        (!self.deterministic.is_empty()).then_some(())?;
        self.visible(callee).map(|(home, _)| home).filter(|home| self.deterministic.contains_key(home))
    }

    /// What a program would call if it had no procedure of this name.
    pub(in crate::engine) fn overridable(&self, functor: Functor) -> Option<&Builtin> {
        let visible = |builtin: &&Builtin| builtin.is_visible();
        self.prelude.get(&functor).filter(visible).or_else(|| {
            match self.language_predicates.and_then(|all| all.get(&functor)) {
                Some(own) => own.as_ref(),
                None => self.library.get(&functor).filter(visible),
            }
        })
    }
}

impl Environment for Database {
    fn inline(&self, functor: Functor, from: Module) -> Option<Inline> {
        self.builtin(functor, from)?.inline
    }

    fn is_standard_function(&self, function: Functor, from: Module) -> bool {
        let has_own = |all: &LanguagePredicates| all.contains_key(&Functor::named("is", 2));
        !(self.modules.is_own(from) && self.language_predicates.is_some_and(has_own))
            || self.language.conventions().built_ins.standard_functions.0.contains(&function)
    }

    fn last_call(&self, functor: Functor, from: Module) -> LastCall {
        // A loop may go through these, and must stay in constant memory.
        const RELAYS: [&str; 17] = [
            "call",
            "$call",
            "$guard",
            "@",
            "apply",
            "phrase",
            "call_dcg",
            "call_continuation",
            ">>",
            "^",
            ":",
            ",",
            ";",
            "|",
            "->",
            "*->",
            "if",
        ];
        match self.resolve(Callee::new(functor, from)) {
            _ if !self.modules.is_own(from) => LastCall::Leaves,
            Some(Target::Builtin(_)) if !RELAYS.contains(&functor.name().text()) => LastCall::Returns,
            Some(_) => LastCall::Leaves,
            None => LastCall::Unknown,
        }
    }
}

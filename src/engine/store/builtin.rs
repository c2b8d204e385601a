//! The predicates of the library.

use std::sync::Arc;

use super::procedure::Procedure;
use crate::engine::clause::{Clause, Mode};
use crate::engine::code::{Code, CodePtr, Environment, Inline, Instr};
use crate::engine::module::{Callee, MetaArguments, Module};
use crate::term::{Atom, Cell, Heap, StoredTerm};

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
    /// Whether it is a prelude's, whose own calls of that name reach the library.
    pub wraps: bool,
    /// The head in its `meta_predicate` declaration, if it is written in Rust.
    native_modes: Option<StoredTerm>,
    implementation: Implementation,
}

#[derive(Clone)]
enum Implementation {
    Code(Arc<Code>),
    Clauses(Arc<Procedure>),
    Deferred(Callee, Finder),
}

/// Finds a predicate in the libraries that are read only when they are needed.
pub type Finder = fn(Callee) -> Option<&'static Builtin>;

impl Builtin {
    fn new(implementation: Implementation, visibility: Visibility) -> Builtin {
        Builtin {
            visibility,
            inline: None,
            declaration: false,
            wraps: false,
            native_modes: None,
            implementation,
        }
    }

    /// A predicate that is one instruction.
    pub(in crate::engine) fn instruction(
        instr: Instr,
        visibility: Visibility,
        inline: Option<Inline>,
    ) -> Builtin {
        Builtin { inline, ..Builtin::new(Implementation::Code(Arc::new(Code::new([instr]))), visibility) }
    }

    pub fn clauses(
        clauses: Vec<Clause>,
        modes: Option<(MetaArguments, StoredTerm)>,
        visibility: Visibility,
    ) -> Builtin {
        let (meta, modes) = modes.unzip();
        let mut procedure = Procedure { meta: meta.unwrap_or_default(), modes, ..Procedure::default() };
        for (position, clause) in (0..).zip(clauses) {
            procedure.clauses.insert(Arc::new(Clause { position, ..clause }));
        }
        Builtin::new(Implementation::Clauses(Arc::new(procedure)), visibility)
    }

    /// Declares a predicate in Rust as `meta_predicate/1` would, with a mode such as `0` or `?` for each argument.
    pub fn with_modes<'a>(self, name: Atom, modes: impl IntoIterator<Item = &'a str>) -> Builtin {
        let (mut heap, cell) = (Heap::default(), |mode: &str| mode.parse().map_or(mode.into(), Cell::int));
        let head = heap.compound(name, &Vec::from_iter(modes.into_iter().map(cell)));
        Builtin { native_modes: Some(heap.store(&[head])), ..self }
    }

    /// The head in its `meta_predicate` declaration.
    pub fn modes(&self) -> Option<&StoredTerm> {
        self.native_modes.as_ref().or_else(|| self.procedure()?.modes.as_ref())
    }

    pub fn has_meta_arguments(&self) -> bool {
        matches!(&self.implementation, Implementation::Clauses(procedure) if procedure.meta != MetaArguments::NONE)
    }

    /// Stands for the predicate that `find` will give when it is first called.
    pub fn deferred(callee: Callee, find: Finder) -> Builtin {
        Builtin::new(Implementation::Deferred(callee, find), Visibility::Library)
    }

    pub fn is_visible(&self) -> bool {
        self.visibility != Visibility::Hidden
    }

    /// Whether it is written in Rust.
    pub fn is_native(&self) -> bool {
        matches!(self.implementation, Implementation::Code(_))
    }

    /// Whether it stands for a dynamic predicate of a library, until that gets clauses.
    pub fn is_placeholder(&self) -> bool {
        matches!(&self.implementation, Implementation::Clauses(procedure) if procedure.clauses.len() == 0)
    }

    /// Its clauses, which may have to be read first.
    pub fn procedure(&self) -> Option<&Procedure> {
        match &self.implementation {
            Implementation::Code(_) => None,
            Implementation::Clauses(procedure) => Some(procedure),
            Implementation::Deferred(callee, find) => find(*callee)?.procedure(),
        }
    }

    /// The same predicate, with goals in these arguments.
    pub fn calling(mut self, meta: MetaArguments) -> Builtin {
        if let Implementation::Clauses(procedure) = &mut self.implementation {
            let procedure = Arc::make_mut(procedure);
            procedure.meta = meta;
            procedure.revise();
        }
        self
    }

    pub(in crate::engine) fn entry(
        &self,
        mode: Mode,
        caller: Module,
        environment: &dyn Environment,
    ) -> CodePtr {
        let procedure = match &self.implementation {
            Implementation::Code(code) => return code.entry(),
            Implementation::Clauses(procedure) => procedure,
            Implementation::Deferred(callee, find) => {
                return find(*callee).expect("a library defines what it exports").entry(
                    mode,
                    caller,
                    environment,
                );
            }
        };
        let home = procedure.clauses.iter().next().map(|clause| clause.module);
        // A prelude calls goals in `user` anyway.
        procedure.entry(mode, home != Some(Module::PRELUDE) || caller.context() != Module::USER, environment)
    }
}

//! The libraries that are written in Prolog. Each is a module, and is read when one of its predicates is first called.

pub mod reading;

use std::sync::{LazyLock, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Registry;
use crate::engine::{Builtin, Callee, Database, Formal, Module, Visibility};
use crate::syntax::{Syntax, SyntaxError};
use crate::term::{Cell, Functor};
use reading::{Predicates, exports_in, library_syntax, read};

macro_rules! embed {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!($name, ".pl")))),*] };
}

#[rustfmt::skip]
const LIBRARIES: &[(&str, &str)] = embed!(
    "aggregate" "apply" "assoc" "coroutines" "date" "dcg_basics" "dcg_high_order" "debug"
    "declarations" "edinburgh" "error" "expansion" "filesex" "gensym" "internals" "limits"
    "lists" "messages" "numbers" "objects" "occurs" "option" "ordsets" "pairs" "plunit" "prolog_stack"
    "random" "readutil" "records" "solution_sequences" "streams" "strings" "system" "terms"
    "text" "yall"
);

struct Library {
    text: &'static str,
    exports: Vec<Functor>,
    predicates: OnceLock<Predicates>,
}

/// Only the headers are read for this.
static MODULES: LazyLock<FxHashMap<Module, Library>> = LazyLock::new(|| {
    let library = |text| Library { text, exports: exports_in(text).collect(), predicates: OnceLock::new() };
    LIBRARIES.iter().map(|&(name, text)| (Module::library(name), library(text))).collect()
});

/// What the library with this name exports, if there is one.
pub fn exports_of(name: &str) -> &'static [Functor] {
    MODULES.get(&Module::library(name)).map_or(&[], |library| &library.exports)
}

/// `library(objects)` takes common names, such as `make/2`, so a program has it only on request.
pub fn object_predicates() -> impl Iterator<Item = Functor> {
    exports_of("objects").iter().copied()
}

pub fn find(Callee { functor, module }: Callee) -> Option<&'static Builtin> {
    let library = MODULES.get(&module)?;
    let predicates = library.predicates.get_or_init(|| {
        read(library.text, module, &library_syntax()).expect("the libraries are well formed").predicates
    });
    predicates.get(&functor)
}

pub(super) fn install(registry: &mut Registry) {
    // fault(Goal, ArgNo, Formal) raises as a built-in would. It must be the last call of its
    // clause, so that a handler that resumes goes on after the library predicate.
    registry.hidden("fault", 3, |m| {
        let [goal, argument, formal] = m.args();
        let fault = Formal::Term(*formal).at(m.natural(argument)?);
        let as_written = |&arg: &Cell| match m.heap.unqualified(arg) {
            (Some(module), plain) if module == Module::USER.0 => plain,
            _ => arg,
        };
        let arguments = Vec::from_iter(m.heap.args(*goal).iter().map(as_written));
        let goal = m.heap.functor(*goal).map_or(*goal, |functor| m.heap.compound(functor.name(), &arguments));
        Ok(m.raise_fault(&fault, goal))
    });
    for (&module, library) in MODULES.iter() {
        for &functor in &library.exports {
            registry.0.add_builtin(functor, Builtin::deferred(Callee::new(functor, module), find));
        }
    }
    let check = Functor::named("check", 4);
    let mut shared = Builtin::deferred(Callee::new(check, Module::library("error")), find);
    shared.visibility = Visibility::Hidden;
    registry.0.add_builtin(check, shared);
    object_predicates().for_each(|functor| registry.0.set_withdrawn(functor, true));
    registry.0.is_newer = Some(|functor| !is_original(functor));
}

/// Whether the library had a predicate when the format of dialect files was fixed. A prelude that
/// defines one of those wraps it. Any later one is a name that an older prelude or module may use for its own ends.
fn is_original(functor: Functor) -> bool {
    static NAMES: LazyLock<FxHashSet<&str>> =
        LazyLock::new(|| include_str!("format-1.txt").split_whitespace().collect());
    NAMES.contains(&*format!("{functor:?}"))
}

/// Adds the clauses of a text to the dialect's prelude. If it starts with `:- module(Name, Exports)`,
/// programs see only those, which may be hidden ones of the library.
pub fn add_prelude(database: &mut Database, text: &str) -> Result<(), SyntaxError> {
    let contents = read(text, Module::PRELUDE, &Syntax::default())?;
    for functor in contents.exported().filter(|functor| !contents.predicates.contains_key(functor)) {
        let undefined = || SyntaxError::new(format!("{functor:?} is exported but not defined"), 0..0);
        let mut builtin = database.builtin(functor, Module::PRELUDE).ok_or_else(undefined)?.clone();
        builtin.visibility = Visibility::Library;
        database.add_to_prelude(functor, builtin);
    }
    for (functor, mut builtin) in contents.predicates {
        builtin.wraps = is_original(functor);
        database.add_to_prelude(functor, builtin);
    }
    Ok(())
}

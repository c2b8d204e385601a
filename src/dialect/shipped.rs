//! The dialects that come with catchpole, and what they can tell a user who lacks one's names.

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use super::Dialect;
use super::embedded::{COUNT, name_for, names, source};
use crate::term::Functor;

pub fn dialect(name: &str) -> Option<Dialect> {
    static BUILT: [OnceLock<Dialect>; COUNT] = [const { OnceLock::new() }; COUNT];
    let name = name_for(name)?;
    let build = || {
        let source = source(name).expect("it is one of the names");
        super::resolve::resolve(source).and_then(super::build::build).expect("the shipped dialects are valid")
    };
    Some(BUILT[names().position(|known| known == name)?].get_or_init(build).clone())
}

/// Where to find a procedure that the running dialect lacks.
pub fn advice(unknown: Functor) -> Option<String> {
    static OWNERS: LazyLock<FxHashMap<Functor, Vec<&str>>> = LazyLock::new(|| {
        let mut owners: FxHashMap<Functor, Vec<&str>> = FxHashMap::default();
        for (name, dialect) in names().zip(Dialect::shipped()) {
            dialect.own_predicates().for_each(|functor| owners.entry(functor).or_default().push(name));
        }
        owners
    });
    let ((name, arity), owners) = (unknown.spelling(), OWNERS.get(&unknown)?.join(", "));
    let has_portable_name = super::AS_PORTABLE.iter().any(|&(own, _)| own == (name, arity));
    let flag = if has_portable_name { ", and --as-portable reads catch/3 and throw/1 as those" } else { "" };
    Some(format!("{name}/{arity} belongs to {owners}; handle/3 and raise/1 work in every dialect{flag}"))
}

/// Where to find an operator that the running dialect lacks.
pub fn operator_advice(name: &str) -> Option<String> {
    let owner =
        names().filter_map(dialect).find(|dialect| dialect.0.definition.operators.contains_key(name))?;
    // A stray full stop is far more often a slip than tuProlog's field access.
    (name != ".").then(|| format!("`{name}` is an operator in {}", owner.name()))
}

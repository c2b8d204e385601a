//! The dialects in `dialects/`, which are embedded in the binary.

use std::sync::{Arc, OnceLock};

use super::Dialect;
use crate::engine::Namespace;
use crate::syntax::Source;
use crate::term::Functor;

macro_rules! embed {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../dialects/", $name, ".toml")))),*]
    };
}

const FILES: &[(&str, &str)] = embed!("iso" "sicstus" "ciao" "vip");

pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    FILES.iter().map(|&(name, _)| name)
}

pub fn source(name: &str) -> Option<Arc<Source>> {
    FILES
        .iter()
        .find(|&&(known, _)| known == name)
        .map(|&(name, text)| Source::new(format!("<{name}>"), text))
}

pub fn dialect(name: &str) -> Option<Dialect> {
    static BUILT: [OnceLock<Dialect>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];
    let (index, source) = (names().position(|known| known == name)?, source(name)?);
    let build = || {
        super::resolve::resolve(source).and_then(super::build::build).expect("the shipped dialects are valid")
    };
    Some(BUILT[index].get_or_init(build).clone())
}

/// Where to find a procedure that the running dialect lacks.
pub fn advice(unknown: Functor) -> Option<String> {
    let has_it = |Dialect(parts): &Dialect| {
        let mut constructs = parts.policies.iter().flat_map(|policy| policy.predicates());
        constructs.any(|predicate| predicate.functor == unknown)
            || parts.library.builtin(unknown, Namespace::Program).is_some()
    };
    let owners: Vec<String> = Dialect::shipped()
        .iter()
        .filter(|dialect| has_it(dialect))
        .map(|dialect| dialect.name().to_owned())
        .collect();
    let (name, arity) = unknown.spelling();
    (!owners.is_empty()).then(|| {
        format!("{name}/{arity} belongs to {}; handle/3 and raise/1 work in every dialect", owners.join(", "))
    })
}

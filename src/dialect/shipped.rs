//! The dialects in `dialects/`, which are embedded in the binary.

use std::path::Path;
use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use super::Dialect;
use crate::syntax::Source;
use crate::term::Functor;

macro_rules! embed {
    ($extension:literal: $($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../dialects/", $name, $extension)))),*]
    };
}

const FILES: &[(&str, &str)] = embed!(".toml":
    "iso" "swi" "sicstus" "sicstus-4" "jtrolog" "tuprolog" "tuprolog-classic" "ciao" "ciao-classic" "ciao-1.25"
    "vip" "mprolog" "prolog-1" "prolog-2" "swi-9" "swi-intercept" "eclipse"
);

const PRELUDES: &[(&str, &str)] = embed!("":
    "eclipse.pl" "prolog-1.pl" "prolog-2.pl" "swi-signals.pl" "tuprolog-errors.pl" "tuprolog-java.pl" "tuprolog-library.pl"
);

pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    FILES.iter().map(|&(name, _)| name)
}

/// The name that a dialect has, if this is it in any letter case and is not the path of a file.
pub fn name_for(given: &str) -> Option<&'static str> {
    names().find(|&name| name == given || (name.eq_ignore_ascii_case(given) && !Path::new(given).is_file()))
}

/// A dialect's file, or a prelude that one includes. Its name is in angle brackets.
fn embedded(files: &[(&str, &str)], name: &str) -> Option<Arc<Source>> {
    files
        .iter()
        .find(|&&(known, _)| known == name)
        .map(|&(name, text)| Source::new(format!("<{name}>"), text))
}

pub fn source(name: &str) -> Option<Arc<Source>> {
    embedded(FILES, name_for(name)?)
}

pub fn prelude(name: &str) -> Option<Arc<Source>> {
    embedded(PRELUDES, name)
}

pub fn dialect(name: &str) -> Option<Dialect> {
    static BUILT: [OnceLock<Dialect>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];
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
    let is_iso = super::AS_PORTABLE.iter().any(|&(own, _)| own == (name, arity));
    let flag = if is_iso { ", and --as-portable reads catch/3 and throw/1 as those" } else { "" };
    Some(format!("{name}/{arity} belongs to {owners}; handle/3 and raise/1 work in every dialect{flag}"))
}

/// Where to find an operator that the running dialect lacks.
pub fn operator_advice(name: &str) -> Option<String> {
    let owner =
        names().filter_map(dialect).find(|dialect| dialect.0.definition.operators.contains_key(name))?;
    // A stray full stop is far more often a slip than tuProlog's field access.
    (name != ".").then(|| format!("`{name}` is an operator in {}", owner.name()))
}

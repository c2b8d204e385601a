//! What stands in for Java in a build without it: each predicate is refused by name.

use std::path::PathBuf;

use super::Registry;
use super::load::warn_of_lack;
use crate::engine::{Formal, Machine};

pub(super) fn install(registry: &mut Registry) {
    let arities = [
        ("jvm_object", 4),
        ("jvm_object_bt", 4),
        ("jvm_destroy", 2),
        ("jvm_class", 5),
        ("jvm_call", 3),
        ("jvm_call", 4),
        ("jvm_array_set", 4),
        ("jvm_array_get", 4),
        ("jvm_array_length", 3),
    ];
    for (name, arity) in arities {
        registry.hidden(name, arity, |m| {
            let place =
                if cfg!(target_family = "wasm") { "in a browser" } else { "without its feature `java`" };
            warn_of_lack(m, "java", format!("the program needs Java, which catchpole cannot call {place}"));
            Err(Formal::Unsupported("java").into())
        });
    }
}

impl Machine {
    pub(crate) fn set_classpath(&mut self, _: &[PathBuf]) {}
}

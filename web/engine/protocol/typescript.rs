//! Prints the protocol's types in TypeScript.

use std::collections::BTreeSet;

use catchpole_protocol::{Reply, Request};
use ts_rs::{Config, TS, TypeVisitor};

#[derive(Default)]
struct Printer {
    config: Config,
    printed: BTreeSet<String>,
}

impl TypeVisitor for Printer {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        // Only a derived type has a declaration.
        if T::output_path().is_some() && self.printed.insert(T::ident(&self.config)) {
            println!("{}export {}\n", T::docs().unwrap_or_default(), T::decl(&self.config));
            T::visit_dependencies(self);
        }
    }
}

fn main() {
    let mut printer = Printer::default();
    printer.visit::<Request>();
    printer.visit::<Reply>();
}

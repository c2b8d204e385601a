//! The predicates that compiled code calls of its own accord.

use crate::engine::code::Inline;
use crate::engine::control::Stamp;
use crate::engine::machine::{Machine, Native};
use crate::engine::module::Module;
use crate::engine::store::{Builtin, Database, Visibility};
use crate::term::{Cell, Functor, atoms, functors};

impl Database {
    /// A database with the predicates that the engine itself calls.
    pub fn new() -> Database {
        let mut database = Database::default();
        let call: Native = |machine| {
            let [goal] = machine.args();
            let body = machine.body(goal)?;
            Ok(machine.call_body(body))
        };
        database.add_builtin(
            functors::CALL,
            Builtin::native(functors::CALL, call, Visibility::Protected, Some(Inline::Call))
                .with_modes(atoms::CALL, ["0"]),
        );
        let cut_to = Functor::new(atoms::CUT_TO, 1);
        let cut: Native = |machine| Ok(machine.cut(machine.barrier(machine.saved::<1>()[0])));
        database.add_builtin(cut_to, Builtin::native(cut_to, cut, Visibility::Hidden, None));
        let within = Functor::new(atoms::TRANSPARENT_CALL, 2);
        let call_within: Native = |machine| {
            let [goal, barrier] = machine.args();
            let body = machine.body(goal)?;
            Ok(machine.solve_body(body, machine.barrier(*barrier), Module::USER))
        };
        database.add_builtin(within, Builtin::native(within, call_within, Visibility::Hidden, None));
        let transparent =
            Builtin::native(functors::TRANSPARENT_CALL, call, Visibility::Hidden, Some(Inline::Transparent))
                .with_modes(atoms::TRANSPARENT_CALL, ["0"]);
        database.add_builtin(functors::TRANSPARENT_CALL, transparent);
        database
    }
}

impl Machine {
    /// A program can reach these predicates by their module, so a barrier is kept inside the query.
    fn barrier(&self, stamp: Cell) -> Stamp {
        Stamp::from(stamp).max(self.query_barrier().stamp(&self.heap))
    }
}

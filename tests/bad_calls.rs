//! Every built-in, in every dialect, on arguments of every kind: none may panic or outrun a limit.

use std::panic::{AssertUnwindSafe, catch_unwind};

use catchpole::{Dialect, End, Limit, Limits, Machine, Overlay};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;

use crate::common::generate::runner;

const SET_UP: &str =
    "_C = f(_C, _), _L = [a|_L], _K = [1-a|_K], _G = (true, _G), _E = _E + 1, _B is 1 << 200, _N is -_B";

#[rustfmt::skip]
const ARGUMENTS: &[&str] = &[
    "_", "_X", "_X", "_Y", "_C", "_L", "_K", "_G", "_E", "_B", "_N",
    "0", "1", "2", "3", "-1", "97", "1114112", "4294967296", "9223372036854775807", "-9223372036854775808",
    "1.5", "-0.0", "1.0e308",
    "a", "''", "'é日本'", "[]", "{}", "true", "fail", "!", "user", "user_input", "user_output", "read", "write", "xfx", "(<)",
    "'~w'", "'~*c'", "'~t~*|'", "'~a~e~s~r~d'", "'f(X'", "'1'",
    "f(_X)", "f(a, b)", "a/1", "a/(-1)", "_/_", "a//_B", "a-1", "(a :- 1)", "(a :- b)", "(a --> _)", "(true, 1)", "_^a", "a:_",
    "'$stream'(0)", "'$stream'(1)", "'$stream'(99)", "'$stream'(_)", "'$VAR'(_B)", "'$VAR'(-1)", "atom(_)", "max(_X)", "library(_)",
    "[_]", "[a|_]", "[a|b]", "[a, b]", "[1, 2, 3]", "[-1]", "[_B]", "[b-2, a-1]", "[[a], [b]]", "[_X = 1]", "[quoted(_)]", "\"12\"",
];

fn machine(dialect: &Dialect) -> Machine {
    let mut limits = Limits::default();
    (limits.steps, limits.memory) = (Some(2000), 2 << 20);
    // Only a built-in that ignores the other limits gets this far.
    limits.time = Some(std::time::Duration::from_secs(60));
    let mut machine = Machine::new(dialect, Overlay::new());
    machine.set_limits(limits);
    machine
}

fn builtins(dialect: &Dialect) -> Vec<(String, usize)> {
    let mut machine = Machine::new(dialect, Overlay::new());
    let all = machine.solve("predicate_property(_Head, built_in), functor(_Head, Name, Arity)").unwrap();
    all.map(|found| (found.get("Name").unwrap().to_owned(), found.get("Arity").unwrap().parse().unwrap()))
        .collect()
}

fn ends_well(dialect: &Dialect, goal: &str) -> bool {
    let run = || {
        let mut machine = machine(dialect);
        let mut search = machine.solve(goal).unwrap();
        search.by_ref().take(3).count();
        search.finish()
    };
    catch_unwind(AssertUnwindSafe(run)).is_ok_and(|end| !matches!(end, End::Limit { limit: Limit::Time, .. }))
}

#[test]
fn no_built_in_panics_or_hangs() {
    let (mut runner, mut failures) = (runner(40), Vec::new());
    let mut seen = std::collections::HashSet::new();
    for dialect in Dialect::shipped() {
        let builtins = builtins(&dialect);
        assert!(builtins.len() > 300, "{} has only {} built-ins", dialect.name(), builtins.len());
        for (name, arity) in builtins.into_iter().filter(|&(_, arity)| arity > 0) {
            // What the dialects share needs the full number of calls only once.
            let calls = runner.config().cases / if seen.insert((name.clone(), arity)) { 1 } else { 20 };
            for _ in 0..calls {
                let arguments =
                    prop::collection::vec(select(ARGUMENTS), arity).new_tree(&mut runner).unwrap();
                let call = format!("{name}({})", arguments.current().join(", "));
                // A handler that resumes goes on with whatever the built-in left behind.
                let goal = format!("{SET_UP}, handle({call}, _, true)");
                if !ends_well(&dialect, &goal) {
                    failures.push(format!("{call} in {}", dialect.name()));
                }
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

//! Under every valid mix of properties, and in every shipped dialect that they cover, the engine does what the rules say.

use std::cell::Cell;

use catchpole::{Dialect, End, Experiment, Limits, Outcome, Overlay};
use proptest::prelude::*;
use proptest::strategy::ValueTree;

use super::construct::{Construct, Mix, ORDERS, dialect_file};
use super::generate::{Forms, case};
use crate::common;
use crate::common::generate::runner;

fn load(constructs: &[Construct]) -> Dialect {
    Dialect::from_toml("mine.toml", &dialect_file(constructs)).unwrap_or_else(|error| panic!("{error}"))
}

fn experiment(program: &str, goal: &str) -> Experiment {
    let mut limits = Limits::default();
    limits.steps = Some(1500);
    common::experiment(program, goal).with_limits(limits)
}

/// There is none for a run that is long, makes a cyclic term, or has an error that `eclipse` sends to an event handler.
fn by_the_rules(dialect: &Dialect, program: &str, goal: &str) -> Option<Outcome> {
    match experiment(program, goal).derive_outcome(dialect) {
        Ok(outcome) => (!matches!(outcome.end, End::Limit { .. })).then_some(outcome),
        Err(error) if error.to_string().contains("cyclic") => None,
        Err(error) if dialect.name() == "eclipse" && error.to_string().contains("which ended with") => None,
        Err(error) => panic!("{program}{goal}: {error}"),
    }
}

fn on_the_engine(dialect: &Dialect, program: &str, goal: &str) -> Outcome {
    common::experiment(program, goal).run(dialect, Overlay::new()).unwrap()
}

/// Runs that many cases in each dialect. One search covers them all, so that no two get the same cases.
fn check(dialects: &[(Dialect, Forms)], cases: u32) {
    let strategies = dialects.iter().enumerate().map(|(index, (_, forms))| (Just(index), case(forms)));
    let (decided, undecided) = (vec![Cell::new(0); dialects.len()], Cell::new(0));
    let strategy = prop::strategy::Union::new(strategies);
    let result = runner(cases * dialects.len() as u32).run(&strategy, |(index, (program, goal))| {
        let dialect = &dialects[index].0;
        let Some(expected) = by_the_rules(dialect, &program, &goal) else {
            undecided.update(|count| count + 1);
            return Ok(());
        };
        decided[index].update(|count| count + 1);
        let observed = on_the_engine(dialect, &program, &goal);
        let [rules, engine] = [&expected, &observed].map(common::summary);
        prop_assert!(
            observed.agrees_with(&expected),
            "the rules: {rules}\nthe engine: {engine}\n{}",
            dialect.source()
        );
        Ok(())
    });
    result.unwrap_or_else(|error| panic!("{error}"));
    assert!(decided.iter().all(|count| count.get() > 0), "a dialect had no case");
    let decided: u32 = decided.iter().map(Cell::get).sum();
    assert!(undecided.get() * 5 < decided, "{} cases undecided and {decided} decided", undecided.get());
}

fn generated(constructs: &[Construct]) -> (Dialect, Forms) {
    (load(constructs), Forms::of(constructs))
}

#[test]
fn every_mix_in_every_order_on_either_channel() {
    let mixes = Mix::valid()
        .flat_map(Mix::variants)
        .flat_map(|mix| ["throw", "signal"].map(|channel| (mix, channel)));
    let construct = |((mix, channel), order)| generated(&[Construct { name: "trap", order, channel, mix }]);
    let dialects = Vec::from_iter(mixes.zip(ORDERS.into_iter().cycle()).map(construct));
    assert_eq!(dialects.len(), 28 * 2);
    check(&dialects, 100);
}

fn pairs(channel: &'static str) -> Vec<(Dialect, Forms)> {
    let mixes = Mix::valid().flat_map(|first| Mix::valid().map(move |second| (first, second)));
    let pair = |((first, mix), order)| {
        generated(&[Construct::trap(first), Construct { name: "guard", order, channel, mix }])
    };
    mixes.zip(ORDERS.into_iter().cycle()).map(pair).collect()
}

#[test]
fn every_two_mixes_on_one_channel() {
    check(&pairs("throw"), 60);
}

#[test]
fn every_two_mixes_on_two_channels() {
    check(&pairs("signal"), 40);
}

#[test]
fn every_shipped_dialect_that_the_rules_cover() {
    const GOALS: [(&str, &[&str]); 9] = [
        ("raise", &["raise(@)", "raise(@)", "raise(a)", "raise(a)", "raise(b)", "abort"]),
        ("throw", &["throw(@)", "throw(a)"]),
        ("outrank", &["throw(error(@, #))", "throw(time_limit_exceeded)", "throw('$aborted')"]),
        ("send_signal", &["send_signal(@)", "send_signal(a)"]),
        ("send_signal/2", &["send_signal(@, Z)", "send_signal(a, true)"]),
        ("send_silent_signal", &["send_silent_signal(@)"]),
        ("raise_error", &["raise_error(@)"]),
        ("revoke_exception", &["revoke_exception(@, _)", "once(ask_exceptions(@, _))"]),
        (
            "mark",
            &[
                "mark(@)",
                "mark(k)",
                "resume(@, fail)",
                "resume(k, fail)",
                "(var(Z) -> resume(k, true) ; true)",
                "current_mark(@)",
            ],
        ),
    ];
    const CONSTRUCTS: [(&str, &str); 5] = [
        ("handle", "handle(G, @, H)"),
        ("catch", "catch(G, @, H)"),
        ("intercept", "intercept(G, @, H)"),
        ("on_exception", "on_exception(@, G, H)"),
        ("error_protect", "error_protect(G, H)"),
    ];
    let with_forms = |dialect: Dialect| {
        let listing = dialect.rules().ok()?;
        let has = |name: &str| listing.rules.iter().any(|rule| rule.name == name);
        let constructs =
            CONSTRUCTS.iter().filter(|(name, _)| has(name)).map(|(_, form)| (*form).to_owned()).collect();
        let mut goals = Vec::from_iter(
            GOALS.iter().filter(|(name, _)| has(name)).flat_map(|(_, goals)| goals.iter().copied()),
        );
        // Its error for an unbound ball has that very variable, and a derivation gets only a copy of an error.
        if dialect.name() == "tuprolog" {
            goals.iter_mut().filter(|own| own.ends_with("(@)")).for_each(|own| *own = "raise(f(@))");
        }
        Some((dialect, Forms { constructs, goals }))
    };
    let dialects = Vec::from_iter(Dialect::shipped().into_iter().filter_map(with_forms));
    assert_eq!(dialects.len(), Dialect::shipped().len() - 3);
    check(&dialects, 500);
}

/// Agreement means something only if a wrong rule would be seen: each mix has other rules than any other.
#[test]
fn the_rules_of_one_mix_disagree_with_the_engine_under_each_other() {
    let all = Vec::from_iter(Mix::valid().map(|mix| (mix, load(&[Construct::trap(mix)]))));
    for (mix, dialect) in &all {
        let (strategy, mut runner) = (case(&Forms::of(&[Construct::trap(*mix)])), runner(1));
        let mut alike = Vec::from_iter(all.iter().filter(|(other, _)| other != mix));
        for _ in 0..1500 {
            let (program, goal) = strategy.new_tree(&mut runner).unwrap().current();
            let observed = experiment(&program, &goal).run(dialect, Overlay::new()).unwrap();
            alike.retain(|(_, other)| {
                by_the_rules(other, &program, &goal).is_none_or(|wrong| wrong.agrees_with(&observed))
            });
            if alike.is_empty() {
                break;
            }
        }
        assert!(alike.is_empty(), "nothing tells {:?} from {mix:?}", alike[0].0);
    }
}

/// Corners of the rules that a random program seldom reaches, with what is written there.
#[test]
fn both_follow_the_rules_in_their_corners() {
    for (dialect, goal, output) in [
        ("iso", "((!, fail) -> write(then) ; write(else))", "else"),
        (
            "iso",
            "catch(call_cleanup(call_cleanup(throw(a), abort), write(outer)), _, write(caught))",
            "outer",
        ),
        ("iso", "catch(call(_), error(E, _), write(E))", "instantiation_error"),
        ("ciao", r"(intercept(\+ throw(a), a, fail), write(inner) ; write(outer))", "outer"),
        ("ciao", "(intercept(findall(x, throw(a), _), a, true), write(inner) ; write(outer))", "outer"),
        ("ciao", "intercept(catch(throw(a), b, write(inner)), a, throw(b))", "inner"),
        ("ciao", "catch(intercept(throw(a), _, throw(b)), b, write(outer))", "outer"),
        ("ciao", "intercept((X is 1 // 0, var(X), write(unbound)), _, true)", "unbound"),
        ("ciao", "intercept(setup_call_cleanup(true, (throw(e), write(u)), write(c)), e, true)", "uc"),
        (
            "ciao",
            "intercept((call_cleanup((true ; true), X = b), throw(a), var(X), write(unbound)), a, true)",
            "unbound",
        ),
        ("ciao-1.25", "send_signal(a, X), write(X)", "false"),
        ("vip", "mark(m), (resume(m, fail) ; write(kept)) ; write(dropped)", "dropped"),
        ("swi", "catch(call_cleanup(throw(a), throw(error(e, f))), B, write(B))", "error(e,f)"),
        ("swi", "catch(catch(abort, _, write(inner)), _, write(outer))", "innerouter"),
        ("vip", "mark(m(X)), (var(X) -> write(first), resume(m(1), true) ; write(X))", "first1"),
    ] {
        let dialect = common::dialect(dialect);
        let expected = by_the_rules(&dialect, "", goal).unwrap();
        assert_eq!(expected.output, output, "{goal}");
        assert!(on_the_engine(&dialect, "", goal).agrees_with(&expected), "{goal}");
    }
}

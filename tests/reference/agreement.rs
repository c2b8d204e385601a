//! Under every valid mix of properties, the engine does what the reference does.

use std::cell::Cell;

use catchpole::{Dialect, End, Overlay};
use proptest::prelude::*;
use proptest::strategy::ValueTree;

use super::construct::{Construct, Mix, ORDERS, dialect_file};
use super::generate::case;
use super::interpreter::{Observed, solve};
use super::term::Undecided;
use crate::common;
use crate::common::generate::runner;

fn load(constructs: &[Construct]) -> Dialect {
    Dialect::from_toml("mine.toml", &dialect_file(constructs)).unwrap_or_else(|error| panic!("{error}"))
}

fn observe(dialect: &Dialect, program: &str, goal: &str) -> Observed {
    let outcome = common::experiment(program, goal).run(dialect, Overlay::new()).unwrap();
    let owned = |(name, value): (&str, &str)| (name.to_owned(), value.to_owned());
    Observed {
        output: outcome.output,
        answers: outcome.answers.iter().map(|answer| answer.iter().map(owned).collect()).collect(),
        uncaught: match outcome.end {
            End::Exhausted => None,
            End::Uncaught { ball, .. } => Some(ball),
            end => panic!("{program}{goal}: {end}"),
        },
    }
}

/// Runs that many cases in each dialect. One search covers them all, so that no two get the same cases.
fn check(dialects: &[Vec<Construct>], cases: u32) {
    let loaded: Vec<Dialect> = dialects.iter().map(|constructs| load(constructs)).collect();
    let strategies = dialects.iter().enumerate().map(|(index, constructs)| (Just(index), case(constructs)));
    let (decided, undecided) = (vec![Cell::new(0); dialects.len()], Cell::new(0));
    let strategy = prop::strategy::Union::new(strategies);
    let result = runner(cases * dialects.len() as u32).run(&strategy, |(index, (program, goal))| {
        let Ok(expected) = solve(&dialects[index], &program, &goal) else {
            undecided.update(|count| count + 1);
            return Ok(());
        };
        decided[index].update(|count| count + 1);
        prop_assert_eq!(observe(&loaded[index], &program, &goal), expected, "in {:?}", dialects[index]);
        Ok(())
    });
    result.unwrap_or_else(|error| panic!("{error}"));
    assert!(decided.iter().all(|count| count.get() > 0), "a dialect had no case");
    let decided: u32 = decided.iter().map(Cell::get).sum();
    assert!(undecided.get() * 5 < decided, "{} cases undecided and {decided} decided", undecided.get());
}

#[test]
fn every_mix_in_every_order_on_either_channel() {
    let mut dialects = Vec::new();
    for mix in Mix::valid() {
        for order in ORDERS {
            dialects.extend(
                ["throw", "signal"].map(|channel| vec![Construct { name: "trap", order, channel, mix }]),
            );
        }
    }
    assert_eq!(dialects.len(), 10 * 6 * 2);
    check(&dialects, 100);
}

fn pairs(channel: &'static str) -> Vec<Vec<Construct>> {
    let mixes = Mix::valid().flat_map(|first| Mix::valid().map(move |second| (first, second)));
    let pair = |((first, mix), order)| {
        vec![Construct::trap(first), Construct { name: "guard", order, channel, mix }]
    };
    mixes.zip(ORDERS.into_iter().cycle()).map(pair).collect()
}

#[test]
fn every_two_mixes_on_one_channel() {
    check(&pairs("throw"), 250);
}

#[test]
fn every_two_mixes_on_two_channels() {
    check(&pairs("signal"), 120);
}

/// Agreement means something only if the generated programs tell the mixes apart.
#[test]
fn the_reference_under_one_mix_disagrees_with_the_engine_under_each_other() {
    for mix in Mix::valid() {
        let constructs = [Construct::trap(mix)];
        let (dialect, strategy, mut runner) = (load(&constructs), case(&constructs), runner(1));
        let mut alike: Vec<Mix> = Mix::valid().filter(|other| *other != mix).collect();
        for _ in 0..600 {
            let (program, goal) = strategy.new_tree(&mut runner).unwrap().current();
            let observed = observe(&dialect, &program, &goal);
            alike.retain(|other| {
                solve(&[Construct::trap(*other)], &program, &goal).ok().is_none_or(|wrong| wrong == observed)
            });
            if alike.is_empty() {
                break;
            }
        }
        assert_eq!(alike, [], "nothing tells these from {mix:?}");
    }
}

#[test]
fn the_reference_gives_no_verdict_on_a_loop_or_a_cyclic_term() {
    assert_eq!(solve(&[], "p :- p.", "p"), Err(Undecided::TooLong));
    assert_eq!(solve(&[], "", "X = f(X)"), Err(Undecided::CyclicTerm));
}

/// Corners of the rules that a random program seldom reaches, with what the rules say is written.
#[test]
fn both_follow_the_rules_in_their_corners() {
    let resuming = Mix { resumes: true, matches_at_raise: false, keeps_bindings: true, keeps_choices: false };
    let unwinding = Mix { resumes: false, keeps_bindings: false, ..resuming };
    let constructs = [Construct::trap(resuming), Construct { name: "guard", ..Construct::trap(unwinding) }];
    let dialect = load(&constructs);
    for (goal, output) in [
        ("((!, fail) -> write(then) ; write(else))", "else"),
        ("(trap(\\+ throw(a), a, fail), write(inner) ; write(outer))", "outer"),
        ("(trap(findall(x, throw(a), _), a, true), write(inner) ; write(outer))", "outer"),
        ("trap(guard(throw(a), b, write(inner)), a, throw(b))", "inner"),
        ("guard(trap(throw(a), _, throw(b)), b, write(outer))", "outer"),
        ("trap((X is 1 // 0, var(X), write(unbound)), _, true)", "unbound"),
    ] {
        let expected = solve(&constructs, "", goal).unwrap();
        assert_eq!(expected.output, output, "{goal}");
        assert_eq!(observe(&dialect, "", goal), expected, "{goal}");
    }
}

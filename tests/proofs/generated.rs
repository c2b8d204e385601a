//! Random laws. None that is proved is refuted on the engine, and in an unwinding dialect each of the others is.

use catchpole::{Dialect, Feature, Search};
use fastrand::Rng;
use rayon::prelude::*;

use super::{law, with};
use crate::common;
use crate::rules::{Construct, Mix, dialect_file};

const PROVABLE: [Feature; 5] =
    [Feature::Native, Feature::Errors, Feature::Cleanup, Feature::Database, Feature::Coroutines];

const LEAVES: [&str; 22] = [
    "G", "G", "G", "H", "H", "K", "C", "S", "D", "M", "N", "N", "O", "T", "P", "F", "W", "!", "true", "fail",
    "raise(a)", "raise(b)",
];
const FORMS: [&str; 14] = [
    "(@, @)",
    "(@, @)",
    "(@ ; @)",
    "(@ ; @)",
    "(@ -> @ ; @)",
    "(@ *-> @ ; @)",
    r"(\+ @)",
    "once(@)",
    "call(@)",
    "handle(@, a, @)",
    "handle(@, _, @)",
    "handle(@, f(a), @)",
    "call_cleanup(@, @)",
    "handle(@, b, @)",
];
/// Each is right of some goals, or nearly so. `@` is the goal, and `#` is another.
const REWRITES: [&str; 16] = [
    "call(@)",
    "once(@)",
    "(@, true)",
    "(@, !)",
    "(@ ; fail)",
    "(fail ; @)",
    "(@ -> true)",
    "(@ *-> true)",
    r"(\+ \+ @)",
    "handle(@, a, raise(a))",
    "handle(@, b, #)",
    "handle(raise(a), a, @)",
    "call_cleanup(@, true)",
    "(# -> @ ; @)",
    "(@, #)",
    "#",
];

/// A goal of so many constructs, and the same with a rewrite of the part that `countdown` comes to zero at.
fn sides(size: usize, countdown: &mut isize, random: &mut Rng) -> [String; 2] {
    *countdown -= 1;
    let (is_rewritten, mut left) = (*countdown == 0, size.saturating_sub(1));
    let form = if size == 0 { random.choice(LEAVES) } else { random.choice(FORMS) }.unwrap();
    let mut both = [form.to_owned(), form.to_owned()];
    for remaining in (0..form.matches('@').count()).rev() {
        let own = if remaining == 0 { left } else { random.usize(..=left) };
        left -= own;
        for (whole, part) in both.iter_mut().zip(sides(own, countdown, random)) {
            *whole = whole.replacen('@', &part, 1);
        }
    }
    if is_rewritten {
        both[1] = random
            .choice(REWRITES)
            .unwrap()
            .replace('#', random.choice(LEAVES).unwrap())
            .replace('@', &both[1]);
    }
    both
}

/// Says what was wrong with a law, if anything was, and whether it was proved.
fn check(dialect: &Dialect, seed: u64, must_decide: bool) -> (Option<String>, bool) {
    let random = &mut Rng::with_seed(seed);
    let size = random.usize(..=if must_decide { 5 } else { 3 });
    let [left, right] = sides(size, &mut random.isize(1..=size as isize + 1), random);
    let features = Vec::from_iter(PROVABLE.into_iter().filter(|_| random.bool()));
    let (laws, mut search) = (law(&left, &right), with(&features));
    let mut rule = |cases| {
        search.cases = cases;
        let mut report = laws.test(std::slice::from_ref(dialect), &search).unwrap();
        report.laws.remove(0).verdicts.swap_remove(dialect.name()).unwrap()
    };
    let mut ruling = rule(if must_decide { 4000 } else { 2000 });
    if must_decide && ruling.unproved.is_some() {
        ruling = rule(Search::default().cases);
    }
    let fault = ruling.fault.or(ruling.unproved.filter(|_| must_decide));
    let found = ruling.counterexample.map(|found| [found.left, found.right]);
    let report = |fault| {
        format!(
            "{left} = {right} in {} with {features:?}, from the seed {seed}: {fault} {found:?}",
            dialect.name()
        )
    };
    (fault.map(report), ruling.proof.is_some())
}

/// `PROPTEST_CASES` asks for more laws in each dialect.
fn check_all(dialects: &[Dialect], usual: u64, must_decide: bool) {
    let count = std::env::var("PROPTEST_CASES").map_or(usual, |count| count.parse().unwrap());
    let cases = Vec::from_iter(dialects.iter().flat_map(|dialect| (0..count).map(move |_| dialect)).zip(0..));
    let results =
        Vec::from_par_iter(cases.par_iter().map(|&(dialect, seed)| check(dialect, seed, must_decide)));
    let (faults, proved) = (
        Vec::from_iter(results.iter().filter_map(|(fault, _)| fault.as_deref())),
        results.iter().filter(|own| own.1).count(),
    );
    println!("{proved} of {} laws were proved", results.len());
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(proved * 5 > results.len(), "only {proved} of {} laws were proved", results.len());
}

#[test]
fn in_unwinding_dialects_each_is_decided() {
    check_all(&["iso", "swi", "tuprolog", "eclipse"].map(common::dialect), 25, true);
}

#[test]
fn in_other_shipped_dialects_no_proof_is_refuted() {
    check_all(
        &["ciao", "ciao-classic", "ciao-1.25", "swi-intercept", "vip", "mprolog"].map(common::dialect),
        20,
        false,
    );
}

#[test]
fn in_generated_dialects_no_proof_is_refuted() {
    let load = |(index, mix)| {
        let text = dialect_file(&[Construct::trap(mix)]).replace(
            "\"mine\"",
            &format!("'mix-{index}'\nportable = {{ handle = 'trap/3', raise = 'throw/1' }}"),
        );
        Dialect::from_toml("mine.toml", &text).unwrap()
    };
    check_all(&Vec::from_iter(Mix::valid().flat_map(Mix::variants).enumerate().map(load)), 3, false);
}

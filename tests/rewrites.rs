//! Random sides with one small rewrite each, as an optimiser would make. Whatever difference long random scripts find, plays find too.

use catchpole::{End, Feature, Overlay, Search, Verdict};
use fastrand::Rng;

use crate::{common, plays};

const LAWS: u64 = 60;
const SCRIPTS: usize = 40;

/// `ask/1` gives the next reply of the script, whoever is asked.
const PROGRAM: &str = "
    ask(Name) :- write(Name), nb_getval(script, [Reply|Rest]), nb_setval(script, Rest), reply(Reply, Name).
    reply(exit, _).
    reply(choice, Name) :- ( true ; write(redo), ask(Name) ).
    reply(raise(Ball), Name) :- raise(Ball), write(resumed), ask(Name).";

/// A goal of so many constructs, and the same with a rewrite of the construct that `countdown` comes to zero at.
fn sides(size: usize, countdown: &mut isize, random: &mut Rng) -> [String; 2] {
    const FORMS: [&str; 9] = [
        "(@, @)",
        "(@, @)",
        "(@ ; @)",
        "(@ ; @)",
        "handle(@, a, @)",
        "handle(@, a, @)",
        "handle(@, _, @)",
        "(@ -> @ ; @)",
        r"(\+ @)",
    ];
    if size == 0 {
        let leaf = random.choice(["G", "G", "H", "H", "K", "K", "L", "L", "!", "raise(a)"]).unwrap();
        return [leaf.to_owned(), leaf.to_owned()];
    }
    *countdown -= 1;
    let (form, is_rewritten, mut left) = (random.choice(FORMS).unwrap(), *countdown == 0, size - 1);
    let changed = match random.u8(..4) {
        _ if !is_rewritten => form.to_owned(),
        0 | 1 if form.contains(", a, ") => form.replace(", a, ", ", _, "),
        0 => format!("call({form})"),
        1 => format!("handle({form}, b, fail)"),
        _ => format!("once({form})"),
    };
    let mut both = [form.to_owned(), changed];
    for remaining in (0..form.matches('@').count()).rev() {
        let own = if remaining == 0 { left } else { random.usize(..=left) };
        left -= own;
        for (whole, part) in both.iter_mut().zip(sides(own, countdown, random)) {
            *whole = whole.replacen('@', &part, 1);
        }
    }
    both
}

fn scripts_differ(sides: &[String; 2], dialect: &catchpole::Dialect, random: &mut Rng) -> bool {
    let replies = ["exit", "choice", "choice", "fail", "fail", "raise(a)", "raise(a)", "raise(b)"];
    (0..SCRIPTS).any(|_| {
        let script = Vec::from_iter((0..30).map(|_| random.choice(replies).unwrap())).join(",");
        let [left, right] = sides.each_ref().map(|side| {
            let side = ["G", "H", "K", "L"].iter().fold(side.clone(), |side, name| {
                side.replace(name, &format!("ask({})", name.to_lowercase()))
            });
            let goal = format!("nb_setval(script, [{script}]), call({side}), write(exit), fail");
            common::experiment(PROGRAM, &goal)
                .with_limits(Search::default().limits)
                .run(dialect, Overlay::new())
                .unwrap()
        });
        ![&left, &right].iter().any(|side| matches!(side.end, End::Limit { .. })) && !left.agrees_with(&right)
    })
}

fn check(name: &str) {
    let (dialect, mut search, mut false_laws) = (common::dialect(name), Search::default(), 0);
    search.features = vec![Feature::Core];
    for seed in 0..LAWS {
        let random = &mut Rng::with_seed(seed);
        let size = random.usize(7..=15);
        let both =
            sides(size, &mut random.isize(1..=size as isize), random).map(|side| format!("call({side})"));
        if scripts_differ(&both, &dialect, random) {
            let ruling = plays::rule(name, &plays::file(&both[0], &both[1], ""), &search);
            assert_eq!(ruling.verdict, Verdict::Fails, "{both:?} from the seed {seed}: {ruling:?}");
            false_laws += 1;
        }
    }
    assert!(false_laws >= LAWS / 4, "only {false_laws} of the laws were seen to be false");
}

#[test]
fn in_iso_and_swi() {
    ["iso", "swi"].into_iter().for_each(check);
}

#[test]
fn in_ciao_and_vip() {
    ["ciao", "ciao-classic", "vip"].into_iter().for_each(check);
}

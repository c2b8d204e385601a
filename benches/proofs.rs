//! How fast the prover alone decides large laws.

use std::time::{Duration, Instant};

use catchpole::{Decision, Dialect, Laws, Search};
use fastrand::Rng;

use crate::{Result, is_wanted, median};

const LAWS: u64 = 21;
const FORMS: [&str; 11] = [
    "(@, @)",
    "(@, @)",
    "(@ ; @)",
    "(@ ; @)",
    "(@ -> @ ; @)",
    r"(\+ @)",
    "once(@)",
    "call(@)",
    "handle(@, a, @)",
    "handle(@, b, @)",
    "handle(@, _, @)",
];
const LEAVES: [&str; 8] = ["G", "G", "H", "H", "K", "K", "raise(a)", "!"];

/// A goal of so many constructs, and the same with a rewrite of one leaf or of a third of them.
fn sides(size: usize, rewrite: Option<&str>, is_everywhere: bool, random: &mut Rng) -> [String; 2] {
    if size == 0 {
        let leaf = LEAVES[random.usize(..LEAVES.len())];
        let rewrite = rewrite.filter(|_| !is_everywhere || random.u8(..3) == 0);
        return [leaf.to_owned(), rewrite.unwrap_or("@").replace('@', leaf)];
    }
    let form = FORMS[random.usize(..FORMS.len())];
    let (mut both, mut left, holes) = ([form; 2].map(str::to_owned), size - 1, form.matches('@').count());
    let chosen = random.usize(..holes);
    for hole in (0..holes).rev() {
        let own = if hole == 0 { left } else { random.usize(..=left) };
        left -= own;
        let parts = sides(own, rewrite.filter(|_| is_everywhere || hole == chosen), is_everywhere, random);
        both = [0, 1].map(|side| both[side].replacen('@', &parts[side], 1));
    }
    both
}

pub fn report() -> Result<()> {
    if !is_wanted("proofs") {
        return Ok(());
    }
    let (dialect, mut search) = (Dialect::find("iso")?, Search::default());
    search.limits.time = Some(Duration::from_secs(5));
    println!(
        "\n{:<30}{:>10}{:>10}{:>8}{:>8}{:>9}",
        "proofs", "median", "worst", "proved", "parted", "gave up"
    );
    let rewrites = [
        ("one true rewrite", "(@, true)", false),
        ("once/1 of one goal", "once(@)", false),
        ("many true rewrites", "(@, true)", true),
    ];
    for (size, (name, rewrite, is_everywhere)) in
        [30, 300].into_iter().flat_map(|size| rewrites.map(|own| (size, own)))
    {
        let (mut times, mut counts) = (Vec::new(), [0; 3]);
        for seed in 0..LAWS {
            let [left, right] = sides(size, Some(rewrite), is_everywhere, &mut Rng::with_seed(seed));
            let variables = "variables = { G = 'goal', H = 'goal', K = 'goal' }";
            let text = format!("{variables}\n[[law]]\nname = 'large'\nleft = '{left}'\nright = '{right}'");
            let (laws, start) = (Laws::from_toml("large.toml", &text)?, Instant::now());
            counts[match laws.decide(&dialect, &search)?[..] {
                [Decision::Proved(_)] => 0,
                [Decision::Parted] => 1,
                _ => 2,
            }] += 1;
            times.push(start.elapsed().as_secs_f64());
        }
        let (worst, [proved, parted, others]) = (times.iter().copied().fold(0.0, f64::max), counts);
        println!("{size:<4}{name:<26}{:>9.3}s{worst:>9.3}s{proved:>8}{parted:>8}{others:>9}", median(times));
    }
    Ok(())
}

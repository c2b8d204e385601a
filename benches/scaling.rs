//! How the time grows when the work grows tenfold.

use crate::{ROUNDS, Result, catchpole, is_wanted, median, time};

/// A name, the usual size, and the arguments, in which `N` stands for the size.
const WORKLOADS: &[(&str, usize, &[&str])] = &[
    ("draw_dot", 10_000, &["tree", "benches/scaling.pl", "-g", "search(N)", "--max-nodes", "N"]),
    (
        "draw_json",
        10_000,
        &["tree", "benches/scaling.pl", "-g", "search(N)", "--max-nodes", "N", "--format", "json"],
    ),
];

fn measure(arguments: &[&str], size: usize) -> Result<f64> {
    let sized = || arguments.iter().map(|argument| argument.replace('N', &size.to_string()));
    Ok(median((0..ROUNDS).map(|_| Ok(time(catchpole().args(sized()))?.0)).collect::<Result<_>>()?))
}

pub fn report() -> Result<()> {
    for (index, &(name, size, arguments)) in WORKLOADS.iter().filter(|(name, ..)| is_wanted(name)).enumerate()
    {
        if index == 0 {
            println!("\n{:<18}{:>10}{:>10}{:>10}{:>8}", "scaling", "size", "usual", "tenfold", "ratio");
        }
        let [usual, tenfold] = [measure(arguments, size)?, measure(arguments, 10 * size)?];
        println!("{name:<18}{size:>10}{usual:>9.3}s{tenfold:>9.3}s{:>8.1}", tenfold / usual);
    }
    Ok(())
}

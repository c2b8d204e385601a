//! What drawing a long run costs, beside running it.

use crate::{ROUNDS, Result, catchpole, is_wanted, median, time_and_memory};

/// Each but the last takes about ten million steps.
const GOALS: [&str; 7] = ["late", "reversal", "search", "failing", "raising", "deep", "cleanups"];

pub fn report() -> Result<()> {
    if !is_wanted("drawing") {
        return Ok(());
    }
    println!("\n{:<12}{:>16}{:>16}{:>16}{:>16}", "drawing", "run", "search", "proof", "sld");
    let commands: [&[&str]; 4] =
        [&["run", "--all"], &["tree", "--view=search"], &["tree", "--view=proof"], &["tree", "--view=sld"]];
    for goal in GOALS {
        let mut rounds = Vec::new();
        for _ in 0..ROUNDS {
            let measure = |command: &&[&str]| {
                time_and_memory(catchpole().args(*command).args([
                    "benches/drawing.pl",
                    "-g",
                    goal,
                    "--max-steps=20000000",
                ]))
            };
            rounds.push(commands.iter().map(measure).collect::<Result<Vec<_>>>()?);
        }
        let middle = |command: usize, figure: usize| {
            median(rounds.iter().map(|round| round[command][figure]).collect())
        };
        print!("{goal:<12}{:>8.2}s{:>4.0} MB", middle(0, 0), middle(0, 1));
        (1..commands.len())
            .for_each(|view| print!("{:>8.1}x{:>4.0} MB", middle(view, 0) / middle(0, 0), middle(view, 1)));
        println!();
    }
    Ok(())
}

//! The benchmarks. `docs/benchmarks.md` has the method.
//!
//! `cargo bench` runs everything; `cargo bench -- NAME...` runs the workloads with those names.

mod costs;
mod drawing;
mod porting;
mod proofs;
mod rivals;
mod scaling;
mod search;

use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use wait4::Wait4;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const ROUNDS: usize = 5;

/// Names another build of catchpole, to time beside this one.
const BASELINE: &str = "CATCHPOLE_BASELINE";

fn is_wanted(name: &str) -> bool {
    let mut names = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).peekable();
    names.peek().is_none() || names.any(|wanted| wanted == name)
}

fn catchpole() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_catchpole"));
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

/// The seconds that a whole process takes, and what it writes.
fn time(command: &mut Command) -> Result<(f64, Vec<u8>)> {
    let start = Instant::now();
    let output = command.stdin(Stdio::null()).output()?;
    if !output.status.success() {
        return Err(format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok((start.elapsed().as_secs_f64(), output.stdout))
}

/// The seconds that a whole process takes, and the most megabytes that it holds.
fn time_and_memory(command: &mut Command) -> Result<[f64; 2]> {
    let start = Instant::now();
    let ended = command.stdin(Stdio::null()).stdout(Stdio::null()).spawn()?.wait4()?;
    if !ended.status.success() {
        return Err(format!("{command:?} failed").into());
    }
    Ok([start.elapsed().as_secs_f64(), ended.rusage.maxrss as f64 / 1e6])
}

/// The median of each of those, over the rounds.
fn median_time_and_memory(command: &mut Command) -> Result<[f64; 2]> {
    let rounds = (0..ROUNDS).map(|_| time_and_memory(command)).collect::<Result<Vec<_>>>()?;
    Ok([0, 1].map(|figure| median(rounds.iter().map(|round| round[figure]).collect())))
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() -> ExitCode {
    // `cargo test --all-targets` runs this too, without the flag and without optimisation.
    if !std::env::args().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    // A child's peak memory is never less than this process's, so those that measure it come first.
    [
        costs::report_footprint,
        scaling::report,
        costs::report_endurance,
        costs::report_generator,
        drawing::report,
        rivals::report,
        costs::report,
        porting::report_reduction,
        porting::report_check,
        search::report_speed,
        search::report_deep_law,
        proofs::report,
        search::report_discovery,
        search::report_power,
    ]
    .iter()
    .try_for_each(|report| report())
    .map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

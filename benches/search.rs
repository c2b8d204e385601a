//! How fast laws are tested, and how much the search finds.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/common/mutants.rs"]
mod mutants;

use std::process::Command;
use std::time::Instant;

use catchpole::Search;

use crate::{BASELINE, ROUNDS, Result, catchpole, is_wanted, median, time};

fn builds() -> Vec<(&'static str, Command)> {
    let baseline = std::env::var_os(BASELINE).map(|path| ("the baseline", Command::new(path)));
    [("this build", catchpole())].into_iter().chain(baseline).collect()
}

pub fn report_speed() -> Result<()> {
    if !is_wanted("laws") {
        return Ok(());
    }
    let mut commands = builds();
    for (_, command) in &mut commands {
        command.args(["laws", "--format", "json"]);
    }
    let mut runs = vec![(Vec::new(), 0.0); commands.len()];
    for _ in 0..ROUNDS {
        for ((_, command), (times, instances)) in commands.iter_mut().zip(&mut runs) {
            let (seconds, output) = time(command)?;
            let report: serde_json::Value = serde_json::from_slice(&output)?;
            let laws = report["laws"].as_array().ok_or("the report has no laws")?;
            let verdicts =
                laws.iter().filter_map(|law| law["verdicts"].as_object()).flat_map(|all| all.values());
            *instances = verdicts.filter_map(|verdict| verdict["cases"].as_f64()).sum();
            times.push(seconds);
        }
    }
    println!("\n{:<18}{:>10}{:>10}{:>10}", "laws", "instances", "time", "ratio");
    let baseline = median(runs[runs.len() - 1].0.clone());
    for ((name, _), (times, instances)) in commands.iter().zip(runs) {
        let seconds = median(times);
        println!("{name:<18}{instances:>10}{seconds:>9.1}s{:>10.2}", seconds / baseline);
    }
    if commands.len() == 1 {
        println!("Set {BASELINE} to the path of another build for a ratio.");
    }
    Ok(())
}

/// How soon one core refutes a law whose shortest play has seven replies.
pub fn report_deep_law() -> Result<()> {
    const LEFT: &str = "call(handle(handle(handle(G, a, G), a, H), a, (G ; (L, L))))";
    if is_wanted("laws") {
        let (file, right) = (tempfile::NamedTempFile::new()?, LEFT.replace("(L, L)", "once((L, L))"));
        let variables = "variables = { G = 'goal', H = 'goal', L = 'goal' }";
        std::fs::write(
            &file,
            format!("{variables}\n[[law]]\nname = 'deep'\nleft = '{LEFT}'\nright = '{right}'"),
        )?;
        let mut command = catchpole();
        command
            .args(["laws", "-d", "iso", "--format", "json"])
            .arg(file.path())
            .env("RAYON_NUM_THREADS", "1");
        let (seconds, output) = time(&mut command)?;
        let report: serde_json::Value = serde_json::from_slice(&output)?;
        println!(
            "\na deep false law: {} in {seconds:.2}s on one core",
            report["laws"][0]["verdicts"]["iso"]["verdict"]
        );
    }
    Ok(())
}

pub fn report_discovery() -> Result<()> {
    if is_wanted("discover") {
        println!();
        for (name, mut command) in builds() {
            let (seconds, output) = time(command.args(["discover", "-d", "iso", "--format", "json"]))?;
            let found: serde_json::Value = serde_json::from_slice(&output)?;
            let laws = found["laws"].as_array().ok_or("the report has no laws")?.len();
            println!("discover, {name}: {laws} laws among {} sides in {seconds:.1}s", found["sides"]);
        }
    }
    Ok(())
}

/// How many mutants `distinguish` tells from their originals, and how soon.
pub fn report_power() -> Result<()> {
    if !is_wanted("power") {
        return Ok(());
    }
    const SEEDS: u64 = 3;
    let (mutants, mut exposures) = (mutants::all(), Vec::new());
    for (mutant, seed) in mutants.iter().flat_map(|mutant| (0..SEEDS).map(move |seed| (mutant, seed))) {
        let (mut search, started) = (Search::default(), Instant::now());
        (search.cases, search.seed) = (300_000, seed);
        let distinction = search.distinguish([&mutant.original, &mutant.dialect], mutant.is_in_terms)?;
        match distinction.difference {
            Some(_) => {
                exposures.push((distinction.cases as f64, started.elapsed().as_secs_f64(), &mutant.name))
            }
            None => println!("survives the seed {seed}: {}", mutant.name),
        }
    }
    exposures.sort_by(|left, right| left.0.total_cmp(&right.0));
    println!("\npower: {} mutants from {SEEDS} seeds each, {} exposures", mutants.len(), exposures.len());
    println!("{:<18}{:>10}{:>10}", "", "programs", "time");
    for (name, share) in [("median", 0.5), ("nine in ten", 0.9), ("last", 1.0)] {
        let rank = ((exposures.len() as f64 * share) as usize).saturating_sub(1);
        let (cases, seconds, mutant) = exposures.get(rank).ok_or("no mutant was exposed")?;
        println!("{name:<18}{cases:>10}{seconds:>9.2}s  {mutant}");
    }
    Ok(())
}

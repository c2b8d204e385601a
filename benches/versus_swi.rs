//! Times catchpole beside SWI-Prolog, and prints the ratios.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{BASELINE, ROUNDS, Result, catchpole, is_wanted, median, time};

struct Workload {
    name: String,
    file: PathBuf,
    goal: String,
    /// What catchpole needs to run it as SWI-Prolog does.
    flags: Vec<String>,
}

fn classic_programs(benches: &Path) -> Result<Vec<Workload>> {
    let mut files = std::fs::read_dir(benches.join("programs"))?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<Vec<_>>>()?;
    files.sort();
    let name = |file: &Path| file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    Ok(files
        .into_iter()
        .map(|file| Workload { name: name(&file), file, goal: "main".to_owned(), flags: Vec::new() })
        .collect())
}

/// The clauses of `bench/1` in a file.
fn workloads_in(file: PathBuf, flags: &[&str]) -> Result<Vec<Workload>> {
    let flags = Vec::from_iter(flags.iter().map(ToString::to_string));
    let text = std::fs::read_to_string(&file)?;
    let names = text.lines().filter_map(|line| line.strip_prefix("bench(")?.split(')').next());
    Ok(names
        .map(|name| Workload {
            name: name.to_owned(),
            file: file.clone(),
            goal: format!("bench({name})"),
            flags: flags.clone(),
        })
        .collect())
}

/// The median times of catchpole and of SWI-Prolog, which take turns and must write the same.
fn measure(Workload { name, file, goal, flags }: &Workload) -> Result<[f64; 2]> {
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        let (ours, written) = time(catchpole().arg("run").arg(file).args(["-g", goal]).args(flags))?;
        let (theirs, expected) =
            time(Command::new("swipl").args(["-q", "-f", "none", "-g", goal, "-t", "halt"]).arg(file))?;
        if written != expected {
            return Err(format!("{name} writes one thing here and another on SWI-Prolog").into());
        }
        times[0].push(ours);
        times[1].push(theirs);
    }
    Ok(times.map(median))
}

/// This build's least time over the baseline's, if there is one. Noise only ever adds.
fn against_baseline(Workload { file, goal, flags, .. }: &Workload) -> Result<Option<f64>> {
    let Some(baseline) = std::env::var_os(BASELINE).filter(|_| flags.is_empty()) else { return Ok(None) };
    // An older build may lack what the workload needs.
    if time(Command::new(&baseline).arg("run").arg(file).args(["-g", goal])).is_err() {
        return Ok(None);
    }
    let mut least = [f64::INFINITY; 2];
    for _ in 0..ROUNDS {
        for (mut command, least) in [catchpole(), Command::new(&baseline)].into_iter().zip(&mut least) {
            *least = least.min(time(command.arg("run").arg(file).args(["-g", goal]))?.0);
        }
    }
    Ok(Some(least[0] / least[1]))
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

pub fn report() -> Result<()> {
    let (_, version) = time(Command::new("swipl").arg("--version"))
        .map_err(|error| format!("the benchmark needs SWI-Prolog's `swipl` on the path: {error}"))?;
    print!("{}", String::from_utf8_lossy(&version));
    let benches = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches");
    let (_, library) = time(Command::new("swipl").args([
        "-q",
        "-g",
        "current_prolog_flag(home, H), format('~w/library', H)",
        "-t",
        "halt",
    ]))?;
    let with_library = ["-d", "swi-9", "--library-path", &String::from_utf8(library)?];
    for (title, mut workloads) in [
        ("classic programs", classic_programs(&benches)?),
        ("exceptions", workloads_in(benches.join("exceptions.pl"), &[])?),
        ("continuations", workloads_in(benches.join("continuations.pl"), &[])?),
        ("constraints", workloads_in(benches.join("constraints.pl"), &with_library)?),
    ] {
        workloads.retain(|workload| is_wanted(&workload.name));
        if workloads.is_empty() {
            continue;
        }
        println!("\n{title:<18}{:>10}{:>10}{:>8}", "catchpole", "swipl", "ratio");
        let (mut ratios, mut changes) = (Vec::new(), Vec::new());
        let beside = |change: Option<f64>| {
            change.map(|change| format!("{change:>8.2} of the baseline")).unwrap_or_default()
        };
        for workload in &workloads {
            let ([ours, theirs], change) = (measure(workload)?, against_baseline(workload)?);
            println!(
                "{:<18}{ours:>9.3}s{theirs:>9.3}s{:>8.2}{}",
                workload.name,
                ours / theirs,
                beside(change)
            );
            ratios.push(ours / theirs);
            changes.extend(change);
        }
        let change = (!changes.is_empty()).then(|| geometric_mean(&changes));
        println!("{:<38}{:>8.2}{}", "geometric mean", geometric_mean(&ratios), beside(change));
    }
    Ok(())
}

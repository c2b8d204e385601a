//! Times catchpole beside SWI-Prolog, and prints the ratios. `docs/benchmarks.md` has the method.
//!
//! `cargo bench` runs everything; `cargo bench -- NAME...` runs the workloads with those names.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

const ROUNDS: usize = 5;

struct Workload {
    name: String,
    file: PathBuf,
    goal: String,
}

fn classic_programs(benches: &Path) -> Result<Vec<Workload>, Box<dyn Error>> {
    let mut files = std::fs::read_dir(benches.join("programs"))?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<Vec<_>>>()?;
    files.sort();
    let name = |file: &Path| file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    Ok(files.into_iter().map(|file| Workload { name: name(&file), file, goal: "main".to_owned() }).collect())
}

fn exception_workloads(benches: &Path) -> Result<Vec<Workload>, Box<dyn Error>> {
    let file = benches.join("exceptions.pl");
    let text = std::fs::read_to_string(&file)?;
    let names = text.lines().filter_map(|line| line.strip_prefix("bench(")?.split(')').next());
    Ok(names
        .map(|name| Workload { name: name.to_owned(), file: file.clone(), goal: format!("bench({name})") })
        .collect())
}

/// The seconds that a whole process takes, and what it writes.
fn time(command: &mut Command) -> Result<(f64, Vec<u8>), Box<dyn Error>> {
    let start = Instant::now();
    let output = command.stdin(Stdio::null()).output()?;
    if !output.status.success() {
        return Err(format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok((start.elapsed().as_secs_f64(), output.stdout))
}

/// The median times of catchpole and of SWI-Prolog, which take turns and must write the same.
fn measure(Workload { name, file, goal }: &Workload) -> Result<[f64; 2], Box<dyn Error>> {
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        let (ours, written) =
            time(Command::new(env!("CARGO_BIN_EXE_catchpole")).arg("run").arg(file).args(["-g", goal]))?;
        let (theirs, expected) =
            time(Command::new("swipl").args(["-q", "-f", "none", "-g", goal, "-t", "halt"]).arg(file))?;
        if written != expected {
            return Err(format!("{name} writes one thing here and another on SWI-Prolog").into());
        }
        times[0].push(ours);
        times[1].push(theirs);
    }
    Ok(times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[ROUNDS / 2]
    }))
}

fn report() -> Result<(), Box<dyn Error>> {
    let (_, version) = time(Command::new("swipl").arg("--version"))
        .map_err(|error| format!("the benchmark needs SWI-Prolog's `swipl` on the path: {error}"))?;
    print!("{}", String::from_utf8_lossy(&version));
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let benches = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches");
    for (title, mut workloads) in
        [("classic programs", classic_programs(&benches)?), ("exceptions", exception_workloads(&benches)?)]
    {
        workloads.retain(|workload| wanted.is_empty() || wanted.contains(&workload.name));
        if workloads.is_empty() {
            continue;
        }
        println!("\n{title:<18}{:>10}{:>10}{:>8}", "catchpole", "swipl", "ratio");
        let mut logarithms = 0.0;
        for workload in &workloads {
            let [ours, theirs] = measure(workload)?;
            println!("{:<18}{ours:>9.3}s{theirs:>9.3}s{:>8.2}", workload.name, ours / theirs);
            logarithms += (ours / theirs).ln();
        }
        println!("{:<38}{:>8.2}", "geometric mean", (logarithms / workloads.len() as f64).exp());
    }
    Ok(())
}

fn main() -> ExitCode {
    // `cargo test --all-targets` runs this too, without the flag and without optimisation.
    if !std::env::args().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    report().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

//! Times catchpole beside SWI-Prolog and GNU Prolog's native compiler, and prints the ratios.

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

/// The programs in a folder. A line `% Flags: ...` gives a program's flags.
fn programs_in(folder: PathBuf) -> Result<Vec<Workload>> {
    let mut files =
        std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    files.sort();
    let workload = |file: PathBuf| {
        let text = std::fs::read_to_string(&file)?;
        let flags =
            text.lines().filter_map(|line| line.strip_prefix("% Flags:")).flat_map(str::split_whitespace);
        let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Workload { name, file, goal: "main".to_owned(), flags: flags.map(str::to_owned).collect() })
    };
    files.into_iter().map(workload).collect()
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

impl Workload {
    /// The command with which a build of catchpole runs it.
    fn run_by(&self, mut build: Command) -> Command {
        build.arg("run").arg(&self.file).args(["-g", &self.goal]).args(&self.flags);
        build
    }

    fn in_swipl(&self) -> Command {
        let mut swipl = Command::new("swipl");
        swipl.args(["-q", "-f", "none", "-g", &self.goal, "-t", "halt"]).arg(&self.file);
        swipl
    }

    /// Compiles it to native code in a folder, unless it needs what GNU Prolog lacks.
    fn compiled_by_gplc(&self, folder: &Path) -> Result<Option<Command>> {
        let (start, program) = (folder.join("start.pl"), folder.join("program"));
        std::fs::write(&start, format!(":- initialization(({}, halt)).\n", self.goal))?;
        let built =
            time(Command::new("gplc").args(["--no-top-level", "-o"]).args([&program, &self.file, &start]));
        let mut program = Command::new(program);
        // It has no garbage collector. These are kilobytes, which it takes only as it needs them.
        program.envs(["GLOBALSZ", "LOCALSZ", "TRAILSZ"].map(|stack| (stack, "600000")));
        Ok(built.is_ok().then_some(program))
    }

    /// Our median time, and its ratio to that of each rival that there is. They take turns, and must write the same.
    fn measure(&self, mut rivals: [Option<Command>; 3]) -> Result<(f64, [Option<f64>; 3])> {
        let (mut ours, mut theirs) = (Vec::new(), [const { Vec::new() }; 3]);
        for _ in 0..ROUNDS {
            let (seconds, written) = time(&mut self.run_by(catchpole()))?;
            ours.push(seconds);
            for (rival, times) in rivals.iter_mut().zip(&mut theirs) {
                let Some(rival) = rival else { continue };
                let (seconds, expected) = time(rival)?;
                if written != expected {
                    return Err(
                        format!("{} writes one thing here and another in {rival:?}", self.name).into()
                    );
                }
                times.push(seconds);
            }
        }
        let ours = median(ours);
        Ok((ours, theirs.map(|times| (!times.is_empty()).then(|| ours / median(times)))))
    }
}

fn geometric_mean(ratios: &[f64]) -> Option<f64> {
    (!ratios.is_empty())
        .then(|| (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp())
}

fn columns(ratios: [Option<f64>; 3]) -> String {
    ratios.map(|ratio| ratio.map_or(format!("{:>10}", "-"), |ratio| format!("{ratio:>10.2}"))).concat()
}

pub fn report() -> Result<()> {
    for rival in ["swipl", "gplc"] {
        let output = Command::new(rival).arg("--version").output();
        let output = output.map_err(|error| format!("the benchmark needs `{rival}` on the path: {error}"))?;
        println!(
            "{}",
            String::from_utf8([output.stdout, output.stderr].concat())?.lines().next().unwrap_or(rival)
        );
    }
    let (benches, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("benches"), tempfile::tempdir()?);
    let home = "current_prolog_flag(home, H), format('~w/library', H)";
    let (_, library) = time(Command::new("swipl").args(["-q", "-g", home, "-t", "halt"]))?;
    let with_library = ["-d", "swi-9", "--library-path", &String::from_utf8(library)?];
    for (title, mut workloads) in [
        ("classic", programs_in(benches.join("programs"))?),
        ("data", programs_in(benches.join("data"))?),
        ("exceptions", workloads_in(benches.join("exceptions.pl"), &[])?),
        ("continuations", workloads_in(benches.join("continuations.pl"), &[])?),
        ("constraints", workloads_in(benches.join("constraints.pl"), &with_library)?),
    ] {
        workloads.retain(|workload| is_wanted(title) || is_wanted(&workload.name));
        if workloads.is_empty() {
            continue;
        }
        println!("\n{title:<18}{:>10}{:>10}{:>10}{:>10}", "time", "of swipl", "of gplc", "of base");
        let mut all = [const { Vec::new() }; 3];
        for workload in &workloads {
            let native = if title == "classic" { workload.compiled_by_gplc(folder.path())? } else { None };
            // An older build may lack what the workload needs.
            let baseline = std::env::var_os(BASELINE).map(|build| workload.run_by(Command::new(build)));
            let baseline = baseline.and_then(|mut build| time(&mut build).is_ok().then_some(build));
            let (seconds, ratios) = workload.measure([Some(workload.in_swipl()), native, baseline])?;
            println!("{:<18}{seconds:>9.3}s{}", workload.name, columns(ratios));
            all.iter_mut().zip(ratios).for_each(|(all, ratio)| all.extend(ratio));
        }
        println!("{:<28}{}", "geometric mean", columns(all.map(|ratios| geometric_mean(&ratios))));
    }
    Ok(())
}

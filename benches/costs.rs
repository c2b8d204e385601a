//! What single operations cost, and whether a long run stays within a little memory.

use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

use catchpole::{Dialect, Machine, Overlay, Program};

use crate::{
    BASELINE, ROUNDS, Result, catchpole, is_wanted, median, median_time_and_memory, time, time_and_memory,
};

const REPEATS: usize = 2_000_000;

fn run(dialect: &str, goal: &str) -> Command {
    let mut command = catchpole();
    command.args(["run", "benches/costs.pl", "-d", dialect, "-g", goal]);
    command
}

fn median_time(command: impl Fn() -> Command, rounds: usize) -> Result<f64> {
    Ok(median((0..rounds).map(|_| Ok(time(&mut command())?.0)).collect::<Result<_>>()?))
}

fn operation(dialect: &str, name: &str) -> Result<f64> {
    let seconds = |name| median_time(|| run(dialect, &format!("{name}({REPEATS})")), ROUNDS);
    Ok((seconds(name)? - seconds("nothing")?) / REPEATS as f64)
}

/// A fork of a machine with so many clauses, in a query that has built a list of a thousand elements.
fn fork(clauses: usize) -> Result<f64> {
    let text: String = (0..clauses).map(|n| format!("row({n}).\n")).collect();
    let mut machine = Machine::new(&Dialect::find("iso")?, Overlay::new());
    machine.load(&Program::new().with_text("rows.pl", &text))?;
    machine.solve("length(_List, 1000), row(_)")?.next();
    let (start, forks) = (Instant::now(), 10_000);
    (0..forks).for_each(|_| drop(black_box(machine.fork())));
    Ok(start.elapsed().as_secs_f64() / f64::from(forks))
}

pub fn report() -> Result<()> {
    if is_wanted("costs") {
        println!("\ncosts");
        for (name, seconds) in [
            ("raise and resume, ciao", operation("ciao", "resumptions")?),
            ("raise and resume, vip", operation("vip", "resumptions")?),
            ("mark and jump, vip", operation("vip", "jumps")?),
            ("fork, 100 clauses", fork(100)?),
            ("fork, 100,000 clauses", fork(100_000)?),
            ("start-up", median_time(|| run("iso", "true"), 10 * ROUNDS)?),
        ] {
            println!("{name:<28}{:>10.2} µs", seconds * 1e6);
        }
    }
    Ok(())
}

/// What small runs hold, which is mostly pages of the executable.
pub fn report_footprint() -> Result<()> {
    if is_wanted("footprint") {
        println!("\n{:<18}{:>10}{:>10}", "footprint", "memory", "of base");
        for (name, arguments) in [
            ("nothing", "run -g true"),
            ("queens", "run benches/programs/queens.pl -g main"),
            ("swi-9", "run benches/programs/queens.pl -g main -d swi-9"),
            ("compare", "compare examples/porting.pl -g withdraw(50,_) --as-portable"),
            ("tree", "tree examples/porting.pl -g withdraw(50,_)"),
        ] {
            let megabytes = |mut build: Command| {
                median_time_and_memory(build.args(arguments.split(' '))).map(|[_, megabytes]| megabytes)
            };
            let ours = megabytes(catchpole())?;
            let base = std::env::var_os(BASELINE).map(|build| megabytes(Command::new(build))).transpose()?;
            let ratio = base.map_or("-".to_owned(), |base| format!("{:.2}", ours / base));
            println!("{name:<18}{ours:>8.1}MB{ratio:>10}");
        }
    }
    Ok(())
}

pub fn report_endurance() -> Result<()> {
    if is_wanted("endurance") {
        println!("\n100,000,000 exceptions under --max-memory 32M");
        for (dialect, goal) in [("iso", "churn"), ("ciao", "churn"), ("vip", "resumptions")] {
            let mut command = run(dialect, &format!("{goal}(100000000)"));
            let [seconds, megabytes] = time_and_memory(command.args(["--max-memory", "32M"]))?;
            println!("{dialect:<28}{seconds:>9.1}s{megabytes:>8.0}MB");
        }
    }
    Ok(())
}

/// A generator's memory must not grow with its length.
pub fn report_generator() -> Result<()> {
    if is_wanted("generator") {
        println!("\n{:<18}{:>10}{:>10}", "shifts", "time", "memory");
        for shifts in [1_000_000, 10_000_000] {
            let goal = format!("generate({shifts})");
            let [seconds, memory] =
                time_and_memory(catchpole().args(["run", "benches/continuations.pl", "-g", &goal]))?;
            println!("{shifts:<18}{seconds:>9.2}s{memory:>7.0} MB");
        }
    }
    Ok(())
}

//! How time and memory grow when the work grows tenfold.

use std::io::{BufWriter, Write};

use crate::{Result, catchpole, is_wanted, median_time_and_memory};

/// A name, the usual size, and the arguments. `#` stands for the size, `CLAUSES` for a file of so many, `HANDLERS` for one
/// whose clauses each have a handler to port, and `GOALS` for one clause with so many handlers.
#[rustfmt::skip]
const WORKLOADS: &[(&str, usize, &str)] = &[
    ("clauses", 50_000, "run CLAUSES -g row(#,_,_)"),
    ("asserts", 100_000, "run benches/scaling.pl -g facts(#)"),
    ("handlers", 200_000, "run benches/scaling.pl -g handlers(#)"),
    ("marks", 200_000, "run benches/scaling.pl -d vip -g marks(#)"),
    ("definitions", 20_000, "run benches/scaling.pl -d vip -g definitions(#)"),
    ("signals", 100_000, "run benches/scaling.pl -d ciao-1.25 -g signals(#)"),
    ("time_limits", 50_000, "run benches/scaling.pl -g time_limits(#)"),
    ("inference_limits", 20_000, "run benches/scaling.pl -g inference_limits(#)"),
    ("modules", 10_000, "run benches/scaling.pl -g modules(#)"),
    ("check_clause", 5_000, "check GOALS --pedantic"),
    ("port_clauses", 5_000, "port HANDLERS --from sicstus-4 --to swi-9"),
    ("port_clause", 5_000, "port GOALS --from iso --to ciao-1.25 --format json"),
    ("answers", 50_000, "run -g between(1,#,X) --max-answers # --format json"),
    ("draw_dot", 10_000, "tree benches/scaling.pl -g search(#) --max-nodes #"),
    ("draw_json", 10_000, "tree benches/scaling.pl -g search(#) --max-nodes # --format json"),
];

/// The median seconds and megabytes.
fn measure(arguments: &str, size: usize) -> Result<[f64; 2]> {
    let mut clauses = tempfile::NamedTempFile::with_suffix(".pl")?;
    let mut file = BufWriter::new(&mut clauses);
    if arguments.contains("CLAUSES") {
        (1..=size).try_for_each(|n| writeln!(file, "row({n}, name_{n}, X) :- X is {n} * 2."))?;
    } else if arguments.contains("HANDLERS") {
        (1..=size).try_for_each(|n| {
            writeln!(file, "p{n}(X) :- on_exception(e({n}), p{}(X), raise_exception(e(X))).", n % size + 1)
        })?;
    } else if arguments.contains("GOALS") {
        writeln!(file, "step(_, _).\nlong(X0) :-")?;
        (1..=size).try_for_each(|n| {
            writeln!(file, "    catch(step(X{}, X{n}), E{n}, (X{n} = 0, write(E{n}))),", n - 1)
        })?;
        writeln!(file, "    write(X{size}).")?;
    }
    file.flush()?;
    drop(file);
    let path = clauses.path().to_string_lossy();
    let filled = |argument: &str| {
        argument
            .replace('#', &size.to_string())
            .replace("CLAUSES", &path)
            .replace("HANDLERS", &path)
            .replace("GOALS", &path)
    };
    median_time_and_memory(catchpole().args(arguments.split(' ').map(filled)))
}

pub fn report() -> Result<()> {
    for (index, &(name, size, arguments)) in WORKLOADS.iter().filter(|(name, ..)| is_wanted(name)).enumerate()
    {
        if index == 0 {
            println!(
                "\n{:<18}{:>10}{:>10}{:>10}{:>10}{:>10}",
                "scaling", "size", "time", "growth", "memory", "growth"
            );
        }
        let [[seconds, megabytes], tenfold] = [measure(arguments, size)?, measure(arguments, 10 * size)?];
        let growth = [tenfold[0] / seconds, tenfold[1] / megabytes];
        println!(
            "{name:<18}{size:>10}{seconds:>9.3}s{:>10.1}{megabytes:>8.0}MB{:>10.1}",
            growth[0], growth[1]
        );
    }
    Ok(())
}

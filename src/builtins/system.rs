//! What a program can ask of the system around it: clocks, statistics, a seed and files.

use std::path::Path;

use super::Registry;
use super::io::file_fault;
use crate::engine::{Clock, Domain, Flow, Machine, Step};
use crate::term::Cell;

pub(super) fn install(registry: &mut Registry) {
    registry.library("statistics", 2, statistics);
    registry.library("get_time", 1, |m| {
        let ([time], now) = (m.args(), m.heap.new_float(m.time(Clock::Epoch).as_secs_f64()));
        m.unify(time, now)
    });
    registry.library("garbage_collect", 0, |m| {
        m.collect_soon();
        Ok(Flow::Succeed)
    });
    registry.library("tmp_file", 2, tmp_file);
    registry.hidden("seed_random", 1, |m| {
        let [seed] = m.args();
        m.random.seed(m.integer(seed)? as u64);
        Ok(Flow::Succeed)
    });
    registry.library("exists_file", 1, |m| {
        let [file] = m.args();
        Ok(m.host.identify(Path::new(&*m.text(file)?)).is_some().into())
    });
    registry.library("delete_file", 1, |m| {
        let [file] = m.args();
        let name = m.text(file)?;
        m.host.remove(Path::new(&*name)).map_err(|error| file_fault(file, &error))?;
        Ok(Flow::Succeed)
    });
}

fn statistics(m: &mut Machine) -> Step {
    let [key, value] = m.args();
    let found = match key.atom()?.text() {
        "runtime" => total_and_recent(m, 0, m.time(Clock::Cpu).as_millis()),
        "walltime" => total_and_recent(m, 1, m.time(Clock::Elapsed).as_millis()),
        "real_time" => total_and_recent(m, 2, m.time(Clock::Epoch).as_secs().into()),
        "cputime" | "process_cputime" => m.heap.new_float(m.time(Clock::Cpu).as_secs_f64()),
        "inferences" => Cell::int(m.steps() as i64),
        "memory" => m
            .heap
            .list(&[Cell::count(m.memory_used()), Cell::count(m.memory_left().min(Cell::MAX_INT as usize))]),
        _ => return Err(key.outside(Domain::StatisticsKey)),
    };
    m.unify(value, found)
}

/// `[Total, SinceLastAsked]`.
fn total_and_recent(m: &mut Machine, lap: usize, total: u128) -> Cell {
    let total = total as i64;
    let before = std::mem::replace(&mut m.meter.laps[lap], total);
    m.heap.list(&[Cell::int(total), Cell::int(total - before)])
}

/// The name is not drawn from the program's generator, whose seed the program may have fixed.
fn tmp_file(m: &mut Machine) -> Step {
    let [base, file] = m.args();
    let base = m.text(base)?;
    let name = format!("catchpole_{base}_{:016x}", m.host.temporary_number());
    let path = m.new_atom(&std::env::temp_dir().join(name).to_string_lossy());
    m.unify(file, path)
}

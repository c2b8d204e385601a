//! What a program can ask of the system around it: clocks, statistics, a seed and its environment.

use std::time::Duration;

use super::Registry;
use super::spelling::Form;
use crate::engine::{Clock, Domain, Flow, Machine, NativeContinuation, Step, Type};
use crate::term::{Cell, functors};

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
    registry.library("sleep", 1, |m| {
        let [time] = m.args();
        let seconds = m.heap.number(*time).ok_or_else(|| time.expected(Type::Float))?.to_f64();
        let end = m.heap.new_float(m.time(Clock::Elapsed).as_secs_f64() + seconds);
        Ok(sleep_until(m, end))
    });
    registry.library("getenv", 2, |m| {
        let [name, value] = m.args();
        let found = std::env::var_os(&*m.text(name)?);
        found.map_or(Ok(Flow::Fail), |found| m.unify_text(value, &found.to_string_lossy(), Form::Atom))
    });
    registry.hidden("checked_libraries", 0, |m| Ok(m.conventions().built_ins.checked_libraries.into()));
    registry.hidden("quoted_print", 0, |m| Ok(m.conventions().writing.quoted_print.into()));
    registry.hidden("seed_random", 1, |m| {
        let [seed] = m.args();
        m.random.seed(m.integer(seed)? as u64);
        Ok(Flow::Succeed)
    });
}

static SLEEP_ON: NativeContinuation<1> = NativeContinuation::new(|m| sleep_until(m, m.saved::<1>()[0]));

/// It sleeps in naps, and makes a call between two, so that limits and interrupts are noticed.
fn sleep_until(m: &mut Machine, end: Cell) -> Flow {
    const NAP: f64 = 0.01;
    let left = m.heap.float(end).unwrap_or(0.0) - m.time(Clock::Elapsed).as_secs_f64();
    if left.is_nan() || left <= 0.0 {
        return Flow::Succeed;
    }
    m.host.pause(Duration::from_secs_f64(left.min(NAP)));
    m.meter.poll_soon();
    m.then(&SLEEP_ON, [end]);
    let nothing = m.heap.pair(functors::UNIFY, end, end);
    m.call_goal(nothing)
}

fn statistics(m: &mut Machine) -> Step {
    let [key, value] = m.args();
    let found = match key.atom()?.text() {
        "runtime" => total_and_recent(m, 0, m.time(Clock::Cpu).as_millis()),
        "walltime" => total_and_recent(m, 1, m.time(Clock::Elapsed).as_millis()),
        "real_time" => total_and_recent(m, 2, m.time(Clock::Epoch).as_secs().into()),
        "cputime" | "process_cputime" => m.heap.new_float(m.time(Clock::Cpu).as_secs_f64()),
        "inferences" => Cell::int(m.steps() as i64),
        "memory" => m.heap.list(&[
            Cell::count(m.memory_used()),
            Cell::int((m.memory_left() as u64).min(Cell::MAX_INT as u64) as i64),
        ]),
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

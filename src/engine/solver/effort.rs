//! How a built-in that can work for long stays within the limits on steps and time.

use std::cell::Cell;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use dashu_base::BitTest;

use crate::engine::fault::{Fault, Formal};
use crate::engine::limits::Limit;
use crate::engine::machine::Machine;
use crate::syntax::{Numeral, Pace, Parsed, Sentence, SyntaxError, parse, scan_within};
use crate::term::Number;

/// An integer with more bits than this takes long enough to multiply, divide or write that it must be waited for.
pub const LONG_INTEGER: usize = 1 << 18;
/// An operation on long integers counts as one unit of work for each byte, so that its cost grows with them.
const BITS_PER_UNIT_OF_WORK: u64 = 8;
/// How often a waiting thread looks at the limits: soon enough that Ctrl-C seems to act at once.
const WAIT_INTERVAL: Duration = Duration::from_millis(10);
/// The memory allowed for a token, which takes many times the room of its text.
const BYTES_PER_TOKEN: usize = 32;

/// Runs work that cannot be interrupted on a thread of its own, which is left behind on giving up.
pub fn wait_unless<T: Send + 'static>(
    gives_up: impl Fn() -> bool,
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    // A browser has no threads, and stops a run from outside.
    if cfg!(target_family = "wasm") {
        return Some(work());
    }
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || drop(sender.send(work()))).ok()?;
    loop {
        match receiver.recv_timeout(WAIT_INTERVAL) {
            Err(RecvTimeoutError::Timeout) if !gives_up() => {}
            result => return result.ok(),
        }
    }
}

impl Machine {
    /// Counts some work. The fault, which no program sees, ends the run or sets off the alarm of a goal.
    #[inline]
    pub(crate) fn charge_steps(&self, work: u64) -> Result<(), Fault> {
        if self.meter.charge_steps(work) { self.within_limits() } else { Ok(()) }
    }

    #[cold]
    fn within_limits(&self) -> Result<(), Fault> {
        let limit = self.reason_to_give_up();
        self.meter.stopped_by.set(limit);
        limit.map_or(Ok(()), |limit| Err(Formal::Limit(limit).into()))
    }

    /// A limit of the run's, or the time limit of a goal.
    fn reason_to_give_up(&self) -> Option<Limit> {
        self.limit_reached().or_else(|| self.is_overdue().then_some(Limit::Time))
    }

    /// The limit that has cut work short since this was last called.
    pub(crate) fn take_interruption(&self) -> Option<Limit> {
        self.meter.stopped_by.take()
    }

    /// Runs an operation on integers of so many bits.
    pub(crate) fn on_integers<T: Send + 'static>(
        &self,
        bits: usize,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Fault> {
        if bits <= LONG_INTEGER {
            return Ok(work());
        }
        self.charge_steps(bits as u64 / BITS_PER_UNIT_OF_WORK)?;
        if self.meter.deadline.is_none() && self.limits().interrupt.is_none() && !self.has_time_limit() {
            return Ok(work());
        }
        let result = wait_unless(|| self.reason_to_give_up().is_some(), work);
        result.ok_or_else(|| self.within_limits().err().unwrap_or_else(|| Formal::Memory.into()))
    }

    /// A number as it is written.
    pub(crate) fn numeral(&self, number: Number) -> Result<String, Fault> {
        let bits = match &number {
            Number::Int(value) => return Ok(itoa::Buffer::new().format(*value).to_owned()),
            Number::Big(value) => value.bit_len(),
            Number::Float(_) => 0,
        };
        self.on_integers(bits, move || number.to_string())
    }

    /// A number as it is read.
    pub(crate) fn value_of(&self, numeral: Numeral) -> Result<Number, Fault> {
        if numeral.bits() > self.max_integer_bits() {
            return Err(Formal::Memory.into());
        }
        self.on_integers(numeral.bits(), move || numeral.value())
    }

    /// Scans a clause of a program, unless the run must end first.
    pub(crate) fn scan_clause(&mut self, mut text: &str, start: usize) -> Option<Sentence> {
        let is_over = Cell::new(false);
        let goes_on = || {
            is_over.set(self.limit_reached().is_some());
            !is_over.get()
        };
        let max_tokens = (self.limits().memory / BYTES_PER_TOKEN).max(1);
        let sentence = scan_within(&mut text, start, &self.syntax, max_tokens, goes_on);
        if is_over.get() {
            self.meter.poll_soon();
        }
        (!is_over.get()).then_some(sentence)
    }

    /// Parses a sentence, unless a limit is reached over its integers.
    pub(crate) fn parse(&mut self, mut sentence: Sentence) -> Result<Result<Parsed, SyntaxError>, Fault> {
        let converted = self.convert_long_numerals(&mut sentence)?;
        Ok(converted.and_then(|()| parse(sentence, &mut self.heap, &self.syntax)))
    }

    pub(crate) fn convert_long_numerals(
        &mut self,
        sentence: &mut Sentence,
    ) -> Result<Result<(), SyntaxError>, Fault> {
        for (numeral, span) in sentence.long_numerals() {
            if numeral.bits() > self.max_integer_bits() {
                let message = format!("this integer has more than {} bits", self.max_integer_bits());
                return Ok(Err(SyntaxError::new(message, span)));
            }
            // The loader has no one to pass the fault to, and stops at the poll.
            let value = self.value_of(numeral.clone()).inspect_err(|_| self.meter.poll_soon())?;
            *numeral = Numeral::Converted(value);
        }
        Ok(Ok(()))
    }
}

impl Pace for Machine {
    fn goes_on(&self) -> bool {
        self.charge_steps(1).is_ok()
    }

    fn numeral(&self, number: Number) -> Option<String> {
        Machine::numeral(self, number).ok()
    }
}

//! What the predicates of input and output share: finding a stream, checking its kind, and using it.

use std::io;

use crate::engine::{
    Action, Arg, Domain, EofAction, Fault, Flow, Formal, Limit, Machine, Object, Reader, Step, Stop,
    StreamId, Streams,
};
use crate::syntax::{Syntax, WriteOptions};
use crate::term::{Cell, functors};

/// Why a file could not be opened, with what the system said.
pub fn file_fault(file: Arg, error: &io::Error) -> Fault {
    let formal = match error.kind() {
        io::ErrorKind::TimedOut => Formal::Limit(Limit::Time),
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => {
            Formal::Existence(Object::SourceSink, *file)
        }
        _ => Formal::Permission(Action::Open, Object::SourceSink, *file),
    };
    file.fault(formal)
}

/// What a predicate reads or writes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Text,
    Bytes,
    Either,
}

/// An open stream, and the term to blame for it.
#[derive(Clone, Copy)]
pub(super) struct OpenStream {
    pub(super) id: StreamId,
    pub(super) given: Option<Arg>,
}

impl Machine {
    pub(super) fn stream_term(&mut self, id: StreamId) -> Cell {
        self.heap.compound(functors::STREAM.name(), &[Cell::count(id)])
    }

    /// The number in a stream term, whether or not that stream is open.
    pub(super) fn stream_number(&self, term: Cell) -> Option<StreamId> {
        let [number] = self.heap.matching(term, functors::STREAM)?;
        number.as_int()?.try_into().ok()
    }

    /// The open stream with this term or alias. `user` stands for the given standard stream.
    pub(super) fn stream(&self, arg: Arg, user: StreamId) -> Result<StreamId, Fault> {
        let id = match arg.as_atom() {
            Some(alias) => self.streams.aliased(alias).or_else(|| match alias.text() {
                "user" => Some(user),
                "current_input" if self.conventions().built_ins.extended_streams => Some(self.streams.input),
                "current_output" if self.conventions().built_ins.extended_streams => {
                    Some(self.streams.output)
                }
                _ => None,
            }),
            None => Some(self.stream_number(*arg).ok_or_else(|| arg.outside(Domain::StreamOrAlias))?),
        };
        id.filter(|id| self.streams.open.contains_key(id))
            .ok_or_else(|| arg.fault(Formal::Existence(Object::Stream, *arg)))
    }

    pub(super) fn refuse(&mut self, opened: OpenStream, action: Action, object: Object) -> Fault {
        let culprit = opened.given.unwrap_or_else(|| Arg::new(self.stream_term(opened.id), 0));
        culprit.fault(Formal::Permission(action, object, *culprit))
    }

    pub(super) fn checked_stream(
        &mut self,
        given: Option<Arg>,
        action: Action,
        unit: Unit,
    ) -> Result<OpenStream, Fault> {
        let is_input = action == Action::Input;
        let (current, user) = if is_input {
            (self.streams.input, Streams::INPUT)
        } else {
            (self.streams.output, Streams::OUTPUT)
        };
        let opened = OpenStream { id: given.map_or(Ok(current), |arg| self.stream(arg, user))?, given };
        let stream = &self.streams.open[&opened.id];
        let object = match (unit, stream.binary) {
            _ if stream.is_input() != is_input => Object::Stream,
            // SWI-Prolog lets any stream carry either.
            (Unit::Text, true) | (Unit::Bytes, false) if self.conventions().built_ins.extended_streams => {
                return Ok(opened);
            }
            (Unit::Text, true) => Object::BinaryStream,
            (Unit::Bytes, false) => Object::TextStream,
            _ => return Ok(opened),
        };
        Err(self.refuse(opened, action, object))
    }

    /// The given output stream, or else the current one.
    pub(super) fn output(&mut self, given: Option<Arg>, unit: Unit) -> Result<OpenStream, Fault> {
        self.checked_stream(given, Action::Output, unit)
    }

    /// Reads from the given input stream, or else from the current one. `read` says what it found,
    /// and whether it moved past the end.
    pub(super) fn read_from<T>(
        &mut self,
        given: Option<Arg>,
        unit: Unit,
        read: impl FnOnce(&mut Reader, &Syntax) -> (T, bool),
    ) -> Result<T, Fault> {
        let opened = self.checked_stream(given, Action::Input, unit)?;
        let stream = self.streams.get_mut(opened.id);
        match stream.eof_action {
            EofAction::Error if stream.past_end => {
                return Err(self.refuse(opened, Action::Input, Object::PastEndOfStream));
            }
            EofAction::Reset if stream.past_end => stream.reset_end(),
            _ => {}
        }
        // Tokens and terms take many times the room of their text.
        let reach = self.limits().memory / 64;
        self.limit_waiting();
        let mut reader = Reader::new(self.streams.get_mut(opened.id), self.host.as_mut(), reach);
        let (found, past_end) = read(&mut reader, &self.syntax);
        reader.check()?;
        reader.stream.past_end |= past_end;
        Ok(found)
    }

    /// Ends a built-in by writing. When no one is reading any more, that quietly ends the run.
    pub(super) fn emit(&mut self, opened: OpenStream, bytes: &[u8]) -> Step {
        self.charge(bytes.len());
        if opened.id == Streams::OUTPUT {
            self.note_output(bytes);
        }
        written(self.streams.get_mut(opened.id).write(self.host.as_mut(), bytes))
    }

    /// The same on standard output, wherever the current output goes.
    pub(crate) fn emit_to_user(&mut self, bytes: &[u8]) -> Step {
        self.emit(OpenStream { id: Streams::OUTPUT, given: None }, bytes)
    }

    /// Writes a term, unless its text would outgrow the memory that is left.
    pub(crate) fn write_in_full(&self, term: Cell, options: WriteOptions) -> Result<String, Fault> {
        let max_length = if term.is_compound() { self.memory_left().max(1 << 16) } else { usize::MAX };
        let text = self.write(term, &WriteOptions { max_length, pace: Some(self), ..options });
        match self.take_interruption() {
            Some(limit) => Err(Formal::Limit(limit).into()),
            None if text.len() > max_length => Err(Formal::Memory.into()),
            None => Ok(text),
        }
    }

    /// Passes on all that the program has written.
    pub(crate) fn flush_streams(&mut self) -> io::Result<()> {
        let outputs = self.streams.open.values().filter(|stream| !stream.is_input());
        outputs
            .filter_map(|stream| stream.handle())
            .map(|handle| self.host.flush(handle))
            .fold(Ok(()), Result::and)
    }
}

pub(super) fn written(result: io::Result<()>) -> Step {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Flow::Stop(Stop::Halted(0))),
        result => Ok(result.map(|()| Flow::Succeed)?),
    }
}

//! The state of Prolog's streams (ISO 7.10.2). The bytes come and go through the host.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;

use super::host::{Handle, Host, OpenMode};
use crate::syntax::Input;
use crate::term::Atom;

/// The number in a stream term. It is never used twice.
pub type StreamId = usize;

#[derive(Clone)]
pub enum Device {
    Host(Handle),
    /// Collects output for `with_output_to/2` and its kin.
    Memory(Vec<u8>),
    /// Discards output.
    Null,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EofAction {
    Error,
    EofCode,
    Reset,
}

#[derive(Clone)]
pub struct Stream {
    pub device: Device,
    pub mode: OpenMode,
    pub file_name: Option<Atom>,
    pub binary: bool,
    pub reposition: bool,
    /// Whether a byte-order mark at the start is passed over.
    pub skips_mark: bool,
    pub eof_action: EofAction,
    /// The offset of the next byte to read or write.
    pub position: u64,
    /// How many characters of the current line have been read or written.
    pub column: usize,
    /// The number of that line, from 1.
    pub line: usize,
    /// How many characters have been read or written.
    pub characters: usize,
    /// Whether each byte of the device is a character. The stream itself deals only in UTF-8.
    narrow: bool,
    /// Whether a read has returned the end of the stream.
    pub past_end: bool,
    /// Bytes read ahead, from `consumed` on.
    ahead: Vec<u8>,
    consumed: usize,
    /// Whether the host has said that nothing follows `ahead`.
    drained: bool,
}

impl Stream {
    pub fn new(device: Device, mode: OpenMode) -> Stream {
        Stream {
            device,
            mode,
            file_name: None,
            binary: false,
            reposition: false,
            skips_mark: false,
            eof_action: EofAction::Error,
            position: 0,
            column: 0,
            line: 1,
            characters: 0,
            narrow: false,
            past_end: false,
            ahead: Vec::new(),
            consumed: 0,
            drained: false,
        }
    }

    /// One that reads a text.
    pub fn over(text: &str) -> Stream {
        let stream = Stream::new(Device::Memory(Vec::new()), OpenMode::Read);
        Stream {
            ahead: text.into(),
            drained: true,
            reposition: true,
            eof_action: EofAction::EofCode,
            ..stream
        }
    }

    pub fn is_narrow(&self) -> bool {
        self.narrow
    }

    /// Changes the encoding, also of what has been read ahead. Memory holds text, and has none.
    pub fn set_narrow(&mut self, narrow: bool) {
        if narrow != self.narrow && self.handle().is_some() {
            let ahead = &self.ahead[std::mem::take(&mut self.consumed)..];
            self.ahead = if narrow { widened(ahead) } else { narrowed(ahead) };
            self.narrow = narrow;
        }
    }

    pub fn is_input(&self) -> bool {
        self.mode == OpenMode::Read
    }

    pub fn handle(&self) -> Option<Handle> {
        match self.device {
            Device::Host(handle) => Some(handle),
            Device::Memory(_) | Device::Null => None,
        }
    }

    pub fn write(&mut self, host: &mut dyn Host, bytes: &[u8]) -> io::Result<()> {
        match &mut self.device {
            Device::Host(handle) if self.narrow => host.write(*handle, &narrowed(bytes))?,
            Device::Host(handle) => host.write(*handle, bytes)?,
            Device::Memory(collected) => collected.extend_from_slice(bytes),
            Device::Null => {}
        }
        self.advance(Extent::of(bytes));
        Ok(())
    }

    /// Moves past bytes that have been read ahead.
    pub fn consume(&mut self, bytes: usize) {
        self.advance(Extent::of(&self.ahead[self.consumed..][..bytes]));
        self.consumed += bytes;
    }

    fn advance(&mut self, Extent { bytes, characters, lines, column }: Extent) {
        self.position += if self.narrow { characters } else { bytes } as u64;
        self.column = column + if lines == 0 { self.column } else { 0 };
        self.characters += characters;
        self.line += lines;
    }

    pub fn seek(&mut self, host: &mut dyn Host, to: io::SeekFrom) -> io::Result<()> {
        let Some(handle) = self.handle() else {
            // A text in memory is all in `ahead`.
            let offset = match to {
                io::SeekFrom::Start(offset) => offset,
                io::SeekFrom::End(offset) => (self.ahead.len() as u64).saturating_add_signed(offset),
                io::SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
            };
            self.position = offset.min(self.ahead.len() as u64);
            (self.consumed, self.past_end) = (self.position as usize, false);
            return Ok(());
        };
        self.position = host.seek(handle, to)?;
        (self.ahead, self.consumed) = (Vec::new(), 0);
        self.reset_end();
        Ok(())
    }

    /// Lets the next read ask the host again, as after the end of input on a terminal.
    pub fn reset_end(&mut self) {
        (self.past_end, self.drained) = (false, false);
    }

    /// Whether it is known, without reading, that nothing is left.
    pub fn is_drained(&self) -> bool {
        self.drained && self.consumed == self.ahead.len()
    }
}

/// How far a text moves a stream.
#[derive(Default)]
struct Extent {
    bytes: usize,
    characters: usize,
    lines: usize,
    column: usize,
}

impl Extent {
    fn of(text: &[u8]) -> Extent {
        let mut extent = Extent { bytes: text.len(), ..Extent::default() };
        if text.is_ascii() && !text.contains(&b'\n') {
            return Extent { characters: text.len(), column: text.len(), ..extent };
        }
        for &byte in text.iter().filter(|&&byte| byte & 0xc0 != 0x80) {
            extent.characters += 1;
            extent.lines += usize::from(byte == b'\n');
            extent.column = if byte == b'\n' { 0 } else { extent.column + 1 };
        }
        extent
    }
}

/// From Latin-1 to UTF-8.
fn widened(bytes: &[u8]) -> Vec<u8> {
    String::from_iter(bytes.iter().copied().map(char::from)).into_bytes()
}

/// From UTF-8 to Latin-1, with an escape for a character that it lacks.
fn narrowed(text: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for c in String::from_utf8_lossy(text).chars() {
        match u8::try_from(c) {
            Ok(byte) => bytes.push(byte),
            Err(_) => bytes.extend(format!("\\x{:X}\\", c as u32).bytes()),
        }
    }
    bytes
}

/// An input stream together with its host.
pub struct Reader<'a> {
    pub stream: &'a mut Stream,
    host: &'a mut dyn Host,
    /// How far ahead it may read. Further than that counts as running out of memory.
    reach: usize,
    error: Option<io::Error>,
}

impl<'a> Reader<'a> {
    pub fn new(stream: &'a mut Stream, host: &'a mut dyn Host, reach: usize) -> Self {
        Reader { stream, host, reach, error: None }
    }

    pub fn consume(&mut self, bytes: usize) {
        self.stream.consume(bytes);
    }

    /// The bytes at some offsets, as far as they have been read ahead.
    pub fn scanned(&self, span: Range<usize>) -> &[u8] {
        let ahead = &self.stream.ahead[self.stream.consumed..];
        ahead.get(span.start..span.end.min(ahead.len())).unwrap_or_default()
    }

    /// The error that made the input seem to end, if any did.
    pub fn check(&mut self) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }

    fn fill(&mut self) -> Option<()> {
        let stream = &mut *self.stream;
        let handle = stream.handle().filter(|_| !stream.drained && self.error.is_none())?;
        stream.ahead.drain(..std::mem::take(&mut stream.consumed));
        let mut chunk = [0; 8192];
        let read = match stream.ahead.len() > self.reach {
            true => Err(io::ErrorKind::OutOfMemory.into()),
            false => self.host.read(handle, &mut chunk),
        };
        match read {
            Ok(0) => stream.drained = true,
            Ok(length) if stream.narrow => stream.ahead.extend(widened(&chunk[..length])),
            Ok(length) => stream.ahead.extend_from_slice(&chunk[..length]),
            Err(error) => self.error = Some(error),
        }
        let mark = "\u{feff}".as_bytes();
        if stream.skips_mark && stream.position == 0 && stream.ahead.starts_with(mark) {
            (stream.consumed, stream.position) = (mark.len(), mark.len() as u64);
        }
        Some(())
    }
}

impl Input for Reader<'_> {
    #[inline]
    fn byte(&mut self, offset: usize) -> Option<u8> {
        self.at_hand(offset).or_else(|| self.wait_for(offset))
    }
}

impl Reader<'_> {
    #[inline]
    fn at_hand(&self, offset: usize) -> Option<u8> {
        self.stream.ahead.get(self.stream.consumed + offset).copied()
    }

    #[cold]
    fn wait_for(&mut self, offset: usize) -> Option<u8> {
        while self.at_hand(offset).is_none() {
            self.fill()?;
        }
        self.at_hand(offset)
    }
}

/// The open streams. The current input and output are always among them.
#[derive(Clone)]
pub struct Streams {
    pub open: BTreeMap<StreamId, Stream>,
    pub aliases: Vec<(Atom, StreamId)>,
    pub input: StreamId,
    pub output: StreamId,
    next_id: StreamId,
}

const STANDARD: [(&str, Handle, OpenMode); 3] = [
    ("user_input", Handle::INPUT, OpenMode::Read),
    ("user_output", Handle::OUTPUT, OpenMode::Append),
    ("user_error", Handle::ERROR, OpenMode::Append),
];

impl Default for Streams {
    fn default() -> Streams {
        let mut streams = Streams {
            open: BTreeMap::new(),
            aliases: Vec::new(),
            input: Self::INPUT,
            output: Self::OUTPUT,
            next_id: 0,
        };
        for (alias, handle, mode) in STANDARD {
            let id = streams
                .add(Stream { eof_action: EofAction::Reset, ..Stream::new(Device::Host(handle), mode) });
            streams.aliases.push((Atom::new(alias), id));
        }
        streams
    }
}

impl Streams {
    pub const INPUT: StreamId = 0;
    pub const OUTPUT: StreamId = 1;
    pub const ERROR: StreamId = 2;

    pub fn add(&mut self, stream: Stream) -> StreamId {
        self.open.insert(self.next_id, stream);
        self.next_id += 1;
        self.next_id - 1
    }

    /// Forgets a stream, unless it is one of the three standard ones.
    pub fn remove(&mut self, id: StreamId) -> Option<Stream> {
        if id <= Self::ERROR {
            return None;
        }
        self.aliases.retain(|&(_, named)| named != id);
        // A standard alias that had been moved to it goes back.
        for (standard, (alias, ..)) in STANDARD.into_iter().enumerate() {
            if self.aliased(Atom::new(alias)).is_none() {
                self.aliases.push((Atom::new(alias), standard));
            }
        }
        if self.input == id {
            self.input = Self::INPUT;
        }
        if self.output == id {
            self.output = Self::OUTPUT;
        }
        self.open.remove(&id)
    }

    /// A stream that is known to be open.
    pub fn get_mut(&mut self, id: StreamId) -> &mut Stream {
        self.open.get_mut(&id).expect("the stream was checked to be open")
    }

    /// Gives a stream an alias, which any other loses.
    pub fn set_alias(&mut self, alias: Atom, id: StreamId) {
        self.aliases.retain(|&(name, _)| name != alias);
        self.aliases.push((alias, id));
    }

    pub fn aliased(&self, alias: Atom) -> Option<StreamId> {
        self.aliases.iter().find(|(name, _)| *name == alias).map(|&(_, id)| id)
    }

    pub fn bytes(&self) -> usize {
        let held = |stream: &Stream| match &stream.device {
            Device::Memory(collected) => collected.len() + stream.ahead.len(),
            Device::Host(_) | Device::Null => stream.ahead.len(),
        };
        self.open.values().map(|stream| size_of::<Stream>() + held(stream)).sum()
    }
}

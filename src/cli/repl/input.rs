//! What the top level reads: queries, commands, and whether another answer is wanted.

use std::io::{self, IsTerminal};

use console::{Key, Term};

use crate::cli::lines::{Line, Lines};
use crate::syntax::{Syntax, scan};

pub enum Request {
    Query(String),
    /// A line that starts with a colon, without that and without any full stop.
    Command(String),
}

pub struct Input {
    lines: Lines,
    /// What has been typed and not yet used.
    pending: String,
}

impl Input {
    pub fn open() -> Input {
        Input { lines: Lines::open("history"), pending: String::new() }
    }

    pub fn is_terminal(&self) -> bool {
        self.lines.is_terminal()
    }

    /// The next request; none at the end of the input.
    pub fn next(&mut self, prompt: &str, syntax: &Syntax) -> Option<Request> {
        let continuation = format!("{:>1$}", "|  ", prompt.chars().count());
        loop {
            let sentence = scan(&mut self.pending.as_str(), 0, syntax);
            if sentence.is_end_of_input() {
                self.pending.clear();
            } else if let Some(command) = self.take_command() {
                return Some(Request::Command(command));
            } else if sentence.has_full_stop() {
                return Some(Request::Query(self.take(sentence.span().end)));
            }
            match self.lines.read(if self.pending.is_empty() { prompt } else { &continuation }) {
                Line::Text(line) => self.pending.extend([&line, "\n"]),
                Line::Cancelled => self.pending.clear(),
                // The last query of a pipe needs no full stop.
                Line::End if self.pending.is_empty() || self.is_terminal() => return None,
                Line::End => return Some(Request::Query(self.take(self.pending.len()))),
            }
        }
    }

    fn take_command(&mut self) -> Option<String> {
        self.pending.trim_start().strip_prefix(':').filter(|rest| rest.starts_with(char::is_alphabetic))?;
        Some(self.take(self.pending.len())[1..].trim_end_matches('.').to_owned())
    }

    /// Takes the start of the pending text, and remembers it.
    fn take(&mut self, length: usize) -> String {
        let taken = self.pending.drain(..length).as_str().trim().to_owned();
        self.lines.remember(&taken);
        taken
    }

    /// Whether another answer is wanted. From a pipe, that is when a `;` comes next.
    pub fn wants_more(&mut self) -> bool {
        if self.is_terminal() {
            // Keys are read through whichever of these is the terminal.
            let terminal = if io::stdout().is_terminal() { Term::stdout() } else { Term::stderr() };
            return matches!(terminal.read_key_raw(), Ok(Key::Char(';' | ' ' | 'n') | Key::Tab));
        }
        if self.pending.trim().is_empty()
            && let Line::Text(line) = self.lines.read("")
        {
            self.pending = line + "\n";
        }
        let rest = self.pending.trim_start().strip_prefix(';').map(str::to_owned);
        rest.map(|rest| self.pending = rest).is_some()
    }
}

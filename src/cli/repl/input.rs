//! What the top level reads: from a line editor on a terminal, and otherwise from a pipe.

use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;

use console::{Key, Term};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::syntax::{Syntax, scan};

pub enum Request {
    Query(String),
    /// A line that starts with a colon, without that and without any full stop.
    Command(String),
}

pub struct Input {
    editor: Option<DefaultEditor>,
    /// What has been typed and not yet used.
    pending: String,
}

enum Line {
    Text(String),
    Cancelled,
    End,
}

fn history_file() -> Option<PathBuf> {
    Some(dirs::state_dir().or_else(dirs::data_local_dir)?.join("catchpole").join("history"))
}

impl Input {
    pub fn open() -> Input {
        let mut editor = io::stdin().is_terminal().then(DefaultEditor::new).and_then(Result::ok);
        if let Some((editor, file)) = editor.as_mut().zip(history_file()) {
            // There is none the first time.
            let _ = editor.load_history(&file);
        }
        Input { editor, pending: String::new() }
    }

    pub fn is_terminal(&self) -> bool {
        self.editor.is_some()
    }

    fn read_line(&mut self, prompt: &str) -> Line {
        let Some(editor) = &mut self.editor else {
            let mut bytes = Vec::new();
            return match io::stdin().lock().read_until(b'\n', &mut bytes) {
                Ok(1..) => {
                    Line::Text(String::from_utf8_lossy(&bytes).trim_end_matches(['\r', '\n']).to_owned())
                }
                Ok(0) | Err(_) => Line::End,
            };
        };
        match editor.readline(prompt) {
            Ok(line) => Line::Text(line),
            Err(ReadlineError::Interrupted) => Line::Cancelled,
            Err(_) => Line::End,
        }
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
            match self.read_line(if self.pending.is_empty() { prompt } else { &continuation }) {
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
        if let Some((editor, file)) = self.editor.as_mut().zip(history_file()) {
            // A top level without a history is still of use.
            let _ = editor.add_history_entry(&taken);
            let _ = file.parent().map(std::fs::create_dir_all);
            let _ = editor.append_history(&file);
        }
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
            && let Line::Text(line) = self.read_line("")
        {
            self.pending = line + "\n";
        }
        let rest = self.pending.trim_start().strip_prefix(';').map(str::to_owned);
        rest.map(|rest| self.pending = rest).is_some()
    }
}

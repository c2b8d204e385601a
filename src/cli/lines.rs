//! Lines of input: from an editor with a history on a terminal, and otherwise from a pipe.

use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

pub struct Lines {
    editor: Option<DefaultEditor>,
    history: Option<PathBuf>,
}

pub enum Line {
    Text(String),
    Cancelled,
    End,
}

impl Lines {
    /// `history` is the name of a file in the user's state folder.
    pub fn open(history: &str) -> Lines {
        let history = dirs::state_dir()
            .or_else(dirs::data_local_dir)
            .map(|folder| folder.join("catchpole").join(history));
        let mut editor = io::stdin().is_terminal().then(DefaultEditor::new).and_then(Result::ok);
        if let Some((editor, file)) = editor.as_mut().zip(history.as_ref()) {
            // There is none the first time.
            let _ = editor.load_history(file);
        }
        Lines { editor, history }
    }

    pub fn is_terminal(&self) -> bool {
        self.editor.is_some()
    }

    pub fn read(&mut self, prompt: &str) -> Line {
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

    pub fn remember(&mut self, entry: &str) {
        if let Some((editor, file)) = self.editor.as_mut().zip(self.history.as_ref()) {
            // An editor without a history is still of use.
            let _ = editor.add_history_entry(entry);
            let _ = file.parent().map(std::fs::create_dir_all);
            let _ = editor.append_history(file);
        }
    }
}

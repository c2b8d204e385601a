//! A command's own text, among what the program writes to standard output.

use crate::engine::{Machine, Streams};

impl Machine {
    /// Writes a text from the start of a line.
    pub(super) fn print(&mut self, text: &str) {
        if self.streams.get_mut(Streams::OUTPUT).column > 0 {
            self.print_rest("\n");
        }
        self.print_rest(text);
    }

    pub(super) fn print_line(&mut self, text: &str) {
        self.print(text);
        self.print_rest("\n");
    }

    /// Goes on with the line. If no one is reading any more, the query ends.
    pub(super) fn print_rest(&mut self, text: &str) {
        if self.streams.get_mut(Streams::OUTPUT).write(self.host.as_mut(), text.as_bytes()).is_err() {
            self.reset();
        }
        self.charge(text.len());
    }
}

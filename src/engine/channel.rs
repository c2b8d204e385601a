//! The kinds of raise.

use crate::term::{Atom, atoms};

/// The name of a kind of raise. Handlers see only the raises on their own channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Channel(Atom);

impl Channel {
    /// `throw`, on which the errors of built-ins travel.
    pub const THROW: Channel = Channel(atoms::THROW);

    /// The channel with this name.
    pub fn new(name: &str) -> Channel {
        Channel(Atom::new(name))
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        self.0.text()
    }
}

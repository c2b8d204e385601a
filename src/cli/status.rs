//! How a command ends.

use crate::run::Rejected;

/// An exit code, or why the input was not accepted.
pub type Status = Result<u8, Rejected>;

/// The exit codes.
pub mod exit {
    pub const SUCCESS: u8 = 0;
    pub const NO: u8 = 1;
    pub const BAD_INPUT: u8 = 2;
    pub const UNCAUGHT: u8 = 3;
    pub const LIMIT: u8 = 4;
}

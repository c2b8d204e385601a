//! Control: continuations, choice points, calling terms, and leaving for an anchor.

mod anchor;
mod call;
mod choice;
mod cleanup;
mod frame;
mod isolate;
mod transfer;

pub use anchor::{AnchorCell, Owner, anchors};
pub use call::to_body;
pub use choice::{Attachment, Choices, Stamp};
pub use frame::Callers;
pub use isolate::Isolated;

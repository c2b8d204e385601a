//! The control state: registers, continuations, choice points and anchors.

mod anchor;
mod body;
mod choice;
mod frame;
mod state;

pub use anchor::{AnchorCell, FrameGroup, Owner, Position, Root, anchors};
pub use body::{branches, to_body};
pub use choice::{Attachment, PREFIX, Stamp};
pub use frame::Frame;
pub use state::{ControlState, ShallowChoice};

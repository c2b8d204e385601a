//! The seam through which exceptions get their meaning.
//!
//! The engine names no dialect. It lets a policy capture points of the computation as
//! [`Anchor`]s, hands it every raise, and carries out the [`Transfer`] that it answers with.

mod control;
mod refusal;
mod seam;
mod transfer;

pub use control::{BorrowedParts, Control};
pub use refusal::{Place, PlaceKind, Refusal, ReturnPoint};
pub use seam::{HandlerPolicy, PolicyRoles, Predicate, Urgency};
pub use transfer::{Anchor, Kept, Next, Raise, Route, Term, Transfer};

//! Drawing a run that is too large to draw whole.
//!
//! It takes two runs, both at nearly full speed. In the first, a [`FoldPlanner`] makes a [`FoldPlan`]: the
//! steps at which something happens that matters, and those of the calls that lead there. In the second, a
//! [`FoldingObserver`] shows a recorder those, and skips through the rest. If the tree is still large, it is
//! then [condensed](super::Tree::condense).

mod census;
mod condense;
mod observer;
mod plan;
mod planner;

pub use observer::FoldingObserver;
pub use planner::FoldPlanner;

//! What a continuation must know about the values that a frame has saved.

/// How many of the first values are of each kind, in this order. Those that follow are plain terms.
#[derive(Clone, Copy)]
pub struct Layout {
    /// Stamps that a cut goes back to.
    pub barriers: u8,
    /// Stamps of the choice points that hold else-branches.
    pub commits: u8,
    /// Goals whose exits an observer is yet to see, outermost first.
    pub shown: u8,
    /// Whether the frame is a piece of a goal that was called as a term, and not all that remains of a clause.
    pub is_piece: bool,
}

impl Layout {
    pub const TERMS: Layout = Layout { barriers: 0, commits: 0, shown: 0, is_piece: false };
    pub const BARRIER: Layout = Layout { barriers: 1, ..Layout::TERMS };
    pub const PIECE: Layout = Layout { is_piece: true, ..Layout::BARRIER };
    pub const COMMIT: Layout = Layout { commits: 1, ..Layout::TERMS };
    pub const SHOWN: Layout = Layout { shown: 1, ..Layout::TERMS };

    pub fn stamps(self) -> usize {
        usize::from(self.barriers + self.commits)
    }
}

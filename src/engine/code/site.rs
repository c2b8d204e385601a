//! Which goal of its clause a frame was made for.

/// The address of the cell that holds the goal in the stored clause, which is small if that is compiled.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Site(pub u16);

impl Site {
    /// That of a frame which no backtrace shows. It is the cell of the head.
    pub const NONE: Site = Site(0);
}

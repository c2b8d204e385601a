//! Where a run was when each choice point, handler frame and mark was made.

/// For each reading of the clock on the current branch, the last position at that time.
pub struct History<Position>(Vec<(u64, Position)>);

impl<Position> History<Position> {
    /// Whatever is older than the first position that is noted belongs to `start`.
    pub fn new(start: Position) -> Self {
        History(vec![(0, start)])
    }

    pub fn note(&mut self, clock: u64, position: Position) {
        self.0.pop_if(|(last, _)| *last == clock);
        self.0.push((clock, position));
    }

    fn count_up_to(&self, stamp: u64) -> usize {
        self.0.partition_point(|&(clock, _)| clock <= stamp)
    }

    pub fn at(&self, stamp: u64) -> &Position {
        &self.0[self.count_up_to(stamp) - 1].1
    }

    /// The positions that were noted from a reading of the clock on.
    pub fn since(&mut self, clock: u64) -> impl Iterator<Item = &mut Position> {
        let first = self.count_up_to(clock) - 1;
        self.0[first..].iter_mut().map(|(_, position)| position)
    }

    /// Forgets all that came after a choice point, and gives its position.
    pub fn backtrack(&mut self, choice: u64) -> &Position {
        self.0.truncate(self.count_up_to(choice));
        self.at(choice)
    }

    /// Of what is younger than `oldest`, forgets all but the latest position and those of some stamps.
    pub fn keep(&mut self, oldest: u64, stamps: impl Iterator<Item = u64>) {
        let (settled, mut kept) = (self.count_up_to(oldest), vec![false; self.0.len()]);
        stamps.chain([u64::MAX]).for_each(|stamp| kept[self.count_up_to(stamp) - 1] = true);
        let mut kept = kept.into_iter().enumerate().map(|(index, is_kept)| is_kept || index < settled);
        self.0.retain(|_| kept.next().unwrap_or(true));
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

impl<Position: Default> Default for History<Position> {
    fn default() -> Self {
        History::new(Position::default())
    }
}

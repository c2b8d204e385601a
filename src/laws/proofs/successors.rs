//! Where a pair can be at its next move.

use super::arena::Arena;
use super::game::Outcome;
use super::pair::{Pair, move_of};
use super::replies::{Act, Reply};
use crate::rules::{State, Stop, Store};

impl Arena {
    /// The number from which the names that follow a pair are new. The start has no pair.
    pub fn floor(&self, pair: Option<&Pair>) -> u32 {
        pair.map_or(self.fixed(), |own| own.clock(self.fixed()))
    }

    /// Each outcome of each reply, or of the start. Sides that are alike can never part, and need none.
    pub fn successors(&self, pair: Option<&Pair>) -> Result<Vec<(Option<Reply>, Outcome)>, Stop> {
        let replies = match pair {
            Some(pair) if pair.is_alike() => Vec::new(),
            Some(pair) => {
                Vec::from_iter(self.replies(pair)?.into_iter().map(|(reply, next)| (Some(reply), next)))
            }
            None => self.starts().into_iter().map(|start| (None, start)).collect(),
        };
        let mut found = Vec::new();
        for (reply, next) in replies {
            let is_free_raise = match &reply {
                Some(Reply { act: Act::Raise { .. } | Act::Abort, opponent, .. }) => {
                    !self.conditions(opponent)?.is_narrowed()
                }
                _ => false,
            };
            for outcome in self.settle(next.clone(), self.floor(pair))? {
                // The raiser is then as it was, and can do nothing that it could not have done in place of that raise.
                let is_idle = is_free_raise
                    && !outcome.has_parted
                    && next
                        .sides
                        .iter()
                        .zip(&outcome.pair.sides)
                        .all(|(before, after)| is_back_at_raise(before, after));
                found.extend((!is_idle).then(|| (reply.clone(), outcome)));
            }
        }
        Ok(found)
    }
}

/// Whether a raise has come back to its raiser, or to a handler in its place, and has changed nothing of the side's.
fn is_back_at_raise(before: &State, after: &State) -> bool {
    let passed = match move_of(after) {
        Some(("handles", _)) => 1,
        Some(("returns" | "takes" | "declines", _)) => 0,
        _ => return false,
    };
    let bindings = |side: &State| Store::of_item(&side.store).map(|own| own.bindings);
    after.goals.suffixes().nth(passed).map(|(_, rest)| rest) == before.goals.split().map(|(_, rest)| rest)
        && after.stack == before.stack
        && bindings(after) == bindings(before)
}

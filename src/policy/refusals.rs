//! What the policies say alike about a handler that has not taken a raise.

use crate::engine::{Channel, Raise};

/// The most handlers that are looked at for a backtrace.
pub const MAX_REFUSALS: usize = 100;

/// Why a handler could not take a raise, whatever its pattern.
pub fn obstacle(channels: &[Channel], resumes: bool, raise: Raise) -> Option<String> {
    if !channels.contains(&raise.channel) {
        let own = channels.first()?.name();
        Some(format!(
            "the handler is on the {own} channel, and the ball on the {} channel",
            raise.channel.name()
        ))
    } else {
        (resumes && !raise.resumable)
            .then(|| "the handler would resume, and this ball cannot be resumed".to_owned())
    }
}

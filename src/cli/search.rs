//! What `laws` and `distinguish` share: a search that shows its progress and heeds Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::Effort;
use crate::engine::Limits;
use crate::study::Search;
use crate::syntax::Diagnostic;

/// A search that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// A flag that Ctrl-C sets.
pub fn interrupt_flag() -> Result<Arc<AtomicBool>, Diagnostic> {
    let interrupt = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&interrupt);
    ctrlc::set_handler(move || flag.store(true, Ordering::Relaxed))
        .map_err(|error| Diagnostic::error(format!("cannot listen for Ctrl-C: {error}")))?;
    Ok(interrupt)
}

impl Effort {
    /// The bar is cleared when the search is dropped. It is drawn only on a terminal.
    pub fn search(&self, default_cases: u64) -> Result<Search, Diagnostic> {
        let style = ProgressStyle::with_template("{wide_bar} {percent}%, about {eta} left; Ctrl-C stops");
        let bar = ProgressBar::no_length().with_style(style.expect("the template is valid"));
        let started = Instant::now();
        let progress = move |done, total| {
            if started.elapsed() > PATIENCE {
                bar.set_length(total);
                bar.set_position(done);
            }
        };
        Ok(Search {
            cases: self.cases.map_or(default_cases, Into::into),
            seed: self.seed,
            limits: Limits {
                steps: Some(self.max_steps),
                time: self.timeout,
                memory: self.max_memory,
                interrupt: Some(interrupt_flag()?),
            },
            progress: Arc::new(progress),
        })
    }
}

//! What `laws`, `distinguish` and `discover` share: a search that shows its progress and heeds Ctrl-C.

use std::sync::Arc;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::Effort;
use super::signals::interrupt_flag;
use crate::engine::Limits;
use crate::laws::{Feature, Search};
use crate::syntax::Diagnostic;

/// A search that is over sooner shows no bar.
const DELAY_OF_THE_BAR: Duration = Duration::from_millis(500);

/// A function that shows a position and a length. The bar is drawn only on a terminal, and is cleared when that is dropped.
pub fn progress_bar(template: &str) -> impl Fn(u64, u64) + Send + Sync + use<> {
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    let (bar, started) = (ProgressBar::no_length().with_style(style), Instant::now());
    move |position, length| {
        if started.elapsed() > DELAY_OF_THE_BAR {
            bar.set_length(length);
            bar.set_position(position);
        }
    }
}

impl Effort {
    pub fn search(&self, default_cases: u64) -> Result<Search, Diagnostic> {
        Ok(Search {
            cases: self.cases.map_or(default_cases, Into::into),
            seed: self.seed,
            features: if self.features.is_empty() { Feature::ALL.to_vec() } else { self.features.clone() },
            limits: Limits {
                steps: Some(self.max_steps),
                time: self.timeout,
                memory: self.max_memory,
                interrupt: Some(interrupt_flag()?),
                progress: None,
                started: None,
            },
            progress: Arc::new(progress_bar("{wide_bar} {percent}%, about {eta} left; Ctrl-C stops")),
            conditions: false,
            minimises: true,
        })
    }
}

//! What `laws`, `distinguish` and `discover` share: a search that shows its progress and heeds Ctrl-C.

use std::sync::Arc;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::Effort;
use super::signals::interrupt_flag;
use crate::engine::Limits;
use crate::study::{Feature, Search};
use crate::syntax::Diagnostic;

/// A search that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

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
            features: if self.features.is_empty() { Feature::ALL.to_vec() } else { self.features.clone() },
            limits: Limits {
                steps: Some(self.max_steps),
                time: self.timeout,
                memory: self.max_memory,
                interrupt: Some(interrupt_flag()?),
            },
            progress: Arc::new(progress),
            minimises: true,
        })
    }
}

/// Each once, in their own order.
pub fn list_features<'a>(features: impl IntoIterator<Item = &'a Feature>) -> String {
    let names = std::collections::BTreeSet::from_iter(features).into_iter().map(|feature| feature.name());
    format!("Features: {}.", Vec::from_iter(names).join(", "))
}

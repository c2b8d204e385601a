//! What a library needs that keeps things outside the machine, and gives the program names for them.

use std::any::Any;
use std::sync::Arc;

/// State that the engine only carries. A fork shares it until either changes it.
#[derive(Clone, Default)]
pub struct ForeignState(Option<Arc<dyn Any + Send + Sync>>);

impl ForeignState {
    pub fn take<T: Any + Send + Sync + Clone>(&mut self) -> Option<T> {
        self.0.take()?.downcast().ok().map(Arc::unwrap_or_clone)
    }

    pub fn put(&mut self, state: impl Any + Send + Sync) {
        self.0 = Some(Arc::new(state));
    }
}

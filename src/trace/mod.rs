//! The box model: the events of a run become the ports of its goals.

mod boxes;
mod history;
mod instant;
mod port;

use std::ops::ControlFlow;

pub use boxes::{BoxEntry, Boxes, Call};
pub use history::History;
pub use instant::Instant;
pub use port::{Handling, Port, PortKind};

use crate::engine::{Event, Observer, View};

/// What `trace/0` installs: it writes each port among the program's own output.
pub struct Echo {
    boxes: Boxes,
    memory: usize,
}

impl Echo {
    pub fn new(memory: usize) -> Echo {
        Echo { boxes: Boxes::default(), memory }
    }
}

impl Observer for Echo {
    fn observe(&mut self, event: Event<'_>, view: &View<'_>) -> ControlFlow<()> {
        let ports = self.boxes.take(event, view);
        for port in ports.iter().filter(|port| !matches!(&*port.goal, "trace" | "notrace")) {
            view.say(&port.to_string());
        }
        if self.boxes.bytes() > self.memory {
            view.say("The trace has outgrown the memory limit, and ends here.");
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}

//! The two halves of a collection: marking from the roots, and moving all that points into the heap.

use super::live_cells::LiveCells;
use crate::engine::control::{ControlState, Root};
use crate::engine::globals::Globals;
use crate::engine::notes::Notes;
use crate::engine::registers::Reg;
use crate::engine::store::Linker;
use crate::engine::term_writer::WrittenVariables;
use crate::term::{Cell, Heap, Level};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Generation {
    Young,
    All,
}

/// The heap, and all that points into it or is pointed at from it.
pub struct Memory<'a> {
    pub heap: &'a mut Heap,
    pub control: &'a mut ControlState,
    /// The registers that hold terms.
    pub live: &'a [Reg],
    pub globals: &'a mut Globals,
    pub linker: &'a mut Linker,
    pub notes: Option<&'a mut Notes>,
    pub written_variables: &'a mut WrittenVariables,
}

impl Memory<'_> {
    /// Visits each cell outside the heap that keeps a term alive, once.
    fn visit_roots(&mut self, mut visit: impl FnMut(&mut Cell)) {
        let Memory { control, live, globals, notes, .. } = self;
        for (place, reg) in live.iter().enumerate() {
            if !live[..place].contains(reg) {
                visit(&mut control.registers[*reg]);
            }
        }
        visit(&mut control.continuation);
        visit(&mut control.scope);
        globals.instances_mut().for_each(&mut visit);
        notes.iter_mut().filter_map(|notes| notes.last_goal.as_mut()).for_each(visit);
    }

    pub(super) fn mark(&mut self, generation: Generation) -> LiveCells {
        let mut roots = Vec::from_iter((0..Root::COUNT).map(Cell::var));
        self.visit_roots(|root| roots.push(*root));
        let floor = if generation == Generation::Young { self.heap.tenured() } else { Level::default() };
        let choices = self.control.choices.above(floor.cells);
        let frames = choices.iter().map(|choice| Cell::structure(choice.level.cells));
        LiveCells::reached_from(
            roots.into_iter().chain(frames),
            self.heap,
            floor,
            generation == Generation::All,
        )
    }

    /// Moving cells costs more than marking them, so a little garbage is left where it is.
    pub(super) fn compact_if_worthwhile(&mut self, live_cells: LiveCells) {
        if live_cells.are_nearly_all() { self.heap.tenure() } else { self.compact(live_cells) }
    }

    pub(super) fn compact(&mut self, mut live_cells: LiveCells) {
        self.visit_roots(|root| *root = live_cells.relocated(*root));
        let Memory { heap, control, linker, notes, written_variables, .. } = self;
        written_variables.refresh(heap);
        let floor = live_cells.floor;
        let choices = control.choices.above(floor.cells);

        heap.rearrange(|cells, trail, frozen| {
            let mut levels: Vec<Level> = choices.iter().map(|choice| choice.level).collect();
            levels.extend(live_cells.anchors.iter().map(|anchor| anchor.level_in(cells)));
            let kept_before = live_cells.tidy_trail(trail, levels, *frozen);
            *frozen = live_cells.address(*frozen);
            let moved_trail = |old: usize| floor.trail + kept_before[old - floor.trail] as usize;
            for anchor in &live_cells.anchors {
                anchor.move_trail(cells, moved_trail);
            }
            for choice in choices.iter_mut() {
                choice.level = Level {
                    cells: live_cells.address(choice.level.cells),
                    trail: moved_trail(choice.level.trail),
                };
            }

            live_cells.slide(cells);
            let address = |addr| live_cells.survives(addr).then(|| live_cells.address(addr));
            written_variables.relocate(floor.cells, address);
            if let Some(notes) = notes {
                notes.relocate(trail.len(), floor.cells, address);
            }
        });

        if let Some(mut addresses) = live_cells.return_addresses {
            addresses
                .extend(control.choices.above(0).iter().map(|choice| choice.alternative.to_cell().bits()));
            linker.keep_only(addresses);
        }
    }
}

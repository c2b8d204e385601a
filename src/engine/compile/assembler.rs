//! Collects instructions, and turns labels into offsets.

use crate::engine::code::{Code, Instr, Offset};

/// Stands in an instruction for an offset, until the code is finished.
pub type Label = Offset;

/// Rare paths go after all the common ones, out of their way.
#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Hot,
    Cold,
}

pub struct Assembler {
    pub section: Section,
    sections: [Vec<Instr>; 2],
    labels: Vec<(Section, usize)>,
    failure: Option<Label>,
}

impl Assembler {
    /// With room for an ordinary clause.
    pub fn new() -> Assembler {
        let sections = [Vec::with_capacity(24), Vec::with_capacity(24)];
        Assembler { section: Section::Hot, sections, labels: Vec::with_capacity(16), failure: None }
    }

    pub fn emit(&mut self, instr: Instr) {
        self.sections[self.section as usize].push(instr);
    }

    /// Counts a step. The return that comes just before can do it, unless a label stands between them.
    pub fn step(&mut self) {
        let code = &mut self.sections[self.section as usize];
        let is_target = self.labels.contains(&(self.section, code.len()));
        match code.last_mut() {
            Some(Instr::Restore { cost, .. }) if !is_target => *cost += 1,
            _ => code.push(Instr::Step),
        }
    }

    pub fn position(&self) -> usize {
        self.sections[self.section as usize].len()
    }

    /// Lets the `Either` at a position do without a choice point, if all that has followed it can.
    pub fn make_shallow(&mut self, position: usize) {
        if let [Instr::Either { is_shallow, .. }, rest @ ..] =
            &mut self.sections[self.section as usize][position..]
        {
            *is_shallow = rest.iter().all(Instr::is_undoable);
        }
    }

    /// A label that is yet to be bound.
    pub fn label(&mut self) -> Label {
        self.labels.push((Section::Hot, 0));
        (self.labels.len() - 1) as Label
    }

    pub fn bind(&mut self, label: Label) {
        self.labels[label as usize] = (self.section, self.position());
    }

    pub fn here(&mut self) -> Label {
        let label = self.label();
        self.bind(label);
        label
    }

    /// The label of an instruction that fails.
    pub fn failure(&mut self) -> Label {
        let label = self.failure.unwrap_or_else(|| self.label());
        *self.failure.insert(label)
    }

    pub fn finish(mut self) -> Code {
        self.section = Section::Cold;
        if let Some(failure) = self.failure {
            self.bind(failure);
            self.emit(Instr::Fail);
        }
        let [mut hot, mut cold] = self.sections;
        let (starts, length) = ([0, hot.len()], hot.len() + cold.len());
        let mut code = Vec::with_capacity(length);
        code.append(&mut hot);
        code.append(&mut cold);
        for (at, instr) in code.iter_mut().enumerate() {
            for offset in instr.offsets_mut().into_iter().flatten() {
                let (section, index) = self.labels[*offset as usize];
                let target = starts[section as usize] + index;
                assert!(target < length, "a label is bound past the end of its code");
                *offset = target as Offset - at as Offset;
            }
        }
        Code::new(code)
    }
}

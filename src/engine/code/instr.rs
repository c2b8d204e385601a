//! The instruction set, and pointers into compiled code.
//!
//! This is the only module that follows a raw pointer to code. Return addresses lie in heap cells
//! and in choice points, where a reference count on every call would cost more than the call.

use std::num::NonZero;
use std::ptr::NonNull;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};

use super::facts::FactTable;
use super::inline::{Construct, Environment, Projection, Test};
use super::layout::Layout;
use super::opening::OpeningTest;
use super::probe::Probe;
use super::site::Site;
use super::slot::Slot;
use super::switch::{Switch, SwitchEntry};
use crate::engine::arith::{Binary, Relation, Unary};
use crate::engine::module::{Callee, MetaArguments, Module};
use crate::engine::registers::{Reg, Registers};
use crate::term::{Cell, Functor, Heap, StoredTerm, Tag};

/// A distance in instructions from the one that holds it.
pub type Offset = i32;

/// An argument of a structure that is matched or built, or a cell of a term that is built.
#[derive(Clone, Copy, Debug)]
pub enum Part {
    /// A constant, or else a pointer whose address counts from the start of the term that is built.
    Fixed { cell: Cell, is_inner: bool },
    /// The term in a register.
    Value(Reg),
    /// The first occurrence of a variable, which goes to a register.
    Fresh(Reg),
}

impl Part {
    pub fn constant(cell: Cell) -> Part {
        Part::Fixed { cell, is_inner: false }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub to: Reg,
    pub from: Reg,
}

/// Where an instruction has a `slow` offset, it leads to code that makes an ordinary call of the
/// built-in instead. All that is rare happens there: errors, and so resumption, and cleanups.
#[rustfmt::skip]
pub enum Instr {
    // Unification. `wake` leads to the `Proceed` that follows it, or else to a `Restore` of what is
    // live after it and a `Jump` to its end. Goals that it wakes return there.
    GetConstant { reg: Reg, value: Cell, wake: Offset },
    GetValue { reg: Reg, other: Reg, wake: Offset },
    GetStruct { reg: Reg, functor: Functor, args: Box<[Part]>, wake: Offset },
    /// `GetStruct` on two fresh variables: taking a list apart.
    GetPair { reg: Reg, functor: Functor, left: Reg, right: Reg, wake: Offset },
    /// `GetStruct` on a value and a fresh variable: extending a list.
    GetPairWith { reg: Reg, functor: Functor, left: Reg, right: Reg, wake: Offset },
    /// The whole of a fact whose arguments are a few atoms and small integers: a row of a table.
    Row { arity: u8, constants: [Cell; 4] },

    // Building
    Move(Move),
    PutConstant { to: Reg, value: Cell },
    PutVariable { to: Reg },
    PutPair { to: Reg, functor: Functor, left: Reg, right: Reg },
    PutTerm { to: Reg, tag: Tag, parts: Box<[Part]> },

    // Calls. `cost` is the number of steps to count.
    /// Saves registers in a frame that returns to the next instruction, and calls.
    Call { slot: Slot, cost: u8, saves: Box<[Reg]>, moves: Box<[Move]> },
    /// A last call, which needs no frame.
    Execute { slot: Slot, cost: u8, moves: Box<[Move]> },
    Save { saves: Box<[Reg]>, resume: Offset },
    /// Where a frame returns to.
    Restore { cost: u8, layout: Layout, site: Site, regs: Box<[Reg]>, owner: Callee },
    Proceed,
    /// Where a goal returns to as it leaves a scope. Its frame has saved the scope outside.
    Leave,
    /// Counts a step for the inlined goals that end a clause, or a long chain of returns would count none.
    Step,
    Jump(Offset),
    Fail,

    // Clause selection
    /// Goes to `then` if an argument has the `usual` key, with its two arguments in the registers of `pair`, if any.
    /// Any other key leads to `otherwise`, or is looked up.
    Switch { argument: Reg, pair: Option<[Reg; 2]>, usual: Cell, then: CodePtr, otherwise: Option<CodePtr>, table: Box<Table> },
    Select(Box<dyn Select>),
    /// Looks a call up in a table, or else leaves it to the `rest`. A `NextFact` follows, as its alternative.
    Facts { table: Box<FactTable>, rest: Box<Branch> },
    NextFact,
    /// Passes over the next clause, with no choice point, if its first test is sure to fail.
    Guard(Box<Guard>),
    /// A clause that `is_shallow` [reaches its cut](CodePtr::reaches_neck_cut) before any call.
    Try { arity: u8, is_shallow: bool, clause: CodePtr },
    /// The `number` is for an observer. Only a clause in the program's text has one.
    Retry { arity: u8, is_shallow: bool, clause: CodePtr, number: Option<NonZero<u32>> },
    Trust { arity: u8, clause: CodePtr, number: Option<NonZero<u32>> },
    /// Runs a clause from its term.
    Interpret(StoredTerm, Module),
    /// Puts the module of the caller in front of some arguments.
    Qualify { arguments: MetaArguments, then: CodePtr },

    // Control within a clause
    /// `stamp` gets the stamp of the new choice point. One that `is_shallow` makes none, and its `Cut` reads no stamp.
    Either { stamp: Reg, is_shallow: bool, saves: Box<[Reg]>, alternative: Offset },
    /// `folded` says that the code has no probes, so that an observer has not seen this choice made.
    OrElse { cost: u8, folded: bool, regs: Box<[Reg]> },
    Stamp { to: Reg },
    /// One that `is_neck` comes while the arguments are still in their registers.
    Cut { stamp: Reg, is_neck: bool, slow: Offset },
    SoftCut { stamp: Reg },
    /// Lets a policy open a handler frame around the code that follows.
    Open { construct: Construct, args: Box<[Reg]> },
    /// Opens the [plain frame](super::PlainFrame) of a policy without asking it. `copies` says whether the goal can reach the pattern.
    OpenPlain { policy: u16, kind: u16, topics: u8, pattern: Reg, handler: Reg, copies: bool },

    // Inlined built-ins
    Add { to: Reg, left: Reg, right: Reg, slow: Offset },
    AddConstant { to: Reg, left: Reg, right: i32, slow: Offset },
    Subtract { to: Reg, left: Reg, right: Reg, slow: Offset },
    Multiply { to: Reg, left: Reg, right: Reg, slow: Offset },
    MultiplyConstant { to: Reg, left: Reg, right: i32, slow: Offset },
    Binary { op: Binary, to: Reg, left: Reg, right: Reg, slow: Offset },
    BinaryConstant { op: Binary, to: Reg, left: Reg, right: i32, slow: Offset },
    Unary { op: Unary, to: Reg, operand: Reg, slow: Offset },
    Compare { comparison: Relation, left: Reg, right: Reg, otherwise: Offset, slow: Offset },
    CompareConstant { comparison: Relation, left: Reg, right: i64, otherwise: Offset, slow: Offset },
    Project { projection: Projection, to: Reg, left: Reg, right: Reg, slow: Offset },
    Test { test: Test, left: Reg, right: Reg, otherwise: Offset, slow: Offset },

    // Procedures and continuations that are written in Rust
    Native { functor: Functor, run: Routine<true> },
    Policy { functor: Functor, construct: Construct },
    /// No shift can pass one that has no layout.
    NativeContinuation { saved: u8, layout: Option<Layout>, run: Routine<false> },
    /// `is_own` says that it is the engine's bookkeeping, and no choice of the program's.
    Alternative { is_own: bool, run: Routine<false> },

    /// Tells the observer. Only code compiled for an observer has these.
    Observe(Box<Probe>),
}

impl Instr {
    /// Whether all that it does can be undone by the trail, unless it takes its slow path or wakes a goal.
    #[rustfmt::skip]
    pub fn is_undoable(&self) -> bool {
        use Instr::*;
        matches!(
            self,
            GetConstant { .. } | GetValue { .. } | GetStruct { .. } | GetPair { .. } | GetPairWith { .. }
                | Move(_) | PutConstant { .. } | PutVariable { .. } | PutPair { .. } | PutTerm { .. }
                | Add { .. } | AddConstant { .. } | Subtract { .. } | Multiply { .. } | MultiplyConstant { .. }
                | Binary { .. } | BinaryConstant { .. } | Unary { .. }
                | Compare { .. } | CompareConstant { .. } | Project { .. } | Test { .. }
        )
    }

    /// The offsets in the instruction, for the assembler to fill in.
    pub fn offsets_mut(&mut self) -> [Option<&mut Offset>; 2] {
        match self {
            Instr::Compare { otherwise, slow, .. }
            | Instr::CompareConstant { otherwise, slow, .. }
            | Instr::Test { otherwise, slow, .. } => [Some(otherwise), Some(slow)],
            Instr::Jump(offset)
            | Instr::Save { resume: offset, .. }
            | Instr::Either { alternative: offset, .. }
            | Instr::GetConstant { wake: offset, .. }
            | Instr::GetValue { wake: offset, .. }
            | Instr::GetStruct { wake: offset, .. }
            | Instr::GetPair { wake: offset, .. }
            | Instr::GetPairWith { wake: offset, .. }
            | Instr::Cut { slow: offset, .. }
            | Instr::Add { slow: offset, .. }
            | Instr::AddConstant { slow: offset, .. }
            | Instr::Subtract { slow: offset, .. }
            | Instr::Multiply { slow: offset, .. }
            | Instr::MultiplyConstant { slow: offset, .. }
            | Instr::Project { slow: offset, .. }
            | Instr::Binary { slow: offset, .. }
            | Instr::BinaryConstant { slow: offset, .. }
            | Instr::Unary { slow: offset, .. } => [Some(offset), None],
            _ => [None, None],
        }
    }
}

/// A block of instructions. Control never runs off its end, and its offsets stay inside it.
pub struct Code(Box<[Instr]>);

impl Code {
    pub fn new(instructions: impl Into<Box<[Instr]>>) -> Code {
        Code(instructions.into())
    }

    pub fn entry(&self) -> CodePtr {
        CodePtr(NonNull::from(&*self.0).cast())
    }

    /// The cells of the pointers into this block, as [`CodePtr::to_cell`] gives them.
    pub fn cell_range(&self) -> std::ops::Range<u64> {
        let start = self.entry().to_cell().bits();
        start..start + size_of_val(&*self.0) as u64
    }
}

/// The address of an instruction.
///
/// Invariant: a machine holds a `CodePtr` only into a `static`, into its library, or into code
/// that its linker has pinned. The linker lets go of code only when no frame, choice point
/// or continuation refers to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct CodePtr(NonNull<Instr>);

// SAFETY: a `CodePtr` is a shared reference in all but its lifetime, and code is immutable.
unsafe impl Send for CodePtr {}
// SAFETY: as above.
unsafe impl Sync for CodePtr {}

pub static FAIL: Instr = Instr::Fail;

impl CodePtr {
    pub const fn to(instr: &'static Instr) -> CodePtr {
        CodePtr(NonNull::from_ref(instr))
    }

    /// The instruction. The reference must not be kept beyond the running of it.
    #[inline(always)]
    pub fn fetch<'a>(self) -> &'a Instr {
        // SAFETY: the code is alive, by the invariant of the type.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub fn offset(self, offset: Offset) -> CodePtr {
        // SAFETY: the result is in the same block, by the invariant of `Code`.
        CodePtr(unsafe { self.0.offset(offset as isize) })
    }

    #[inline(always)]
    pub fn next(self) -> CodePtr {
        self.offset(1)
    }

    /// Where this instruction, which is a `Jump`, leads.
    pub fn jump_target(self) -> CodePtr {
        let Instr::Jump(offset) = *self.fetch() else { unreachable!("it is a jump") };
        self.offset(offset)
    }

    /// Whether the clause that starts here cuts before it has done anything that needs a choice point to undo.
    pub fn reaches_neck_cut(mut self) -> bool {
        while self.fetch().is_undoable() {
            self = self.next();
        }
        matches!(self.fetch(), Instr::Cut { is_neck: true, .. })
    }

    /// The header of a frame that returns here. Alignment leaves room for the tag.
    #[inline(always)]
    pub fn to_cell(self) -> Cell {
        Cell::from_bits(self.0.as_ptr().expose_provenance() as u64 + Tag::Code as u64)
    }

    /// The return address in the header of a frame.
    #[inline(always)]
    pub fn from_cell(header: Cell) -> CodePtr {
        debug_assert!(header.is(Tag::Code));
        let pointer = std::ptr::with_exposed_provenance_mut((header.bits() - Tag::Code as u64) as usize);
        // SAFETY: only `to_cell` makes frame headers, and no term can reach a frame to change it.
        CodePtr(unsafe { NonNull::new_unchecked(pointer) })
    }

    /// How many values a frame that returns here has saved.
    pub fn saved(self) -> usize {
        match self.fetch() {
            Instr::Restore { regs, .. } => regs.len(),
            Instr::NativeContinuation { saved, .. } => usize::from(*saved),
            Instr::Leave => 1,
            _ => unreachable!("no frame returns to any other instruction"),
        }
    }

    /// What those values are, if a continuation can hold such a frame.
    pub fn layout(self) -> Option<Layout> {
        match *self.fetch() {
            Instr::Restore { layout, .. } => Some(layout),
            Instr::NativeContinuation { layout, .. } => layout,
            _ => None,
        }
    }
}

/// Remembers where a [`Branch`] leads, for as long as that lives.
#[derive(Default)]
pub struct Shortcut(AtomicPtr<Instr>);

pub type Table = Switch<Branch, Shortcut>;

impl Table {
    #[inline(always)]
    pub fn select(&self, key: Option<Cell>, environment: &dyn Environment) -> CodePtr {
        let entry = self.entry(key);
        NonNull::new(entry.shortcut.0.load(Ordering::Acquire))
            .map_or_else(|| self.follow(entry, environment), CodePtr)
    }

    #[cold]
    #[inline(never)]
    fn follow(&self, entry: &SwitchEntry<Shortcut>, environment: &dyn Environment) -> CodePtr {
        let code = self.branch(entry).entry(environment);
        entry.shortcut.0.store(code.0.as_ptr(), Ordering::Release);
        code
    }

    pub fn any_code(&self, test: &dyn Fn(&Code) -> bool) -> bool {
        self.branches().iter().any(|branch| branch.any_code(test))
    }
}

/// A function of the machine's, which may have a fault or not. Its type is erased, so that code knows no machine.
#[derive(Clone, Copy)]
pub struct Routine<const FAULTS: bool>(pub(in crate::engine) fn());

/// A way into some clauses. Its code is made when a call first takes it.
pub struct Branch {
    entry: OnceLock<(CodePtr, Option<Code>)>,
    seed: Box<dyn BranchSource>,
}

/// What a branch grows from. It keeps alive the code that it leads to.
pub trait BranchSource: Send + Sync {
    /// Where to go, and the code there unless that is a clause's.
    fn grow(&self, environment: &dyn Environment) -> (CodePtr, Option<Code>);
}

/// Picks a branch by more than one key of an argument.
pub trait Select: Send + Sync {
    fn select(&self, heap: &Heap, registers: &Registers, environment: &dyn Environment) -> CodePtr;
    fn any_code(&self, test: &dyn Fn(&Code) -> bool) -> bool;
}

/// The opening test of a clause, and the clauses after it.
pub struct Guard {
    pub test: OpeningTest,
    pub rest: Branch,
    /// The opening tests of the clauses after it, if each has one that cannot change its mind.
    pub later: Option<Box<[OpeningTest]>>,
}

impl Branch {
    pub fn new(seed: impl BranchSource + 'static) -> Branch {
        Branch { entry: OnceLock::new(), seed: Box::new(seed) }
    }

    #[inline(always)]
    pub fn entry(&self, environment: &dyn Environment) -> CodePtr {
        self.entry.get_or_init(|| self.seed.grow(environment)).0
    }

    /// Whether any of its own code, and not that of its clauses, passes a test.
    pub fn any_code(&self, test: &dyn Fn(&Code) -> bool) -> bool {
        let Some((entry, Some(code))) = self.entry.get() else { return false };
        match entry.fetch() {
            Instr::Switch { table, .. } => table.any_code(test),
            Instr::Select(select) => select.any_code(test),
            Instr::Facts { rest, .. } => test(code) || rest.any_code(test),
            Instr::Guard(guard) => test(code) || guard.rest.any_code(test),
            _ => test(code),
        }
    }
}

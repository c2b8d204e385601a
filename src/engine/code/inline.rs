//! The built-ins that the compiler knows how to do without a call.

use crate::engine::arith::Relation;
use crate::engine::module::{MetaArguments, Module};
use crate::term::{Cell, Functor, Heap, Tag, atoms};

/// What the compiler needs to know of the procedures around a clause.
pub trait Environment {
    /// How a call can be done without calling.
    fn inline(&self, functor: Functor, from: Module) -> Option<Inline>;
    /// Whether an arithmetic function means what the instructions compute.
    fn is_standard_function(&self, function: Functor, from: Module) -> bool;
    /// What a backtrace needs of a call that is the last of its clause.
    fn last_call(&self, functor: Functor, from: Module) -> LastCall;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LastCall {
    /// Nothing: the caller is left.
    Leaves,
    /// A frame, because it is a built-in that may raise and is sure to come back.
    Returns,
    /// A note of its place, because there is no such procedure yet. It may become part of a loop.
    Unknown,
}

/// Which predicate of which policy.
#[derive(Clone, Copy, Debug)]
pub struct Construct {
    pub policy: u16,
    pub predicate: u16,
    pub goal: Option<u8>,
    /// The arguments that hold goals, which run in the module of the call.
    pub meta: MetaArguments,
    pub plain: Option<PlainFrame>,
}

/// A frame that the engine may open with no help from its policy. It only unwinds, and its terms are a pattern, a handler,
/// and the pattern to test a ball against.
#[derive(Clone, Copy, Debug)]
pub struct PlainFrame {
    /// Its place among the arguments other than the goal. The handler is the only other.
    pub pattern: u8,
    pub topics: u8,
    /// Whether balls are tested against the pattern as it was on entry.
    pub matches_on_entry: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Inline {
    Primitive(Primitive),
    Fail,
    /// A call whose cuts are those of the clause around it.
    Transparent,
    /// A call that installs an observer.
    Watch,
    // These are inlined when their goals are written out.
    Call,
    Not,
    Once,
    Ignore,
    Forall,
    Scope(Construct),
}

#[derive(Clone, Copy, Debug)]
pub enum Primitive {
    Unify,
    Is,
    Compare(Relation),
    Test(Test),
    Arg,
    Functor,
    /// `compare/3`.
    Order,
}

/// What `arg/3`, `functor/3` and `compare/3` find out about terms, without building any.
#[derive(Clone, Copy, Debug)]
pub enum Projection {
    Argument,
    Name,
    Arity,
    Order,
}

impl Projection {
    /// None leaves it to the built-in. A name and an arity are those of `right`.
    #[inline(always)]
    pub fn of(self, heap: &Heap, left: Cell, right: Cell) -> Option<Cell> {
        let (left, right) = (heap.resolve(left), heap.resolve(right));
        match self {
            Projection::Argument => heap.args(right).get(usize::try_from(left.as_int()? - 1).ok()?).copied(),
            Projection::Order => Some(
                [atoms::LESS, atoms::EQUALS, atoms::GREATER]
                    [(heap.compare(left, right) as isize + 1) as usize]
                    .into(),
            ),
            _ if right.is_var() => None,
            Projection::Name => Some(heap.functor(right).map_or(right, |functor| functor.name().into())),
            Projection::Arity => Some(Cell::count(heap.args(right).len())),
        }
    }
}

/// A test that binds nothing.
#[derive(Clone, Copy, Debug)]
pub enum Test {
    Type(TypeTest),
    /// A comparison in the standard order.
    Order(Relation),
    NotUnifiable,
}

#[derive(Clone, Copy, Debug)]
pub enum TypeTest {
    Var,
    Nonvar,
    Atom,
    Number,
    Integer,
    Float,
    Atomic,
    Compound,
    Callable,
}

impl Test {
    /// A type test looks only at `left`. There is no answer if goals would have to be woken to find it.
    #[inline(always)]
    pub fn holds(self, heap: &mut Heap, left: Cell, right: Cell) -> Option<bool> {
        let left = heap.resolve(left);
        Some(match self {
            Test::Type(TypeTest::Var) => left.is_var(),
            Test::Type(TypeTest::Nonvar) => !left.is_var(),
            Test::Type(TypeTest::Atom) => left.is(Tag::Atom) && !heap.is_reserved(left),
            Test::Type(TypeTest::Number) => heap.is_number(left),
            Test::Type(TypeTest::Integer) => heap.is_integer(left),
            Test::Type(TypeTest::Float) => heap.float(left).is_some(),
            Test::Type(TypeTest::Atomic) => left.is_atomic(),
            Test::Type(TypeTest::Compound) => left.is_compound(),
            Test::Type(TypeTest::Callable) => left.is_callable() && !heap.is_reserved(left),
            Test::Order(Relation::EQUAL) => heap.identical(left, right),
            Test::Order(Relation::UNEQUAL) => !heap.identical(left, right),
            Test::Order(comparison) => comparison.accepts(heap.compare(left, right)),
            Test::NotUnifiable => !heap.surely_unifiable(left, right)?,
        })
    }
}

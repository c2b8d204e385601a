//! What a policy is, and the predicates that it brings.

use super::control::Control;
use super::refusal::Refusal;
use super::transfer::{Kept, Next, Raise, Term, Transfer};
use crate::engine::code::{Construct, Inline, Instr};
use crate::engine::module::MetaArguments;
use crate::engine::store::{Builtin, Database, Visibility};
use crate::syntax::quote_atom;
use crate::term::Functor;

/// A mechanism for raising and handling exceptions.
///
/// A policy brings predicates of its own, and is asked about every raise. A dialect may have
/// several policies; the first to answer a raise takes it.
pub trait HandlerPolicy: Send + Sync {
    /// The predicates that it brings. The other methods know them by their positions here.
    fn predicates(&self) -> Vec<Predicate>;

    /// Runs a predicate that has no [scope](Predicate::scoping).
    fn call<'a>(&mut self, predicate: usize, args: &[Term<'a>], control: &mut Control<'_, 'a>) -> Next<'a> {
        let _ = (predicate, args, control);
        Next::Fail
    }

    /// Starts a predicate that has a [scope](Predicate::scoping), most often by
    /// [opening a frame](Control::open_frame). `args` leaves out the goal, which runs next.
    fn open<'a>(&mut self, predicate: usize, args: &[Term<'a>], control: &mut Control<'_, 'a>) {
        let _ = (predicate, args, control);
    }

    /// Opens one of its frames again, for a continuation that holds it. The frame had this kind and these terms.
    fn reopen<'a>(&mut self, kind: usize, terms: &[Term<'a>], control: &mut Control<'_, 'a>) {
        control.open_frame(kind, terms);
    }

    /// Whether a cleanup still sees its frames of this kind while an unwind is under way. Their handlers must only
    /// [resume](Transfer::resume_inside), and drop no choices.
    fn is_seen_while_unwinding(&self, kind: usize) -> bool {
        let _ = kind;
        false
    }

    /// Says where a raise sends control, or leaves it to the next policy.
    fn raise<'a>(&mut self, raise: Raise<'a>, control: &mut Control<'_, 'a>) -> Option<Transfer<'a>> {
        let _ = (raise, control);
        None
    }

    /// For a raise that no policy has taken, its handlers that were in force, in the order in which they were tried.
    fn refusals<'a>(&mut self, raise: Raise<'a>, control: &mut Control<'_, 'a>) -> Vec<Refusal<'a>> {
        let _ = (raise, control);
        Vec::new()
    }

    /// Goals that use it, for the searches of laws and `distinguish` to build programs from. They are
    /// written as in the `[vocabulary]` of a dialect file, such as `retry(Goal, Pattern, Handler)`.
    fn vocabulary(&self) -> Vec<String> {
        Vec::new()
    }

    /// The pattern and the action of each handler that it has outside any frame, for a debugger to show.
    fn global_handlers(&self) -> Vec<Kept<2>> {
        Vec::new()
    }

    /// The memory that it holds for the program, which counts against its limit.
    fn bytes(&self) -> usize {
        0
    }

    /// An independent policy in the same state. Keep state in persistent collections to make it cheap.
    fn fork(&self) -> Box<dyn HandlerPolicy>;
}

/// A predicate that a policy brings.
#[derive(Clone, Debug)]
pub struct Predicate {
    pub(crate) functor: Functor,
    goal: Option<u8>,
    meta: MetaArguments,
    declaration: bool,
    visibility: Visibility,
}

impl Predicate {
    /// A predicate that [`HandlerPolicy::call`] runs.
    pub fn new(name: &str, arity: u8) -> Predicate {
        Predicate {
            functor: Functor::named(name, arity.into()),
            goal: None,
            meta: MetaArguments::NONE,
            declaration: false,
            visibility: Visibility::Library,
        }
    }

    /// Makes it a construct around the goal in this argument, counted from 0.
    /// [`HandlerPolicy::open`] starts it, and a literal goal is compiled with its clause.
    ///
    /// # Panics
    /// If the predicate has no such argument.
    pub fn scoping(self, goal: u8) -> Predicate {
        assert!(usize::from(goal) < self.functor.arity(), "{:?} has no argument {goal}", self.functor);
        Predicate { goal: Some(goal), ..self.calling(goal) }
    }

    /// Says that this argument, counted from 0, holds a goal such as a handler. From a module other than `user`, it
    /// comes as `Module:Goal`, and so runs in that module.
    pub fn calling(self, argument: u8) -> Predicate {
        Predicate { meta: self.meta.with(argument.into()), ..self }
    }

    /// Keeps it for the libraries.
    pub(crate) fn hidden(self) -> Predicate {
        Predicate { visibility: Visibility::Hidden, ..self }
    }

    pub(crate) fn is_hidden(&self) -> bool {
        self.visibility == Visibility::Hidden
    }

    /// Keeps programs from defining a predicate of their own in its place.
    pub fn protected(self) -> Predicate {
        Predicate { visibility: Visibility::Protected, ..self }
    }

    /// A call of it with these arguments, for a [vocabulary](HandlerPolicy::vocabulary).
    pub(crate) fn form(&self, arguments: &[&str]) -> String {
        format!("{}({})", quote_atom(self.functor.name()), arguments[..self.functor.arity()].join(", "))
    }

    /// Lets a source file write a call of it as a fact.
    pub fn declaration(self) -> Predicate {
        Predicate { declaration: true, ..self }
    }
}

impl Database {
    pub fn add_policy(&mut self, index: usize, policy: &dyn HandlerPolicy) {
        for (number, predicate) in (0..).zip(policy.predicates()) {
            let (functor, goal) = (predicate.functor, predicate.goal);
            let construct = Construct { policy: index as u16, predicate: number, goal, meta: predicate.meta };
            let inline = goal.map(|_| Inline::Scope(construct));
            let mut builtin =
                Builtin::instruction(Instr::Policy { functor, construct }, predicate.visibility, inline);
            builtin.declaration = predicate.declaration;
            self.replace_builtin(functor, builtin);
        }
    }
}

//! What a policy is, and the predicates that it brings.

use super::control::Control;
use super::refusal::Refusal;
use super::transfer::{Kept, Next, Raise, Term, Transfer};
use crate::engine::code::{Construct, Inline, Instr, PlainFrame};
use crate::engine::module::MetaArguments;
use crate::engine::store::{Builtin, Database, Visibility};
use crate::syntax::quote_atom;
use crate::term::Functor;

/// A mechanism for raising and handling exceptions.
///
/// A policy brings predicates of its own, and is asked about every raise. A dialect may have
/// several policies, and the first to answer a raise takes it. But frames nest: if that answer is a frame's,
/// the later policies that have frames are asked too, and the innermost frame takes the raise.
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

    /// Whether it ever opens a frame. Saying that it does not saves asking it about a raise that a frame has taken.
    fn has_frames(&self) -> bool {
        true
    }

    /// Whether it ever answers a [raise](HandlerPolicy::raise). Saying that it does not saves asking it.
    fn takes_raises(&self) -> bool {
        true
    }

    /// The construct that opens its frames of this kind. An error's context names that as the caller of the construct's goal.
    fn construct_of(&self, kind: usize) -> Option<&Predicate> {
        let _ = kind;
        None
    }

    /// Its rules for balls that are no ordinary ones, if it has any. Only those of the policy that is asked first count.
    fn urgency(&self) -> Option<&dyn Urgency> {
        None
    }

    /// Whether a built-in at the start of a handler that unwinds runs before the goals that the ball has woken.
    fn wakes_late(&self) -> bool {
        false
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

/// Which balls are more urgent than others, as in SWI-Prolog. Without it, `abort/0` simply ends the query, and a ball that
/// a cleanup raises while another is in flight is lost.
pub trait Urgency {
    /// Whether a ball that a cleanup has raised goes on in place of the one that came out of the cleanup's goal.
    fn outranks<'a>(&self, ball: Term<'a>, in_flight: Term<'a>, control: &mut Control<'_, 'a>) -> bool;

    /// What `abort/0` raises. If no handler takes that, the query is aborted.
    fn abort_ball<'a>(&self, control: &mut Control<'_, 'a>) -> Option<Term<'a>>;

    /// Whether a ball is raised again once the handler that it unwound to has run.
    fn outlasts_handlers<'a>(&self, ball: Term<'a>, control: &mut Control<'_, 'a>) -> bool;
}

/// What a machine's policies have said of themselves, by their positions.
#[derive(Clone, Copy, Default)]
pub struct PolicyRoles {
    pub urgency: Option<usize>,
    /// The policies are asked from the last to the first, and none before this one takes a raise.
    pub first_taker: usize,
    /// None before this one has frames.
    pub first_with_frames: usize,
    pub wakes_late: bool,
}

impl PolicyRoles {
    pub fn of(policies: &[Box<dyn HandlerPolicy>]) -> PolicyRoles {
        PolicyRoles {
            urgency: policies.iter().rposition(|policy| policy.urgency().is_some()),
            first_taker: policies.iter().take_while(|policy| !policy.takes_raises()).count(),
            first_with_frames: policies.iter().take_while(|policy| !policy.has_frames()).count(),
            wakes_late: policies.iter().any(|policy| policy.wakes_late()),
        }
    }
}

/// A predicate that a policy brings.
#[derive(Clone, Debug)]
pub struct Predicate {
    pub(crate) functor: Functor,
    goal: Option<u8>,
    meta: MetaArguments,
    plain: Option<PlainFrame>,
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
            plain: None,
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

    /// Says that all that [`HandlerPolicy::open`] does for this construct is to open such a frame, whose kind is the
    /// predicate's position. Compiled code then does that itself.
    pub(crate) fn opening(self, frame: PlainFrame) -> Predicate {
        Predicate { plain: Some(frame), ..self }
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
            let Predicate { functor, goal, meta, plain, .. } = predicate;
            let construct = Construct { policy: index as u16, predicate: number, goal, meta, plain };
            let inline = goal.map(|_| Inline::Scope(construct));
            let mut builtin =
                Builtin::instruction(Instr::Policy { functor, construct }, predicate.visibility, inline);
            builtin.declaration = predicate.declaration;
            if goal.is_some() {
                let mode = |index| if meta.contains(index) { "0" } else { "?" };
                builtin = builtin.with_modes(functor.name(), (0..functor.arity()).map(mode));
            }
            self.replace_builtin(functor, builtin);
        }
    }
}

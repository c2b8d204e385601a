//! The rules of scoped handlers, as plainly as they can be run. It shares no code with the engine.

use std::rc::Rc;

use super::construct::{Construct, RAISERS};
use super::read::read;
use super::term::{Substitution, Term, Undecided, atom, compound, list, number};

const MAX_STEPS: usize = 900;

#[derive(Debug, Default, PartialEq)]
pub struct Observed {
    pub output: String,
    pub answers: Vec<Vec<(String, String)>>,
    /// The ball, if the run ended with one and not for want of answers.
    pub uncaught: Option<String>,
}

/// Choices are dropped by age: their count means nothing once a `drop` has taken older ones.
type Time = usize;

/// What a goal inherits from the goals around it.
#[derive(Clone)]
struct Scope {
    /// A cut drops the choices made since then.
    cut: Time,
    /// The active frames, outermost first.
    frames: Vec<Rc<Frame>>,
}

struct Frame {
    construct: Construct,
    pattern: Term,
    handler: Term,
    entered: Time,
    /// The bindings on entry, and what follows the whole construct.
    entry: State,
    outside: Scope,
}

/// All that is left to do.
enum Continuation {
    Answer,
    Prove(Term, Scope, Rc<Continuation>),
    Commit(Time, Rc<Continuation>),
    Collect { bag: usize, template: Term },
    Deliver { bag: usize, result: Term, next: Rc<Continuation> },
}

#[derive(Clone)]
struct State {
    bindings: Substitution,
    next: Rc<Continuation>,
}

impl State {
    fn after(self, goal: &Term, scope: &Scope) -> State {
        State { next: Rc::new(Continuation::Prove(goal.clone(), scope.clone(), self.next)), ..self }
    }

    fn after_call(self, goal: &Term, scope: &Scope) -> State {
        self.after(&compound("call", std::slice::from_ref(goal)), scope)
    }

    fn unify(self, left: &Term, right: &Term) -> Step {
        Ok(self.bindings.unify(left, right)?.map(|bindings| State { bindings, ..self }))
    }
}

/// The state to go on from, or none to backtrack.
type Step = Result<Option<State>, Undecided>;

#[derive(Default)]
struct Interpreter {
    constructs: Vec<Construct>,
    clauses: Vec<Term>,
    choices: Vec<(Time, State)>,
    bags: Vec<Vec<Term>>,
    now: Time,
    variables: usize,
    observed: Observed,
}

/// Finds all the answers of a goal. The program has one clause on each line, each with a body.
pub fn solve(constructs: &[Construct], program: &str, goal: &str) -> Result<Observed, Undecided> {
    let (goal, names) = read(goal);
    let mut interpreter = Interpreter {
        constructs: constructs.to_vec(),
        clauses: program.lines().map(|line| read(line).0).collect(),
        variables: names.len(),
        ..Interpreter::default()
    };
    let end = State { bindings: Substitution::default(), next: Rc::new(Continuation::Answer) };
    let mut state = end.after(&goal, &Scope { cut: 0, frames: Vec::new() });
    while interpreter.now < MAX_STEPS {
        interpreter.now += 1;
        match interpreter.step(state, &names)?.or_else(|| Some(interpreter.choices.pop()?.1)) {
            Some(next) => state = next,
            None => return Ok(interpreter.observed),
        }
    }
    Err(Undecided::TooLong)
}

impl Interpreter {
    fn step(&mut self, State { bindings, next }: State, names: &[String]) -> Step {
        match &*next {
            Continuation::Answer => {
                let mut seen = Vec::new();
                let named = names.iter().enumerate().filter(|(_, name)| *name != "_");
                let values = named.map(|(variable, name)| {
                    (name.clone(), bindings.apply(&Term::Variable(variable)).show(&mut seen))
                });
                self.observed.answers.push(values.collect());
                Ok(None)
            }
            Continuation::Prove(goal, scope, next) => {
                self.prove(&bindings.apply(goal), scope, State { bindings, next: next.clone() })
            }
            Continuation::Commit(time, next) => {
                self.drop_choices(*time);
                Ok(Some(State { bindings, next: next.clone() }))
            }
            Continuation::Collect { bag, template } => {
                let copy = self.copy(&bindings.apply(template));
                self.bags[*bag].push(copy);
                Ok(None)
            }
            Continuation::Deliver { bag, result, next } => {
                State { bindings, next: next.clone() }.unify(result, &list(&self.bags[*bag]))
            }
        }
    }

    fn prove(&mut self, goal: &Term, scope: &Scope, state: State) -> Step {
        let local = Scope { cut: self.now, ..scope.clone() };
        let (name, arguments) = goal.parts().expect("no generated goal is a variable");
        if let Some(&construct) = self.constructs.iter().find(|construct| construct.name == name) {
            let [goal, pattern, handler] = construct.roles(arguments);
            let (entry, outside, mut inside) = (state.clone(), scope.clone(), local);
            let frame = Frame { construct, pattern, handler, entered: self.now, entry, outside };
            inside.frames.push(Rc::new(frame));
            return Ok(Some(state.after(&goal, &inside)));
        }
        if let Some((_, channel)) = RAISERS.iter().find(|(raiser, _)| *raiser == name) {
            return match &arguments[0] {
                Term::Variable(_) => self.error(atom("instantiation_error"), scope, state),
                ball => self.raise(channel, ball, scope, state),
            };
        }
        Ok(match (name, arguments) {
            ("true", []) => Some(state),
            ("fail", []) => None,
            ("!", []) => {
                self.drop_choices(scope.cut);
                Some(state)
            }
            (",", [first, second]) => Some(state.after(second, scope).after(first, scope)),
            (";", [first, second]) => {
                self.choices.push((self.now, state.clone().after(second, scope)));
                Some(match first.parts() {
                    Some(("->", [condition, then])) => {
                        let State { bindings, next } = state.after(then, scope);
                        let next = Rc::new(Continuation::Commit(self.now, next));
                        State { bindings, next }.after_call(condition, scope)
                    }
                    _ => state.after(first, scope),
                })
            }
            ("->", [_, _]) => Some(state.after(&compound(";", &[goal.clone(), atom("fail")]), scope)),
            ("\\+", [goal]) => {
                let refute = compound("->", &[goal.clone(), atom("fail")]);
                Some(state.after(&compound(";", &[refute, atom("true")]), scope))
            }
            ("call", [goal]) => Some(state.after(goal, &local)),
            ("findall", [template, goal, result]) => {
                let (bag, State { bindings, next }) = (self.bags.len(), state);
                self.bags.push(Vec::new());
                let next = Rc::new(Continuation::Deliver { bag, result: result.clone(), next });
                self.choices.push((self.now, State { bindings: bindings.clone(), next }));
                let next = Rc::new(Continuation::Collect { bag, template: template.clone() });
                Some(State { bindings, next }.after_call(goal, scope))
            }
            ("=", [left, right]) => state.unify(left, right)?,
            ("==", [left, right]) => (left == right).then_some(state),
            ("var", [term]) => term.parts().is_none().then_some(state),
            ("write", [term]) => {
                self.observed.output += &term.show(&mut Vec::new());
                Some(state)
            }
            ("is", [_, value]) if *value == read("1 // 0").0 => {
                self.error(compound("evaluation_error", &[atom("zero_divisor")]), scope, state)?
            }
            _ => {
                for clause in self.clauses.clone().iter().rev() {
                    let clause = self.copy(clause);
                    let Some((":-", [head, body])) = clause.parts() else { panic!("a clause needs a body") };
                    if let Some(state) = state.clone().unify(goal, head)? {
                        self.choices.push((self.now, state.after(body, &local)));
                    }
                }
                None
            }
        })
    }

    /// Raises a built-in's error, in the shape that the dialect file gives it.
    fn error(&mut self, formal: Term, scope: &Scope, state: State) -> Step {
        self.raise("throw", &compound("f", &[formal]), scope, state)
    }

    fn raise(&mut self, channel: &str, ball: &Term, scope: &Scope, state: State) -> Step {
        for frame in scope.frames.iter().rev().filter(|frame| frame.construct.channel == channel) {
            let mix = frame.construct.mix;
            let taken = if mix.resumes {
                self.resume(frame, ball, scope, &state)?
            } else {
                self.unwind(frame, ball, &state)?
            };
            if taken.is_some() {
                if !mix.keeps_choices {
                    self.drop_choices(frame.entered);
                }
                return Ok(taken);
            }
        }
        self.observed.uncaught = Some(ball.show(&mut Vec::new()));
        self.choices.clear();
        Ok(None)
    }

    /// The handler in place of the whole construct, if the pattern matches.
    fn unwind(&mut self, frame: &Frame, ball: &Term, raise: &State) -> Step {
        let mix = frame.construct.mix;
        let (ball, bindings) = if mix.keeps_bindings {
            (ball.clone(), raise.bindings.clone())
        } else {
            (self.copy(ball), frame.entry.bindings.clone())
        };
        if mix.matches_at_raise && raise.bindings.unify(&frame.pattern, &ball)?.is_none() {
            return Ok(None);
        }
        let state = State { bindings, next: frame.entry.next.clone() };
        state.after_call(&frame.handler, &frame.outside).unify(&frame.pattern, &ball)
    }

    /// The handler in place of the raise, if the pattern matches.
    fn resume(&mut self, frame: &Rc<Frame>, ball: &Term, scope: &Scope, raise: &State) -> Step {
        let then = if frame.construct.mix.matches_at_raise { raise } else { &frame.entry };
        let both = compound("both", &[frame.pattern.clone(), frame.handler.clone()]);
        let copy = self.copy(&then.bindings.apply(&both));
        let Some((_, [pattern, handler])) = copy.parts() else { unreachable!() };
        let mut others = scope.clone();
        others.frames.retain(|other| !Rc::ptr_eq(other, frame));
        raise.clone().after_call(handler, &others).unify(pattern, ball)
    }

    fn drop_choices(&mut self, since: Time) {
        self.choices.retain(|(made, _)| *made < since);
    }

    fn copy(&mut self, term: &Term) -> Term {
        let mut seen = Vec::new();
        let copy = term.replace(&mut |variable| Term::Variable(self.variables + number(&mut seen, variable)));
        self.variables += seen.len();
        copy
    }
}

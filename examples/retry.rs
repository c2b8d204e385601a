//! A mechanism that the properties of a dialect file cannot express, from outside the crate: Eiffel's `retry`.
//!
//! A raise unwinds to its handler, as in ISO. If the handler succeeds, it has mended the cause, and
//! the goal starts again under the same handler. If it fails, so does the construct.
//!
//! Run it with `cargo run --example retry`.

use std::error::Error;

use catchpole::{
    Control, Dialect, Experiment, HandlerPolicy, Next, Overlay, Predicate, Program, Raise, Term, Transfer,
};

/// The policy.
#[derive(Clone)]
pub struct Retry;

impl HandlerPolicy for Retry {
    fn predicates(&self) -> Vec<Predicate> {
        vec![Predicate::new("handle", 3).calling(0).calling(2)]
    }

    fn call<'a>(&mut self, _: usize, args: &[Term<'a>], control: &mut Control<'_, 'a>) -> Next<'a> {
        let &[goal, pattern, handler] = args else { return Next::Fail };
        // What runs after an unwind must exist before the frame, to outlive the undoing.
        let [ball, mend] = control.copy_together([pattern, handler]);
        let again = control.compound("handle", args);
        let mend_and_retry = control.compound("->", &[mend, again]);
        control.open_frame(0, &[ball, mend_and_retry]);
        control.afterwards(goal);
        Next::Succeed
    }

    fn raise<'a>(&mut self, raise: Raise<'a>, control: &mut Control<'_, 'a>) -> Option<Transfer<'a>> {
        let mut frame = control.innermost_frame()?;
        loop {
            let [pattern, mend_and_retry] = control.terms(frame);
            if control.unifiable(pattern, raise.ball) {
                return Some(
                    Transfer::unwind(frame, true).matching(pattern, raise.ball).calling(mend_and_retry),
                );
            }
            frame = control.beyond(frame)?;
        }
    }

    fn fork(&self) -> Box<dyn HandlerPolicy> {
        Box::new(self.clone())
    }
}

const PROGRAM: &str = "
    :- dynamic(stocked/1).
    bake :- write('mix '), take(flour), take(eggs), write(cake).
    take(Item) :- ( stocked(Item) -> true ; raise(out_of(Item)) ).
    buy(Item) :- format('buy(~w) ', [Item]), assertz(stocked(Item)).
";

/// What the program writes in each dialect, a line each.
pub fn report() -> Result<String, Box<dyn Error>> {
    let mut dialects = vec![Dialect::find("iso")?.with_policy("retry", Retry)];
    dialects.extend(Dialect::shipped());
    let experiment = Experiment::new(Program::new().with_text("bake.pl", PROGRAM))
        .with_goal("once(handle(bake, out_of(_Item), buy(_Item)))");
    let comparison = experiment.compare(&dialects, &Overlay::new())?;
    let line =
        |group: &Vec<String>| format!("{:<42}{}\n", comparison.outcomes[&group[0]].output, group.join(", "));
    Ok(comparison.groups.iter().map(line).collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    print!("{}", report()?);
    Ok(())
}

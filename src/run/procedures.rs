//! What the engine tells the rules in a derivation: a program's clauses, and what each built-in that has no rule comes to.

use super::outcome::End;
use crate::engine::{Callee, Captured, Machine, Module, Query};
use crate::rules::{Procedures, RuleSet, Stop, Term};
use crate::syntax::indicator;
use crate::term::{Atom, Functor, Heap, StoredTerm, atoms};

/// All of a built-in's answers are found at once, so it must have few.
const MAX_ANSWERS: usize = 200;
/// What these do lasts only until backtracking, or depends on the engine's own choices and frames.
const UNCOVERED: [&str; 12] = [
    "b_setval",
    "setarg",
    "nb_setarg",
    "nb_linkarg",
    "put_attr",
    "put_attrs",
    "shift",
    "call_continuation",
    "deterministic",
    "prolog_current_choice",
    "halt",
    "$",
];

pub struct EngineProcedures<'a> {
    pub machine: Machine,
    pub rules: &'a RuleSet,
    /// Whether a built-in's ball may travel on another channel than `throw`.
    pub has_error_channels: bool,
    /// The values of the query's variables in each answer.
    pub answers: Vec<Term>,
    /// How much had been written at each.
    pub written: Vec<Captured>,
}

fn read<const N: usize>(stored: &StoredTerm, fresh: &mut dyn FnMut() -> Term) -> Result<[Term; N], Stop> {
    Term::from_stored_with(stored, fresh).ok_or_else(Stop::too_large)
}

impl Procedures for EngineProcedures<'_> {
    fn clauses(
        &mut self,
        functor: Functor,
        fresh: &mut dyn FnMut() -> Term,
    ) -> Result<Option<Vec<Term>>, Stop> {
        let database = &self.machine.database;
        let Some((home, procedure)) = database.visible(Callee::new(functor, Module::USER)) else {
            return Ok(None);
        };
        if !database.modules().is_own(home.module) {
            return Ok(None);
        } else if home.module != Module::USER || procedure.last_resort.is_some() {
            return Err(Stop::Refused(format!(
                "{}, which is in a module or has => rules",
                indicator(functor)
            )));
        }
        let clause = |stored| Ok(Term::compound(atoms::NECK, read::<2>(stored, fresh)?));
        procedure.clauses.iter().map(|own| &own.term).map(clause).collect::<Result<_, _>>().map(Some)
    }

    fn builtin(&mut self, goal: &Term, fresh: &mut dyn FnMut() -> Term) -> Result<Term, Stop> {
        let functor = goal.functor().ok_or_else(Stop::malformed)?;
        let refusal = |why: &str| Stop::Refused(format!("{}{why}", indicator(functor)));
        if let Some(("call", [closure, more @ ..])) = goal.as_callable()
            && let Some(own) = closure.functor().filter(|_| !more.is_empty())
        {
            let whole = Term::compound(own.name(), closure.args().iter().chain(more).cloned());
            return Ok(Term::compound(atoms::CALL, [whole]));
        }
        // A goal that has rules comes here only if it is a bad call.
        let calls_goals = !self.rules.has_rule_for(goal) && functor.name() != atoms::CALL && {
            let is_construct = self.rules.semantics.constructs.iter().any(|own| own.functor == functor);
            is_construct || !self.machine.database.goal_arguments(functor).is_empty()
        };
        if calls_goals || UNCOVERED.contains(&functor.name().text()) {
            return Err(refusal(""));
        }

        // The engine would give a variable another name at each write.
        let named = |own: &Term| {
            if let Term::Name(_, number) = own { Some(Term::atom(&format!("_{number}"))) } else { None }
        };
        let writes = matches!(goal.as_callable(), Some(("write" | "writeln", [_])));
        let (mut heap, goal) =
            (Heap::default(), &if writes { goal.rewritten(&mut { named }) } else { goal.clone() });
        let cell = goal.build_apart(&mut heap);
        let query = Query::new(&mut heap, cell, &[(Atom::new("Goal"), cell)], None);
        let (mut search, mut branches, mut is_last) = (self.machine.ask(&query), Vec::new(), false);
        while !is_last && let Some(answer) = search.next() {
            if answer.constrained.is_some() || branches.len() == MAX_ANSWERS {
                return Err(refusal(&format!(
                    ", when it leaves a constraint or has more than {MAX_ANSWERS} answers"
                )));
            }
            let [values] = read(&answer.terms, fresh)?;
            let solved = values.args()[0].clone();
            branches.push(if solved == *goal {
                Term::atom("true")
            } else {
                Term::compound(atoms::EQUALS, [goal.clone(), solved])
            });
            is_last = search.is_finished();
        }
        match search.finish_with_ball() {
            _ if is_last => {}
            (End::Exhausted, _) => branches.push(Term::atom("fail")),
            (End::Aborted, _) => branches.push(Term::atom("abort")),
            (End::Uncaught { .. }, Some(ball)) if !self.has_error_channels => {
                let [ball] = read(&ball, fresh)?;
                branches.push(Term::item(
                    "raise",
                    [Term::atom("throw"), ball.clone(), Term::item("uncaught", [ball])],
                ));
            }
            (end, _) => return Err(refusal(&format!(", which ended with {end}"))),
        }
        branches
            .into_iter()
            .rev()
            .reduce(|rest, own| Term::compound(atoms::SEMICOLON, [own, rest]))
            .ok_or_else(Stop::malformed)
    }

    fn answer(&mut self, values: Term) {
        self.answers.push(values);
        self.written.push(self.machine.host.captured());
    }
}

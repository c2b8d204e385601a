//! From the terms of a law to the game that is played against it.

use super::plays::{Expr, Game, Opponent, Var, ball_classes};
use super::range::{Conditions, Kind, Range};
use super::search::{Judge, Lexicon};
use super::statement::Statement;
use crate::dialect::Dialect;
use crate::engine::Machine;
use crate::run::Rejected;
use crate::syntax::{Syntax, parse_text};
use crate::term::{Cell, Functor, Heap};

/// For a law with a test on its terms, one of each type, and some that unify without being alike.
const SPECIMENS: [&str; 12] =
    ["0", "1", "-1", "0.5", "[]", "[a]", "f(a)", "f(b)", "f(_)", "g(a, a)", "g(b, b)", "g(_, _)"];
/// The most subterms of a clause of the law's program that is looked into for patterns.
const MAX_CLAUSE: usize = 200;
/// How many balls a term variable stands for, beside the general ones.
const VALUES: usize = 4;

/// The arguments of the goals in a body that are no goals themselves, and are not only written.
fn data(goal: &Expr, machine: &Machine, found: &mut Vec<Expr>) {
    let Some(functor) =
        goal.functor().filter(|own| !matches!(own.name().text(), "write" | "writeq" | "print" | "format"))
    else {
        return;
    };
    let called = machine.database.goal_arguments(functor);
    for (index, argument) in goal.parts().iter().enumerate() {
        // A predicate of a prelude or of a program need not say which of its arguments it calls.
        let is_called = called.iter().any(|own| own.index == index)
            || (functor.spelling() == ("handle", 3) && index != 1)
            || argument.variables().any(|var| matches!(var, Var::Opponent(_)));
        if is_called { data(argument, machine, found) } else { found.push(argument.clone()) }
    }
}

impl Statement {
    /// The names of its goal variables, which are its first opponents, each with its variable and what it may do.
    pub fn goal_variables(&self) -> impl Iterator<Item = (&'static str, Cell, Conditions<Cell>)> {
        self.generated.iter().filter_map(|(name, variable, range)| match range {
            Range::Named(kind) if kind.is_goal() => Some((name.text(), *variable, Conditions::of(*kind))),
            Range::Conditioned(conditions) => Some((name.text(), *variable, conditions.clone())),
            _ => None,
        })
    }

    /// `machine` has read the law's program.
    pub fn game<'a>(
        &self,
        judge: Judge<'a>,
        dialect: &Dialect,
        machine: &Machine,
        lexicon: &Lexicon,
    ) -> Result<Game<'a>, Rejected> {
        let (mut heap, goals) = (self.heap(), Vec::from_iter(self.goal_variables()));
        let read = |heap: &mut Heap, term| {
            let opponent = |cell| goals.iter().position(|(_, own, _)| *own == cell).map(Var::Opponent);
            Expr::read(heap, term, &mut |cell| opponent(cell).unwrap_or(Var::Law(cell.addr())).into())
        };
        let opponent = |(name, _, own): &(&str, Cell, Conditions<Cell>)| {
            Opponent::for_variable(
                name,
                own.with_patterns(own.never_raises.iter().map(|&term| read(&mut heap, term)).collect()),
            )
        };
        let opponents = goals.iter().map(opponent).collect();
        let mut game = Game::new(judge, dialect, self.sides.map(|side| read(&mut heap, side)), opponents);
        game.shared = self.plain.iter().map(|(&name, cell)| (name, Var::Law(cell.addr()))).collect();
        game.has_state = lexicon.may_have_effects()
            || game.names.iter().any(|&name| {
                dialect.own_predicates().any(|own| own.name() == name && !dialect.is_scoped(own))
            });
        game.names.extend(&self.names);

        let mut bodies = game.sides.to_vec();
        for clause in
            machine.loader.collected.iter().filter(|own| own.functor().name() != crate::term::atoms::QUERY)
        {
            let (functor, is_small) = (clause.functor(), clause.term.cells().len() <= MAX_CLAUSE);
            game.names.insert(functor.name());
            bodies.extend(
                is_small
                    .then(|| heap.instantiate::<2>(&clause.term).map(|term| read(&mut heap, term)))
                    .into_iter()
                    .flatten(),
            );
        }
        bodies.iter().for_each(|body| data(body, machine, &mut game.patterns));
        game.patterns.extend(game.opponents.iter().flat_map(|own| own.conditions.never_raises.clone()));
        game.names.extend(
            game.patterns.iter().flat_map(Expr::subterms).filter_map(Expr::functor).map(Functor::name),
        );

        let mut ranges = Vec::new();
        for (_, variable, range) in &self.generated {
            let values = match range {
                Range::OneOf(terms) => terms.clone(),
                Range::Named(kind) if !kind.is_goal() => self.values(*kind, &game, &mut heap),
                _ => continue,
            };
            let mut values = Vec::from_iter(values.into_iter().map(|term| read(&mut heap, term)));
            // A pattern may be a variable that the goals and the context can bind or freeze.
            values.extend(
                matches!(range, Range::Named(Kind::Pattern)).then(|| game.shared_variables()[0].into()),
            );
            ranges.push((Var::Law(variable.addr()), values));
        }
        game.assign(&ranges, self.when.map(|test| read(&mut heap, test)).as_ref())?;
        Ok(game)
    }

    /// The terms that a variable stands for in plays, each with variables of its own.
    fn values(&self, kind: Kind, game: &Game, heap: &mut Heap) -> Vec<Cell> {
        let mut texts = vec!["a", "b"];
        let mut terms = Vec::new();
        if kind != Kind::Atom {
            let is_new = |ball: &Expr| {
                ball.functor().is_some_and(|own| game.names.contains(&own.name()))
                    && !["a", "b"].map(Expr::atom).contains(ball)
            };
            terms.extend(
                ball_classes(&game.patterns, &game.constants(), false)
                    .balls
                    .into_iter()
                    .filter(is_new)
                    .take(VALUES),
            );
            texts.extend(if self.when.is_some() { &SPECIMENS[..] } else { &[] });
        }
        texts.extend((kind != Kind::Atom).then_some("_"));
        let plain = Vec::from_iter(self.plain.values().map(|&cell| (Var::Law(cell.addr()), cell)));
        let mut all = Vec::from_iter(
            texts.iter().filter_map(|text| Some(parse_text(text, heap, &Syntax::default()).ok()?.term)),
        );
        all.extend(terms.iter().map(|term| term.build(heap, &mut plain.clone())));
        all
    }
}

//! The replies and the contexts that some features allow.

use indexmap::IndexSet;

use super::balls::{self, BallClasses};
use super::expr::{Expr, Port, Var};
use super::game::{Assignment, Game, assigned};
use super::opponent::{Opponent, Role};
use crate::laws::range::{Cut, Determinism, Kind};
use crate::laws::search::{Feature, Features, Sides};
use crate::policy::{ERROR_CLASSES, Usage};
use crate::syntax::{Syntax, WriteOptions, parse_text, write_term};
use crate::term::{Cell, Functor, Heap, functors};

/// One for each class of error that every system has. Only a law that looks into errors needs more than the first.
const BAD_CALLS: [&str; 4] = ["atom_length(_, _)", "_ is a", "_ is 1 // 0", "assertz(atom(_))"];
pub const UNKNOWN_PROCEDURE: &str = "no_such_procedure";
/// How many of the balls are also patterns of the opponents' own, and values for the shared variables.
const FEW: usize = 3;

/// What a reply does first.
#[derive(Clone, PartialEq)]
pub enum Act {
    Exit,
    Fail,
    /// With the ball, unless that is the dialect's to make.
    Raise(Option<Expr>),
    /// It binds a shared variable.
    Bind,
    Cut,
    /// It runs the rest of itself under a cleanup.
    Watch,
    /// It uses some other construct.
    Construct,
    /// Only a goal without effects needs these. It looks at a variable, acts differently once it has bound its own, or never returns.
    Test,
    Remember,
    Loop,
    /// It reads a global variable, which a goal with effects can write.
    Read,
    Write,
}

pub struct Reply {
    pub act: Act,
    pub leaves_choice: bool,
    pub needs_shared: bool,
    pub rarity: usize,
    pub goal: Expr,
    pub words: String,
}

impl Reply {
    /// Exits, failures and raises of the core are what leads from one part of a side to the next.
    pub fn is_plain(&self) -> bool {
        self.rarity == 0
    }
}

/// How unusual a goal is. Plays with few unusual goals are made long first. A construct of the core is the most unusual, since
/// the core is also played alone.
fn rarity(goal: &Expr, is_construct: bool) -> usize {
    match goal.subterms().any(|own| matches!(own, Expr::Goal(feature, _) if *feature != Feature::Core)) {
        true => 1,
        false => 3 * usize::from(is_construct),
    }
}

pub struct Context {
    pub goal: Expr,
    pub rarity: usize,
    /// Whether opponents see and bind the shared variables in it.
    pub has_shared: bool,
}

/// All that can be played with some features, once the term variables have their values.
pub struct Repertoire {
    pub sides: [Expr; 2],
    pub replies: Vec<Reply>,
    pub contexts: Vec<Context>,
    /// False if some class of balls may have been left out.
    pub is_whole: bool,
    features: Features,
    /// A goal that leaves a choice shows all that one without does, unless a cleanup can tell them apart.
    tells_determinism: bool,
    pub raise_may_return: bool,
    /// Whether the context can learn anything by more than failing once the side has exited.
    has_active_context: bool,
}

fn slot(port: Port) -> Expr {
    Var::NewSlot(port, 0).into()
}

/// The goals that a form of a vocabulary stands for, given the values for a parameter by the stem of its name.
fn instances(form: &str, values: impl Fn(&str, usize) -> Vec<Expr>) -> Vec<Expr> {
    let mut heap = Heap::default();
    let Ok(parsed) = parse_text(form, &mut heap, &Syntax::default()) else { return Vec::new() };
    let (all, form) =
        (heap.variables(parsed.term), Expr::read_numbering(&mut heap, parsed.term, Var::NewHidden));
    let mut goals = vec![form];
    for (name, variable) in parsed.variables.iter().filter(|(name, _)| !name.text().starts_with('_')) {
        let index = all.iter().take_while(|&&own| own != variable.cell).count();
        let values = values(name.text().trim_end_matches(|c: char| c.is_ascii_digit()), index);
        let with = |goal: &Expr, value: &Expr| {
            goal.substituted(|var| (var == Var::NewHidden(index)).then(|| value.clone()))
        };
        goals = goals.iter().flat_map(|goal| values.iter().map(move |value| with(goal, value))).collect();
    }
    goals
}

/// As a dialogue has it.
fn text(goal: &Expr, game: &Game) -> String {
    let (mut heap, mut values) = (Heap::default(), Vec::new());
    let term = goal.build(&mut heap, &mut values);
    let name = |cell: Cell| {
        Some(match values.iter().find(|&&(_, own)| own == cell)?.0 {
            Var::NewSlot(..) => "...".to_owned(),
            Var::Spare => "X".to_owned(),
            var => game
                .shared
                .iter()
                .find(|(_, own)| *own == var)
                .map_or("_", |(name, _)| name.text())
                .to_owned(),
        })
    };
    write_term(&heap, &Syntax::default(), term, &WriteOptions { names: Some(&name), ..WriteOptions::SOURCE })
}

impl Repertoire {
    pub fn new(game: &Game, features: Features, values: &Assignment) -> Repertoire {
        let tells_determinism = features.contains(Feature::Cleanup) || game.has_cleanups();
        let mut patterns = Vec::from_iter(game.patterns.iter().map(|pattern| assigned(pattern, values)));
        // A pattern that names a part of the ball may bind it, or pass it on.
        let occurrences =
            Vec::from_iter(game.sides.iter().map(|side| Vec::from_iter(assigned(side, values).variables())));
        let is_named = |var| {
            occurrences.iter().any(|all| all.iter().filter(|&&own| own == var).count() > 1)
                || game.shared_variables().contains(&var)
        };
        let is_open = patterns.iter().flat_map(Expr::variables).any(is_named);
        if tells_determinism {
            patterns.extend(game.dialect.urgent_balls().flat_map(|text| instances(text, |_, _| Vec::new())));
        }
        let BallClasses { mut balls, is_whole } = balls::classes(&patterns, &game.constants(), is_open);
        if !features.contains(Feature::Native) {
            let abort = game
                .dialect
                .abort_ball()
                .and_then(|text| instances(&text, |_, _| Vec::new()).pop()?.functor());
            let abort =
                abort.filter(|&own| game.patterns.iter().all(|pattern| pattern.functor() != Some(own)));
            balls.retain(|ball| abort.is_none() || ball.functor() != abort);
        }
        let mut repertoire = Repertoire {
            sides: game.sides.each_ref().map(|side| assigned(side, values)),
            replies: Vec::new(),
            contexts: Vec::new(),
            is_whole,
            features,
            tells_determinism,
            raise_may_return: game.raise_may_return(),
            has_active_context: game.leaves_traces() || features.further().any(|own| own != Feature::Errors),
        };
        repertoire.add_core(game, &balls);
        repertoire.add_features(game, &balls, &patterns);
        repertoire
    }

    fn add(&mut self, act: Act, goal: Expr, words: impl Into<String>) {
        let (needs_shared, rarity) =
            (act == Act::Bind, rarity(&goal, matches!(act, Act::Bind | Act::Construct)));
        self.replies.push(Reply {
            act,
            leaves_choice: false,
            needs_shared,
            rarity,
            goal,
            words: words.into(),
        });
    }

    /// Adds a reply with a choice left before it, and without.
    fn add_both(&mut self, act: Act, goal: Expr, words: &str) {
        self.add(act.clone(), goal.clone(), words);
        self.add(act, goal.or(slot(Port::Redo)), format!("{words}, leaving a choice"));
        self.replies.last_mut().into_iter().for_each(|reply| reply.leaves_choice = true);
    }

    fn add_raise(&mut self, game: &Game, feature: Feature, goal: Expr, ball: Option<&Expr>) {
        let words = match ball.filter(|_| feature == Feature::Core) {
            Some(ball) => format!("raises {}", text(ball, game)),
            None => format!("calls {}", text(&goal, game)),
        };
        self.add_both(Act::Raise(ball.cloned()), goal.using(feature).and(slot(Port::Next)), &words);
    }

    /// A goal that has no goal of its own is followed by another reply.
    fn add_call(&mut self, game: &Game, act: Act, feature: Feature, goal: Expr) {
        let (words, has_goal) = (
            format!("calls {}", text(&goal, game)),
            goal.variables().any(|var| matches!(var, Var::NewSlot(Port::Inside, _))),
        );
        self.add(
            act,
            if has_goal { goal.using(feature) } else { goal.using(feature).and(slot(Port::Next)) },
            words,
        );
    }

    fn add_context(&mut self, game: &Game, goal: Expr) {
        let is_patterned = goal.variables().any(|var| game.shared_variables().contains(&var));
        let has_shared =
            is_patterned || !game.shared.is_empty() || self.features.contains(Feature::Coroutines);
        let goal = goal.or(game.context(Role::Else)).and(Expr::failure());
        let prepares = !game.shared.is_empty()
            || game.leaves_traces()
            || [Feature::Native, Feature::Coroutines].iter().any(|&own| self.features.contains(own));
        let rarity = rarity(&goal, !self.contexts.is_empty());
        self.contexts.push(Context {
            rarity,
            goal: if prepares { game.context(Role::Before).and(goal) } else { goal },
            has_shared,
        });
    }

    /// Adds a construct as a reply, and if it has a goal, as a context too.
    fn add_form(&mut self, game: &Game, feature: Feature, form: &str, few: &[Expr], is_reply: bool) {
        let label = unused_key(game);
        let common = |name: &str, index| match name {
            "Goal" | "G" => vec![Var::NewSlot(Port::Inside, index).into()],
            "Handler" | "H" => vec![Var::NewSlot(Port::Handler, index).into()],
            "Ball" => few.to_vec(),
            "Constant" => few[..1].to_vec(),
            "Label" => vec![label.clone(), Var::NewHidden(index).into()],
            "Variable" | "X" | "Y" => vec![Var::NewShown(index).into()],
            _ => [&[Var::NewShown(index).into()], few].concat(),
        };
        for goal in instances(form, common).into_iter().filter(|_| is_reply) {
            self.add_call(game, Act::Construct, feature, goal);
        }
        // A pattern that is a shared variable sees the bindings as they are at the raise.
        let patterns = |name: &str, index| match name {
            "Pattern" => vec![Var::NewShown(index).into(), game.shared_variables()[0].into()],
            _ => common(name, index)[..1].to_vec(),
        };
        for goal in instances(form, patterns) {
            let mut hole = Some(Expr::from(Var::Hole).and(game.context(Role::After)));
            let goal = goal.substituted(|var| match var {
                Var::NewSlot(Port::Inside, _) => {
                    Some(hole.take().unwrap_or_else(|| game.context(Role::Watcher)))
                }
                Var::NewSlot(..) => Some(game.context(Role::Handler)),
                _ => None,
            });
            if hole.is_none() {
                self.add_context(game, goal.using(feature));
            }
        }
    }

    fn add_core(&mut self, game: &Game, balls: &[Expr]) {
        self.add_both(Act::Exit, Expr::success(), "exits");
        self.add(Act::Fail, Expr::failure(), "fails");
        self.add_context(game, Expr::from(Var::Hole).and(game.context(Role::After)));
        let few = few(balls);
        if game.dialect.has_portable_pair() {
            balls.iter().for_each(|ball| {
                self.add_raise(game, Feature::Core, Expr::compound("raise", [ball.clone()]), Some(ball))
            });
            // If handlers only unwind, a goal's own shows nothing that the goal could not do without it.
            let is_reply = self.raise_may_return || game.leaves_traces() || game.judge.sides != Sides::Goals;
            self.add_form(game, Feature::Core, "handle(Goal, Pattern, Handler)", &few, is_reply);
        }
        let shared = game.shared_variables();
        for (index, &variable) in shared.iter().enumerate().take(FEW) {
            for value in few.iter().cloned().chain(shared[..index].iter().map(|&other| other.into())) {
                self.add_call(game, Act::Bind, Feature::Core, Expr::compound("=", [variable.into(), value]));
            }
        }
        self.add(Act::Cut, Expr::atom("!").using(Feature::Core).and(slot(Port::Next)), "cuts");

        let branch = |index| Expr::from(Var::NewSlot(Port::Next, index));
        let is_unbound = |var: Var| Expr::compound("var", [var.into()]);
        self.add(Act::Test, is_unbound(Var::Tested).if_then_else(branch(0), branch(1)), "tests a variable");
        let first = Expr::from(Var::NewShown(0)).unified_with(Expr::atom("a")).and(branch(0));
        self.add(
            Act::Remember,
            is_unbound(Var::NewShown(0)).if_then_else(first, branch(1)),
            "tests and binds a variable",
        );
        if !game.judge.has_real_side() {
            self.add(
                Act::Loop,
                Expr::compound(",", [Expr::atom("repeat"), Expr::atom("fail")]).using(Feature::Core),
                "never returns",
            );
        }
    }

    fn add_features(&mut self, game: &Game, balls: &[Expr], patterns: &[Expr]) {
        let (features, few) = (self.features, few(balls));
        let (hole, after, watcher) =
            (Expr::from(Var::Hole), game.context(Role::After), game.context(Role::Watcher));
        if features.contains(Feature::Native) {
            let usages = game.dialect.usages();
            let abort = (!game.judge.has_real_side()).then(|| "abort".to_owned());
            for form in IndexSet::<String>::from_iter(game.native_forms.iter().cloned().chain(abort)) {
                let goals = instances(&form, |name, index| {
                    if name == "Ball" { balls.to_vec() } else { vec![Var::NewShown(FEW + index).into()] }
                });
                let usage = goals.first().and_then(Expr::functor).and_then(|functor| usages.get(&functor));
                if form == "abort" || matches!(usage, Some(Usage::Raise { .. })) {
                    // What no handler takes, the dialect may raise in another form.
                    let is_plain = matches!(usage, Some(Usage::Raise { unhandled: None, .. }));
                    for goal in goals {
                        let ball = goal.parts().first().filter(|_| is_plain).cloned();
                        self.add_raise(game, Feature::Native, goal, ball.as_ref());
                    }
                } else {
                    self.add_form(game, Feature::Native, &form, &few[..1], true);
                }
            }
        }
        if features.contains(Feature::Errors) {
            let has_patterns = patterns.iter().any(|own| own.functor().is_some_and(is_of_errors));
            let unknown = Some(UNKNOWN_PROCEDURE).filter(|_| !game.judge.has_real_side());
            for call in BAD_CALLS.into_iter().chain(unknown).take(if has_patterns { usize::MAX } else { 1 }) {
                instances(call, |_, _| Vec::new())
                    .into_iter()
                    .for_each(|goal| self.add_raise(game, Feature::Errors, goal, None));
            }
        }
        if features.contains(Feature::Cleanup) {
            let under =
                |goal, cleanup| Expr::compound("setup_call_cleanup", [Expr::atom("true"), goal, cleanup]);
            self.add_call(game, Act::Watch, Feature::Cleanup, under(slot(Port::Inside), slot(Port::Cleanup)));
            let leaving_choice = |cleanup| under(Expr::success().or(Expr::failure()), cleanup);
            // A handler that resumes spares a cleanup whose goal is still running, but not one whose goal has exited.
            if self.raise_may_return {
                self.add_call(game, Act::Watch, Feature::Cleanup, leaving_choice(slot(Port::Cleanup)));
                self.replies.last_mut().into_iter().for_each(|reply| reply.leaves_choice = true);
            }
            self.add_context(
                game,
                under(hole.clone(), watcher.clone()).using(Feature::Cleanup).and(after.clone()),
            );
            if game.may_cut() {
                let choice = leaving_choice(watcher.clone());
                self.add_context(game, choice.using(Feature::Cleanup).and(hole.clone().and(after.clone())));
            }
        }
        if features.contains(Feature::Database) {
            let global = |name| Expr::compound(name, [unused_key(game), Expr::number(1)]);
            let [set, unset] = [0, 1].map(|index| Expr::from(Var::NewSlot(Port::Next, index)));
            let read = global("nb_current").using(Feature::Database).if_then_else(set, unset);
            self.add(Act::Read, read, "tests a global variable");
            self.add_call(game, Act::Write, Feature::Database, global("nb_setval"));
        }
        if features.contains(Feature::Coroutines) {
            // Only a binding lets the context in where a goal has conditions.
            if game.has_quiet_goal() {
                self.replies
                    .iter_mut()
                    .filter(|own| own.act == Act::Bind)
                    .take(1)
                    .for_each(|own| own.rarity = 0);
                let frozen = Expr::compound("freeze", [game.shared_variables()[0].into(), watcher.clone()]);
                self.add_context(
                    game,
                    frozen.using(Feature::Coroutines).and(hole.clone().and(after.clone())),
                );
            }
            // A pattern that binds a part of a ball wakes its goals. Unless the raise returns, they run outside the goal
            // that raised it, and so need not share its determinism.
            let is_bound = |ball: &&Expr| {
                patterns.iter().any(|own| balls::treatment(own, ball, &mut Heap::default()) == [true, false])
            };
            let unwinds = game.dialect.has_portable_pair() && !self.raise_may_return;
            for ball in balls.iter().filter(is_bound).take(if unwinds { FEW } else { 0 }) {
                let (ball, variable) =
                    (ball.substituted(|_| Some(Var::NewHidden(0).into())), Var::NewHidden(0));
                let frozen = Expr::compound("freeze", [variable.into(), slot(Port::Handler)]);
                let goal = frozen.using(Feature::Coroutines).and(Expr::compound("raise", [ball.clone()]));
                self.add_raise(game, Feature::Coroutines, goal, Some(&ball));
            }
            for variable in game.shared_variables().into_iter().take(FEW) {
                self.add_call(
                    game,
                    Act::Construct,
                    Feature::Coroutines,
                    Expr::compound("freeze", [variable.into(), slot(Port::Handler)]),
                );
            }
        }
        if features.contains(Feature::Continuations) {
            let own = if game.names.iter().any(|name| name.text() == "reset") { balls } else { &few[..1] };
            own.iter().for_each(|ball| {
                self.add_call(
                    game,
                    Act::Construct,
                    Feature::Continuations,
                    Expr::compound("shift", [ball.clone()]),
                )
            });
            // The continuation is hidden, since its insides would tell any two goals apart.
            let continuation = Expr::from(Var::NewHidden(0));
            let reset =
                Expr::compound("reset", [hole.and(after), Var::NewHidden(1).into(), continuation.clone()])
                    .using(Feature::Continuations);
            let call = Expr::compound("call", [continuation.clone()]).using(Feature::Continuations);
            let handled = Expr::compound(
                "handle",
                [call.clone(), Var::NewShown(0).into(), game.context(Role::Handler)],
            )
            .using(Feature::Core);
            for call in
                [Some(call), Some(handled).filter(|_| game.dialect.has_portable_pair())].into_iter().flatten()
            {
                let is_over = Expr::compound("==", [continuation.clone(), Expr::number(0)]);
                self.add_context(
                    game,
                    reset.clone().and(is_over.if_then_else(Expr::success(), watcher.clone().and(call))),
                );
            }
        }
    }

    /// With each context inside a handler too, whose pattern sees the bindings at a raise.
    pub fn with_outer_handlers(mut self, game: &Game) -> Repertoire {
        let outer = |own: &Context| {
            let parts = [own.goal.clone(), game.shared_variables()[0].into(), Expr::success()];
            Context {
                goal: Expr::compound("handle", parts).using(Feature::Core),
                rarity: own.rarity + 1,
                has_shared: true,
            }
        };
        let native = self
            .contexts
            .iter()
            .filter(|own| own.goal.subterms().any(|part| matches!(part, Expr::Goal(Feature::Native, _))));
        self.contexts.extend(Vec::from_iter(native.filter(|_| game.dialect.has_portable_pair()).map(outer)));
        self
    }

    /// Whether an opponent can give a reply at a port. It is `nested` inside a construct of the opponent's own.
    pub fn allows(
        &self,
        opponent: &Opponent,
        (port, nested): (Port, bool),
        context: &Context,
        reply: &Reply,
    ) -> bool {
        let is_plain = |acts: &[Act]| {
            !reply.leaves_choice && (acts.contains(&reply.act) || matches!(reply.act, Act::Raise(_)))
        };
        let is_in_role = match opponent.role {
            _ if port == Port::Cleanup => is_plain(&[Act::Exit]),
            Role::Before if !nested => {
                !reply.leaves_choice && matches!(reply.act, Act::Exit | Act::Bind | Act::Construct)
            }
            Role::After | Role::Else | Role::Handler
                if !nested && (opponent.role != Role::Handler || !self.raise_may_return) =>
            {
                let cuts = opponent.role == Role::After && self.tells_determinism && reply.act == Act::Cut;
                reply.act == Act::Fail
                    || cuts
                    || (self.has_active_context && is_plain(&[Act::Bind, Act::Construct, Act::Write]))
            }
            _ => {
                let may_choose = nested || opponent.conditions.determinism.may_leave_choices();
                let has_two_forms = matches!(reply.act, Act::Exit | Act::Raise(_));
                let is_wanted =
                    if reply.leaves_choice { may_choose } else { !may_choose || self.tells_determinism };
                (!has_two_forms || is_wanted)
                    && (reply.act != Act::Cut || opponent.conditions.cut == Cut::Transparent)
            }
        };
        is_in_role
            && (context.has_shared || !reply.needs_shared)
            && self.meets_conditions(opponent, (port, nested), reply)
    }

    fn meets_conditions(&self, opponent: &Opponent, (port, nested): (Port, bool), reply: &Reply) -> bool {
        let conditions = &opponent.conditions;
        let (determinism, is_free) = (conditions.determinism, conditions.is_unrestricted());
        match &reply.act {
            Act::Exit => nested || determinism != Determinism::Failure,
            Act::Fail => {
                nested
                    || !(determinism == Determinism::Det
                        || (determinism == Determinism::Multi && port != Port::Redo))
            }
            Act::Raise(ball) => {
                conditions.raises
                    && conditions.never_raises.iter().all(|pattern| match ball {
                        Some(ball) => !balls::treatment(pattern, ball, &mut Heap::default())[0],
                        None => pattern.functor().is_some_and(|functor| {
                            !is_of_errors(functor) && !functor.name().text().contains("abort")
                        }),
                    })
            }
            // A binding may wake any goal, which would not meet the conditions.
            Act::Bind => {
                conditions.binds
                    && (is_free
                        || conditions.kind == Kind::Quiet
                        || !self.features.contains(Feature::Coroutines))
            }
            Act::Cut => true,
            Act::Watch | Act::Write => conditions.effects && conditions.kind == Kind::Goal,
            Act::Construct => is_free,
            Act::Test | Act::Read => !conditions.effects,
            Act::Remember => !conditions.effects && conditions.binds,
            Act::Loop => !conditions.effects && determinism.may_leave_choices(),
        }
    }
}

fn unused_key(game: &Game) -> Expr {
    Expr::Atomic(game.unused(&["k"]).next().map_or(Cell::NIL, Cell::from))
}

/// The first ground balls.
fn few(balls: &[Expr]) -> Vec<Expr> {
    balls.iter().filter(|ball| ball.variables().next().is_none()).take(FEW).cloned().collect()
}

fn is_of_errors(functor: Functor) -> bool {
    functor == functors::ERROR || ERROR_CLASSES.contains(&functor.spelling())
}

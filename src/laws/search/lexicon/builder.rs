//! Reading a law, and its program, for a [`Lexicon`].

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lexicon, Rank};
use crate::dialect::Dialect;
use crate::engine::{Database, GoalArgument, MAX_PROCEDURE_ARITY, Module};
use crate::laws::search::Feature;
use crate::laws::search::state::{State, call_text};
use crate::policy::Usage;
use crate::rules::Role;
use crate::syntax::{Syntax, WriteOptions, names_in, quote_atom, write_term};
use crate::term::{Atom, Cell, Functor, Heap, Number, atoms, functors};

/// The most that are kept of each kind, and the most subterms that one may have.
const MOST: usize = 300;
const LARGEST: usize = 200;

fn keep<T: std::hash::Hash + Eq>(set: &mut IndexSet<T>, item: T) {
    if set.len() < MOST {
        set.insert(item);
    }
}

/// How a term stands in the law.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum TermUse {
    Goal,
    Data(Rank),
}

impl From<Rank> for TermUse {
    fn from(rank: Rank) -> TermUse {
        TermUse::Data(rank)
    }
}

pub struct LexiconBuilder<'a> {
    heap: &'a mut Heap,
    library: &'a Database,
    /// The predicates that the law's program has clauses for.
    defined: FxHashSet<Functor>,
    usages: FxHashMap<Functor, Usage>,
    own: FxHashSet<Functor>,
    /// The names that the dialect's own forms have.
    native: FxHashSet<Atom>,
    /// Whether it has gone on from the sides to the program, whose terms rank one lower.
    in_program: bool,
    pending: VecDeque<(Cell, TermUse)>,
    atoms: IndexSet<Atom>,
    /// The small numbers, each of which may be a length or an arity.
    counts: IndexSet<usize>,
    lexicon: Lexicon,
}

impl<'a> LexiconBuilder<'a> {
    pub fn new(
        heap: &'a mut Heap,
        library: &'a Database,
        dialect: &Dialect,
        defined: impl Iterator<Item = Functor>,
    ) -> Self {
        LexiconBuilder {
            heap,
            library,
            defined: defined.collect(),
            usages: dialect.usages(),
            own: dialect.own_predicates().collect(),
            native: dialect.vocabulary().iter().flat_map(|form| names_in(form).next()).collect(),
            in_program: false,
            pending: VecDeque::new(),
            atoms: IndexSet::new(),
            counts: IndexSet::new(),
            lexicon: Lexicon::default(),
        }
    }

    pub fn heap(&mut self) -> &mut Heap {
        self.heap
    }

    /// Reads the sides of the law.
    pub fn sides(&mut self, sides: [Cell; 2]) {
        self.pending.extend(sides.map(|side| (side, TermUse::Goal)));
        self.run();
    }

    /// Reads a clause or a directive of its program.
    pub fn clause(&mut self, [head, body]: [Cell; 2]) {
        if let Some(functor) = self.heap.functor(head).filter(|functor| functor.name() != atoms::QUERY) {
            self.lexicon.names.insert(functor.name().text());
            keep(
                &mut self.lexicon.goals,
                (Feature::Database, call_text(functor, &["Pattern1", "Pattern2"], "_")),
            );
            self.arguments(head, Rank::Derived);
        }
        self.pending.push_back((body, TermUse::Goal));
        self.in_program = true;
        self.run();
    }

    pub fn finish(mut self) -> Lexicon {
        // A law may take a term apart, and so mention only its name or its size.
        let derived = &mut self.lexicon.constants[Rank::Derived as usize];
        for &count in &self.counts {
            let args = vec!["Constant"; count].join(", ");
            keep(derived, format!("[{args}]"));
            self.atoms
                .iter()
                .take(4)
                .for_each(|&name| keep(derived, format!("{}({args})", quote_atom(name))));
        }
        self.lexicon
    }

    fn run(&mut self) {
        // An expanded clause may share its subterms, or be cyclic.
        let mut seen = FxHashSet::default();
        while let Some((term, term_use)) = self.pending.pop_front() {
            let term = self.heap.resolve(term);
            if term.is_var() || !seen.insert((term, term_use)) {
                continue;
            }
            self.lexicon.names.extend(self.heap.functor(term).map(|functor| functor.name().text()));
            match term_use {
                TermUse::Goal => self.goal(term),
                TermUse::Data(rank) => self.data(term, rank),
            }
        }
    }

    fn arguments(&mut self, term: Cell, rank: Rank) {
        self.pending.extend(self.heap.args(term).iter().map(|&arg| (arg, rank.into())));
    }

    /// A term as a row has it, with a name for each of its variables by their order.
    fn text(&self, term: Cell, name: impl Fn(usize) -> String) -> Option<String> {
        self.heap.is_smaller_than(term, LARGEST).then_some(())?;
        let variables = self.heap.variables(term);
        let names = |var| variables.iter().position(|&known| known == var).map(&name);
        let options = WriteOptions { names: Some(&names), ..WriteOptions::CANONICAL };
        Some(write_term(self.heap, &Syntax::default(), term, &options))
    }

    /// Any instance of a term. Beyond the first few, its variables are alike.
    fn instances(&self, term: Cell) -> Option<String> {
        self.text(term, |index| format!("Constant{}", index.min(3)))
    }

    fn constant(&mut self, rank: Rank, text: Option<String>) {
        text.into_iter().for_each(|text| keep(&mut self.lexicon.constants[rank as usize], text));
    }

    fn data(&mut self, term: Cell, rank: Rank) {
        let rank = match rank {
            _ if !self.in_program => rank,
            Rank::Raised => Rank::Written,
            _ => Rank::Derived,
        };
        self.constant(rank, self.text(term, |_| "a".to_owned()));
        if self.heap.is_smaller_than(term, LARGEST) && !self.heap.is_ground(term) {
            self.constant(rank, self.instances(term));
            let open = self.text(term, |index| format!("_{index}"));
            let shared =
                self.text(term, |index| if index == 0 { "Variable".to_owned() } else { format!("_{index}") });
            open.into_iter().chain(shared).for_each(|shape| keep(&mut self.lexicon.shapes, shape));
        }
        self.vary(term);
        self.arguments(term, Rank::Derived);
        // Something may call it.
        let is_known = |functor| self.usages.contains_key(&functor) || is_stateful(functor);
        if self.heap.functor(term).is_some_and(is_known) {
            self.pending.push_back((term, TermUse::Goal));
        }
    }

    /// Adds the terms that just miss this one.
    fn vary(&mut self, term: Cell) {
        let near: Vec<String> = match (self.heap.number(term), self.heap.functor(term)) {
            (Some(Number::Int(value)), _) => {
                self.counts.extend(usize::try_from(value).ok().filter(|count| (1..=8).contains(count)));
                vec![
                    value.saturating_add(1).to_string(),
                    value.saturating_sub(1).to_string(),
                    format!("{value}.0"),
                ]
            }
            (Some(Number::Float(value)), _) if value.abs() < 1e15 => {
                vec![(value as i64 + 1).to_string(), (value as i64 - 1).to_string()]
            }
            (_, Some(functors::CONS)) => vec!["[Constant]".to_owned(), "[Constant1, Constant2]".to_owned()],
            (_, Some(functor)) if functor.arity() == 0 => {
                self.atoms.insert(functor.name());
                Vec::new()
            }
            (_, Some(functor)) if functor.arity() < LARGEST => {
                vec![call_text(functor, &["Constant1", "Constant2", "Constant3"], "Constant1")]
            }
            _ => Vec::new(),
        };
        near.into_iter().for_each(|text| self.constant(Rank::Derived, Some(text)));
    }

    fn goal(&mut self, goal: Cell) {
        let Some(functor) = self.heap.functor(goal) else { return };
        let args = self.heap.args(goal).to_vec();
        let mut term_uses = vec![TermUse::from(Rank::Written); args.len()];
        let called = self.library.goal_arguments(functor);
        match (self.usages.get(&functor), functor.spelling()) {
            (Some(Usage::Frame { roles, .. } | Usage::Define { roles, .. }), _) => {
                for (index, role) in roles.clone().into_iter().enumerate() {
                    term_uses[index] = match role {
                        Role::Pattern => Rank::Raised.into(),
                        Role::Argument => Rank::Written.into(),
                        Role::Catchers => self.catchers(args[index]),
                        Role::Goal | Role::Handler | Role::Finally => TermUse::Goal,
                    };
                }
            }
            (Some(Usage::Raise { .. }), _) => term_uses[0] = Rank::Raised.into(),
            (Some(Usage::Revoke), _) => term_uses = vec![Rank::Raised.into(), TermUse::Goal],
            (Some(Usage::Resume), _) => term_uses = vec![Rank::Derived.into(), TermUse::Goal],
            (Some(Usage::Mark), _) => {
                let texts = [self.text(args[0], |_| "a".to_owned()), self.instances(args[0])];
                self.lexicon
                    .labels
                    .extend(texts.into_iter().flatten().filter(|_| !self.heap.resolve(args[0]).is_var()));
                term_uses[0] = Rank::Derived.into();
            }
            _ if !called.is_empty() => {
                self.lexicon.computes |=
                    called.len() < args.len() || called.iter().any(|argument| argument.extra > 0);
                for GoalArgument { index, extra } in called {
                    term_uses[index] =
                        if extra == 0 { TermUse::Goal } else { self.closure(goal, index, extra) };
                }
            }
            (_, ("write" | "writeq" | "print" | "writeln", 1) | ("format", 1 | 2)) => {
                self.lexicon.computes |= !self.heap.is_ground(goal);
                term_uses.fill(Rank::Derived.into())
            }
            _ if is_stateful(functor) => self.state(functor, &args, &mut term_uses),
            _ => self.other_goal(goal, functor),
        }
        self.pending.extend(args.into_iter().zip(term_uses));
    }

    /// Reads an argument of a goal that is called with more arguments.
    fn closure(&mut self, goal: Cell, index: usize, extra: usize) -> TermUse {
        let closure = self.heap.arg(goal, index);
        if let Some(functor) = self.heap.functor(closure) {
            let more = match self.heap.header(goal).name() {
                atoms::CALL => self.heap.args(goal)[1..].to_vec(),
                _ => (0..extra).map(|_| self.heap.new_var()).collect(),
            };
            let whole = self.heap.compound(functor.name(), &[self.heap.args(closure), &more].concat());
            self.pending.push_back((whole, TermUse::Goal));
        }
        Rank::Derived.into()
    }

    fn catchers(&mut self, list: Cell) -> TermUse {
        for item in self.heap.list_items(list).0 {
            if let Some([pattern, handler]) = self.heap.matching(item, functors::AND) {
                self.pending.extend([(pattern, Rank::Raised.into()), (handler, TermUse::Goal)]);
            }
        }
        Rank::Derived.into()
    }

    fn state(&mut self, functor: Functor, args: &[Cell], term_uses: &mut [TermUse]) {
        if let Some((family, position)) = State::family_of(functor) {
            term_uses[position] = Rank::Derived.into();
            let key = self.instances(args[position]).map(|key| key.replace("Constant", "Constant9"));
            return key.into_iter().for_each(|key| keep(&mut self.lexicon.states, State::Keyed(family, key)));
        }
        term_uses[0] = Rank::Derived.into();
        let (mut pending, by_indicator) = (vec![args[0]], names_indicator(functor));
        for _ in 0..MOST {
            let Some(term) = pending.pop().map(|term| self.heap.resolve(term)) else { break };
            match self.heap.functor(term) {
                Some(functors::AND | functors::CONS) if by_indicator => pending.extend(self.heap.args(term)),
                Some(functors::INDICATOR) if by_indicator => {
                    let [name, arity] = self.heap.unpack(term);
                    let arity = arity.as_int().and_then(|arity| usize::try_from(arity).ok());
                    if let Some((name, arity)) =
                        name.as_atom().zip(arity).filter(|&(_, arity)| arity <= MAX_PROCEDURE_ARITY)
                    {
                        self.lexicon.dynamic.insert(Functor::new(name, arity));
                        keep(&mut self.lexicon.states, State::Predicate(Functor::new(name, arity), None));
                    }
                }
                Some(functors::RULE) => {
                    let [head, body] = self.heap.unpack(term);
                    pending.push(head);
                    self.pending.push_back((body, TermUse::Goal));
                }
                Some(predicate) if !by_indicator => {
                    self.lexicon.dynamic.insert(predicate);
                    self.predicate(term, predicate);
                }
                // The law may assert anything.
                None if term.is_var() => {
                    keep(&mut self.lexicon.goals, (Feature::Database, "listing".to_owned()))
                }
                _ => {}
            }
        }
    }

    fn predicate(&mut self, head: Cell, functor: Functor) {
        self.arguments(head, Rank::Written);
        if functor.arity() < LARGEST {
            keep(&mut self.lexicon.states, State::Predicate(functor, None));
        }
        // Its own arguments would seldom come together by chance.
        let is_given = |&&arg: &&Cell| !self.heap.resolve(arg).is_var();
        if self.heap.args(head).iter().filter(is_given).count() > usize::from(functor.arity() == 1) {
            let own = self.instances(head);
            keep(&mut self.lexicon.states, State::Predicate(functor, own));
        }
    }

    fn other_goal(&mut self, goal: Cell, functor: Functor) {
        let builtin =
            self.library.builtin(functor, Module::USER).filter(|_| !self.defined.contains(&functor));
        self.lexicon.computes |= builtin.is_some()
            && !self.heap.is_ground(goal)
            && !self.own.contains(&functor)
            && functor.spelling() != ("=", 2);
        let is_common =
            matches!(functor.spelling(), ("true" | "!" | "nl" | "repeat" | "trace", 0) | ("halt", _));
        if builtin.is_none() && !self.defined.contains(&functor) {
            self.predicate(goal, functor);
        } else if !is_common
            && !self.native.contains(&functor.name())
            && builtin.is_none_or(|builtin| builtin.inline.is_none())
        {
            let feature = if self.own.contains(&functor) { Feature::Native } else { Feature::Database };
            let name = |index| if index < 2 { format!("Variable{index}") } else { format!("_{index}") };
            self.text(goal, name).into_iter().for_each(|text| keep(&mut self.lexicon.goals, (feature, text)));
        }
    }
}

fn is_stateful(functor: Functor) -> bool {
    State::family_of(functor).is_some() || names_clause(functor) || names_indicator(functor)
}

/// Whether a built-in's first argument is a clause or a head.
fn names_clause(functor: Functor) -> bool {
    matches!(
        functor.spelling(),
        ("assert" | "asserta" | "assertz" | "retract" | "$retract" | "retractall", 1)
            | ("clause" | "predicate_property", 2)
    )
}

fn names_indicator(functor: Functor) -> bool {
    matches!(functor.spelling(), ("dynamic" | "abolish" | "current_predicate" | "listing", 1))
}

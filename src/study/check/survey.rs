//! What a program's text says about its exceptions.

use std::cell::OnceCell;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::dialect::{Dialect, Usage};
use crate::engine::{Channel, Clause, MAX_PROCEDURE_ARITY, Machine, Module};
use crate::policy::Role;
use crate::syntax::{Location, indicator, parse_text};
use crate::term::{Addr, Atom, Cell, Functor, Heap, ListEnd, atoms, functors};

/// Code that runs under the same handlers: a procedure, or the goal or handler of a construct.
#[derive(Default)]
pub struct Region {
    /// Whether it calls a goal that is known only at run time.
    pub is_open: bool,
    /// Whether it calls a built-in that may have an error.
    pub may_fault: bool,
}

#[derive(Clone)]
pub struct Site {
    pub functor: Functor,
    pub location: Location,
    pub region: NodeIndex,
    /// False where the term is only data, which something else may yet call.
    pub is_called: bool,
    /// The goal.
    pub goal: Cell,
    pub clause: Arc<Text>,
    /// The goals that follow it in its conjunction.
    rest: Rest,
}

/// A clause on the heap.
pub struct Text {
    pub head: Cell,
    pub body: Cell,
    stored: Arc<Clause>,
    base: Addr,
}

impl Text {
    /// Where the goal in a cell stands.
    pub fn place(&self, heap: &Heap, cell: Addr) -> Option<Location> {
        Some(self.stored.source.as_ref()?.places(self.base)(heap, cell))
    }

    pub fn name_of(&self, var: Cell) -> Option<&'static str> {
        let variables = &self.stored.source.as_ref()?.variables;
        variables.iter().find(|&&(addr, _)| self.base + addr == var.addr()).map(|(_, name)| name.text())
    }
}

/// A position in [`Survey::sequels`].
type Rest = Option<usize>;

impl Site {
    pub fn construct(&self) -> String {
        indicator(self.functor)
    }
}

pub struct Raised {
    pub site: Site,
    pub ball: Cell,
    pub channel: Channel,
    pub needs_handler: bool,
    /// What is raised in its stead if no one takes it.
    pub instead: Option<(Channel, Cell)>,
}

impl Raised {
    /// Its own ball and what is raised in its stead, each with its channel.
    pub fn balls(&self) -> impl Iterator<Item = (Channel, Cell)> + use<> {
        [(self.channel, self.ball)].into_iter().chain(self.instead)
    }
}

pub struct Handler {
    pub site: Site,
    pub pattern: Cell,
    pub action: Cell,
    pub channels: Vec<Channel>,
    /// The region that it guards; none for a definition, which guards all.
    pub guards: Option<NodeIndex>,
    /// The region of its action, and whether that runs in place of the raise.
    pub runs: (NodeIndex, bool),
    /// The cells that hold the goal that it guards, and its action.
    pub cells: (Option<Addr>, Addr),
    pub undoes: bool,
    /// The definition that was made just before it, or the catcher before it in its list.
    pub follows: Option<usize>,
}

#[derive(Default)]
pub struct Survey {
    /// An edge leads to a region that may run inside another.
    pub regions: DiGraph<Region, ()>,
    pub raises: Vec<Raised>,
    pub handlers: Vec<Handler>,
    /// The labels.
    pub marks: Vec<(Site, Cell)>,
    pub resumes: Vec<(Site, Cell)>,
    pub revoked: Vec<Cell>,
    /// Calls of what only other dialects have.
    pub foreign: Vec<Site>,
    /// Calls of what no dialect has, and the program does not define.
    pub undefined: Vec<Site>,
    /// Whether the program may handle a raise by other means than a construct.
    pub may_handle_unseen: bool,
    /// Whether the dialect has definitions, which any goal may make for the whole program.
    pub has_definitions: bool,
    /// The region of `attr_unify_hook/2`, which any binding may run.
    pub unify_hook: Option<NodeIndex>,
    /// The calls that open a file.
    pub openings: Vec<Site>,
    /// The regions of the program's procedures, with their arities.
    procedures: FxHashMap<Atom, Vec<(usize, NodeIndex)>>,
    /// The cell of the right side of each conjunction, and what follows that.
    sequels: Vec<(Addr, Rest)>,
    has_tests: bool,
}

impl Survey {
    pub fn procedure(&self, functor: Functor) -> Option<NodeIndex> {
        let namesakes = self.procedures.get(&functor.name())?;
        namesakes.iter().find(|&&(arity, _)| arity == functor.arity()).map(|&(_, region)| region)
    }

    /// The cells of the goals that follow one in its conjunction.
    pub fn after<'a>(&'a self, heap: &'a Heap, site: &Site) -> impl Iterator<Item = Addr> + use<'a> {
        let sequels = std::iter::successors(site.rest, |&index| self.sequels[index].1);
        sequels.flat_map(|index| conjuncts(heap, self.sequels[index].0))
    }

    /// Whether a goal stands in a test of plunit's, which takes whatever that raises.
    pub fn is_test(&self, heap: &Heap, site: &Site) -> bool {
        self.has_tests
            && matches!(heap.functor(site.clause.head).map(Functor::spelling), Some(("test", 1 | 2)))
    }
}

/// The cells of the goals of the conjunction in a cell, or of the first few thousand.
pub fn conjuncts(heap: &Heap, cell: Addr) -> impl Iterator<Item = Addr> {
    let mut pending = vec![cell];
    let parts = std::iter::from_fn(move || {
        let cell = pending.pop()?;
        let goal = heap.resolve(heap.get(cell));
        let is_conjunction = heap.functor(goal) == Some(functors::AND);
        pending.extend(is_conjunction.then(|| [goal.addr() + 2, goal.addr() + 1]).into_iter().flatten());
        Some((!is_conjunction).then_some(cell))
    });
    parts.take(4096).flatten()
}

/// Whether a built-in is sure to raise nothing.
pub fn is_harmless(functor: Functor) -> bool {
    matches!(
        functor.spelling(),
        ("true" | "fail" | "!" | "nl", 0) | ("=" | "," | ";" | "->", 2) | ("write" | "writeq" | "writeln", 1)
    )
}

/// For a predicate that calls some of its arguments, how many more arguments each of those gets.
pub fn called_arguments(functor: Functor) -> Vec<(usize, usize)> {
    match functor.spelling() {
        ("," | ";" | "|" | "->" | "*->" | "forall" | "call_cleanup" | "foreach", 2) => vec![(0, 0), (1, 0)],
        ("setup_call_cleanup" | "if", 3) => vec![(0, 0), (1, 0), (2, 0)],
        ("\\+" | "not" | "once" | "ignore" | "time" | "assertion" | "$call", 1)
        | ("initialization", 1 | 2) => vec![(0, 0)],
        ("findall" | "bagof" | "setof" | "aggregate_all" | "aggregate", 3) | ("findall", 4) => vec![(1, 0)],
        ("^" | ":" | "with_output_to" | "limit" | "offset" | ">>", 2) => vec![(1, 0)],
        ("call" | "maplist" | "foldl", arity @ 1..) => vec![(0, arity - 1)],
        ("include" | "exclude", 3) | ("partition", 4) => vec![(0, 1)],
        ("reset", 3) => vec![(0, 0)],
        ("predsort", 3) => vec![(0, 3)],
        _ => Vec::new(),
    }
}

/// A term to look at, and how it stands.
#[derive(Clone, Copy)]
struct Item {
    /// The cell that holds it, which gives its place.
    addr: Addr,
    region: NodeIndex,
    /// How many more arguments it is called with; none if it is data.
    extra: Option<usize>,
    rest: Rest,
}

struct Surveyor<'a> {
    m: &'a mut Machine,
    usages: FxHashMap<Functor, Usage>,
    /// The names by which a program can handle a raise without a construct.
    controls: FxHashSet<Atom>,
    /// The predicates that a directive names, as `dynamic/1` does.
    declared: FxHashSet<Functor>,
    /// Where the rules that the program asserts run.
    asserted: NodeIndex,
    /// For each region, the definition that its last goal made, if that made one.
    just_defined: FxHashMap<NodeIndex, usize>,
    pending: Vec<Item>,
    survey: Survey,
}

pub fn survey(m: &mut Machine, dialect: &Dialect, clauses: &[Arc<Clause>]) -> Survey {
    let mut survey = Survey::default();
    let asserted = survey.regions.add_node(Region::default());
    for functor in clauses.iter().map(|clause| clause.functor()) {
        let namesakes = survey.procedures.entry(functor.name()).or_default();
        if namesakes.iter().all(|&(arity, _)| arity != functor.arity()) {
            namesakes.push((functor.arity(), survey.regions.add_node(Region::default())));
        }
    }
    let (usages, controls) = (dialect.usages(), dialect.unseen_handlers().map(Atom::new).collect());
    survey.has_definitions = dialect.usages().values().any(|usage| matches!(usage, Usage::Define { .. }));
    let mut surveyor = Surveyor {
        m,
        usages,
        controls,
        declared: clauses
            .iter()
            .filter(|clause| clause.functor().name() == atoms::QUERY)
            .flat_map(|clause| indicators(clause))
            .collect(),
        asserted,
        just_defined: FxHashMap::default(),
        pending: Vec::new(),
        survey,
    };
    clauses.iter().for_each(|clause| surveyor.clause(clause));
    Survey { unify_hook: surveyor.survey.procedure(Functor::named("attr_unify_hook", 2)), ..surveyor.survey }
}

fn indicators(clause: &Clause) -> Vec<Functor> {
    let cells = clause.term.cells();
    let read = |three: &[Cell]| {
        let arity = usize::try_from(three[2].as_int()?).ok().filter(|&arity| arity <= MAX_PROCEDURE_ARITY)?;
        Some(Functor::new(three[1].as_atom()?, arity))
    };
    cells.windows(3).filter(|three| three[0] == functors::INDICATOR.header()).filter_map(read).collect()
}

impl Surveyor<'_> {
    fn has_objects(&self) -> bool {
        self.m.database.builtin(Functor::named("def_class", 3), Module::USER).is_some()
    }

    fn region_inside(&mut self, outer: NodeIndex) -> NodeIndex {
        let region = self.survey.regions.add_node(Region::default());
        self.survey.regions.add_edge(outer, region, ());
        region
    }

    fn clause(&mut self, clause: &Arc<Clause>) {
        let (Some(source), Some(region)) = (&clause.source, self.survey.procedure(clause.functor())) else {
            return;
        };
        let base = self.m.heap.load_block(clause.term.cells());
        let [head, body] = [base, base + 1].map(|addr| self.m.heap.resolve(self.m.heap.get(addr)));
        let (text, places) =
            (Arc::new(Text { head, body, stored: Arc::clone(clause), base }), OnceCell::new());
        // Directives run one after another, and clauses do not.
        if head != atoms::QUERY.into() {
            self.just_defined.remove(&region);
        }
        self.survey.may_handle_unseen |= self.controls.contains(&clause.functor().name());

        self.pending.push(Item { addr: base + 1, region, extra: Some(0), rest: None });
        self.look_at_arguments(head, region, &[]);
        let mut seen = FixedBitSet::with_capacity(clause.term.cells().len());
        while let Some(item) = self.pending.pop() {
            // An expanded clause may share its subterms, or be cyclic.
            if item.addr - base >= seen.len() || !seen.put(item.addr - base) {
                self.term(item, &text, |heap| places.get_or_init(|| source.places(base))(heap, item.addr));
            }
        }
    }

    fn look_at_arguments(&mut self, term: Cell, region: NodeIndex, called: &[(usize, usize)]) {
        for index in (0..self.m.heap.args(term).len()).rev() {
            let extra = called.iter().find(|&&(known, _)| known == index).map(|&(_, extra)| extra);
            self.pending.push(Item { addr: term.addr() + 1 + index, region, extra, rest: None });
        }
    }

    fn term(
        &mut self,
        Item { addr, region, extra, rest }: Item,
        clause: &Arc<Text>,
        place: impl FnOnce(&Heap) -> Location,
    ) {
        let (term, is_called) = (self.m.heap.resolve(self.m.heap.get(addr)), extra.is_some());
        let Some(own) = self.m.heap.functor(term) else {
            self.survey.regions[region].is_open |= is_called && term.is_var();
            return;
        };
        self.survey.may_handle_unseen |= self.controls.contains(&own.name());
        if !is_called && own.spelling() == ("method", 3) && self.has_objects() {
            // `library(objects)` asserts the body of a method.
            return self.pending.push(Item {
                addr: term.addr() + 3,
                region: self.asserted,
                extra: Some(0),
                rest: None,
            });
        }
        let functor = Functor::new(own.name(), own.arity() + extra.unwrap_or(0));
        let follows =
            if is_called && functor != functors::AND { self.just_defined.remove(&region) } else { None };

        // Data may become a closure, or the body of a grammar rule.
        let namesakes = self.survey.procedures.get(&own.name()).into_iter().flatten();
        for &(_, callee) in namesakes.filter(|&&(arity, _)| !is_called || arity == functor.arity()) {
            self.survey.regions.add_edge(region, callee, ());
        }
        let is_own = self.survey.procedure(functor).is_some() && !self.m.database.is_protected(functor);
        if is_own {
            return self.look_at_arguments(term, region, &[]);
        } else if is_called && own == functors::AND {
            self.survey.sequels.push((term.addr() + 2, rest));
            let sides = [(2, rest), (1, Some(self.survey.sequels.len() - 1))];
            return self.pending.extend(sides.map(|(side, rest)| Item {
                addr: term.addr() + side,
                region,
                extra,
                rest,
            }));
        }
        let site = |heap: &Heap| Site {
            functor,
            location: place(heap),
            region,
            is_called,
            goal: term,
            clause: Arc::clone(clause),
            rest,
        };
        if let Some(usage) = self.usages.get(&functor).cloned() {
            return self.construct(usage, site(&self.m.heap), follows);
        }
        let called = if is_called { called_arguments(functor) } else { Vec::new() };
        self.look_at_arguments(term, region, &called);
        if !called.is_empty() {
            // Branches do not follow one another, so each is a region of its own.
            for index in self.pending.len() - own.arity()..self.pending.len() {
                self.pending[index].region = self.region_inside(region);
            }
        }
        if is_called {
            self.other_goal((functor, term), region, &called, site);
        }
    }

    fn other_goal(
        &mut self,
        (functor, goal): (Functor, Cell),
        region: NodeIndex,
        called: &[(usize, usize)],
        site: impl FnOnce(&Heap) -> Site,
    ) {
        let args = self.m.heap.args(goal).len();
        if self.m.database.builtin(functor, Module::USER).is_none() {
            self.survey.regions.add_edge(region, self.asserted, ());
            self.survey.regions[region].may_fault = true;
            if self.m.is_from_elsewhere(functor) {
                return self.survey.regions[region].is_open = true;
            }
            let is_foreign = !self.declared.contains(&functor) && (self.m.edge.advice)(functor).is_some();
            return if is_foreign { &mut self.survey.foreign } else { &mut self.survey.undefined }
                .push(site(&self.m.heap));
        }
        let first = (args > 0).then(|| self.m.heap.arg(goal, 0));
        let (is_unknown, is_rule) = (
            first.is_none_or(Cell::is_var),
            first.and_then(|first| self.m.heap.functor(first)) == Some(functors::RULE),
        );
        match functor.spelling() {
            ("assert" | "asserta" | "assertz", 1) if is_unknown || is_rule => {
                self.survey.regions[self.asserted].is_open = true
            }
            ("open", 3 | 4) | ("see" | "tell", 1) if args == functor.arity() => {
                self.survey.openings.push(site(&self.m.heap))
            }
            ("begin_tests", _) => self.survey.has_tests = true,
            ("phrase" | "apply", _) if is_unknown => self.survey.regions[region].is_open = true,
            ("consult" | "add_theory" | "set_theory", 1) => self.survey.regions[self.asserted].is_open = true,
            _ => {}
        }
        let region = &mut self.survey.regions[region];
        region.may_fault |= !is_harmless(functor);
        region.is_open |= called.iter().any(|&(index, _)| index >= args);
    }

    fn construct(&mut self, usage: Usage, site: Site, follows: Option<usize>) {
        // A closure gets the arguments that it lacks at run time.
        let given = self.m.heap.args(site.goal).to_vec();
        let missing: Vec<Cell> = (given.len()..site.functor.arity()).map(|_| self.m.heap.new_var()).collect();
        let goal = if missing.is_empty() {
            site.goal
        } else {
            self.m.heap.compound(site.functor.name(), &[given, missing].concat())
        };
        let first = self.m.heap.arg(goal, 0);
        if !matches!(usage, Usage::Frame { .. } | Usage::Define { .. }) {
            self.look_at_arguments(goal, site.region, &[]);
        }
        match usage {
            Usage::Mark => self.survey.marks.push((site, first)),
            Usage::Resume => self.survey.resumes.push((site, first)),
            Usage::Revoke => self.survey.revoked.push(first),
            Usage::Raise { channel, needs_handler, unhandled } => {
                let instead = unhandled.as_ref().and_then(|goal| self.raised_by(goal));
                let needs_handler = needs_handler && unhandled.is_none() || instead.is_some();
                self.survey.raises.push(Raised { site, ball: first, channel, needs_handler, instead });
            }
            Usage::Frame { roles, channels, resumes, undoes, .. } => {
                let guards = self.region_inside(site.region);
                self.handlers(
                    &Site { goal, ..site },
                    &roles,
                    &channels,
                    (Some(guards), resumes, undoes),
                    None,
                );
            }
            Usage::Define { roles, channel } => {
                self.just_defined.extend(site.is_called.then_some((site.region, self.survey.handlers.len())));
                self.handlers(&Site { goal, ..site }, &roles, &[channel], (None, true, false), follows);
            }
        }
    }

    /// The channel and the ball of a goal of the dialect's, if that is a raise.
    fn raised_by(&mut self, goal: &str) -> Option<(Channel, Cell)> {
        let goal = parse_text(goal, &mut self.m.heap, &Default::default()).ok()?.term;
        match self.usages.get(&self.m.heap.functor(goal)?)? {
            Usage::Raise { channel, .. } => Some((*channel, self.m.heap.arg(goal, 0))),
            _ => None,
        }
    }

    fn handlers(
        &mut self,
        site: &Site,
        roles: &[Role],
        channels: &[Channel],
        (guards, in_place, undoes): (Option<NodeIndex>, bool, bool),
        mut follows: Option<usize>,
    ) {
        let cell =
            |role| roles.iter().position(|&known| known == role).map(|index| site.goal.addr() + 1 + index);
        let extra = site.is_called.then_some(0);
        let mut catchers = Vec::from_iter(cell(Role::Handler).map(|action| (cell(Role::Pattern), action)));
        if let Some(list) = cell(Role::Catchers) {
            let (items, end) = self.m.heap.list_items(self.m.heap.get(list));
            let pairs = items.iter().filter(|&&item| self.m.heap.functor(item) == Some(functors::AND));
            catchers.extend(pairs.map(|pair| (Some(pair.addr() + 1), pair.addr() + 2)));
            if end != ListEnd::Nil || items.iter().any(|item| item.is_var()) {
                catchers.push((None, self.m.heap.new_var().addr()));
            }
        }
        self.pending.extend(cell(Role::Finally).map(|addr| Item {
            addr,
            region: site.region,
            extra,
            rest: None,
        }));
        for (pattern, mut addr) in catchers {
            let heap = &mut self.m.heap;
            let pattern = pattern.map(|addr| heap.resolve(heap.get(addr))).unwrap_or_else(|| heap.new_var());
            let action = heap.resolve(heap.get(addr));
            if guards.is_none() && heap.functor(action) == Some(functors::RULE) {
                addr = action.addr() + 2;
            }
            let region = self.region_inside(site.region);
            let extra = extra.map(|_| usize::from(roles.contains(&Role::Argument)));
            self.pending.push(Item { addr, region, extra, rest: None });
            let (site, channels, runs) = (site.clone(), channels.to_vec(), (region, in_place));
            self.survey.handlers.push(Handler {
                site,
                pattern,
                action,
                channels,
                guards,
                runs,
                cells: (cell(Role::Goal), addr),
                undoes,
                follows,
            });
            follows = Some(self.survey.handlers.len() - 1);
        }
        self.pending.extend(cell(Role::Goal).map(|addr| Item {
            addr,
            region: guards.unwrap_or(site.region),
            extra,
            rest: None,
        }));
    }
}

//! Loading source text (ISO 7.4).
//!
//! The loader is a loop that runs on the solver, so a directive can load another file, and a
//! limit can stop it. Each directive runs in isolation, as a query of its own would.

mod clauses;
mod conditions;
mod expansion;
mod files;
mod theories;

use std::sync::Arc;

use super::{Registry, explain};
use crate::engine::{Arg, Flow, Formal, Isolated, LoadMode, Loading, Machine, Namespace, Sequel, Step};
use crate::syntax::{Diagnostic, Location, Parsed, Severity, Source, SyntaxError, scan};
use crate::term::{Atom, Cell, Functor, atoms, functors};

pub(super) fn install(registry: &mut Registry) {
    conditions::install(registry);
    expansion::install(registry);
    files::install(registry);
    theories::install(registry);
    registry.library("initialization", 1, initialization);
    registry.library("initialization", 2, initialization);
    registry.library("encoding", 1, encoding);
    // Declarations for other systems' compilers, which change nothing here.
    for name in ["mode", "meta_predicate", "style_check"] {
        registry.library(name, 1, |_| Ok(Flow::Succeed));
    }
}

impl Machine {
    /// Prepares a query that loads these texts, in order.
    pub(crate) fn start_loading(&mut self, sources: &[Arc<Source>]) {
        self.start_with(&READ_ON, [Cell::count(0)]);
        self.begin_loads(
            sources
                .iter()
                .map(|source| (Arc::clone(source), self.host.identify(source.name.as_ref())))
                .collect(),
        );
    }

    pub(crate) fn report(&mut self, diagnostic: Diagnostic) {
        self.loader.errors += usize::from(diagnostic.severity == Severity::Error);
        self.host.report(diagnostic);
    }

    /// The message for a syntax error, with advice if it is at an operator that only other dialects have.
    pub(crate) fn misreading(&self, error: SyntaxError, source: &Arc<Source>) -> Diagnostic {
        let token = source.text.get(error.span.clone()).unwrap_or_default();
        let advice =
            (self.operator_advice)(token).filter(|_| !self.syntax.operators.contains(Atom::new(token)));
        error.within(source).with_help(advice)
    }

    /// Reports a text that other Prologs accept and ISO does not. Says whether it may be used.
    pub(crate) fn admit_extension(&mut self, parsed: &Parsed, source: &Arc<Source>) -> bool {
        let Some(extension) = parsed.extension.clone() else { return true };
        self.report(match self.flags.iso {
            true => extension.within(source),
            false => Diagnostic::warning(format!("not ISO syntax: {}", extension.message))
                .at(source.at(extension.span)),
        });
        !self.flags.iso
    }
}

/// Reads on in the innermost file, until the stack of files is down to the saved depth.
static READ_ON: Sequel<1> = Sequel::new(|m| {
    let [depth] = m.saved();
    while m.loader.stack.len() > depth.addr() {
        let level = m.heap.checkpoint();
        match next_goal(m) {
            Some((goal, location)) => return run_directive(m, goal, location, depth),
            None => m.heap.undo_to(level),
        }
        if m.poll_is_due() {
            // Going through a call lets the solver look at the limits.
            m.then(&READ_ON, [depth]);
            return m.call_body(atoms::TRUE.into());
        }
    }
    Flow::Succeed
});

static AFTER_DIRECTIVE: Sequel<2> = Sequel::new(|m| {
    let [result, depth] = m.saved();
    // The directive may have begun to load files that it never finished.
    m.loader.stack.truncate(depth.addr());
    let excuse = m.loader.excuse.take();
    let warning = match Isolated::read(&m.heap, result) {
        Isolated::Succeeded => return Flow::Succeed,
        Isolated::Failed => match excuse {
            Some(excuse) => Diagnostic::warning(format!("this directive failed: {excuse}")),
            None => Diagnostic::warning("this directive failed"),
        },
        Isolated::Raised(ball) => explain(m, "this directive raised an exception", ball),
    };
    let location = m.loader.stack.last().and_then(|loading| loading.directive.clone());
    m.report(warning.at(location));
    Flow::Succeed
});

fn run_directive(m: &mut Machine, goal: Cell, location: Location, depth: Cell) -> Flow {
    if let Some(loading) = m.loader.stack.last_mut() {
        loading.directive = Some(location);
    }
    let result = m.heap.new_var();
    m.then(&READ_ON, [depth]);
    m.then(&AFTER_DIRECTIVE, [result, Cell::count(m.loader.stack.len())]);
    m.isolate(goal, result)
}

/// Takes one step in the innermost file, and returns the goal that it finds there, if any.
fn next_goal(m: &mut Machine) -> Option<(Cell, Location)> {
    let loading = m.loader.stack.last_mut()?;
    if let Some((term, location)) = loading.expanded.pop_front().zip(loading.directive.clone()) {
        let [term] = m.heap.instantiate(&term);
        let parsed = Parsed { term, variables: Default::default(), places: Vec::new(), extension: None };
        return take(m, &parsed, location);
    }
    let source = Arc::clone(&loading.source);
    let sentence = scan(&mut source.text.as_str(), loading.offset, &m.syntax);
    if sentence.is_end_of_input() {
        loading.offset = source.text.len();
        return finish_file(m);
    }
    let location = source.at(sentence.span());
    loading.offset = location.span.end;
    let (is_skipping, declined) = (loading.is_skipping(), std::mem::take(&mut loading.declined));
    let parsed = m.parse(sentence).ok()?;
    m.charge(location.span.len());

    let directive = parsed.as_ref().ok().and_then(|parsed| m.heap.matching(parsed.term, functors::DIRECTIVE));
    if let Some([directive]) = directive
        && m.heap.functor(directive).is_some_and(conditions::is_conditional)
    {
        // The condition may ask about clauses that were left out.
        m.loader.skipped_directive |= m.loader.mode != LoadMode::Full;
        return Some((directive, location));
    }
    // A branch for another Prolog may be in that one's syntax.
    if is_skipping {
        return None;
    }
    let parsed = parsed.map_err(|error| m.report(m.misreading(error, &source))).ok()?;
    if !declined && let Some(offer) = expansion::offer(m, parsed.term) {
        return Some((offer, location));
    }
    m.admit_extension(&parsed, &source).then_some(())?;
    take(m, &parsed, location)
}

/// The next goal of `initialization/1`; with none left, it closes the file.
fn finish_file(m: &mut Machine) -> Option<(Cell, Location)> {
    let loading = m.loader.stack.last_mut()?;
    if let Some((_, location)) = loading.sections.pop() {
        m.report(Diagnostic::error("this `:- if` has no `:- endif`").at(location));
    } else if let Some((goal, location)) = loading.next_queued() {
        return Some((m.heap.instantiate::<1>(&goal)[0], location));
    } else if let Some(loading) = m.loader.stack.pop() {
        m.loader.finished.insert(loading.source.name.clone());
    }
    None
}

/// Adds a clause, or returns the goal of a directive.
fn take(m: &mut Machine, parsed: &Parsed, location: Location) -> Option<(Cell, Location)> {
    let goal = match m.heap.functor(parsed.term) {
        Some(functors::DIRECTIVE | functors::QUERY) => m.heap.arg(parsed.term, 0),
        Some(functor) if functor == Functor::new(atoms::END_OF_FILE, 0) => {
            m.loader.stack.last_mut()?.offset = location.source.text.len();
            return None;
        }
        Some(functor)
            if m.database.builtin(functor, Namespace::Program).is_some_and(|builtin| builtin.declaration) =>
        {
            parsed.term
        }
        _ => {
            match m.loader.mode {
                LoadMode::Full => clauses::add(m, parsed, location),
                LoadMode::Survey => clauses::survey(m, parsed, None, location),
                LoadMode::SyntaxOnly => {}
            }
            return None;
        }
    };
    if m.loader.mode != LoadMode::Full && !affects_reading(m, goal) {
        if m.loader.mode == LoadMode::Survey {
            clauses::survey(m, parsed, Some(goal), location);
        }
        m.loader.skipped_directive = true;
        return None;
    }
    m.loader.stack.last_mut()?.variables =
        parsed.variables.iter().map(|(&name, var)| (var.cell.addr(), name)).collect();
    Some((goal, location))
}

/// Whether a directive does nothing but change how text is read, or read more of it.
fn affects_reading(m: &Machine, directive: Cell) -> bool {
    let rest = |&goals: &Cell| m.heap.matching(goals, functors::AND).map(|[_, rest]| rest);
    std::iter::successors(Some(directive), rest).all(|goals| {
        let first = m.heap.matching(goals, functors::AND).map_or(goals, |[first]| first);
        matches!(
            m.heap.functor(first).map(Functor::spelling),
            Some(
                ("op", 3)
                    | ("set_prolog_flag" | "char_conversion" | "module" | "use_module" | ".", 2)
                    | ("include" | "ensure_loaded" | "consult" | "use_module" | "encoding", 1)
            )
        )
    })
}

/// The load that a directive belongs to: that of the file itself, or of the one that includes it.
fn enclosing_load(m: &mut Machine) -> Option<&mut Loading> {
    let load = m.loader.stack.last()?.load;
    m.loader.stack.iter_mut().find(|loading| loading.load == load)
}

/// The fault of a directive that is called when no file is being loaded.
fn outside_a_file(m: &mut Machine, arg: Arg) -> crate::engine::Fault {
    let directive = m.heap.indicator(m.callee);
    arg.fault(Formal::Term(m.heap.build("context_error", &["query".into(), directive])))
}

fn initialization(m: &mut Machine) -> Step {
    let [goal] = m.args();
    let body = m.body(goal)?;
    let when = m.optional_arg(1).map(Arg::atom).transpose()?.map(|when| when.text());
    let Some(location) =
        m.loader.stack.last().and_then(|loading| loading.directive.clone()).filter(|_| when != Some("now"))
    else {
        return Ok(m.call_body(body));
    };
    let stored = m.heap.store(&[body]);
    m.charge(stored.bytes());
    if when == Some("main") {
        m.loader.main = Some(stored);
    } else if let Some(loading) = enclosing_load(m) {
        loading.queue(stored, location);
    }
    Ok(Flow::Succeed)
}

/// The file was decoded by this directive before it was read, so only the name is left to check.
fn encoding(m: &mut Machine) -> Step {
    let [name] = m.args();
    name.atom()?
        .text()
        .parse::<crate::syntax::Encoding>()
        .map_err(|_| name.outside(crate::engine::Domain::Encoding))?;
    if m.loader.stack.is_empty() { Err(outside_a_file(m, name)) } else { Ok(Flow::Succeed) }
}

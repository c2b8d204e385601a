//! The parts of a program that two languages both accept, and to which they give different meanings.
//!
//! Nothing here says which language does what. A call that is written out in full is run in both. For any other, the
//! sample calls in `samples.txt` stand in.

use std::sync::LazyLock;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::built_ins::{changes_clauses, evaluates, is_pure, never_faults, use_of_stream, writes};
use super::outline::{Goal, GoalKind, Outline};
use super::trials::Trials;
use crate::engine::Channel;
use crate::policy::Usage;
use crate::rules::Role;
use crate::run::End;
use crate::syntax::{DoubleQuotes, Location, Syntax, indicator, parse_text, quote_atom, starts_name};
use crate::term::{Addr, Cell, Functor, Heap, functors};

/// One that needs all of its digits.
const FLOAT: &str = "0.30000000000000004";

/// What a sample is about: a predicate, or else an arithmetic function.
type Subject = (Functor, bool);

/// The calls for each subject: those that are usual, those that are rare, and those that are wrong in most languages.
static SAMPLES: LazyLock<FxHashMap<Subject, [Vec<&str>; 3]>> = LazyLock::new(|| {
    let (mut all, mut heap) = (FxHashMap::<_, [Vec<_>; 3]>::default(), Heap::default());
    for line in include_str!("samples.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('%'))
    {
        let kind = ["? ", "! "].iter().position(|mark| line.starts_with(mark)).map_or(0, |index| index + 1);
        let text = &line[2 * kind.min(1)..];
        let goal = parse_text(text, &mut heap, &Syntax::default()).expect("the samples are valid").term;
        let function = heap.matching(goal, Functor::named("is", 2)).and_then(|[_, own]| heap.functor(own));
        let subject = function.or(heap.functor(goal)).expect("the samples are goals");
        all.entry((subject, function.is_some())).or_default()[kind].push(text);
    }
    all
});

/// The predicate of a goal, and the functions that it evaluates.
fn subjects(heap: &Heap, goal: &Goal) -> IndexSet<Subject> {
    let mut found = IndexSet::from([(goal.functor, false)]);
    let mut pending = if evaluates(goal.functor) { heap.args(goal.term).to_vec() } else { Vec::new() };
    while let Some(term) = pending.pop().map(|term| heap.resolve(term)) {
        found.extend(heap.functor(term).map(|function| (function, true)));
        pending.extend(heap.args(term));
    }
    found
}

/// Wrong calls, like some that a goal might come to make, on which languages disagree.
pub fn bad_calls(heap: &Heap, goal: &Goal) -> impl Iterator<Item = &'static str> + use<> {
    subjects(heap, goal)
        .into_iter()
        .filter_map(|subject| SAMPLES.get(&subject))
        .flat_map(|[.., bad]| bad)
        .copied()
}

/// Whether a goal only adds, subtracts, multiplies and compares integers that are written in it, as all languages do alike.
pub fn is_plain_arithmetic(heap: &Heap, goal: &Goal) -> bool {
    let skipped = usize::from(goal.functor.name().text() == "is");
    let mut pending = Vec::from_iter(heap.args(goal.term).iter().skip(skipped).copied());
    let mut parts = std::iter::from_fn(|| {
        pending.pop().map(|own| heap.resolve(own)).inspect(|&own| pending.extend(heap.args(own)))
    });
    let is_plain = |own: Cell| {
        own.as_int().is_some()
            || matches!(heap.functor(own).map(Functor::spelling), Some(("+" | "-" | "*", 2)))
    };
    evaluates(goal.functor) && parts.all(is_plain)
}

fn is_of_integers(heap: &Heap, goal: &Goal) -> bool {
    let gives_integers = |&(own, is_function): &Subject| {
        !is_function
            || matches!(own.name().text(), "+" | "-" | "*" | "//" | "mod" | "rem" | "min" | "max" | "abs")
    };
    subjects(heap, goal).iter().all(gives_integers)
}

struct Comparer<'a> {
    outline: &'a Outline,
    trials: &'a mut Trials,
    is_thorough: bool,
    /// For each thing that has been looked into, the first place and the sentence if it differs.
    verdicts: IndexMap<String, Option<(Location, String)>>,
    /// A term of each shape that the program may come to write, once that has been asked.
    shapes: Option<IndexSet<String>>,
    /// Whether its arithmetic may give a float, once that has been asked.
    has_floats: Option<bool>,
}

/// Each difference once, at the first place that it matters. Unless it `is_thorough`, it leaves out those that few programs
/// meet, and what a program only might write.
pub fn differences(outline: &Outline, trials: &mut Trials, is_thorough: bool) -> Vec<(Location, String)> {
    let mut comparer =
        Comparer { outline, trials, is_thorough, verdicts: IndexMap::new(), shapes: None, has_floats: None };
    if comparer.trials.dialects[0].language_definition() != comparer.trials.dialects[1].language_definition()
    {
        (0..outline.goals.len())
            .filter(|&goal| outline.goals[goal].kind == GoalKind::Library)
            .for_each(|goal| comparer.goal(goal));
        comparer.quoted_text();
        comparer.definitions();
    }
    comparer.verdicts.into_values().flatten().collect()
}

impl Comparer<'_> {
    fn look_into(&mut self, what: String, slot: Addr, difference: impl FnOnce(&mut Self) -> Option<String>) {
        if !self.verdicts.contains_key(&what) {
            let verdict = difference(self).map(|sentence| (self.outline.place(slot), sentence));
            self.verdicts.insert(what, verdict);
        }
    }

    /// A name that the first language has for a standard stream.
    fn stream(&mut self, goal: &Goal) -> Option<()> {
        let heap = &self.outline.heap;
        let name = quote_atom(heap.resolve(*heap.args(goal.term).first()?).as_atom()?);
        let call = use_of_stream(goal.functor, &name)?;
        self.look_into(format!("the stream {name}"), goal.slot, |own| {
            let [source, target] = &*own.trials.run_own(&call)?;
            let [from, to] = own.trials.dialects.each_ref().map(|dialect| dialect.name());
            (source.end == End::Exhausted && target.end != End::Exhausted)
                .then(|| format!("{name} is a stream in {from}, and not in {to}"))
        });
        Some(())
    }

    fn goal(&mut self, index: usize) {
        self.stream(&self.outline.goals[index]);
        let (goal, heap) = (&self.outline.goals[index], &self.outline.heap);
        let (name, text) = (indicator(goal.functor), self.outline.text(goal.slot));
        let is_written = writes(goal.functor) && goal.functor.arity() == 1;
        let is_word = |term: Cell| {
            heap.resolve(term).as_atom().is_some_and(|own| quote_atom(own).starts_with(starts_name))
        };
        if is_plain_arithmetic(heap, goal)
            || (writes(goal.functor) && heap.args(goal.term).last().is_some_and(|&own| is_word(own)))
        {
            return;
        } else if (is_pure(goal.functor) || is_written)
            && self.outline.is_closed(index)
            && self.trials.run_own(text).is_some()
        {
            let difference = self.trials.difference(text);
            return difference
                .into_iter()
                .for_each(|own| self.look_into(format!("a call of {name}"), goal.slot, |_| Some(own)));
        }
        for (subject, [usual, rare, _]) in
            subjects(heap, goal).iter().filter_map(|own| SAMPLES.get_key_value(own))
        {
            let what = match subject.0.spelling() {
                (function, _) if subject.1 => format!("the function `{function}`"),
                _ => indicator(subject.0),
            };
            self.look_into(what.clone(), goal.slot, |own| {
                let difference = usual
                    .iter()
                    .chain(rare.iter().filter(|_| own.is_thorough))
                    .find_map(|sample| own.trials.difference(sample))?;
                Some(format!("{what} has another meaning: {difference}"))
            });
        }
        // The result of `is/2` is a number.
        let is_result = |&(_, since): &(Cell, usize)| {
            since > 0 && self.outline.goals[since - 1].functor.spelling() == ("is", 2)
        };
        let has_floats = || {
            let Outline { goals, data, .. } = self.outline;
            goals.iter().any(|own| evaluates(own.functor) && !is_of_integers(heap, own))
                || data.iter().any(|own| heap.float(self.outline.term(own.slot)).is_some())
        };
        if is_written
            && heap.args(goal.term).iter().all(|&own| heap.resolve(own).is_var())
            && goal.variables.iter().all(is_result)
            && !*self.has_floats.get_or_insert_with(has_floats)
        {
            return;
        }
        let has_values = goal.functor.spelling().0 == "format"
            && heap.args(goal.term).last().is_some_and(|&own| own != Cell::NIL);
        let is_thorough = self.is_thorough;
        let writers = match goal.functor.name().text() {
            writer if writes(goal.functor) => vec![writer],
            _ if has_values && goal.functor.arity() > 1 => {
                let used = [("~w", "write"), ("~q", "writeq"), ("~p", "print")].into_iter();
                used.filter(|(directive, _)| text.contains(directive) || !text.contains('~'))
                    .map(|(_, writer)| writer)
                    .collect()
            }
            _ => Vec::new(),
        };
        for writer in writers.into_iter().filter(|_| is_thorough) {
            self.look_into(format!("the text of {writer}"), goal.slot, |own| {
                let shapes = own.shapes.get_or_insert_with(|| shapes(own.outline, own.trials));
                let difference =
                    shapes.iter().find_map(|term| own.trials.difference(&format!("{writer}({term})")))?;
                Some(format!("{name} may be given a term that is written in another way: {difference}"))
            });
        }
    }

    fn quoted_text(&mut self) {
        let Outline { heap, goals, items, data, .. } = self.outline;
        let readings = self
            .trials
            .dialects
            .each_ref()
            .map(|own| own.language_definition().conventions().reading.double_quotes);
        if readings[0] == readings[1]
            || items.iter().any(|own| own.is_declaration && own.location.text().contains("double_quotes"))
        {
            return;
        }
        let is_template = |slot: Addr, goal: &Goal| match goal.functor.spelling() {
            ("format" | "printf", arity @ 1..=3) => slot == goal.term.addr() + 1 + usize::from(arity == 3),
            _ => false,
        };
        let mut texts = data.iter().filter(|own| heap.is_string(self.outline.term(own.slot)));
        let Some(text) = texts.find(|own| !own.goal.is_some_and(|goal| is_template(own.slot, &goals[goal])))
        else {
            return;
        };
        let [own, other] = readings.map(|own| DoubleQuotes::ALL[own as usize].0);
        let [from, to] = self.trials.dialects.each_ref().map(|own| own.name().to_owned());
        self.look_into("text".to_owned(), text.slot, |_| {
            Some(format!("the flag double_quotes is {own} in {from}, and {other} in {to}, so this text and any later one is another term"))
        });
    }

    fn definitions(&mut self) {
        for (&functor, clauses) in &self.outline.clauses {
            if self.trials.protect(functor) == [false, true] {
                let message = format!(
                    "{} is built into {}, and a program cannot define it",
                    indicator(functor),
                    self.trials.dialects[1].name()
                );
                self.look_into(message.clone(), self.outline.items[clauses[0]].slot, |_| Some(message));
            }
        }
    }
}

/// How a term is written depends on its operators, and on little else. Patterns and expressions are not written.
fn shapes(outline: &Outline, trials: &Trials) -> IndexSet<String> {
    let operators = trials.dialects.each_ref().map(|own| &own.language_definition().parts().operators);
    let (heap, mut shapes, mut seen) = (&outline.heap, IndexSet::new(), IndexSet::new());
    for datum in &outline.data {
        let term = outline.term(datum.slot);
        let is_idle = datum.goal.is_some_and(|goal| {
            let own = &outline.goals[goal];
            let is_clause = changes_clauses(own.functor) && datum.slot == own.term.addr() + 1;
            outline.slot(goal, Role::Pattern).is_some()
                || evaluates(own.functor)
                || is_clause
                || own.functor.name().text() == "set_event_handler"
        });
        shapes.extend(heap.float(term).map(|_| FLOAT.to_owned()));
        let Some(functor) = heap.functor(term).filter(|&own| !is_idle && seen.insert(own)) else { continue };
        let name = quote_atom(functor.name());
        let is_special = operators.iter().any(|own| own.contains(functor.name()))
            || matches!(functor.spelling(), ("{}" | "$VAR", 1));
        shapes.insert(match functor.arity() {
            _ if functor == functors::CONS => "[a, b]".to_owned(),
            0 if name.starts_with('\'') => "'a b'".to_owned(),
            1 if is_special => format!("{name}(a)"),
            2 if is_special => format!("{}(a, b)", if name == "," { "','" } else { &name }),
            0 | 1 => continue,
            _ => "f(a, b)".to_owned(),
        });
    }
    let may_build = |own: &Goal| {
        let is_tame = never_faults(own.functor)
            || evaluates(own.functor)
            || changes_clauses(own.functor)
            || writes(own.functor);
        own.functor.name().text() == "findall"
            || (own.kind == GoalKind::Library
                && !is_tame
                && own.variables.iter().any(|&(own, _)| outline.name_of(own).is_some())
                && own.functor.name().text() != "format")
    };
    shapes.extend(
        outline
            .goals
            .iter()
            .any(|own| evaluates(own.functor) && !is_of_integers(heap, own))
            .then(|| FLOAT.to_owned()),
    );
    // A signal that nothing takes may become an error that the program's text does not have.
    let goals = || 0..outline.goals.len();
    let has_signals =
        goals().any(|goal| matches!(outline.usage(goal), Some(Usage::Raise { unhandled: Some(_), .. })));
    let keeps_any_ball = |goal| {
        matches!(outline.usage(goal), Some(Usage::Frame { channels, .. }) if channels.contains(&Channel::THROW))
            && outline
                .slot(goal, Role::Pattern)
                .is_some_and(|slot| outline.name_of(outline.term(slot)).is_some())
    };
    shapes.extend((has_signals && goals().any(keeps_any_ball)).then(|| "f(a, b)".to_owned()));
    shapes.extend(outline.goals.iter().any(may_build).then(|| "[a, b]".to_owned()));
    shapes
}

//! Putting a ball into words.

use super::Registry;
use super::load::{advice_on_libraries, is_library};
use crate::engine::{Callee, Flow, Machine, Module};
use crate::syntax::{Diagnostic, LanguageDefinition, indicator, quote_atom};
use crate::term::{Cell, Functor, functors};

pub(super) fn install(registry: &mut Registry) {
    registry.hidden("in_words", 2, |m| {
        let [ball, words] = m.args();
        let formal = m.heap.matching(*ball, functors::ERROR).and_then(|[formal]| meaning(m, formal));
        let Some((meaning, _)) = formal else { return Ok(Flow::Fail) };
        let text = m.new_atom(&meaning);
        m.unify(words, text)
    });
    registry.hidden("is_loading", 0, |m| Ok((!m.loader.stack.is_empty()).into()));
    // Fails, and tells the loader why.
    registry.hidden("fail_because", 1, |m| {
        m.loader.excuse = Some(m.text(m.args::<1>()[0])?.chars().take(500).collect());
        Ok(Flow::Fail)
    });
}

/// The candidate that a misspelt name was most likely meant to be.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // The distance takes quadratic time, and no one types a longer name.
    const LONGEST: usize = 200;
    (name.len() <= LONGEST).then_some(())?;
    let tolerance = (name.chars().count() / 3).min(3);
    let near =
        candidates.into_iter().filter(|candidate| candidate.len().abs_diff(name.len()) <= 4 * tolerance);
    let scored = near.map(|candidate| (strsim::osa_distance(name, candidate), candidate));
    scored.filter(|&(distance, _)| distance <= tolerance).min().map(|(_, candidate)| candidate)
}

/// A warning that says what a ball means, after `context`, and what might be done about it.
pub fn explain(m: &Machine, context: &str, ball: Cell) -> Diagnostic {
    let ball = m.heap.resolve(ball);
    let formal = m.heap.matching(ball, functors::ERROR).map_or(ball, |[formal]| formal);
    let (meaning, help) = meaning(m, formal).unzip();
    let message = match meaning {
        Some(meaning) => format!("{context}: {meaning}\nthe ball is {}", m.show(ball)),
        None => format!("{context}: {}", m.show(ball)),
    };
    Diagnostic::warning(message).with_help(help.flatten())
}

/// What an error term means, and any advice.
pub(super) fn meaning(m: &Machine, formal: Cell) -> Option<(String, Option<String>)> {
    let part = |index| m.heap.arg(formal, index);
    let show = |index| m.show(part(index));
    let words =
        |index| part(index).as_atom().map_or_else(|| show(index), |atom| atom.text().replace('_', " "));
    let mut help = None;
    let meaning = match m.heap.functor(formal)?.spelling() {
        ("instantiation_error", 0) => "an argument is unbound where a value is needed".to_owned(),
        ("uninstantiation_error", 1) => format!("expected an unbound variable, found {}", show(0)),
        ("type_error", 2) if words(0) == "evaluable" => format!("{} is not an arithmetic function", show(1)),
        ("domain_error", 2) if words(0) == "module header" => {
            help = Some("load a file that has no `:- module` with ensure_loaded/1".to_owned());
            format!("expected a module's header, found {}", show(1))
        }
        ("type_error" | "domain_error", 2) => format!("expected {}, found {}", words(0), show(1)),
        ("existence_error", 2) if words(0) == "procedure" => {
            help = m
                .predicate_indicator(crate::engine::Arg::new(part(1), 0))
                .ok()
                .and_then(|functor| advise(m, functor));
            format!("unknown procedure {}", show(1))
        }
        ("existence_error", 2) if words(0) == "source sink" => {
            let is_library = is_library(m, part(1));
            help = is_library.then(|| advice_on_libraries(m));
            format!("there is no {}{}", if is_library { "" } else { "file " }, show(1))
        }
        ("existence_error", 2) if words(0) == "matching rule" => format!("no rule matches {}", show(1)),
        ("determinism_error", 4) => {
            let did = if words(2) == "fail" { "failed" } else { "left a choice point" };
            format!("{} should be deterministic, and {did}", show(0))
        }
        ("unsupported", 1) => format!("catchpole does not support {}", words(0)),
        ("existence_error", 2) => format!("there is no {} {}", words(0), show(1)),
        ("permission_error", 3) => {
            let indicator = m.predicate_indicator(crate::engine::Arg::new(part(2), 0));
            if indicator.is_ok_and(|functor| m.database.visible(Callee::new(functor, Module::USER)).is_some())
            {
                help = Some(format!("declare it with `:- dynamic({}).` before its clauses", show(2)));
            }
            format!("no permission to {} {} {}", words(0), words(1), show(2))
        }
        ("representation_error", 1) => format!("a value is beyond the limit on {}", words(0)),
        ("evaluation_error", 1) => format!("arithmetic error: {}", words(0)),
        ("resource_error", 1) => {
            help = (words(0) == "memory")
                .then(|| "look for endless recursion, or raise --max-memory".to_owned());
            format!("out of {}", words(0))
        }
        ("syntax_error", 1) => format!("syntax error: {}", words(0)),
        // 'Class'(Cause, Message, StackTrace), from Java.
        (class, 3) if class.ends_with("Exception") || class.ends_with("Error") => {
            format!("{class}: {}", part(1).as_atom()?.text().chars().take(2000).collect::<String>())
        }
        _ => return None,
    };
    Some((meaning, help))
}

/// Where to find an unknown procedure, or what it may have been meant to be.
pub fn advise(m: &Machine, unknown: Functor) -> Option<String> {
    if super::library::object_predicates().any(|functor| functor == unknown) {
        return Some("it needs `:- use_module(library(objects)).`".to_owned());
    }
    if let Some(feature) = LanguageDefinition::of_libraries().lacking_feature(unknown) {
        return Some(format!("catchpole does not support {}", feature.replace('_', " ")));
    }
    if let Some(home) = m.database.definitions(unknown).min_by_key(|home| home.module.0.text()) {
        let module = quote_atom(home.module.0);
        return Some(format!(
            "the module {module} has it; export and import it, or call it as {module}:{}",
            quote_atom(unknown.name())
        ));
    }
    (m.hooks.advice)(unknown)
        .or_else(|| Some(format!("did you mean {}?", indicator(nearest_procedure(m, unknown)?))))
        .or_else(|| {
            (m.database.language.conventions().loading.system_libraries && m.loader.library_path.is_empty())
                .then(|| advice_on_libraries(m))
        })
}

/// The procedure that an unknown one may be a misspelling of.
pub fn nearest_procedure(m: &Machine, unknown: Functor) -> Option<Functor> {
    let procedures = m.database.own_procedures().map(|(callee, _)| callee.functor);
    let known: Vec<Functor> = procedures.chain(m.database.builtins()).collect();
    let name = closest(unknown.name().text(), known.iter().map(|functor| functor.name().text()))?;
    let namesakes = known.into_iter().filter(|functor| functor.name().text() == name);
    namesakes.min_by_key(|functor| (functor.arity().abs_diff(unknown.arity()), functor.arity()))
}

//! The libraries that are written in Prolog. Their clauses are compiled when first called.

use indexmap::IndexMap;

use super::Registry;
use super::grammar::expand;
use crate::engine::{Arg, Builtin, Clause, Database, Formal, Namespace, Visibility, to_body};
use crate::syntax::{Syntax, SyntaxError, parse, scan};
use crate::term::{Cell, Functor, Heap, atoms, functors};

const LIBRARIES: [&str; 11] = [
    include_str!("aggregate.pl"),
    include_str!("apply.pl"),
    include_str!("assoc.pl"),
    include_str!("edinburgh.pl"),
    include_str!("error.pl"),
    include_str!("lists.pl"),
    include_str!("ordsets.pl"),
    include_str!("pairs.pl"),
    include_str!("random.pl"),
    include_str!("system.pl"),
    include_str!("text.pl"),
];

pub(super) fn install(registry: &mut Registry) {
    // fault(Goal, ArgNo, Formal) raises as a built-in would. It must be the last call of its
    // clause, so that a handler that resumes goes on after the library predicate.
    registry.hidden("fault", 3, |m| {
        let [goal, argument, formal] = m.args();
        let fault = Formal::Term(*formal).at(m.natural(argument)?);
        Ok(m.raise_fault(&fault, *goal))
    });
    for text in LIBRARIES {
        add_library(&mut registry.0, text).expect("the libraries are well formed");
    }
}

/// Adds the clauses of a text to the library. If it starts with `:- module(Name, Exports)`,
/// programs see only those; it may have no other directive.
pub fn add_library(database: &mut Database, mut text: &str) -> Result<(), SyntaxError> {
    let (mut heap, syntax, mut offset) = (Heap::default(), Syntax::default(), 0);
    let mut procedures: IndexMap<Functor, Vec<Clause>> = IndexMap::new();
    let mut exports: Option<Vec<Functor>> = None;
    loop {
        let sentence = scan(&mut text, offset, &syntax);
        if sentence.is_end_of_input() {
            break;
        }
        let span = sentence.span();
        offset = span.end;
        heap.clear();
        let term = parse(sentence, &mut heap, &syntax)?.term;
        if let Some([directive]) = heap.matching(term, functors::DIRECTIVE) {
            let unknown = || SyntaxError::new("the only directive allowed here is module/2", span.clone());
            exports = Some(exported(&heap, directive).ok_or_else(unknown)?);
        } else {
            let clause = library_clause(&mut heap, term)
                .ok_or_else(|| SyntaxError::new("this is not a clause", span))?;
            procedures.entry(clause.functor()).or_default().push(clause);
        }
    }
    for (functor, clauses) in procedures {
        let is_exported = exports.as_ref().is_none_or(|exports| exports.contains(&functor));
        database.add_builtin(
            functor,
            Builtin::clauses(clauses, if is_exported { Visibility::Library } else { Visibility::Hidden }),
        );
    }
    Ok(())
}

fn exported(heap: &Heap, directive: Cell) -> Option<Vec<Functor>> {
    let [_, list] = heap.matching(directive, Functor::named("module", 2))?;
    let functor = |indicator| {
        let [name, arity] = heap.matching(indicator, functors::INDICATOR)?;
        Some(Functor::new(name.as_atom()?, u8::try_from(arity.as_int()?).ok()?.into()))
    };
    heap.list_items(list).0.into_iter().map(functor).collect()
}

fn library_clause(heap: &mut Heap, term: Cell) -> Option<Clause> {
    let term = expand(heap, Arg::new(term, 0)).ok()?;
    let [head, body] = heap.matching(term, functors::RULE).unwrap_or([term, atoms::TRUE.into()]);
    heap.functor(head).filter(|functor| functor.arity() <= crate::engine::MAX_PROCEDURE_ARITY)?;
    let body = if body.is_var() {
        heap.compound(atoms::CALL, &[body])
    } else {
        to_body(heap, Arg::new(body, 0)).ok()?
    };
    Some(Clause::new(heap, head, body, Namespace::Library, None))
}

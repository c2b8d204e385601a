//! The libraries that are written in Prolog. Each is read when one of its predicates is first called.

use std::sync::{LazyLock, OnceLock};

use indexmap::IndexMap;

use super::Registry;
use super::grammar::expand;
use crate::engine::{Arg, Builtin, Clause, Database, Formal, Namespace, Visibility, to_body};
use crate::syntax::{Syntax, SyntaxError, parse, scan};
use crate::term::{Cell, Functor, Heap, atoms, functors};

/// The search for a helper goes in this order, so the libraries that lend theirs come first.
const LIBRARIES: [&str; 21] = [
    include_str!("error.pl"),
    include_str!("lists.pl"),
    include_str!("apply.pl"),
    include_str!("pairs.pl"),
    include_str!("aggregate.pl"),
    include_str!("assoc.pl"),
    include_str!("dcg_basics.pl"),
    include_str!("debug.pl"),
    include_str!("edinburgh.pl"),
    include_str!("files.pl"),
    include_str!("ordsets.pl"),
    include_str!("random.pl"),
    include_str!("records.pl"),
    include_str!("sequences.pl"),
    include_str!("system.pl"),
    include_str!("terms.pl"),
    include_str!("text.pl"),
    include_str!("date.pl"),
    include_str!("filesex.pl"),
    include_str!("numbers.pl"),
    include_str!("objects.pl"),
];

/// `library(objects)` takes common names, such as `make/2`, so a program has it only on request.
pub fn object_predicates() -> impl Iterator<Item = Functor> {
    EXPORTS.iter().filter(|&(_, &index)| index == LIBRARIES.len() - 1).map(|(&functor, _)| functor)
}

type Predicates = IndexMap<Functor, Builtin>;

static READ: [OnceLock<Predicates>; LIBRARIES.len()] = [const { OnceLock::new() }; LIBRARIES.len()];

/// The library that exports each predicate. Only the headers are read for this.
static EXPORTS: LazyLock<IndexMap<Functor, usize>> = LazyLock::new(|| {
    let header = |mut text: &str| {
        let (mut heap, syntax) = (Heap::default(), Syntax::default());
        let term = parse(scan(&mut text, 0, &syntax), &mut heap, &syntax).ok()?.term;
        let [directive] = heap.matching(term, functors::DIRECTIVE)?;
        exported(&heap, directive)
    };
    let exports = LIBRARIES.iter().map(|text| header(text).expect("a library starts with its exports"));
    exports
        .zip(0..)
        .flat_map(|(exports, index)| exports.into_iter().map(move |functor| (functor, index)))
        .collect()
});

fn library(index: usize) -> &'static Predicates {
    READ[index].get_or_init(|| {
        read_library(LIBRARIES[index], Namespace::Library).expect("the libraries are well formed").0
    })
}

fn find(functor: Functor) -> Option<&'static Builtin> {
    if let Some(&index) = EXPORTS.get(&functor) {
        return library(index).get(&functor);
    }
    let already_read = READ.iter().filter_map(OnceLock::get);
    already_read.chain((0..LIBRARIES.len()).map(library)).find_map(|predicates| predicates.get(&functor))
}

pub(super) fn install(registry: &mut Registry) {
    // fault(Goal, ArgNo, Formal) raises as a built-in would. It must be the last call of its
    // clause, so that a handler that resumes goes on after the library predicate.
    registry.hidden("fault", 3, |m| {
        let [goal, argument, formal] = m.args();
        let fault = Formal::Term(*formal).at(m.natural(argument)?);
        Ok(m.raise_fault(&fault, *goal))
    });
    for &functor in EXPORTS.keys() {
        registry.0.add_builtin(functor, Builtin::deferred(functor, find));
    }
    object_predicates().for_each(|functor| registry.0.set_withdrawn(functor, true));
    registry.0.helpers = Some(find);
}

/// Adds the clauses of a text to the dialect's prelude. If it starts with `:- module(Name, Exports)`,
/// programs see only those, which may be hidden ones of the library; it may have no other directive.
pub fn add_prelude(database: &mut Database, text: &str) -> Result<(), SyntaxError> {
    let (predicates, exports) = read_library(text, Namespace::Prelude)?;
    for functor in exports.into_iter().filter(|functor| !predicates.contains_key(functor)) {
        let undefined = || SyntaxError::new(format!("{functor:?} is exported but not defined"), 0..0);
        let mut builtin = database.builtin(functor, Namespace::Prelude).ok_or_else(undefined)?.clone();
        builtin.visibility = Visibility::Library;
        database.add_to_prelude(functor, builtin);
    }
    predicates.into_iter().for_each(|(functor, builtin)| database.add_to_prelude(functor, builtin));
    Ok(())
}

/// The predicates of a text, and those that its header exports.
fn read_library(mut text: &str, namespace: Namespace) -> Result<(Predicates, Vec<Functor>), SyntaxError> {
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
            let clause = library_clause(&mut heap, term, namespace)
                .ok_or_else(|| SyntaxError::new("this is not a clause", span))?;
            procedures.entry(clause.functor()).or_default().push(clause);
        }
    }
    let define = |(functor, clauses)| {
        let is_exported = exports.as_ref().is_none_or(|exports| exports.contains(&functor));
        (
            functor,
            Builtin::clauses(clauses, if is_exported { Visibility::Library } else { Visibility::Hidden }),
        )
    };
    Ok((procedures.into_iter().map(define).collect(), exports.unwrap_or_default()))
}

fn exported(heap: &Heap, directive: Cell) -> Option<Vec<Functor>> {
    let [_, list] = heap.matching(directive, Functor::named("module", 2))?;
    let functor = |indicator| {
        let [name, arity] = heap.matching(indicator, functors::INDICATOR)?;
        Some(Functor::new(name.as_atom()?, u8::try_from(arity.as_int()?).ok()?.into()))
    };
    heap.list_items(list).0.into_iter().map(functor).collect()
}

fn library_clause(heap: &mut Heap, term: Cell, namespace: Namespace) -> Option<Clause> {
    let term = expand(heap, Arg::new(term, 0)).ok()?;
    let [head, body] = heap.matching(term, functors::RULE).unwrap_or([term, atoms::TRUE.into()]);
    heap.functor(head).filter(|functor| functor.arity() <= crate::engine::MAX_PROCEDURE_ARITY)?;
    let body = if body.is_var() {
        heap.compound(atoms::CALL, &[body])
    } else {
        to_body(heap, Arg::new(body, 0)).ok()?
    };
    Some(Clause::new(heap, head, body, namespace, None))
}

//! Reading a library or a prelude, with no machine to run its directives.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::builtins::grammar::expand;
use crate::engine::{Arg, Builtin, Clause, MAX_PROCEDURE_ARITY, MetaArguments, Module, Visibility, to_body};
use crate::syntax::{Language, Syntax, SyntaxError, parse, scan};
use crate::term::{Cell, Functor, Heap, atoms, functors};

pub type Predicates = IndexMap<Functor, Builtin>;

/// The exports of a built-in library. Every start pays for this, so it does without the parser.
pub fn exports_in(text: &str) -> impl Iterator<Item = Functor> {
    let list = text.split_once('[').and_then(|(_, rest)| rest.split_once(']')).map_or("", |(list, _)| list);
    list.split(',').filter_map(|indicator| {
        let (name, arity) = indicator.trim().rsplit_once('/')?;
        let (name, extra) = name.strip_suffix('/').map_or((name, 0), |name| (name, 2));
        Some(Functor::named(name.trim_matches(['(', ')', '\'']), arity.parse::<usize>().ok()? + extra))
    })
}

/// The predicates of a text, and those that its header exports.
pub fn read(
    mut text: &str,
    module: Module,
    syntax: &Syntax,
) -> Result<(Predicates, Vec<Functor>), SyntaxError> {
    let (mut heap, mut offset) = (Heap::default(), 0);
    let mut procedures: IndexMap<Functor, Vec<Clause>> = IndexMap::new();
    let (mut exports, mut modes) = (None, FxHashMap::default());
    loop {
        let sentence = scan(&mut text, offset, syntax);
        if sentence.is_end_of_input() {
            break;
        }
        let span = sentence.span();
        offset = span.end;
        heap.clear();
        let term = parse(sentence, &mut heap, syntax)?.term;
        let Some([directive]) = heap.matching(term, functors::DIRECTIVE) else {
            let clause = clause(&mut heap, term, module, syntax.language)
                .ok_or_else(|| SyntaxError::new("this is not a clause", span))?;
            procedures.entry(clause.functor()).or_default().push(clause);
            continue;
        };
        let unknown = || {
            SyntaxError::new(
                "the only directives allowed here are module/2 and meta_predicate/1",
                span.clone(),
            )
        };
        let members = heap.args(directive).last().map(|&last| members(&heap, last)).unwrap_or_default();
        let named = || {
            members
                .iter()
                .map(|&member| indicator(&heap, member))
                .collect::<Option<Vec<_>>>()
                .ok_or_else(unknown)
        };
        match heap.functor(directive).map(Functor::spelling) {
            Some(("module", 2)) => exports = Some(named()?),
            Some(("dynamic", 1)) if module != Module::PRELUDE => {
                procedures.extend(named()?.into_iter().map(|functor| (functor, Vec::new())))
            }
            Some(("meta_predicate", 1)) => {
                for &head in &members {
                    modes.insert(
                        heap.functor(head).ok_or_else(unknown)?,
                        (MetaArguments::of(&heap, head), heap.store(&[head])),
                    );
                }
            }
            _ => return Err(unknown()),
        }
    }
    let define = |(functor, clauses)| {
        let is_exported = exports.as_ref().is_none_or(|exports| exports.contains(&functor));
        let visibility = if is_exported { Visibility::Library } else { Visibility::Hidden };
        (functor, Builtin::clauses(clauses, modes.remove(&functor), visibility))
    };
    Ok((procedures.into_iter().map(define).collect(), exports.unwrap_or_default()))
}

/// The members of a list, or of a sequence.
fn members(heap: &Heap, term: Cell) -> Vec<Cell> {
    let (mut found, mut rest) = (Vec::new(), heap.resolve(term));
    while let Some([first, others]) =
        heap.matching(rest, functors::CONS).or_else(|| heap.matching(rest, functors::AND))
    {
        found.push(first);
        rest = others;
    }
    found.extend((rest != Cell::NIL).then_some(rest));
    found
}

fn indicator(heap: &Heap, term: Cell) -> Option<Functor> {
    let extra = if heap.functor(term)? == functors::INDICATOR { 0 } else { 2 };
    let [name, arity] = heap
        .matching(term, functors::INDICATOR)
        .or_else(|| heap.matching(term, functors::GRAMMAR_INDICATOR))?;
    Some(Functor::new(name.as_atom()?, usize::from(u8::try_from(arity.as_int()?).ok()?) + extra))
}

fn clause(heap: &mut Heap, term: Cell, module: Module, language: Language) -> Option<Clause> {
    let term = expand(heap, Arg::new(term, 0), language).ok()?;
    let [head, body] = heap.matching(term, functors::RULE).unwrap_or([term, atoms::TRUE.into()]);
    heap.functor(head).filter(|functor| functor.arity() <= MAX_PROCEDURE_ARITY)?;
    let body = if body.is_var() {
        heap.compound(atoms::CALL, &[body])
    } else {
        to_body(heap, Arg::new(body, 0)).ok()?
    };
    Some(Clause::new(heap, head, body, module, None))
}

//! Reading a library or a prelude, with no machine to run its directives.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::builtins::grammar::expand;
use crate::engine::{Arg, Builtin, Clause, MAX_PROCEDURE_ARITY, MetaArguments, Module, Visibility, to_body};
use crate::syntax::{DoubleQuotes, LanguageDefinition, Syntax, SyntaxError, parse, scan};
use crate::term::{Atom, Cell, Functor, Heap, atoms, functors};

pub type Predicates = IndexMap<Functor, Builtin>;

/// How the libraries, and the files of a language, are read.
pub fn library_syntax() -> Syntax {
    let mut syntax = Syntax::of(LanguageDefinition::of_libraries());
    syntax.double_quotes = DoubleQuotes::Codes;
    syntax
}

/// The exports of a built-in library. Every start pays for this, so it does without the parser.
pub fn exports_in(text: &str) -> impl Iterator<Item = Functor> {
    let list = text.split_once('[').and_then(|(_, rest)| rest.split_once(']')).map_or("", |(list, _)| list);
    list.split(',').filter_map(|indicator| {
        let (name, arity) = indicator.trim().rsplit_once('/')?;
        let (name, extra) = name.strip_suffix('/').map_or((name, 0), |name| (name, 2));
        Some(Functor::named(name.trim_matches(['(', ')', '\'']), arity.parse::<usize>().ok()? + extra))
    })
}

/// What a text in Prolog defines and declares.
#[derive(Default)]
pub struct Contents {
    pub predicates: Predicates,
    /// Each with the name that it is exported under.
    pub exports: Vec<(Functor, Functor)>,
    /// The files whose exports it uses, each with the place of its directive.
    pub imports: Vec<(Atom, Range<usize>)>,
}

impl Contents {
    pub fn exported(&self) -> impl Iterator<Item = Functor> {
        self.exports.iter().map(|&(_, name)| name)
    }
}

pub fn read(mut text: &str, module: Module, syntax: &Syntax) -> Result<Contents, SyntaxError> {
    let (mut heap, mut offset) = (Heap::default(), 0);
    let mut procedures: IndexMap<Functor, Vec<Clause>> = IndexMap::new();
    let (mut exports, mut imports, mut modes) = (None, Vec::new(), FxHashMap::default());
    let is_prelude = module == Module::PRELUDE;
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
            let allowed = if is_prelude { "module/2" } else { "module/2, use_module/1, dynamic/1" };
            SyntaxError::new(
                format!("the only directives allowed here are {allowed} and meta_predicate/1"),
                span.clone(),
            )
        };
        let members = heap.args(directive).last().map(|&last| members(&heap, last)).unwrap_or_default();
        let named = || {
            members
                .iter()
                .map(|&member| export(&heap, member))
                .collect::<Option<Vec<_>>>()
                .ok_or_else(unknown)
        };
        match heap.functor(directive).map(Functor::spelling) {
            Some(("module", 2)) => exports = Some(named()?),
            Some(("use_module", 1)) if !is_prelude => {
                for name in &members {
                    imports.push((name.as_atom().ok_or_else(unknown)?, span.clone()));
                }
            }
            Some(("dynamic", 1)) if !is_prelude => {
                procedures.extend(named()?.into_iter().map(|(functor, _)| (functor, Vec::new())))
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
        let is_exported =
            exports.as_ref().is_none_or(|exports| exports.iter().any(|&(own, _)| own == functor));
        let visibility = if is_exported { Visibility::Library } else { Visibility::Hidden };
        (functor, Builtin::clauses(clauses, modes.remove(&functor), visibility))
    };
    Ok(Contents {
        predicates: procedures.into_iter().map(define).collect(),
        exports: exports.unwrap_or_default(),
        imports,
    })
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

/// `Name/Arity`, or `Name/Arity as Other`.
fn export(heap: &Heap, term: Cell) -> Option<(Functor, Functor)> {
    let Some([own, name]) = heap.matching(term, Functor::named("as", 2)) else {
        return indicator(heap, term).map(|own| (own, own));
    };
    let own = indicator(heap, own)?;
    Some((own, Functor::new(name.as_atom()?, own.arity())))
}

fn indicator(heap: &Heap, term: Cell) -> Option<Functor> {
    let extra = if heap.functor(term)? == functors::INDICATOR { 0 } else { 2 };
    let [name, arity] = heap
        .matching(term, functors::INDICATOR)
        .or_else(|| heap.matching(term, functors::GRAMMAR_INDICATOR))?;
    Some(Functor::new(name.as_atom()?, usize::from(u8::try_from(arity.as_int()?).ok()?) + extra))
}

fn clause(heap: &mut Heap, term: Cell, module: Module, language: LanguageDefinition) -> Option<Clause> {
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

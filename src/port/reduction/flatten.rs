//! The files and modules of a program as one text.
//!
//! A predicate that several modules define gets the name of its module in front of its own, except in `user`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Item, ItemKind};
use super::editor::{Editor, verbatim};
use crate::engine::{Excerpt, Module};
use crate::run::Stopwatch;
use crate::syntax::Syntax;
use crate::term::{Atom, Cell, Functor, functors};

/// Where a name is changed. Only a run can tell whether a term is called later, or is data.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Renaming {
    #[default]
    Goals,
    /// Dynamic predicates, too, are then their modules' own.
    AllTerms,
}

#[derive(Default)]
struct PredicateNames {
    renaming: Renaming,
    modules: FxHashSet<Module>,
    /// The modules that define each predicate.
    homes: FxHashMap<Functor, Vec<Module>>,
    exporters: FxHashMap<Functor, Module>,
}

impl PredicateNames {
    fn define(&mut self, functor: Functor, home: Module) {
        let homes = self.homes.entry(functor).or_default();
        homes.extend((!homes.contains(&home)).then_some(home));
    }

    fn of(&self, functor: Functor, from: Module) -> Atom {
        let homes = self.homes.get(&functor).map_or(&[][..], Vec::as_slice);
        let home = if homes.contains(&from) { Some(from) } else { self.exporters.get(&functor).copied() };
        match home.filter(|&home| homes.len() > 1 && home != Module::USER) {
            Some(home) => Atom::new(&format!("{}_{}", home.0.text(), functor.name().text())),
            None => functor.name(),
        }
    }

    /// A goal, a closure or a head, with its new name and without a module of the program's in front.
    fn rename(&self, editor: &mut Editor, term: Cell, extra: usize, from: Module) -> Cell {
        let (written, plain) = editor.heap.unqualified(term);
        let module = written.map_or(from, Module);
        let Some(functor) = editor.heap.functor(plain).filter(|_| self.modules.contains(&module)) else {
            return if self.modules.contains(&module) { plain } else { term };
        };
        let (name, args) = (
            self.of(Functor::new(functor.name(), functor.arity() + extra), module),
            editor.heap.args(plain).to_vec(),
        );
        editor.heap.compound(name, &args)
    }

    fn translate(&self, editor: &mut Editor, term: Cell, from: Module) -> Cell {
        let mut term = editor.expand(term);
        if let Some(path) = editor.parts(term).0 {
            let head = self.rename(editor, editor.at(term, &path), 0, from);
            term = editor.replace(term, &path, head);
        }
        // From the inside out, so that the paths stay right. What stands after a module is renamed with that.
        for call in editor.calls(term).into_iter().rev() {
            let is_qualified = call
                .path
                .split_last()
                .is_some_and(|(_, outer)| editor.heap.is_qualified(editor.at(term, outer)));
            if !is_qualified {
                let goal = self.rename(editor, editor.at(term, &call.path), call.extra, from);
                term = editor.replace(term, &call.path, goal);
            }
        }
        // Apart from goals, only a declaration such as `dynamic/1` is sure to name predicates.
        if self.renaming == Renaming::Goals && editor.heap.functor(term) != Some(functors::DIRECTIVE) {
            return term;
        }
        for path in paths(editor, term).into_iter().rev() {
            let part = editor.at(term, &path);
            if self.renaming == Renaming::AllTerms {
                term = self
                    .rename_closure(editor, part, from)
                    .map_or(term, |new| editor.replace(term, &path, new));
            } else if let Some(functor) = predicate(editor, part) {
                term = editor.replace(term, &[&path[..], &[0]].concat(), self.of(functor, from).into());
            }
        }
        term
    }

    /// A term with a new name, if with some more arguments it would be a goal that needs one.
    fn rename_closure(&self, editor: &mut Editor, term: Cell, from: Module) -> Option<Cell> {
        let (name, args) = (editor.heap.functor(term)?.name(), editor.heap.args(term).to_vec());
        let new = (0..8)
            .map(|extra| self.of(Functor::new(name, args.len() + extra), from))
            .find(|&new| new != name)?;
        Some(editor.heap.compound(new, &args))
    }
}

/// The ways to the parts of a term, down to some depth, each before those inside it.
fn paths(editor: &Editor, term: Cell) -> Vec<Vec<usize>> {
    let (mut all, mut pending) = (Vec::new(), vec![Vec::new()]);
    while let Some(path) = pending.pop() {
        let arity = if path.len() < 1000 { editor.heap.args(editor.at(term, &path)).len() } else { 0 };
        pending.extend((0..arity).map(|index| [&path[..], &[index]].concat()));
        all.push(path);
    }
    all
}

/// The one that a term such as `name/2` or `name//0` stands for.
fn predicate(editor: &Editor, indicator: Cell) -> Option<Functor> {
    let hidden = [(functors::INDICATOR, 0), (functors::GRAMMAR_INDICATOR, 2)];
    let ([name, arity], hidden) = hidden
        .into_iter()
        .find_map(|(functor, hidden)| Some((editor.heap.matching(indicator, functor)?, hidden)))?;
    Some(Functor::new(name.as_atom()?, usize::from(u8::try_from(arity.as_int()?).ok()?) + hidden))
}

/// Whether a directive loads files of the program's, whose text comes next anyway.
fn loads_own_files(editor: &Editor, goal: Cell) -> bool {
    let Some((name, 1..)) = editor.heap.functor(goal).map(Functor::spelling) else { return false };
    let files = if name == "." { goal } else { editor.heap.arg(goal, 0) };
    let first = editor.heap.list_items(files).0.first().copied().unwrap_or(files);
    matches!(
        name,
        "use_module" | "ensure_loaded" | "consult" | "include" | "reexport" | "load_files" | "autoload" | "."
    ) && editor.heap.functor(first) != Some(Functor::named("library", 1))
}

/// `last` is the syntax in which the goal is read.
pub fn flatten(
    editor: &mut Editor,
    excerpts: &[Excerpt],
    (goal, last): (&str, &Syntax),
    renaming: Renaming,
    stopwatch: &Stopwatch,
) -> Option<Draft> {
    let mut names = PredicateNames {
        renaming,
        modules: excerpts.iter().map(|excerpt| excerpt.module).chain([Module::USER]).collect(),
        ..PredicateNames::default()
    };
    let mut items: Vec<(Module, Item)> = Vec::new();
    for Excerpt { location, module, syntax } in excerpts {
        if stopwatch.is_stopped() {
            return None;
        }
        let text = &location.source.text[location.span.clone()];
        let term = editor.read(text, &verbatim(syntax), false)?;
        let directive = editor.heap.matching(term, functors::DIRECTIVE).map(|[goal]| goal);
        if let Some([name, exports]) =
            directive.and_then(|goal| editor.heap.matching(goal, Functor::named("module", 2)))
        {
            for export in editor.heap.list_items(exports).0 {
                if let Some((functor, name)) = predicate(editor, export).zip(name.as_atom()) {
                    names.exporters.entry(functor).or_insert(Module(name));
                } else {
                    let operator = editor.heap.compound(functors::DIRECTIVE.name(), &[export]);
                    items.push((Module::USER, editor.item(operator, None)));
                }
            }
        } else if term != "end_of_file".into() && !directive.is_some_and(|goal| loads_own_files(editor, goal))
        {
            let item = editor.item(term, Some(text));
            if let Some((head, ItemKind::Clause(functor))) = editor.parts(term).0.zip(Some(item.kind)) {
                let home = editor.heap.unqualified(editor.at(term, &head)).0.map_or(*module, Module);
                names.define(functor, home);
            } else if renaming == Renaming::AllTerms
                && let Some(goal) =
                    directive.filter(|&goal| editor.heap.functor(goal) == Some(Functor::named("dynamic", 1)))
            {
                for path in paths(editor, goal) {
                    predicate(editor, editor.at(goal, &path))
                        .into_iter()
                        .for_each(|own| names.define(own, *module));
                }
            }
            items.push((*module, item));
        }
    }
    let query = editor.read(goal, &verbatim(last), true)?;
    items.push((Module::USER, editor.item(query, Some(goal))));

    let clashes = FxHashSet::from_iter(
        names.homes.iter().filter(|(_, homes)| homes.len() > 1).map(|(functor, _)| functor.name()),
    );
    let translate = |(module, item): (Module, Item)| {
        let is_touched = names.modules.len() > 1
            && item.names.iter().any(|name| clashes.contains(name) || name.text() == ":");
        let Some(term) = is_touched.then(|| editor.open(&item)).flatten() else { return item };
        let term = names.translate(editor, term, module);
        editor.item(term, None)
    };
    let items = items.into_iter().map(translate).map(|item| (!stopwatch.is_stopped()).then_some(item));
    items.collect::<Option<_>>().map(Draft)
}

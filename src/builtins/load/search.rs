//! From the name of a file or a library to where it is.

use std::path::{Path, PathBuf};

use crate::engine::{Arg, Callee, Fault, Formal, Machine, Object};
use crate::syntax::Source;
use crate::term::{Cell, Functor, Heap, functors};

/// The libraries whose predicates are always there.
#[rustfmt::skip]
const BUILT_IN: &[&str] = &[
    "aggregate", "apply", "apply_macros", "assoc", "between", "dcg/basics", "dcg/high_order", "dcgs", "debug",
    "dif", "error", "filesex", "format", "gensym", "intercept", "iso_ext", "listing", "lists", "objects", "occurs",
    "option", "ordsets", "pairs", "plunit", "prolog_stack", "random", "readutil", "solution_sequences",
    "strings", "time", "when", "writef", "yall",
];

/// Those of which the everyday part is, so that the library path comes first.
const IN_PART: [&str; 5] = ["ansi_term", "date", "edinburgh", "statistics", "terms"];

/// Those that need a feature of that name, which the engine lacks.
const UNSUPPORTED: [&str; 1] = ["tabling"];

pub(super) enum Located {
    BuiltIn(String),
    /// One of the language's own, with its file.
    OfLanguage(Option<&'static str>),
    /// One that the language's system may have. What a program calls of it is refused.
    Absent,
    File(File),
    /// Standard input.
    Input,
}

pub(super) struct File {
    pub name: PathBuf,
    /// How the host identifies it.
    pub identity: PathBuf,
    pub is_installed: bool,
}

pub fn is_library(m: &Machine, file: Cell) -> bool {
    let is_alias =
        |name| m.database.language.conventions().loading.library_aliases.iter().any(|own| own == name);
    m.heap
        .functor(file)
        .map(Functor::spelling)
        .is_some_and(|(name, arity)| arity == 1 && (name == "library" || is_alias(name)))
}

/// Whether a file is in SWI-Prolog's own library, which does not depend on what `user` has.
pub fn is_swi_prologs_own(m: &Machine, file: &Path) -> bool {
    let has = |folder: &Path, name| m.host.identify(&folder.join(name)).is_some();
    file.ancestors().skip(1).any(|folder| has(folder, "backcomp.pl") && has(folder, "lists.pl"))
}

pub(super) fn is_built_in(name: &str) -> bool {
    BUILT_IN.contains(&name)
}

/// The text of a name, which may be written in segments, as `dcg/basics`.
fn path_in(m: &Machine, file: Arg) -> Result<String, Fault> {
    let (mut segments, mut rest) = (Vec::new(), file);
    while let Some([directory, last]) =
        m.heap.matching(*rest, functors::INDICATOR).filter(|_| segments.len() < 256)
    {
        segments.push(m.file_name(file.part(last))?.text());
        rest = file.part(directory);
    }
    segments.push(m.file_name(rest)?.text());
    segments.reverse();
    Ok(segments.join("/"))
}

/// The folders of the library path, in order.
pub(super) fn library_folders(m: &Machine) -> impl Iterator<Item = PathBuf> {
    m.loader.library_path.iter().flat_map(|folder| [folder.clone(), folder.join("clp")])
}

/// The first of some places that has a file, as it is or with one of the language's extensions.
pub(super) fn first_file(
    m: &Machine,
    places: impl Iterator<Item = PathBuf>,
    is_installed: bool,
) -> Option<File> {
    let extensions = &m.database.language.conventions().loading.extensions;
    let mut names = places.flat_map(|path| {
        [path.clone()]
            .into_iter()
            .chain(extensions.iter().map(move |extension| path.with_added_extension(extension)))
    });
    names.find_map(|name| m.host.identify(&name).map(|identity| File { name, identity, is_installed }))
}

/// Finds `library(Name)`, `Alias(Name)` or a path. A path starts beside the source that is given, or else
/// beside the one that is being loaded.
pub(super) fn locate(m: &Machine, file: Arg, beside: Option<&Source>) -> Result<Located, Fault> {
    let inner_name = || path_in(m, file.part(m.heap.arg(*file, 0)));
    let found = if is_library(m, *file) {
        inner_name().map_or(Ok(None), |name| library(m, file, name, beside))?
    } else if m.heap.args(*file).len() == 1 && m.conventions().loading.search_paths {
        by_alias(m, file, &inner_name()?).map(Located::File)
    } else {
        by_path(m, path_in(m, file)?.into(), beside).map(Located::File)
    };
    found.ok_or_else(|| file.fault(Formal::Existence(Object::SourceSink, *file)))
}

/// A library is refused, built in, on the library path, or built in in part: the first of these that holds.
fn library(m: &Machine, file: Arg, name: String, beside: Option<&Source>) -> Result<Option<Located>, Fault> {
    if let Some(own) = m.language().parts().libraries.get(&name) {
        Ok(Some(Located::OfLanguage(own.as_deref())))
    } else if m.conventions().built_ins.own_library {
        match own_library(m, Path::new(&name), beside) {
            None if m.language().refuses_library(&name) => Err(file.fault(Formal::UnsupportedLibrary(*file))),
            found => Ok(Some(found.map_or(Located::Absent, Located::File))),
        }
    } else if let Some(feature) = UNSUPPORTED.into_iter().find(|&feature| feature == name) {
        Err(file.fault(Formal::Unsupported(feature)))
    } else if is_built_in(&name) {
        Ok(Some(Located::BuiltIn(name)))
    } else if let Some(found) = first_file(m, library_folders(m).map(|folder| folder.join(&name)), true) {
        Ok(Some(Located::File(found)))
    } else {
        Ok(IN_PART.contains(&&*name).then_some(Located::BuiltIn(name)))
    }
}

/// A library that is written in the program's language. It is on the library path or beside the source, or in a folder of its name there.
fn own_library(m: &Machine, name: &Path, beside: Option<&Source>) -> Option<File> {
    let names = [name.to_owned(), name.join(name.file_name()?)];
    let places = m.loader.library_path.iter().flat_map(|folder| names.iter().map(|name| folder.join(name)));
    first_file(m, places, false).or_else(|| names.iter().find_map(|name| by_path(m, name.clone(), beside)))
}

/// Looks beside a source, and then in the working directory.
fn by_path(m: &Machine, name: PathBuf, beside: Option<&Source>) -> Option<File> {
    let folder = beside.or(m.loader.stack.last().map(|loading| &*loading.source)).map(Source::folder);
    let is_installed = !m.conventions().built_ins.own_library
        && folder
            .is_some_and(|folder| m.loader.library_path.iter().any(|library| folder.starts_with(library)));
    first_file(m, folder.map(|folder| folder.join(&name)).into_iter(), is_installed)
        .or_else(|| first_file(m, [name].into_iter(), false))
}

/// Finds `Alias(Name)` by the facts of `file_search_path/2`, each of which gives a folder or `library(Folder)`.
fn by_alias(m: &Machine, file: Arg, name: &str) -> Option<File> {
    let mut heap = Heap::default();
    let mut facts = m
        .database
        .procedure(Callee::named("file_search_path", 2))?
        .clauses
        .iter()
        .filter(|clause| clause.is_fact());
    facts.find_map(|fact| {
        let [head] = heap.instantiate(&fact.term);
        let [alias, place] = heap.unpack(head);
        (alias == m.heap.header(*file).name().into()).then_some(())?;
        let inner = heap.matching(place, Functor::named("library", 1)).map(|[inner]| inner);
        let path = Path::new(inner.unwrap_or(place).as_atom()?.text()).join(name);
        match inner {
            Some(_) => first_file(m, library_folders(m).map(|folder| folder.join(&path)), true),
            None => first_file(m, [path].into_iter(), false),
        }
    })
}

/// What to tell someone who lacks a library.
pub fn advice_on_libraries(m: &Machine) -> String {
    if cfg!(target_family = "wasm") {
        return "it is not built in, and a browser has no --library-path; the command line has".to_owned();
    } else if !m.loader.library_path.is_empty() {
        return "it is not built in, and no folder of --library-path has it".to_owned();
    }
    let programs = std::env::var_os("PATH").unwrap_or_default();
    let swipl = std::env::split_paths(&programs).find_map(|folder| m.host.identify(&folder.join("swipl")));
    let mut folders = swipl
        .iter()
        .flat_map(|swipl| swipl.ancestors())
        .flat_map(|home| ["library", "lib/swipl/library"].map(|rest| home.join(rest)));
    let folder = folders.find(|folder| m.host.identify(&folder.join("INDEX.pl")).is_some());
    let folder = folder.map_or("DIR".to_owned(), |folder| folder.display().to_string());
    format!("to use the libraries of an installed SWI-Prolog, give --library-path {folder}")
}

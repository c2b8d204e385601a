//! The predicates that name files to load.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{READ_ON, outside_a_file};
use crate::builtins::Registry;
use crate::builtins::io::file_fault;
use crate::builtins::library::object_predicates;
use crate::engine::{
    Action, Arg, Fault, Flow, Formal, Loading, Machine, Object, OpenMode, Reader, Sequel, Step, Streams,
};
use crate::syntax::{Diagnostic, Input, Source, WriteOptions, decode};
use crate::term::{Cell, Functor, functors};

pub(super) fn install(registry: &mut Registry) {
    for name in ["consult", "reconsult"] {
        registry.library(name, 1, |m| load_files(m, m.args::<1>()[0], true));
    }
    registry.library(".", 2, |m| {
        let [first, rest] = m.args();
        let files = m.heap.pair(functors::CONS, *first, *rest);
        load_files(m, first.part(files), true)
    });
    for (name, arity) in [("ensure_loaded", 1), ("use_module", 1), ("use_module", 2)] {
        registry.library(name, arity, |m| load_files(m, m.args::<1>()[0], false));
    }
    registry.library("include", 1, include);
}

/// The libraries whose predicates are always there.
const LIBRARIES: [&str; 22] = [
    "aggregate",
    "apply",
    "assoc",
    "between",
    "dcg/basics",
    "dcgs",
    "debug",
    "dif",
    "error",
    "format",
    "gensym",
    "iso_ext",
    "lists",
    "occurs",
    "ordsets",
    "pairs",
    "random",
    "readutil",
    "solution_sequences",
    "strings",
    "writef",
    "yall",
];

/// How many files may be loading one another at once.
const MAX_NESTING: usize = 256;

impl Machine {
    /// Queues texts to be read in order, each with its file's identity if it has one.
    pub(super) fn begin_loads(&mut self, sources: Vec<(Arc<Source>, Option<PathBuf>)>) {
        for path in sources.iter().filter_map(|(_, path)| path.as_ref()) {
            if self.loader.stack.is_empty() && !self.loader.roots.contains(path) {
                self.loader.roots.push_back(path.clone());
            }
        }
        for (source, path) in sources.into_iter().rev() {
            self.begin_load(source, path);
        }
    }

    fn begin_load(&mut self, source: Arc<Source>, path: Option<PathBuf>) {
        self.loader.loads += 1;
        let load = self.loader.loads;
        // Loading a file again replaces all that it defined before.
        if let Some(earlier) = path.clone().and_then(|path| self.loader.loaded.insert(path, load)) {
            let defined = self.database.procedures().into_iter();
            let stale =
                defined.filter(|(_, procedure)| procedure.load == Some(earlier) && !procedure.multifile);
            for functor in stale.map(|(functor, _)| functor).collect::<Vec<_>>() {
                self.update(|database| database.remove_procedure(functor));
            }
        }
        self.loader.stack.push(Loading::new(source, path, load));
    }
}

/// Finds a file beside the one being loaded, or else from the working directory, with or without
/// `.pl`. Returns its name and its identity.
fn find(m: &Machine, file: Arg) -> Result<(PathBuf, PathBuf), Fault> {
    let name = Path::new(m.file_name(file)?.text());
    let beside = m.loader.stack.last().and_then(|loading| Path::new(&loading.source.name).parent());
    let places = beside.map(|directory| directory.join(name)).into_iter().chain([name.to_owned()]);
    let mut candidates = places.flat_map(|path| [path.clone(), path.with_added_extension("pl")]);
    let found = candidates.find_map(|path| m.host.identify(&path).map(|identity| (path, identity)));
    found.ok_or_else(|| file.fault(Formal::Existence(Object::SourceSink, *file)))
}

fn read_bytes(m: &mut Machine, path: &Path) -> io::Result<Vec<u8>> {
    let handle = m.host.open(path, OpenMode::Read)?;
    let (mut bytes, mut chunk, room) = (Vec::new(), [0; 1 << 14], m.memory_left());
    let read = loop {
        match m.host.read(handle, &mut chunk) {
            Ok(0) => break Ok(bytes),
            Ok(_) if bytes.len() > room => break Err(io::ErrorKind::OutOfMemory.into()),
            Ok(length) => bytes.extend_from_slice(&chunk[..length]),
            Err(error) => break Err(error),
        }
    };
    m.host.close(handle).and(read)
}

fn refusal(file: Arg) -> Fault {
    file.fault(Formal::Permission(Action::Open, Object::SourceSink, *file))
}

pub(super) fn check_nesting(m: &Machine, file: Arg) -> Result<(), Fault> {
    if m.loader.stack.len() > MAX_NESTING { Err(refusal(file)) } else { Ok(()) }
}

/// The text of a file; none if it cannot be decoded, which has then been reported.
fn read_source(
    m: &mut Machine,
    file: Arg,
    name: &Path,
    identity: &Path,
) -> Result<Option<Arc<Source>>, Fault> {
    let is_loading =
        m.loader.stack.iter().any(|loading| loading.path.as_deref() == Some(identity) && loading.offset > 0);
    if is_loading {
        return Err(refusal(file));
    }
    check_nesting(m, file)?;
    let bytes = read_bytes(m, name).map_err(|error| file_fault(file, &error))?;
    let (source, report): (_, Option<Diagnostic>) =
        match decode(&name.to_string_lossy(), &bytes, m.loader.encoding) {
            Ok((source, warning)) => (Some(source), warning),
            Err(error) => (None, Some(error)),
        };
    report.into_iter().for_each(|report| m.report(report));
    Ok(source)
}

fn load_files(m: &mut Machine, files: Arg, again: bool) -> Step {
    let is_several = *files == Cell::NIL
        || m.heap.matching(*files, functors::CONS).is_some_and(|[first]| !m.heap.is_number(first));
    let (mut sources, errors) = (Vec::new(), m.loader.errors);
    for file in if is_several { m.options(files)? } else { vec![files] } {
        if let Some([name]) = m.heap.matching(*file, Functor::named("library", 1)) {
            if name == "objects".into() {
                object_predicates()
                    .for_each(|functor| m.update(|database| database.set_withdrawn(functor, false)));
            } else if !LIBRARIES.contains(&&*m.write_in_full(name, WriteOptions::WRITE)?) {
                return Err(file.fault(Formal::Existence(Object::SourceSink, *file)));
            }
            continue;
        }
        if *file == "user".into() {
            sources.push((typed_clauses(m)?, None));
            continue;
        }
        let (name, identity) = find(m, file)?;
        if again || !m.loader.loaded.contains_key(&identity) {
            sources.extend(read_source(m, file, &name, &identity)?.map(|source| (source, Some(identity))));
        }
    }
    if m.loader.stack.is_empty() && !m.loader.keep_going {
        m.then(&CHECK_FOR_ERRORS, [*files, Cell::count(errors)]);
    }
    m.then(&READ_ON, [Cell::count(m.loader.stack.len())]);
    m.begin_loads(sources);
    Ok(Flow::Succeed)
}

/// A query must not go on as if a file with syntax errors had been loaded whole.
static CHECK_FOR_ERRORS: Sequel<2> = Sequel::new(|m| {
    let [files, errors_before] = m.saved();
    if m.loader.errors == errors_before.addr() {
        return Flow::Succeed;
    }
    let goal = m.heap.build("consult", &[files]);
    m.raise_fault(&Formal::Syntax("some clauses could not be read".to_owned()).at(1), goal)
});

/// Standard input, up to its end or to a line `end_of_file.`.
fn typed_clauses(m: &mut Machine) -> Result<Arc<Source>, Fault> {
    let room = m.memory_left();
    let mut reader = Reader::new(m.streams.get_mut(Streams::INPUT), m.host.as_mut(), room);
    let mut bytes = Vec::new();
    while let Some(byte) = reader.byte(bytes.len()) {
        bytes.push(byte);
        if byte == b'\n' && bytes.trim_ascii_end().ends_with(b"end_of_file.") {
            break;
        }
    }
    reader.consume(bytes.len());
    reader.stream.reset_end();
    reader.check()?;
    Ok(Source::new("<user>", String::from_utf8_lossy(&bytes)))
}

fn include(m: &mut Machine) -> Step {
    let [file] = m.args();
    let Some(&Loading { load, previous, .. }) = m.loader.stack.last() else {
        return Err(outside_a_file(m, file));
    };
    let (name, identity) = find(m, file)?;
    let Some(source) = read_source(m, file, &name, &identity)? else { return Ok(Flow::Succeed) };
    m.then(&READ_ON, [Cell::count(m.loader.stack.len())]);
    m.loader.stack.push(Loading { previous, ..Loading::new(source, Some(identity), load) });
    Ok(Flow::Succeed)
}

//! The state of the files that are being loaded. The built-ins do the loading.

use std::path::PathBuf;
use std::sync::Arc;

use super::clause::Clause;
use super::store::Shelved;
use crate::syntax::{Encoding, Location, Source};
use crate::term::{Addr, Atom, Functor, StoredTerm};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum LoadMode {
    #[default]
    Full,
    /// Adds no clause, and runs only the directives that change how text is read.
    SyntaxOnly,
    /// The same, and keeps what it reads in [`Loader::survey`].
    Survey,
}

#[derive(Clone, Default)]
pub struct Loader {
    pub mode: LoadMode,
    /// The encoding of files that do not say.
    pub encoding: Option<Encoding>,
    /// The files being read, innermost last.
    pub stack: Vec<Loading>,
    /// Each file loaded so far, with the number of the load that read it last.
    pub loaded: im::OrdMap<PathBuf, usize>,
    pub loads: usize,
    /// The files that were loaded by no other file, in order.
    pub roots: im::Vector<PathBuf>,
    /// Whether a file with syntax errors counts as loaded.
    pub keep_going: bool,
    /// The names of the texts that were read to their ends.
    pub finished: im::OrdSet<String>,
    pub errors: usize,
    /// The goal of `initialization(Goal, main)`.
    pub main: Option<StoredTerm>,
    /// Whether a directive was left out that could have changed how text is read.
    pub skipped_directive: bool,
    /// Why the running directive is failing, if a library has said.
    pub excuse: Option<String>,
    /// Each clause that was read, and each directive as a clause whose head is `?-`.
    pub survey: im::Vector<Arc<Clause>>,
    /// The programs that are set aside while others run apart from them, outermost first.
    pub shelved: Vec<Shelved>,
}

impl Loader {
    /// An estimate of the memory that it holds for the program.
    pub fn bytes(&self) -> usize {
        const ENTRY: usize = 256;
        let queued: usize = self.stack.iter().map(|loading| loading.queued_bytes).sum();
        (self.loaded.len() + self.finished.len()) * ENTRY + queued
    }

    /// Whether reading has got beyond a place.
    pub fn has_passed(&self, place: &Location) -> bool {
        match self.stack.iter().find(|loading| loading.source.name == place.file()) {
            Some(loading) => loading.offset > place.span.start,
            None => self.finished.contains(place.file()),
        }
    }
}

#[derive(Clone)]
pub struct Loading {
    pub source: Arc<Source>,
    /// How the host identifies the file, if it is one.
    pub path: Option<PathBuf>,
    pub offset: usize,
    /// The number of this load. An included file has that of the file that includes it.
    pub load: usize,
    /// The procedure of the last clause read.
    pub previous: Option<Functor>,
    /// The directive that is running.
    pub directive: Option<Location>,
    /// The names of its variables, for an observer that comes later.
    pub variables: Vec<(Addr, Atom)>,
    /// The goals to run once the file is loaded, in order.
    pub initialization: im::Vector<(StoredTerm, Location)>,
    /// The memory that those take.
    pub queued_bytes: usize,
    /// The open `:- if` directives, innermost last.
    pub sections: Vec<(Section, Location)>,
    /// What `term_expansion/2` made of the last term, still to be loaded.
    pub expanded: im::Vector<StoredTerm>,
    /// Whether it has already declined the next term.
    pub declined: bool,
    /// Whether its clauses join those that there are, and its new procedures are dynamic.
    pub appends: bool,
}

/// How far an `:- if` has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Section {
    /// No condition has held yet.
    Sought,
    Taken,
    Past,
}

impl Loading {
    pub fn new(source: Arc<Source>, path: Option<PathBuf>, load: usize) -> Loading {
        let shebang = source.text.lines().next().filter(|line| line.starts_with("#!"));
        let offset = shebang.map_or(0, str::len);
        Loading {
            source,
            path,
            offset,
            load,
            previous: None,
            directive: None,
            variables: Vec::new(),
            initialization: im::Vector::new(),
            queued_bytes: 0,
            sections: Vec::new(),
            expanded: im::Vector::new(),
            declined: false,
            appends: false,
        }
    }

    pub fn is_skipping(&self) -> bool {
        self.sections.last().is_some_and(|(section, _)| *section != Section::Taken)
    }

    /// Adds a goal to run once the file is loaded.
    pub fn queue(&mut self, goal: StoredTerm, location: Location) {
        self.queued_bytes += queued_size(&goal);
        self.initialization.push_back((goal, location));
    }

    pub fn next_queued(&mut self) -> Option<(StoredTerm, Location)> {
        self.initialization.pop_front().inspect(|(goal, _)| self.queued_bytes -= queued_size(goal))
    }
}

fn queued_size(goal: &StoredTerm) -> usize {
    goal.bytes() + size_of::<Location>()
}

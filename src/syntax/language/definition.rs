//! What is known of a language once its file has been read.

use std::borrow::Cow;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::Serialize;

use super::shipped::Language;
use crate::syntax::{Conventions, Operators, Source};
use crate::term::Functor;

/// All that a language file says, with what it inherits. A file is read once, and kept until the process ends.
#[derive(Clone, Copy)]
pub struct LanguageDefinition(pub(super) &'static Definition);

pub struct Definition {
    pub(super) name: String,
    /// Its file, and then those that it extends.
    pub(super) chain: Vec<Arc<Source>>,
    /// The shipped language that it is, or that it extends in the end.
    pub(super) shipped: Language,
    /// Tells its modules from those of any other language with its name. That of a shipped one is 0.
    pub(super) number: usize,
    pub(super) conventions: Conventions,
    pub operators: Operators,
    /// Its Prolog files, by the names that they have for each other.
    pub files: IndexMap<String, PrologFile>,
    /// The files whose exports every program has. A later one's come first.
    pub prelude: Vec<String>,
    /// Each library with its file. One that has none exports nothing beyond the prelude.
    pub libraries: IndexMap<String, Option<String>>,
    /// The features that its system has and catchpole lacks, each with the names of its predicates.
    pub(super) unsupported: Vec<(String, String)>,
    /// The libraries that change what a program means, so that none can go on without them.
    pub(super) refused_libraries: String,
    /// The starts of directives that only a program in this language would have.
    pub(super) signs: Vec<String>,
}

#[derive(PartialEq)]
pub struct PrologFile {
    pub path: String,
    pub text: Cow<'static, str>,
}

impl LanguageDefinition {
    /// That of the libraries, both built in and installed.
    pub(crate) fn of_libraries() -> LanguageDefinition {
        Language::Swi.into()
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        &self.0.name
    }

    /// The text of its file.
    pub fn source(self) -> &'static str {
        &self.0.chain[0].text
    }

    /// The shipped language that it is, or that it extends in the end.
    pub fn shipped(self) -> Language {
        self.0.shipped
    }

    pub(crate) fn is_shipped(self) -> bool {
        self.0.number == 0
    }

    pub(crate) fn is_default(&self) -> bool {
        *self == LanguageDefinition::default()
    }

    /// What `--language` takes to mean it.
    pub(crate) fn argument(self) -> &'static str {
        if self.is_shipped() { self.name() } else { &self.0.chain[0].name }
    }

    #[inline(always)]
    pub(crate) fn conventions(self) -> &'static Conventions {
        &self.0.conventions
    }

    pub(crate) fn parts(self) -> &'static Definition {
        self.0
    }

    /// A name that no other language has.
    pub(crate) fn key(self) -> String {
        if self.is_shipped() { self.name().to_owned() } else { format!("{}#{}", self.name(), self.0.number) }
    }

    /// The feature that a predicate of its system belongs to, if catchpole lacks that.
    pub(crate) fn lacking_feature(self, functor: Functor) -> Option<&'static str> {
        let (name, whole) = (functor.name().text(), format!("{}/{}", functor.name().text(), functor.arity()));
        let lists =
            |names: &str| is_listed(name, names) || names.split_whitespace().any(|word| word == whole);
        self.0.unsupported.iter().rfind(|(_, names)| lists(names)).map(|(feature, _)| &**feature)
    }

    pub(crate) fn refuses_library(self, name: &str) -> bool {
        is_listed(name, &self.0.refused_libraries)
    }

    /// The shipped language that a source is plainly written in, if its text shows one.
    pub(crate) fn shown_by(source: &Source) -> Option<Language> {
        let directives = source.text.lines().filter_map(|line| line.strip_prefix(":-"));
        let lines = Vec::from_iter(directives.map(str::trim_start));
        let count = |&language: &Language| {
            let signs = &LanguageDefinition::from(language).0.signs;
            signs.iter().filter(|sign| lines.iter().any(|line| line.starts_with(*sign))).count()
        };
        Language::ALL.into_iter().filter(|own| count(own) > 0).max_by_key(count)
    }
}

/// A word that ends in `*` stands for any name that starts as it does.
fn is_listed(name: &str, words: &str) -> bool {
    words
        .split_whitespace()
        .any(|word| word == name || word.strip_suffix('*').is_some_and(|start| name.starts_with(start)))
}

impl Default for LanguageDefinition {
    #[inline]
    fn default() -> LanguageDefinition {
        Language::default().into()
    }
}

impl PartialEq for LanguageDefinition {
    fn eq(&self, other: &LanguageDefinition) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for LanguageDefinition {}

impl std::fmt::Debug for LanguageDefinition {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("LanguageDefinition").field(&self.name()).finish()
    }
}

impl Serialize for LanguageDefinition {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.name().serialize(serializer)
    }
}

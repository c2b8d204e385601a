//! Finding a language, and giving one to a dialect.

use std::path::Path;
use std::sync::Arc;

use super::{Dialect, Parts, resolve};
use crate::builtins::checked_language;
use crate::syntax::{Diagnostic, Language, LanguageDefinition, Source};

impl LanguageDefinition {
    /// The shipped language with this name, or else the one in the TOML file at this path.
    pub fn find(name_or_path: &str) -> Result<LanguageDefinition, Diagnostic> {
        LanguageDefinition::locate(name_or_path, Path::new("")).and_then(checked_language)
    }

    /// The language that a TOML text defines. Messages call the text `file`, and its Prolog files are sought beside that.
    pub fn from_toml(file: &str, text: &str) -> Result<LanguageDefinition, Diagnostic> {
        LanguageDefinition::read(Source::new(file, text)).and_then(checked_language)
    }
}

impl Dialect {
    /// The same dialect, for programs that are written in this language.
    pub fn with_language(&self, language: Language) -> Dialect {
        self.with_language_definition(language.into())
    }

    /// The same, for a language that may be a user's own.
    pub fn with_language_definition(&self, language: LanguageDefinition) -> Dialect {
        let mut parts = Parts::clone(&self.0);
        parts.definition.language = language;
        Dialect(Arc::new(parts))
    }

    /// The same dialect, for programs in its own system's language.
    pub fn with_native_language(&self) -> Result<Dialect, Diagnostic> {
        let native = self.0.definition.native_language.as_ref().map(resolve::language).transpose()?;
        Ok(self.with_language_definition(native.unwrap_or(self.0.own_language)))
    }

    /// The language of its programs, or the shipped one that this extends.
    pub fn language(&self) -> Language {
        self.language_definition().shipped()
    }

    /// The language of its programs.
    pub fn language_definition(&self) -> LanguageDefinition {
        self.0.definition.language
    }

    /// The flag that a command needs beside `-d` to mean it, if any.
    pub(crate) fn language_flag(&self) -> Option<[&'static str; 2]> {
        let language = self.language_definition();
        (language != self.0.own_language).then(|| ["--language", language.argument()])
    }
}

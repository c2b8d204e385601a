//! The format of a language file, and following `extends`.

use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use indexmap::IndexMap;
use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue, Deserializer};

use super::definition::{Definition, LanguageDefinition, PrologFile};
use super::shipped::{Language, prolog_text};
use crate::syntax::{Conventions, Diagnostic, Operator, Operators, Source, Specifier, settings};
use crate::term::Atom;

const FORMAT: u32 = 1;

/// The tables that make its [`Conventions`]. A file inherits each of their keys that it does not set.
const CONVENTIONS: [&str; 9] =
    ["terms", "reading", "writing", "text", "modules", "loading", "built_ins", "flags", "fixed_flags"];

/// The other keys, each of which adds to what the file inherits.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: Option<u32>,
    name: Spanned<String>,
    extends: Option<Spanned<String>>,
    #[serde(default)]
    signs: Vec<String>,
    #[serde(default)]
    prelude: Vec<Spanned<String>>,
    #[serde(default)]
    helpers: Vec<Spanned<String>>,
    #[serde(default)]
    built_in_libraries: String,
    #[serde(default)]
    refused_libraries: String,
    #[serde(default)]
    libraries: IndexMap<String, Spanned<String>>,
    #[serde(default)]
    operators: IndexMap<String, Spanned<String>>,
    #[serde(default)]
    unsupported: IndexMap<String, String>,
}

impl From<Language> for LanguageDefinition {
    #[inline]
    fn from(language: Language) -> LanguageDefinition {
        static SHIPPED: [OnceLock<Definition>; Language::ALL.len()] = [const { OnceLock::new() }; _];
        let read = || resolve(language.source()).expect("the shipped languages are valid");
        LanguageDefinition(SHIPPED[language as usize].get_or_init(read))
    }
}

impl LanguageDefinition {
    /// The shipped language with this name, or else the one in the file at this path from a folder. Its Prolog is not yet read.
    pub(crate) fn locate(name: &str, folder: &Path) -> Result<LanguageDefinition, Diagnostic> {
        Language::named(name)
            .map_or_else(|| LanguageDefinition::read(locate(name, folder)?), |own| Ok(own.into()))
    }

    pub(crate) fn read(source: Arc<Source>) -> Result<LanguageDefinition, Diagnostic> {
        static READ: Mutex<Vec<&Definition>> = Mutex::new(Vec::new());
        let (new, mut all) = (resolve(source)?, READ.lock().unwrap_or_else(PoisonError::into_inner));
        let texts = |own: &Definition| {
            Vec::from_iter(own.chain.iter().map(|own| [own.name.clone(), own.text.clone()]))
        };
        let known = all.iter().copied().find(|own| own.files == new.files && texts(own) == texts(&new));
        Ok(LanguageDefinition(known.unwrap_or_else(|| {
            let kept = Box::leak(Box::new(Definition { number: all.len() + 1, ..new }));
            all.push(kept);
            kept
        })))
    }
}

fn locate(name: &str, folder: &Path) -> Result<Arc<Source>, Diagnostic> {
    let path = folder.join(name);
    match Language::named(name) {
        Some(language) => Ok(language.source()),
        None if path.is_file() || name.ends_with(".toml") => settings::read(&path),
        None => {
            let names = Language::ALL.map(Language::name).join(", ");
            Err(Diagnostic::error(format!("unknown language `{name}`"))
                .with_help(format!("the languages are {names}, or give the path of a .toml file")))
        }
    }
}

/// The shipped language whose file this is.
fn shipped(source: &Source) -> Option<Language> {
    Language::named(source.name.strip_prefix('<')?.strip_suffix('>')?)
}

fn resolve(source: Arc<Source>) -> Result<Definition, Diagnostic> {
    const MOST: usize = 32;
    // Each table borrows from its source, so the sources are kept where they cannot move.
    let sources: [OnceLock<Arc<Source>>; MOST] = Default::default();
    let (mut layers, mut next) = (Vec::new(), Some(source));
    while let Some(source) = next {
        let Some(source) = sources.get(layers.len()).map(|place| place.get_or_init(|| Arc::clone(&source)))
        else {
            return Err(Diagnostic::error(format!(
                "`extends` goes in a circle, or through more than {MOST} files"
            ))
            .at(source.at(0..0)));
        };
        let (file, table) = split(source)?;
        next = match &file.extends {
            Some(parent) => Some(
                locate(parent.get_ref(), source.folder())
                    .map_err(|error| error.or_at(&source.at(parent.span())))?,
            ),
            None => (shipped(source) != Some(Language::Iso)).then(|| Language::Iso.source()),
        };
        layers.push((file, table, source));
    }
    let chain = Vec::from_iter(layers.iter().map(|(.., source)| Arc::clone(source)));
    let mut merged = DeTable::new();
    let mut definition: Option<Definition> = None;
    for (file, table, source) in layers.into_iter().rev() {
        merge(&mut merged, table);
        // What it inherits was valid, so any fault is this file's.
        let conventions = Conventions::deserialize(Deserializer::from(Spanned::new(0..0, merged.clone())))
            .map_err(|error| settings::explain(&error, source))?;
        let mut own = match definition {
            Some(parent) => {
                Definition { conventions, shipped: shipped(source).unwrap_or(parent.shipped), ..parent }
            }
            None => Definition::new(chain.clone(), conventions),
        };
        own.add(file, source)?;
        definition = Some(own);
    }
    Ok(definition.expect("every language extends iso"))
}

/// A file's own keys, and its tables of conventions.
fn split(source: &Arc<Source>) -> Result<(File, DeTable<'_>), Diagnostic> {
    if shipped(source).is_none() {
        settings::parse::<serde::de::IgnoredAny>(source, "language files", FORMAT)?;
    }
    let invalid = |error| settings::explain(&error, source);
    let (conventions, own): (DeTable, DeTable) = DeTable::parse(&source.text)
        .map_err(invalid)?
        .into_inner()
        .into_iter()
        .partition(|(key, _)| CONVENTIONS.contains(&&**key.get_ref()));
    Ok((File::deserialize(Deserializer::from(Spanned::new(0..0, own))).map_err(invalid)?, conventions))
}

fn merge<'a>(inherited: &mut DeTable<'a>, own: DeTable<'a>) {
    for (key, value) in own {
        let span = value.span();
        match (inherited.get_mut(&key).map(Spanned::get_mut), value.into_inner()) {
            (Some(DeValue::Table(earlier)), DeValue::Table(keys)) => earlier.extend(keys),
            (_, value) => drop(inherited.insert(key, Spanned::new(span, value))),
        }
    }
}

impl Definition {
    fn new(chain: Vec<Arc<Source>>, conventions: Conventions) -> Definition {
        Definition {
            name: String::new(),
            chain,
            shipped: Language::Iso,
            number: 0,
            conventions,
            operators: Operators::none(),
            files: IndexMap::new(),
            prelude: Vec::new(),
            libraries: IndexMap::new(),
            unsupported: Vec::new(),
            refused_libraries: String::new(),
            signs: Vec::new(),
        }
    }

    /// Lays a file over the ones that it extends.
    fn add(&mut self, file: File, source: &Arc<Source>) -> Result<(), Diagnostic> {
        if file.name.get_ref().trim().is_empty() {
            return Err(Diagnostic::error("a language needs a name").at(source.at(file.name.span())));
        }
        (self.name, self.signs) = (file.name.into_inner(), file.signs);
        for (kind, names) in file.operators {
            let is_fixed = |name| shipped(source).is_none() && matches!(name, "," | "|" | "[]" | "{}");
            let operator = operator(&kind).filter(|_| !names.get_ref().split_whitespace().any(is_fixed)).ok_or_else(|| {
                let message = r#"operators are declared as in "700 xfx" = "name other", with a priority from 0 to 1200, and none is `,`, `|`, `[]` or `{}`"#;
                Diagnostic::error(message).at(source.at(names.span()))
            })?;
            names
                .get_ref()
                .split_whitespace()
                .for_each(|name| self.operators.define(Atom::new(name), operator));
        }
        for path in &file.helpers {
            self.add_file(path, source)?;
        }
        for path in &file.prelude {
            let name = self.add_file(path, source)?;
            self.prelude.push(name);
        }
        self.libraries.extend(file.built_in_libraries.split_whitespace().map(|name| (name.to_owned(), None)));
        for (library, path) in file.libraries {
            let name = self.add_file(&path, source)?;
            self.libraries.insert(library, Some(name));
        }
        self.refused_libraries.extend([" ", &file.refused_libraries]);
        self.unsupported.extend(file.unsupported);
        Ok(())
    }

    /// Takes a Prolog file beside the language's, or else one that a shipped language has. Returns its name.
    fn add_file(&mut self, path: &Spanned<String>, includer: &Arc<Source>) -> Result<String, Diagnostic> {
        let (place, beside) = (includer.at(path.span()), includer.folder().join(path.get_ref()));
        let file =
            match prolog_text(path.get_ref()).filter(|_| shipped(includer).is_some() || !beside.exists()) {
                Some(text) => PrologFile { path: format!("<{}>", path.get_ref()), text: text.into() },
                None => {
                    let source = settings::read(&beside).map_err(|error| error.or_at(&place))?;
                    PrologFile { path: source.name.clone(), text: source.text.clone().into() }
                }
            };
        let name = beside.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if let Some(other) = self.files.get(&name).filter(|&other| *other != file) {
            return Err(Diagnostic::error(format!(
                "the language already has a file named {name}, which is {}",
                other.path
            ))
            .at(place));
        }
        self.files.insert(name.clone(), file);
        Ok(name)
    }
}

/// Reads a key such as `700 xfx`.
fn operator(kind: &str) -> Option<Operator> {
    let (priority, specifier) = kind.split_once(' ')?;
    Some(Operator {
        priority: priority.parse().ok().filter(|&own| own <= 1200)?,
        specifier: Specifier::from_name(specifier)?,
    })
}

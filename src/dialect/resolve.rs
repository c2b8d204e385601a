//! Following `extends`, from a file to everything that its dialect has.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::Serialize;
use toml::Spanned;

use super::file::{Definitions, File, Handler, Indicator, Marks, Portable, Raiser};
use super::shipped;
use crate::builtins::closest;
use crate::syntax::{Diagnostic, Location, Source, SyntaxError, decode};

#[derive(Clone, Serialize)]
pub struct Definition {
    pub name: String,
    pub summary: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    basis: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    extends: Option<String>,
    pub portable: Option<Placed<Portable>>,
    pub handlers: IndexMap<Indicator<3>, Handler>,
    pub raises: IndexMap<Indicator<1>, Raiser>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub definitions: Option<Definitions>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub marks: Option<Marks>,
    /// A dialect's own rules come before those that it inherits.
    pub errors: Vec<ErrorRule>,
    /// A dialect's own comes last.
    #[serde(skip)]
    pub preludes: Vec<Placed<String>>,
    #[serde(skip)]
    pub source: Arc<Source>,
}

#[derive(Clone, Serialize)]
pub struct ErrorRule {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formal: Option<Placed<String>>,
    pub ball: Placed<String>,
}

/// A value that remembers which file it came from, and where.
#[derive(Clone, Serialize)]
#[serde(transparent)]
pub struct Placed<T> {
    pub value: T,
    #[serde(skip)]
    pub location: Location,
}

impl<T> Placed<T> {
    fn new(value: Spanned<T>, source: &Arc<Source>) -> Placed<T> {
        Placed { location: source.at(value.span()), value: value.into_inner() }
    }
}

impl Placed<String> {
    /// Places an error in Prolog text: exactly, unless TOML's escapes have changed that text.
    pub fn locate(&self, error: SyntaxError) -> Diagnostic {
        let Location { source, span } = &self.location;
        let span = match source.text[span.clone()].find(&self.value).map(|offset| span.start + offset) {
            Some(start) => start + error.span.start..start + error.span.end,
            None => span.clone(),
        };
        SyntaxError { span, ..error }.within(source)
    }
}

/// The text of a shipped dialect, or of the file at a path from `directory`.
pub fn locate(name: &str, directory: &Path) -> Result<Arc<Source>, Diagnostic> {
    if let Some(source) = shipped::source(name) {
        return Ok(source);
    }
    let path = directory.join(name);
    if path.extension().is_none_or(|extension| extension != "toml") && !path.is_file() {
        let suggestion =
            closest(&name.to_lowercase(), shipped::names()).map(|name| format!("did you mean {name}? "));
        let names = shipped::names().collect::<Vec<_>>().join(", ");
        let help = format!(
            "{}the dialects are {names}, or give the path of a .toml file",
            suggestion.unwrap_or_default()
        );
        return Err(Diagnostic::error(format!("unknown dialect `{name}`")).with_help(help));
    }
    let name = path.to_string_lossy();
    let bytes =
        std::fs::read(&path).map_err(|error| Diagnostic::error(format!("cannot read {name}: {error}")))?;
    decode(&name, &bytes, None).map(|(source, _)| source)
}

pub fn resolve(source: Arc<Source>) -> Result<Definition, Diagnostic> {
    let identity = |source: &Source| {
        Path::new(&source.name).canonicalize().unwrap_or_else(|_| source.name.clone().into())
    };
    let mut chain = vec![(File::parse(&source)?, source)];
    while let Some((File { extends: Some(parent), .. }, child)) = chain.last() {
        let here = child.at(parent.span());
        let directory = Path::new(&child.name).parent().unwrap_or(Path::new(""));
        let source = locate(parent.get_ref(), directory).map_err(|error| match error.location {
            Some(_) => error,
            None => error.at(here.clone()),
        })?;
        if let Some(first) = chain.iter().position(|(_, seen)| identity(seen) == identity(&source)) {
            let names: Vec<&str> = chain[first..]
                .iter()
                .chain([&chain[first]])
                .map(|(file, _)| file.name.get_ref().as_str())
                .collect();
            let help = format!(
                "end the chain with one of {}, or with no `extends`",
                shipped::names().collect::<Vec<_>>().join(", ")
            );
            return Err(Diagnostic::error(format!("`extends` goes in a circle: {}", names.join(" -> ")))
                .at(here)
                .with_help(help));
        }
        chain.push((File::parse(&source)?, source));
    }
    let mut definition = Definition::empty(Arc::clone(&chain[0].1));
    for (file, source) in chain.into_iter().rev() {
        definition.add(file, &source)?;
    }
    Ok(definition)
}

impl Definition {
    fn empty(source: Arc<Source>) -> Definition {
        Definition {
            name: String::new(),
            summary: String::new(),
            basis: None,
            extends: None,
            portable: None,
            handlers: IndexMap::new(),
            raises: IndexMap::new(),
            definitions: None,
            marks: None,
            errors: Vec::new(),
            preludes: Vec::new(),
            source,
        }
    }

    /// Lays a file over the ones that it extends.
    fn add(&mut self, file: File, source: &Arc<Source>) -> Result<(), Diagnostic> {
        if file.name.get_ref().trim().is_empty() {
            return Err(Diagnostic::error("a dialect needs a name").at(source.at(file.name.span())));
        }
        (self.name, self.summary, self.basis) = (file.name.into_inner(), file.summary, file.basis);
        self.extends = file.extends.map(Spanned::into_inner);
        for (indicator, handler) in file.handlers {
            if let Some(conflict) = handler.get_ref().conflict() {
                return Err(
                    Diagnostic::error(format!("in {indicator}, {conflict}")).at(source.at(handler.span()))
                );
            }
            self.handlers.insert(indicator, handler.into_inner());
        }
        self.raises.extend(file.raises);
        self.portable = file.portable.map(|portable| Placed::new(portable, source)).or(self.portable.take());
        self.definitions = file.definitions.or(self.definitions.take());
        self.marks = file.marks.or(self.marks.take());
        let placed = |text| Placed::new(text, source);
        let own = file
            .errors
            .into_iter()
            .map(|shape| ErrorRule { formal: shape.formal.map(placed), ball: placed(shape.ball) });
        self.errors.splice(..0, own);
        self.preludes.extend(file.prelude.map(placed));
        Ok(())
    }

    /// Each construct, and its properties in words.
    pub fn describe(&self) -> Vec<(String, String)> {
        let mut rows = Vec::new();
        for (name, Handler { channel, control, matching, bindings, choices, .. }) in &self.handlers {
            let properties =
                format!("{control:?}, match on {matching:?}, {bindings:?} bindings, {choices:?} choices");
            rows.push((name.to_string(), format!("handles {channel}: {}", properties.to_lowercase())));
        }
        rows.extend(
            self.raises
                .iter()
                .map(|(name, Raiser { channel })| (name.to_string(), format!("raises on {channel}"))),
        );
        if let Some(Definitions { channel, define, revoke, ask }) = &self.definitions {
            rows.push((define.to_string(), format!("handles {channel} everywhere, in place of the raise")));
            rows.push((revoke.to_string(), "removes a definition".to_owned()));
            rows.push((ask.to_string(), "lists the definitions".to_owned()));
        }
        if let Some(Marks { set, resume, current }) = &self.marks {
            rows.push((set.to_string(), "marks a point of the run".to_owned()));
            rows.push((resume.to_string(), "jumps back to a mark".to_owned()));
            rows.push((current.to_string(), "lists the marks".to_owned()));
        }
        rows
    }
}

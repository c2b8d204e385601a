//! Places in source text, and messages about them.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

/// A named text: a file, or a goal from the command line.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    line_starts: OnceLock<Vec<usize>>,
    /// How many characters come before each block of the text, so that a column far along a line is quick to
    /// find.
    characters: OnceLock<Vec<usize>>,
}

impl Source {
    /// The name of a goal that comes from no file.
    pub(crate) const GOAL: &str = "<goal>";

    /// Its first line if that starts with `#!`, and otherwise nothing.
    pub fn shebang(&self) -> &str {
        self.text.lines().next().filter(|line| line.starts_with("#!")).unwrap_or_default()
    }

    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Source> {
        Arc::new(Source {
            name: name.into(),
            text: text.into(),
            line_starts: OnceLock::new(),
            characters: OnceLock::new(),
        })
    }

    /// The folder that its name is in.
    pub fn folder(&self) -> &Path {
        Path::new(&self.name).parent().unwrap_or(Path::new(""))
    }

    pub fn at(self: &Arc<Self>, span: Range<usize>) -> Location {
        Location { source: Arc::clone(self), span }
    }

    fn characters_before(&self, offset: usize) -> usize {
        const BLOCK: usize = 256;
        let count = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count();
        let totals = self.characters.get_or_init(|| {
            let mut totals = vec![0];
            self.text
                .as_bytes()
                .chunks(BLOCK)
                .for_each(|block| totals.push(totals[totals.len() - 1] + count(block)));
            totals
        });
        totals[offset / BLOCK] + count(&self.text.as_bytes()[offset - offset % BLOCK..offset])
    }

    /// The number of the line that holds this offset, from 1, and where that line starts.
    fn line_at(&self, offset: usize) -> (usize, usize) {
        let starts = self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        (line, starts[line - 1])
    }
}

/// A place in a source text. It displays as `file:line:column`.
#[derive(Clone)]
pub struct Location {
    pub(crate) source: Arc<Source>,
    pub(crate) span: Range<usize>,
}

/// How many characters of a long line a message shows on each side of the place.
const CONTEXT: usize = 200;

impl Location {
    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.source.name
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.source.line_at(self.span.start).0
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        let line_start = self.source.line_at(self.span.start).1;
        self.source.characters_before(self.span.start) - self.source.characters_before(line_start) + 1
    }

    /// The text that stands there.
    pub fn text(&self) -> &str {
        self.source.text.get(self.span.clone()).unwrap_or_default()
    }

    /// As the fields `at`, `file`, `line` and `column`.
    pub(crate) fn serialize_in_parts<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let parts = serde_json::json!({
            "at": self.to_string(), "file": self.file(), "line": self.line(), "column": self.column()
        });
        serde::Serialize::serialize(&parts, serializer)
    }

    fn before(&self) -> &str {
        &self.source.text[self.source.line_at(self.span.start).1..self.span.start]
    }

    /// The line around the place, and the place within it.
    pub(crate) fn excerpt(&self) -> (&str, Range<usize>) {
        let before: usize = self.before().chars().rev().take(CONTEXT).map(char::len_utf8).sum();
        let after = self.source.text[self.span.start..].chars().take_while(|&c| c != '\n');
        let after: usize = after.take(CONTEXT).map(char::len_utf8).sum();
        let text = &self.source.text[self.span.start - before..self.span.start + after];
        (text, before..before + self.span.len().min(after))
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file(), self.line(), self.column())
    }
}

impl serde::Serialize for Location {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Why a text is not a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub message: String,
    pub span: Range<usize>,
}

impl SyntaxError {
    /// What the text uses that catchpole lacks, such as `dicts`, if that is its fault.
    pub fn feature(&self) -> Option<&str> {
        self.message.strip_suffix(" are not supported").map(|feature| feature.trim_end_matches(','))
    }

    pub fn new(message: impl Into<String>, span: Range<usize>) -> SyntaxError {
        SyntaxError { message: message.into(), span }
    }

    pub fn within(self, source: &Arc<Source>) -> Diagnostic {
        Diagnostic::error(format!("syntax error: {}", self.message)).at(source.at(self.span))
    }
}

/// Whether a [`Diagnostic`] keeps a program from running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The program runs all the same.
    Warning,
    /// The input cannot be used.
    Error,
}

/// A message about a program, a goal or a dialect file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How serious it is.
    pub severity: Severity,
    /// The cause.
    pub message: String,
    /// The place.
    pub location: Option<Location>,
    /// What to do about it.
    pub help: Option<String>,
    /// Paragraphs that follow the source line.
    pub(crate) notes: Vec<String>,
}

impl Diagnostic {
    /// With a place, if it had none.
    pub(crate) fn or_at(self, location: &Location) -> Diagnostic {
        if self.location.is_some() { self } else { self.at(location.clone()) }
    }

    pub(crate) fn error(message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Error,
            message: message.into(),
            location: None,
            help: None,
            notes: Vec::new(),
        }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(message) }
    }

    pub(crate) fn at(self, location: impl Into<Option<Location>>) -> Diagnostic {
        Diagnostic { location: location.into(), ..self }
    }

    pub(crate) fn with_help(self, help: impl Into<Option<String>>) -> Diagnostic {
        Diagnostic { help: help.into(), ..self }
    }

    /// The message with its source line, in colour if asked.
    pub fn render(&self, colour: bool) -> String {
        let level = match self.severity {
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
        };
        let mut group = Group::with_title(level.primary_title(&self.message));
        if let Some(location) = &self.location {
            let (line, span) = location.excerpt();
            let is_whole = span.start == location.before().len();
            let snippet = Snippet::source(line)
                .line_start(location.line())
                .annotation(AnnotationKind::Primary.span(span));
            group = if is_whole {
                group.element(snippet.path(location.file()))
            } else {
                // The renderer would count the column from the start of the excerpt.
                let origin =
                    Origin::path(location.file()).line(location.line()).char_column(location.column());
                group.element(origin).element(snippet)
            };
        }
        group = group.elements(self.notes.iter().map(|note| Level::NOTE.message(note)));
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostic {}

//! Where results and messages go.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use serde::Serialize;
use tempfile::TempPath;

use crate::host::SystemHost;
use crate::syntax::{Diagnostic, inputs};

#[derive(Args)]
pub struct Output<Format: ValueEnum + Clone + Send + Sync + 'static> {
    /// The format of the result [default: the first]
    #[arg(long, value_enum, help_heading = "Output")]
    format: Option<Format>,
    /// Write the result to a file, whose extension picks the format
    #[arg(short, long = "output", value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
}

/// Extensions that promise a format. Writing another under such a name would mislead.
const FORMAT_EXTENSIONS: [&str; 10] = ["dot", "gv", "html", "json", "md", "pdf", "pl", "png", "svg", "tex"];

impl<Format: ValueEnum + Copy + Default + Send + Sync + 'static> Output<Format> {
    fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| path.as_os_str() != "-")
    }

    pub fn is_standard_output(&self) -> bool {
        self.file().is_none()
    }

    pub fn is_default_format(&self) -> bool
    where
        Format: PartialEq,
    {
        self.format.is_none_or(|format| format == Format::default())
    }

    pub fn has_colour(&self) -> bool {
        self.is_standard_output() && io::stdout().is_terminal() && SystemHost::allows_colour()
    }

    /// The format to write. It also checks the file's place, so that no long run is made in vain, and must be
    /// called before any input is read.
    pub fn format(&self) -> Result<Format, Diagnostic> {
        let Some(file) = self.file() else { return Ok(self.format.unwrap_or_default()) };
        if file.is_dir() || !directory_of(file).is_dir() {
            let reason = if file.is_dir() { "it is a directory" } else { "its directory does not exist" };
            return Err(Diagnostic::error(format!("cannot write {}: {reason}", file.display())));
        }
        inputs::watch_output(file);
        refuse_input(&file.to_string_lossy())?;
        let extension = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match self.format.or_else(|| Format::from_str(&extension, true).ok()) {
            Some(format) => Ok(format),
            None if !FORMAT_EXTENSIONS.contains(&extension.as_str()) => Ok(Format::default()),
            None => {
                let names = Format::value_variants()
                    .iter()
                    .filter_map(|format| Some(format.to_possible_value()?.get_name().to_owned()));
                let help = format!(
                    "its formats are {}; choose one with --format",
                    names.collect::<Vec<_>>().join(", ")
                );
                Err(Diagnostic::error(format!("this command cannot write a .{extension} file"))
                    .with_help(help))
            }
        }
    }

    pub fn open(&self) -> Result<Sink, Diagnostic> {
        let name = self.file().map_or("the result".into(), Path::to_string_lossy).into_owned();
        Sink::open(self.file(), &name)
            .map_err(|error| Diagnostic::error(format!("cannot write {name}: {error}")))
    }

    pub fn write(&self, text: impl Display) -> Result<(), Diagnostic> {
        let mut sink = self.open()?;
        let written = write!(sink, "{text}");
        sink.finish(written)
    }

    pub fn write_json(&self, value: &impl Serialize) -> Result<(), Diagnostic> {
        let mut sink = self.open()?;
        let written =
            serde_json::to_writer(&mut sink, value).map_err(io::Error::from).and_then(|()| writeln!(sink));
        sink.finish(written)
    }
}

fn refuse_input(name: &str) -> Result<(), Diagnostic> {
    if inputs::output_was_read() { Err(inputs::refusal(name)) } else { Ok(()) }
}

fn directory_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where a result is written. A file is at every moment either the old one or the whole new one.
pub struct Sink {
    name: String,
    writer: BufWriter<Box<dyn Write + Send>>,
    /// The draft, and the file that it will replace.
    draft: Option<(TempPath, PathBuf)>,
}

impl Sink {
    fn open(file: Option<&Path>, name: &str) -> io::Result<Sink> {
        let sink = |writer: Box<dyn Write + Send>, draft| Sink {
            name: name.to_owned(),
            writer: BufWriter::new(writer),
            draft,
        };
        let Some(file) = file else { return Ok(sink(Box::new(io::stdout()), None)) };
        // Renaming would replace a link or a device, and not write to what it stands for.
        let file = file.canonicalize().unwrap_or_else(|_| file.to_owned());
        let existing = file.metadata().ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Ok(sink(Box::new(File::create(file)?), None));
        }
        // Creating the file ourselves gives it the usual permissions, not a temporary file's.
        let (writer, draft) = tempfile::Builder::new()
            .make_in(directory_of(&file), |path| File::create_new(path))?
            .into_parts();
        existing.map_or(Ok(()), |existing| writer.set_permissions(existing.permissions()))?;
        Ok(sink(Box::new(writer), Some((draft, file))))
    }

    /// Puts the file in place, if all was `written`. That no one is reading any more is no error.
    pub fn finish(mut self, written: io::Result<()>) -> Result<(), Diagnostic> {
        refuse_input(&self.name)?;
        let persist = |(draft, file): (TempPath, PathBuf)| draft.persist(file).map_err(|error| error.error);
        match written.and_then(|()| self.writer.flush()).and_then(|()| self.draft.map_or(Ok(()), persist)) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Diagnostic::error(format!("cannot write {}: {error}", self.name)))
            }
            _ => Ok(()),
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Writes to standard output at once, and says whether anyone is still reading.
pub fn print(text: &str) -> Result<bool, Diagnostic> {
    match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Diagnostic::error(format!("cannot write the result: {error}")))
        }
        written => Ok(written.is_ok()),
    }
}

pub fn report(diagnostic: &Diagnostic) {
    // There is nowhere left to report a failure to report.
    let _ = writeln!(io::stderr(), "{}", diagnostic.render(SystemHost::errors_in_colour()));
}

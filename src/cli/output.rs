//! Where results and messages go.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use serde::Serialize;

use crate::host::SystemHost;
use crate::syntax::Diagnostic;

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

    pub fn has_colour(&self) -> bool {
        self.is_standard_output() && io::stdout().is_terminal() && SystemHost::allows_colour()
    }

    /// The format to write. It also checks the file's place, so that no long run is made in vain.
    pub fn format(&self) -> Result<Format, Diagnostic> {
        let Some(file) = self.file() else { return Ok(self.format.unwrap_or_default()) };
        if file.is_dir() || !directory_of(file).is_dir() {
            let reason = if file.is_dir() { "it is a directory" } else { "its directory does not exist" };
            return Err(Diagnostic::error(format!("cannot write {}: {reason}", file.display())));
        }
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

    pub fn write(&self, text: &str) -> Result<(), Diagnostic> {
        let written = match self.file() {
            Some(file) => replace(file, text),
            None => io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()),
        };
        match written {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                let place = self.file().map_or("the result".into(), Path::to_string_lossy);
                Err(Diagnostic::error(format!("cannot write {place}: {error}")))
            }
            _ => Ok(()),
        }
    }

    pub fn write_json(&self, value: &impl Serialize) -> Result<(), Diagnostic> {
        self.write(
            &(serde_json::to_string(value).map_err(|error| Diagnostic::error(error.to_string()))? + "\n"),
        )
    }
}

fn directory_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes a file so that it is at every moment either the old one or the whole new one.
fn replace(file: &Path, text: &str) -> io::Result<()> {
    // Renaming would replace a link or a device, and not write to what it stands for.
    let file = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    let existing = file.metadata().ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return std::fs::write(file, text);
    }
    // Creating the file ourselves gives it the usual permissions, not a temporary file's.
    let mut draft =
        tempfile::Builder::new().make_in(directory_of(&file), |path| std::fs::File::create_new(path))?;
    draft.write_all(text.as_bytes())?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.persist(file).map(drop).map_err(|error| error.error)
}

pub fn report(diagnostic: &Diagnostic) {
    // There is nowhere left to report a failure to report.
    let _ = writeln!(io::stderr(), "{}", diagnostic.render(SystemHost::errors_in_colour()));
}
